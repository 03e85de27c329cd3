//! What can be wrong with the input: it is invalid, or it holds what we do not model.

use std::fmt::Display;

use crate::{SourceRange, Sources, Span};

/// A message about a place in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    pub message: String,
    pub span: Span,
}

/// Why the input is no program.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}{message}", range.as_ref().map(|at| format!("{at}: ")).unwrap_or_default())]
#[non_exhaustive]
pub struct LoadError {
    pub message: String,
    pub range: Option<SourceRange>,
    /// The whole line on which `range` starts.
    pub line_text: Option<String>,
    pub help: Option<String>,
}

impl LoadError {
    /// An error with no position.
    pub fn new(message: impl Into<String>) -> LoadError {
        LoadError { message: message.into(), range: None, line_text: None, help: None }
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> Self {
        LoadError { help: Some(help.into()), ..self }
    }

    pub(crate) fn lies_in(&self, span: Span, sources: &Sources) -> bool {
        self.range.as_ref().is_some_and(|at| {
            let around = sources.range(span);
            let (start, end) = ((around.line, around.column), (around.end_line, around.end_column));
            at.file == around.file && (start..end).contains(&(at.line, at.column))
        })
    }

    pub(crate) fn located(error: Error, sources: &Sources) -> Self {
        let range = sources.range(error.span);
        let line_text = Some(sources.file(error.span.file).line_text(range.line).into());
        LoadError { message: error.message, range: Some(range), line_text, help: error.help }
    }
}

impl Note {
    pub(crate) fn unsupported(span: Span, construct: impl Display) -> Note {
        Note { message: format!("{construct} is not supported"), span }
    }
}

/// The input is not C or not ACSL. This becomes a [`LoadError`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Error {
    pub message: String,
    pub span: Span,
    pub help: Option<String>,
}

impl Error {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self { message: message.into(), span, help: None }
    }

    pub fn with_help(self, help: Option<String>) -> Self {
        Self { help, ..self }
    }
}

/// Why lowering or type checking ended early.
#[derive(Debug)]
pub(crate) enum Failure {
    Invalid(Error),
    Unsupported(Note),
}

/// The box keeps the frames of a deep recursion small.
pub(crate) type Fallible<T> = Result<T, Box<Failure>>;

/// `Err` ends the load. `Ok(Err(_))` makes the enclosing contract, body or definition unsupported.
pub(crate) type Checked<T> = Result<Result<T, Note>, Error>;

impl From<Error> for Box<Failure> {
    fn from(error: Error) -> Self {
        Box::new(Failure::Invalid(error))
    }
}

pub(crate) fn invalid<T>(span: Span, message: impl Into<String>) -> Fallible<T> {
    invalid_with(span, message, None)
}

pub(crate) fn invalid_with<T>(
    span: Span,
    message: impl Into<String>,
    help: Option<String>,
) -> Fallible<T> {
    Err(Error::new(span, message).with_help(help).into())
}

pub(crate) fn unsupported<T>(span: Span, construct: impl Display) -> Fallible<T> {
    unsupported_as(Note::unsupported(span, construct))
}

pub(crate) fn unsupported_as<T>(note: Note) -> Fallible<T> {
    Err(Box::new(Failure::Unsupported(note)))
}

/// Keeps an unsupported construct as a value, for a caller that can go on without it.
pub(crate) fn contain<T>(result: Fallible<T>) -> Checked<T> {
    match result.map_err(|failure| *failure) {
        Ok(value) => Ok(Ok(value)),
        Err(Failure::Unsupported(note)) => Ok(Err(note)),
        Err(Failure::Invalid(error)) => Err(error),
    }
}

/// "1 label", "2 labels".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
