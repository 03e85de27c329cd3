//! ACSL: from annotation comments to typed specifications.
//!
//! The C side drives it, a translation unit at a time:
//!
//! 1. Each annotation comment becomes an [`Annotation`], which expands the macros in force there
//!    and then owns all it needs. [`Annotation::join`] groups those with no C token between them.
//! 2. [`Annotation::kind`] says where it belongs, and so which method of [`Logic`] checks it against
//!    a [`Scope`]. Ghost code is C: its tokens are in [`Annotation::tokens`].
//! 3. [`Logic::finish`] moves the logic declarations into the program.
//!
//! Every check has three outcomes, see [`Checked`].

mod annotation;
mod builtins;
mod check;
mod conditionals;
mod environment;
mod hint;
mod macros;
mod merge;
mod names;
mod parse;
mod scope;
mod syntax;
mod terms;
#[cfg(test)]
mod tests;
mod token;

pub(crate) use annotation::{Annotation, Kind, nesting};
pub(crate) use builtins::BUILTINS;
pub(crate) use environment::{Logic, Site};
pub(crate) use macros::{Macro, Macros, expand};
pub(crate) use merge::merge_contracts;
pub(crate) use scope::{Name, Scope, Tag};
pub(crate) use token::{Dialect, Token, TokenKind, lex, tokens};

use crate::{Note, Span};

/// The annotation is not ACSL, so the input is no program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Error {
    pub message: String,
    pub span: Span,
    pub help: Option<String>,
}

/// `Err` ends the load. `Ok(Err(_))` is valid ACSL that we do not model, and makes the enclosing
/// contract or body unsupported.
pub(crate) type Checked<T> = Result<Result<T, Note>, Error>;

impl Error {
    fn new(message: impl Into<String>, span: Span) -> Self {
        Self { message: message.into(), span, help: None }
    }

    fn with_help(self, help: Option<String>) -> Self {
        Self { help, ..self }
    }
}

fn unsupported_note(what: &str, span: Span) -> Note {
    Note { message: format!("{what} is not supported"), span }
}

/// "1 label", "2 labels".
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
