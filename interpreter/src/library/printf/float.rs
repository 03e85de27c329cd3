//! `%f`, `%e`, `%g` and `%a`. Digits come from the exact value, and a tie rounds to even.

use num_bigint::BigUint;

use super::field::Field;

/// A `double` or a `long double`, taken apart.
#[derive(Clone, Copy)]
pub struct Float {
    negative: bool,
    /// `inf` or `nan`.
    special: Option<&'static str>,
    /// The magnitude is `significand * 2^exponent`.
    significand: u64,
    exponent: i32,
    /// How many hexadecimal digits of the significand `%a` puts after the point.
    nibbles: usize,
}

impl Float {
    pub fn double(bits: u64) -> Float {
        let (biased, fraction) = ((bits >> 52) as i32 & 0x7ff, bits & ((1 << 52) - 1));
        Float {
            negative: bits >> 63 == 1,
            special: (biased == 0x7ff).then_some(if fraction == 0 { "inf" } else { "nan" }),
            significand: fraction | u64::from(biased != 0) << 52,
            exponent: biased.max(1) - 1023 - 52,
            nibbles: 13,
        }
    }

    pub fn extended(bits: u128) -> Float {
        let (biased, significand) = ((bits >> 64) as i32 & 0x7fff, bits as u64);
        Float {
            negative: bits >> 79 & 1 == 1,
            special: (biased == 0x7fff).then_some(if significand << 1 == 0 {
                "inf"
            } else {
                "nan"
            }),
            significand,
            exponent: biased.max(1) - 16383 - 63,
            nibbles: 15,
        }
    }

    /// The steps that writing it takes. All its decimal digits are computed, in quadratic time.
    pub fn cost(&self, conversion: u8) -> u64 {
        let is_plain =
            self.significand == 0 || self.special.is_some() || b"aA".contains(&conversion);
        let digits = if is_plain { 0 } else { u64::from(self.exponent.unsigned_abs()) };
        300 + digits * (5 + digits / 400)
    }

    pub fn write(&self, conversion: u8, field: &Field, out: &mut Vec<u8>) {
        let mut prefix = field.sign(self.negative).to_owned();
        let precision = field.precision.unwrap_or(6) as i64;
        let mut text = match (self.special, conversion.to_ascii_lowercase()) {
            (Some(name), _) => name.to_owned(),
            (_, b'f') => self.decimal().fixed(precision, field.alternate),
            (_, b'e') => self.decimal().scientific(precision, field.alternate),
            (_, b'g') => self.decimal().general(precision.max(1), field.alternate),
            _ => {
                prefix += "0x";
                self.hexadecimal(field)
            }
        };
        if conversion.is_ascii_uppercase() {
            prefix.make_ascii_uppercase();
            text.make_ascii_uppercase();
        }
        let zero = field.zero && self.special.is_none();
        Field { zero, ..*field }.number(&prefix, text.as_bytes(), out);
    }

    fn decimal(&self) -> Decimal {
        if self.significand == 0 {
            return Decimal { digits: Vec::new(), point: 1 };
        }
        let zeros = self.significand.trailing_zeros();
        let (odd, exponent) =
            (BigUint::from(self.significand >> zeros), self.exponent + zeros as i32);
        // A division by 2^n is a multiplication by 5^n, with the point moved n places.
        let whole = match u32::try_from(exponent) {
            Ok(exponent) => odd << exponent,
            Err(_) => odd * BigUint::from(5_u8).pow(exponent.unsigned_abs()),
        };
        let digits = whole.to_radix_be(10);
        Decimal { point: digits.len() as i64 + i64::from(exponent.min(0)), digits }
    }

    fn hexadecimal(&self, field: &Field) -> String {
        let mut exponent = self.exponent + 4 * self.nibbles as i32;
        let needed = self.nibbles.saturating_sub(self.significand.trailing_zeros() as usize / 4);
        let precision = field.precision.unwrap_or(needed);
        let kept = precision.min(self.nibbles);
        let (exact, unit) = (u128::from(self.significand), 1 << (4 * (self.nibbles - kept)));
        let mut rounded = exact / unit + u128::from(2 * (exact % unit) + exact / unit % 2 > unit);
        if rounded >> (4 * kept) > 0xf {
            rounded >>= 4;
            exponent += 4;
        }
        let digits = format!("{rounded:0length$x}", length = kept + 1);
        let point = if precision > 0 || field.alternate { "." } else { "" };
        let (zeros, exponent) =
            ("0".repeat(precision - kept), if exact == 0 { 0 } else { exponent });
        format!("{}{point}{}{zeros}p{exponent:+}", &digits[..1], &digits[1..])
    }
}

/// `0.digits * 10^point`, where the first digit is not 0.
struct Decimal {
    digits: Vec<u8>,
    point: i64,
}

impl Decimal {
    fn digit(&self, index: i64) -> u8 {
        usize::try_from(index).ok().and_then(|it| self.digits.get(it)).map_or(0, |&it| it)
    }

    /// Keeps at most `count` digits, and no zeros at their end.
    fn round(&mut self, count: i64) {
        let kept = count.max(0) as usize;
        let above_half = self.digits.iter().skip(kept + 1).any(|&it| it != 0);
        let up =
            2 * self.digit(count) + u8::from(above_half || self.digit(count - 1) % 2 == 1) > 10;
        self.digits.truncate(kept);
        while self.digits.pop_if(|last| *last == if up { 9 } else { 0 }).is_some() {}
        match self.digits.last_mut() {
            Some(last) => *last += u8::from(up),
            None if up => *self = Decimal { digits: vec![1], point: self.point + 1 },
            None => {}
        }
    }

    /// With the point after `whole` digits.
    fn text(&self, whole: i64, fraction: i64, force_point: bool) -> String {
        let character = |index| char::from(b'0' + self.digit(index));
        let mut text: String = ((whole - 1).min(0)..whole).map(character).collect();
        text.extend((fraction > 0 || force_point).then_some('.'));
        text.extend((whole..whole + fraction).map(character));
        text
    }

    fn fixed(mut self, precision: i64, alternate: bool) -> String {
        self.round(self.point + precision);
        self.text(self.point, precision, alternate)
    }

    fn scientific(mut self, precision: i64, alternate: bool) -> String {
        self.round(1 + precision);
        format!("{}e{:+03}", self.text(1, precision, alternate), self.point - 1)
    }

    fn general(mut self, precision: i64, alternate: bool) -> String {
        self.round(precision);
        let (shown, point) =
            (if alternate { precision } else { self.digits.len() as i64 }, self.point);
        if (-3..=precision).contains(&point) {
            self.fixed((shown - point).max(0), alternate)
        } else {
            self.scientific(shown - 1, alternate)
        }
    }
}
