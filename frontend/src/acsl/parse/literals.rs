//! The values of numbers and characters.

use std::num::IntErrorKind;

use super::Parsed;
use crate::acsl::syntax::ExprKind;
use crate::error::Error;
use crate::lexer::Token;
use crate::typed::FloatType;
use crate::typed::IntType;

/// A suffix changes nothing: every literal is a mathematical integer.
pub(super) fn number(token: &Token) -> Parsed<ExprKind> {
    let text = token.text.to_ascii_lowercase().replace('\'', "");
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
        _ if real => Ok(real_number(bare)
            .unwrap_or(ExprKind::Unsupported("a real number of so many digits".into()))),
        Ok(value) => Ok(ExprKind::Integer(value)),
        Err(error) if *error.kind() == IntErrorKind::PosOverflow => {
            Ok(ExprKind::Unsupported("a literal of more than 127 bits".into()))
        }
        Err(_) => Err(Error::new(token.span, format!("`{}` is not a number", token.text))),
    }
}

fn real_number(text: &str) -> Option<ExprKind> {
    let (text, radix, mark) =
        text.strip_prefix("0x").map_or((text, 10, 'e'), |rest| (rest, 16, 'p'));
    let rounding = match text.chars().last()? {
        'f' => Some(FloatType::Single),
        'd' => Some(FloatType::Double),
        _ => None,
    };
    let text = &text[..text.len() - usize::from(rounding.is_some())];
    let (digits, power) = text.split_once(mark).unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));

    let fraction = fraction.trim_end_matches('0');
    let places =
        i16::try_from(fraction.len()).ok()?.checked_mul(if radix == 16 { 4 } else { 1 })?;
    let power = power.parse::<i16>().ok()?.checked_sub(places).filter(|it| it.abs() < 5000)?;
    let digits = i128::from_str_radix(&format!("0{whole}{fraction}"), radix).ok()?;
    Some(ExprKind::Real(digits, if radix == 16 { 2 } else { 10 }, power, rounding))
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
