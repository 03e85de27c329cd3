//! The values of numbers and characters.

use std::num::IntErrorKind;

use super::Parsed;
use crate::acsl::syntax::ExprKind;
use crate::error::Error;
use crate::lexer::Token;
use crate::typed::IntType;

/// A suffix changes nothing: every literal is a mathematical integer.
pub(super) fn number(token: &Token) -> Parsed<ExprKind> {
    let text = token.text.to_ascii_lowercase();
    let bare = text.trim_end_matches(['u', 'l']);
    let (digits, radix) = match bare.split_at_checked(2) {
        Some(("0x", digits)) => (digits, 16),
        Some(("0b", digits)) => (digits, 2),
        _ => (bare, if bare.starts_with('0') { 8 } else { 10 }),
    };
    let real = match radix {
        16 => digits.contains(['.', 'p']),
        _ => bare.contains(['.', 'e']) && bare.trim_end_matches(['f', 'd']).parse::<f64>().is_ok(),
    };
    match i128::from_str_radix(digits, radix) {
        _ if real => Ok(ExprKind::Unsupported("a real number".into())),
        Ok(value) => Ok(ExprKind::Integer(value)),
        Err(error) if *error.kind() == IntErrorKind::PosOverflow => {
            Ok(ExprKind::Unsupported("a literal of more than 127 bits".into()))
        }
        Err(_) => Err(Error::new(token.span, format!("`{}` is not a number", token.text))),
    }
}

pub(super) fn character(token: &Token, char: IntType) -> Parsed<ExprKind> {
    let invalid = || Error::new(token.span, format!("`{}` is not a character", token.text));
    let Some(inside) = token.text.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''))
    else {
        return Ok(ExprKind::Unsupported("a wide character".into()));
    };
    let byte = match inside.as_bytes() {
        [] => return Err(invalid()),
        [byte] => *byte,
        [b'\\', b'x', ..] => u8::from_str_radix(&inside[2..], 16).map_err(|_| invalid())?,
        [b'\\', b'0'..=b'7', rest @ ..] if rest.len() < 3 => {
            u8::from_str_radix(&inside[1..], 8).map_err(|_| invalid())?
        }
        [b'\\', escape] => match escape {
            b'a' => 7,
            b'b' => 8,
            b't' => 9,
            b'n' => 10,
            b'v' => 11,
            b'f' => 12,
            b'r' => 13,
            b'e' => 27,
            b'\\' | b'\'' | b'"' | b'?' => *escape,
            _ => return Err(invalid()),
        },
        _ => return Ok(ExprKind::Unsupported("a character of several bytes".into())),
    };
    Ok(ExprKind::Integer(char.wrap(byte.into())))
}
