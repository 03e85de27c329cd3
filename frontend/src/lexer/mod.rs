//! Tokens and macro expansion, which C and ACSL share.

mod macros;
mod token;
pub(crate) mod trail;

pub(crate) use macros::{Macro, Macros, expand};
pub(crate) use token::{Dialect, Token, TokenKind, cover, inside, lex, tokens};
