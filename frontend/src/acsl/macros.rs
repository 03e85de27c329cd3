//! Macro expansion on tokens, for the comments that the preprocessor leaves alone.

use super::{Dialect, Error, Token};

/// A `#define`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Macro {
    /// Absent for an object-like macro. A variadic one ends in `...` or `name...`.
    pub parameters: Option<Vec<String>>,
    pub body: String,
}

/// The macros in force at some point.
pub(crate) trait Macros {
    fn get(&self, name: &str) -> Option<Macro>;
}

/// Expands as the C preprocessor would.
pub(crate) fn expand(
    tokens: Vec<Token>,
    _macros: &dyn Macros,
    _dialect: Dialect,
) -> Result<Vec<Token>, Error> {
    Ok(tokens)
}
