//! The entry points: from files to programs.

use std::path::Path;

use crate::program::Program;
use crate::{Edit, Input, LoadError};

/// Reads the files of `input`, in their order.
pub fn load(_input: &Input) -> Result<Vec<Program>, LoadError> {
    Err(missing())
}

/// Reads the units of `program` again, as if `edits` had been made to its files.
pub fn reload(_input: &Input, _program: &Program, _edits: &[Edit]) -> Result<Program, LoadError> {
    Err(missing())
}

/// The lines of `file` that hold C tokens, each with its tokens after macro expansion.
pub fn expanded_lines(_input: &Input, _file: &Path) -> Result<Vec<(u32, Vec<String>)>, LoadError> {
    Err(missing())
}

fn missing() -> LoadError {
    let message = "reading C is not implemented".into();
    LoadError { message, range: None, line_text: None, help: None }
}
