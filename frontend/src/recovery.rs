//! Reads a program in spite of annotations that are not ACSL.
//!
//! An error may lie in any stage from the lexer on. So the unit is read again, with the annotation
//! that holds the error marked as unreadable.

use crate::typed::Program;
use crate::{LoadError, limits};

/// `build` is told of the errors so far, and fails on one of them again if it lies in no annotation.
pub(crate) fn recovering<T>(
    build: impl Fn(&[LoadError]) -> Result<(Program, T), LoadError>,
) -> Result<(Program, T), LoadError> {
    let mut errors: Vec<LoadError> = Vec::new();
    loop {
        match build(&errors) {
            Ok((mut program, rest)) => {
                program.errors = without_consequences(errors, &program);
                return Ok((program, rest));
            }
            Err(error) if error.range.is_none() => return Err(error),
            Err(error) => match errors.iter().any(|known| known.range == error.range) {
                true => return Err(error),
                false if errors.len() == limits::UNREADABLE_ANNOTATIONS => {
                    return Err(errors.remove(0));
                }
                false => errors.push(error),
            },
        }
    }
}

/// Drops the complaints about names that an unreadable annotation would have declared.
fn without_consequences(errors: Vec<LoadError>, program: &Program) -> Vec<LoadError> {
    let is_consequence = |error: &LoadError| {
        let is_missing =
            error.message.starts_with("unknown") || error.message.ends_with("not declared");
        let name = error.message.split('`').nth(1).filter(|_| is_missing);
        let mut others =
            program.unread_declarations.iter().filter(|&&it| !error.lies_in(it, &program.sources));
        others.any(|&span| {
            let mut words =
                program.sources.text(span).split(|it: char| !it.is_alphanumeric() && it != '_');
            words.any(|word| Some(word) == name)
        })
    };
    let first = errors.first().cloned();
    let rest = errors.into_iter().skip(1).filter(|error| !is_consequence(error));
    let mut kept: Vec<LoadError> = first.into_iter().chain(rest).collect();
    kept.sort_by(|one, other| one.range.cmp(&other.range));
    kept
}
