//! Numbers at the start of a text, as `strtol` and `strtod` read them.

use faultline_ir::{FloatType, IntType};
use rustc_apfloat::ieee::{Double, Single, X87DoubleExtended};
use rustc_apfloat::{Float, Round};

/// Without a number, the value and the length are 0.
#[derive(Clone, Copy, Debug, Default)]
pub struct Parsed<T> {
    pub value: T,
    /// How many bytes it takes, with the white space before it.
    pub length: usize,
    pub out_of_range: bool,
}

pub fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

pub fn is_digit(byte: u8, base: u32) -> bool {
    char::from(byte).is_digit(base)
}

fn count(text: &[u8], wanted: impl Fn(u8) -> bool) -> usize {
    text.iter().take_while(|&&it| wanted(it)).count()
}

fn starts_with(text: &[u8], word: &str) -> bool {
    text.get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word.as_bytes()))
}

/// Whether the sign is a minus, and what follows it.
fn signed(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [sign @ (b'+' | b'-'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    }
}

/// A `long` or an `unsigned long`, which is the nearest one if it is out of range. The base is
/// from 2 to 36, or 0 for C's own prefixes.
pub fn integer(text: &[u8], base: u32, is_signed: bool) -> Parsed<i128> {
    let (negative, rest) = signed(&text[count(text, is_space)..]);
    let (base, rest) = match (base, rest) {
        (0 | 16, [b'0', b'x' | b'X', digit, ..]) if is_digit(*digit, 16) => (16, &rest[2..]),
        (0, [b'0', ..]) => (8, rest),
        (0, _) => (10, rest),
        _ => (base, rest),
    };
    let (mut magnitude, mut digits) = (0_i128, 0);
    for digit in rest.iter().map_while(|&it| char::from(it).to_digit(base)) {
        magnitude = (magnitude * i128::from(base) + i128::from(digit)).min(1 << 64);
        digits += 1;
    }
    let ty = IntType { bits: 64, signed: is_signed };
    let exact = if negative { -magnitude } else { magnitude };
    let out_of_range = !ty.holds(if is_signed { exact } else { magnitude });
    let value = match out_of_range {
        true if negative && is_signed => ty.lowest(),
        true => ty.highest(),
        false => exact,
    };
    let length = if digits == 0 { 0 } else { text.len() - rest.len() + digits };
    Parsed { value, length, out_of_range }
}

/// The value is given as its bits.
pub fn float(text: &[u8], ty: FloatType) -> Parsed<u128> {
    match ty {
        FloatType::Single => {
            float_as::<Single>(text, |it| Some(it.parse::<f32>().ok()?.to_bits().into()))
        }
        FloatType::Double => {
            float_as::<Double>(text, |it| Some(it.parse::<f64>().ok()?.to_bits().into()))
        }
        FloatType::Extended => float_as::<X87DoubleExtended>(text, |_| None),
    }
}

/// The steps that [`float`] takes. Without the host's help, its time grows with the exponent.
pub fn float_cost(numeral: &[u8], ty: FloatType) -> u64 {
    let exponent =
        numeral.rsplit(|it| b"eE".contains(it)).next().filter(|it| it.len() < numeral.len());
    let exponent = integer(exponent.unwrap_or_default(), 10, true).value.unsigned_abs().min(5000);
    let digits = numeral.len().min(Numeral::MOST_DIGITS) as u64 + exponent as u64;
    if ty == FloatType::Extended { 1000 + digits * digits / 4 } else { 100 }
}

/// `native` is much faster, and knows only decimal numbers.
fn float_as<F: Float>(text: &[u8], native: fn(&str) -> Option<u128>) -> Parsed<u128> {
    let (negative, rest) = signed(&text[count(text, is_space)..]);
    let hexadecimal = starts_with(rest, "0x").then(|| Numeral::read(&rest[2..], 16)).flatten();
    let (magnitude, length, out_of_range) = if starts_with(rest, "inf") {
        (F::INFINITY, if starts_with(rest, "infinity") { 8 } else { 3 }, false)
    } else if starts_with(rest, "nan(") {
        let end = 4 + count(&rest[4..], |it| it.is_ascii_alphanumeric() || it == b'_');
        (F::NAN, if rest.get(end) == Some(&b')') { end + 1 } else { 3 }, false)
    } else if starts_with(rest, "nan") {
        (F::NAN, 3, false)
    } else if let Some(numeral) = hexadecimal.or_else(|| Numeral::read(rest, 10)) {
        let read =
            |text| F::from_str_r(text, Round::NearestTiesToEven).map_or(F::NAN, |it| it.value);
        let value = native(&numeral.text).map_or_else(|| read(&numeral.text), F::from_bits);
        (value, numeral.length, !numeral.is_zero && !value.is_normal())
    } else {
        return Parsed::default();
    };
    let value = if negative { -magnitude } else { magnitude }.to_bits();
    Parsed { value, length: text.len() - rest.len() + length, out_of_range }
}

/// Digits with a point and an exponent.
struct Numeral {
    /// In a form that the converters take.
    text: String,
    /// With the `0x` of a hexadecimal one.
    length: usize,
    is_zero: bool,
}

impl Numeral {
    /// Converting takes quadratic time. No tie between two `long double`s has as many digits.
    const MOST_DIGITS: usize = 12_000;
    const LARGEST_EXPONENT: i128 = 20_000;

    fn read(text: &[u8], base: u32) -> Option<Numeral> {
        let (prefix, marker, weight) = if base == 16 { ("0x", "p", 4) } else { ("", "e", 1) };
        let whole = count(text, |it| is_digit(it, base));
        let mut length = whole;
        if text.get(whole) == Some(&b'.') {
            length += 1 + count(&text[whole + 1..], |it| is_digit(it, base));
        }
        let digits: Vec<u8> = text[..length].iter().copied().filter(|&it| it != b'.').collect();
        let zeros = count(&digits, |it| it == b'0');
        let mut exponent = weight * (whole as i128 - zeros as i128);
        if starts_with(&text[length..], marker)
            && signed(&text[length + 1..]).1.first().is_some_and(u8::is_ascii_digit)
        {
            let written = integer(&text[length + 1..], 10, true);
            exponent += written.value;
            length += 1 + written.length;
        }
        let (kept, dropped) = digits[zeros..].split_at(Self::MOST_DIGITS.min(digits.len() - zeros));
        let last = u8::from(dropped.iter().any(|&it| it != b'0'));
        let exponent = exponent.clamp(-Self::LARGEST_EXPONENT, Self::LARGEST_EXPONENT);
        (!digits.is_empty()).then(|| Numeral {
            text: format!("{prefix}0.{}{last}{marker}{exponent}", kept.escape_ascii()),
            length: prefix.len() + length,
            is_zero: kept.is_empty(),
        })
    }
}
