//! Reads C and ACSL into a typed program with exact source ranges.

mod acsl;
mod input;
pub mod program;
mod source;

pub use input::{Edit, Input, LoadError, Note};
pub use source::{FileId, MacroUse, Origin, SourceFile, SourceRange, Sources, Span};
