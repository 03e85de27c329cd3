//! The limits on input, as docs/inputs.md lists them.

pub(crate) const FILE_BYTES: u64 = 16 << 20;
/// Files of the user's that one translation unit includes.
pub(crate) const HEADERS: usize = 10_000;
/// Tokens of one translation unit after preprocessing, with those of its annotations. Each byte of
/// a string literal counts as one.
pub(crate) const TOKENS: usize = 1_000_000;
/// Tokens that our own macro expansion copies for one translation unit.
pub(crate) const COPIED_TOKENS: usize = 5_000_000;
/// The same for one annotation, or for one run of code between directives.
pub(crate) const COPIED_TOKENS_AT_ONCE: usize = 500_000;
/// Macro uses inside each other's arguments.
pub(crate) const MACRO_DEPTH: usize = 200;
/// Brackets open at once.
pub(crate) const BRACKETS: usize = 512;
/// The sum over all tokens of the parentheses around each: the parser copies a tree at each level.
/// A token inside `n` types in parentheses counts `3^n` times, as the parser backtracks on those.
pub(crate) const ENCLOSED_TOKENS: usize = 5_000_000;
/// The height of a syntax tree, to which chains of operators and of `else if` add as well.
pub(crate) const DEPTH: usize = 4096;
/// Pointers, arrays and structs inside each other.
pub(crate) const TYPE_DEPTH: usize = 256;
/// Values that `[low ... high] =` gives in one program.
pub(crate) const REPEATED_VALUES: u64 = 1 << 18;
/// Bodies that only the compiler can parse. Each costs another parse of the unit.
pub(crate) const UNREADABLE_BODIES: usize = 32;
/// Terms, declarators and axiomatics inside each other in an annotation.
pub(crate) const TERM_DEPTH: usize = 1000;
/// Terms that one annotation gives. Only nested sets give more than they spell.
pub(crate) const TERMS: usize = 1_000_000;

pub(crate) const COMPILER_CPU_SECONDS: u64 = 5;
/// Catches a compiler that waits, as on a pipe named in an `#include`.
pub(crate) const COMPILER_WALL_SECONDS: u64 = 60;
pub(crate) const COMPILER_MEMORY_BYTES: u64 = 2 << 30;
pub(crate) const COMPILER_OUTPUT_BYTES: u64 = 32 << 20;

/// Enough for every recursive pass over a tree within these limits, also without optimization.
pub(crate) const STACK_BYTES: usize = 256 << 20;
/// Annotations of a program that cannot be read. Each costs a reading of the whole.
pub(crate) const UNREADABLE_ANNOTATIONS: usize = 100;
