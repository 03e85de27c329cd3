//! What a run is given, and what comes of it.

use std::collections::BTreeSet;

use faultline_ir::{Goal, HoleId, Note, Origin};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default)]
pub struct Input<'a> {
    /// All of `argv`, with the program's name.
    pub arguments: &'a [Vec<u8>],
    pub stdin: &'a [u8],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Limits {
    /// A step is about one operator of C. Calls and the library count for what they cost.
    pub steps: u64,
    /// The bytes that objects take up. The untouched end of a static array takes none.
    pub memory: u64,
    /// The bytes of all open calls and their locals.
    pub stack: u64,
    /// The bytes of standard output.
    pub output: u64,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { steps: 2_000_000_000, memory: 512 << 20, stack: 256 << 20, output: 64 << 20 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Limit {
    Steps,
    Memory,
    Stack,
    Output,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub output: Vec<u8>,
    pub ending: Ending,
    /// The first at each position, in the order of the run.
    pub errors: Vec<Error>,
    /// The assertions that were false, each once, in the order of the run.
    pub broken: Vec<Goal>,
    /// Those that could not be evaluated.
    pub undecided: Vec<Goal>,
    pub steps: u64,
    /// The bytes that objects took up at the end.
    pub memory: u64,
    /// Empty unless the program was compiled for it.
    pub coverage: Coverage,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Ending {
    /// By `exit`, or by a return from the first function.
    Exited(i32),
    /// Where a compiled program would be killed. The position is also among the errors.
    Crashed(Error),
    Exceeded(Limit, Origin),
    Unsupported(Note),
    /// An assumption is false, so the run does not count.
    Excluded(Origin),
}

/// Undefined behaviour, or a call of `abort`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Error {
    pub kind: ErrorKind,
    pub message: String,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum ErrorKind {
    /// A read of what is unset, or of a result that was never returned.
    Unset,
    /// Of signed arithmetic, or of a conversion from floating point.
    Overflow,
    Shift,
    Division,
    Bounds,
    /// A pointer that is null, dangling or made up.
    Pointer,
    Free,
    /// A write to a constant or a string literal.
    Constant,
    Unsequenced,
    /// The length of a variable-length array.
    Length,
    /// Arguments that the callee does not take, such as those that do not fit a format.
    Call,
    /// `abort`, or a failed `assert`.
    Abort,
}

/// What a run has executed.
#[derive(Clone, Debug, Default)]
pub struct Coverage {
    pub statements: BTreeSet<Origin>,
    pub candidates: BTreeSet<HoleId>,
}
