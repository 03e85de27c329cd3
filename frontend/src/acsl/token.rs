//! Tokens of ACSL and of ghost code.

use std::rc::Rc;

use crate::Span;

/// Ghost code has `++` and `+=`; ACSL has `==>` and `..`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    Acsl,
    C,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    /// An identifier or a keyword, with its backslash if it has one.
    Word,
    Number,
    Character,
    String,
    Punctuator,
    /// A whole `/@ ... @/` or `//@ ...` inside ghost code, for `Annotation::new`.
    Annotation,
    /// A character that starts no token, or a literal that never ends.
    Stray,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub kind: TokenKind,
    /// A Unicode operator has its ASCII spelling.
    pub text: Rc<str>,
    /// Where the user wrote it. A token from a macro's body has the whole outermost use.
    pub span: Span,
    /// The macro whose body it comes from.
    pub from_macro: Option<Rc<str>>,
    pub space_before: bool,
}

/// Splits `text`, which starts at `at.start`. Comments and `@` count as white space.
pub(crate) fn lex(_text: &str, _at: Span, _dialect: Dialect) -> Vec<Token> {
    Vec::new()
}
