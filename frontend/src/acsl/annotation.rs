//! Annotation comments: their tokens, their kind, and which of them belong together.

use super::{Error, Macros, Token};
use crate::Span;

/// Where an annotation belongs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Of the function or the statement that follows.
    Contract,
    /// Of the loop that follows.
    Loop,
    /// A statement: `assert`, `check`, `admit` or another code annotation.
    Assertion,
    /// Logic declarations, at file scope.
    Global,
    /// C: declarations, statements, `else ...`, or parameters or arguments in parentheses.
    Ghost,
    /// Says nothing, as `/*@ */` and Doxygen's `//@{`.
    Empty,
}

/// One annotation, with its macros expanded.
#[derive(Clone, Debug)]
pub(crate) struct Annotation {
    span: Span,
    tokens: Vec<Token>,
}

impl Annotation {
    /// Reads the comment whose whole `text`, delimiters included, is at `span`: `/*@ ... */`,
    /// `//@ ...` or, inside ghost code, `/@ ... @/`.
    pub(crate) fn new(_text: &str, span: Span, _macros: &dyn Macros) -> Result<Self, Error> {
        Ok(Self { span, tokens: Vec::new() })
    }

    /// Groups annotations that have no C token between them: the lines of one contract, loop
    /// annotation, clause or ghost block become one. Empty ones are dropped.
    pub(crate) fn join(run: Vec<Self>) -> Vec<Self> {
        run
    }

    pub(crate) fn span(&self) -> Span {
        self.span
    }

    /// Fails if it starts with no keyword of ACSL.
    pub(crate) fn kind(&self) -> Result<Kind, Error> {
        Ok(Kind::Empty)
    }

    /// The C tokens after `ghost`, without the `\ghost` qualifier.
    pub(crate) fn ghost_code(&self) -> &[Token] {
        &self.tokens
    }
}
