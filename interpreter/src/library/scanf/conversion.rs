//! One conversion of `scanf`: what its directive says, and what it makes of the input.

use faultline_ir::{FloatType, IntType};

use super::item::Item;
use crate::library::directive::{Format, Length};
use crate::library::input::Input;
use crate::library::numbers::{self, is_space};
use crate::value::{Scalar, Value};

pub struct Conversion<'a> {
    pub position: Option<usize>,
    /// `*`: nothing is stored.
    pub discards: bool,
    /// `m`: a text goes to a new block.
    pub allocates: bool,
    width: Option<usize>,
    length: Length,
    pub letter: u8,
    /// What stands between the brackets of `%[`.
    set: &'a [u8],
}

pub enum Scanned {
    /// With whether the input fits its type, and the steps that converting it took.
    Number {
        value: Value,
        fits: bool,
        cost: u64,
    },
    Text(Vec<u8>),
    Nothing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Failure {
    /// The input has ended.
    Input,
    Matching,
}

impl<'a> Conversion<'a> {
    /// Reads what follows a `%`. Nothing if that is no conversion.
    pub fn parse(format: &mut Format<'a>) -> Option<Conversion<'a>> {
        let position = format.position();
        let discards = format.take_while(|it| b"*'I".contains(&it)).contains(&b'*');
        let width = format.number().filter(|&it| it > 0);
        let (allocates, length, letter) = (format.eat("m"), format.length(), format.byte()?);
        let start = format.0;
        if letter == b'[' {
            format.eat("^");
            format.eat("]");
            format.take_while(|it| it != b']');
        }
        let set = format.since(start);
        let is_valid =
            b"%diuoxXpncsCSaefgAEFG".contains(&letter) || format.eat("]") && letter == b'[';
        is_valid.then_some(Conversion { position, discards, allocates, width, length, letter, set })
    }

    /// The type of what it stores, or of each character.
    pub fn scalar(&self) -> Scalar {
        let int = |bits, signed| Scalar::Int(IntType { bits, signed });
        match (self.letter, self.length) {
            (b'C' | b'S', _) | (b'c' | b's' | b'[', Length::Long | Length::LongLong) => Scalar::INT,
            (b'c' | b's' | b'[', _) => int(8, true),
            (b'p', _) => Scalar::Pointer,
            (b'd' | b'i' | b'n', length) => int(length.bits(), true),
            (b'u' | b'o' | b'x' | b'X', length) => int(length.bits(), false),
            (_, Length::LongLong) => Scalar::EXTENDED,
            (_, Length::Long) => Scalar::DOUBLE,
            _ => Scalar::Float(FloatType::Single),
        }
    }

    pub fn scan(&self, input: &mut Input) -> Result<Scanned, Failure> {
        if !b"cC[".contains(&self.letter) {
            while input.take_if(is_space).is_some() {}
        }
        input.peek().ok_or(Failure::Input)?;
        let width = self.width.unwrap_or(usize::MAX);
        let text = |text: Vec<u8>| (!text.is_empty()).then_some(Scanned::Text(text));
        let scanned = match (self.letter, self.scalar()) {
            (b'%', _) => input.take_if(|it| it == b'%').map(|_| Scanned::Nothing),
            (b'c' | b'C', _) => text(input.take_while(self.width.unwrap_or(1), |_| true)),
            (b's' | b'S', _) => text(input.take_while(width, |it| !is_space(it))),
            (b'[', _) => {
                let members = self.members();
                text(input.take_while(width, |it| members[usize::from(it)]))
            }
            (_, Scalar::Float(ty)) => Item::new(input, width).float().and_then(|it| float(&it, ty)),
            (b'p', ty) => Item::new(input, width).pointer().and_then(|it| integer(&it, 16, ty)),
            (letter, ty) => {
                let base = match letter {
                    b'i' => 0,
                    b'o' => 8,
                    b'x' | b'X' => 16,
                    _ => 10,
                };
                integer(&Item::new(input, width).integer(base), base, ty)
            }
        };
        scanned.ok_or(Failure::Matching)
    }

    fn members(&self) -> [bool; 256] {
        let (negated, set) = self.set.strip_prefix(b"^").map_or((false, self.set), |it| (true, it));
        let mut members = [negated; 256];
        for (index, &byte) in set.iter().enumerate() {
            let range = match set.get(index.wrapping_sub(1)..index + 2) {
                Some(&[low, b'-', high]) if low <= high => low..=high,
                _ => byte..=byte,
            };
            range.for_each(|it| members[usize::from(it)] = !negated);
        }
        members
    }
}

fn integer(text: &[u8], base: u32, scalar: Scalar) -> Option<Scanned> {
    let ty = if let Scalar::Int(int) = scalar { int } else { IntType { bits: 64, signed: false } };
    let parsed = numbers::integer(text, base, ty.signed);
    let fits =
        !parsed.out_of_range && ty.holds(if ty.signed { parsed.value } else { parsed.value.abs() });
    let value = Value::from_bits(parsed.value as u128, scalar);
    (parsed.length > 0).then_some(Scanned::Number { value, fits, cost: 30 })
}

fn float(text: &[u8], ty: FloatType) -> Option<Scanned> {
    let parsed = numbers::float(text, ty);
    let (value, cost) =
        (Value::from_bits(parsed.value, Scalar::Float(ty)), numbers::float_cost(text, ty));
    (parsed.length > 0).then_some(Scanned::Number { value, fits: true, cost })
}
