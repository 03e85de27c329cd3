//! Reads C and ACSL into a typed program with exact source ranges.

mod acsl;
mod diff;
mod encoding;
mod input;
mod limits;
mod link;
mod load;
mod lower;
mod preprocess;
pub mod program;
mod source;
mod syntax;
mod trail;

pub use diff::{DiffError, unified_diff};
pub use encoding::{DecodeError, decode_text};
pub use input::{Edit, Input, LoadError, Note};
pub use load::{expanded_lines, load, reload};
pub use source::{FileId, MacroUse, Origin, SourceFile, SourceRange, Sources, Span};
