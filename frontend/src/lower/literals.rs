//! Number, character and string literals.

use lang_c::ast::{Float, FloatBase, FloatFormat, Integer, IntegerBase, IntegerSize};
use lang_c::span::Span as Extent;

use super::Lowerer;
use super::convert::Value;
use super::ctype::{CType, LONG_LONG, Shape, UNSIGNED, UNSIGNED_LONG_LONG};
use super::places::Object;
use super::scope::Named;
use crate::error::{Fallible, invalid, unsupported};
use crate::typed::{ExprKind, FloatType, Initializer, IntType, Storage};
use crate::{Origin, Span};

/// The characters of a literal, without the zero that ends a string.
pub(super) struct Characters {
    pub element: IntType,
    pub units: Vec<u32>,
}

impl Characters {
    /// The first `length` of them as `element`s. No single one has text of its own.
    pub fn initializer(&self, element: IntType, length: u64, origin: &Origin) -> Initializer {
        let origin = origin.unwritten();
        let entry = |(index, &unit): (u64, &u32)| {
            let kind = ExprKind::Constant(element.wrap(unit.into()));
            (index, Initializer::Value(Value::new(kind, element, origin.clone()).expr))
        };
        Initializer::Aggregate((0..length).zip(&self.units).map(entry).collect())
    }
}

impl Lowerer<'_> {
    pub(super) fn integer_literal(&self, literal: &Integer, origin: Origin) -> Fallible<Value> {
        if literal.suffix.imaginary {
            return unsupported(origin.span, "an imaginary constant");
        }
        let radix = match literal.base {
            IntegerBase::Binary => 2,
            IntegerBase::Octal => 8,
            IntegerBase::Decimal => 10,
            IntegerBase::Hexadecimal => 16,
        };
        let value = u64::from_str_radix(&literal.number, radix).unwrap_or_else(|_| {
            // GCC warns, and keeps the lowest bits.
            self.unprovable(origin.span, "a constant that is too large for any integer type");
            let digits = literal.number.chars().filter_map(|digit| digit.to_digit(radix));
            digits.fold(0, |high: u64, it| high.wrapping_mul(radix.into()).wrapping_add(it.into()))
        });
        let long = self.target().long();
        let least = match literal.suffix.size {
            IntegerSize::Int => 32,
            IntegerSize::Long => long.bits,
            IntegerSize::LongLong => 64,
        };
        let fits = |int: &IntType| {
            let sign_allowed = if int.signed {
                !literal.suffix.unsigned
            } else {
                literal.suffix.unsigned || radix != 10
            };
            sign_allowed && int.bits >= least && int.holds(value.into())
        };
        let int = [IntType::INT, UNSIGNED, LONG_LONG, UNSIGNED_LONG_LONG]
            .into_iter()
            .find(fits)
            .unwrap_or_else(|| {
                // Compilers disagree on its type. This is Clang's.
                self.unprovable(origin.span, "a decimal constant above `LONG_MAX` without `u`");
                UNSIGNED_LONG_LONG
            });
        let twin = if long.bits == 64 { IntegerSize::LongLong } else { IntegerSize::Long };
        let ty =
            CType { is_twin: literal.suffix.size == twin && int.bits == long.bits, ..int.into() };
        Ok(Value::new(ExprKind::Constant(value.into()), ty, origin))
    }

    pub(super) fn float_literal(&self, literal: &Float, origin: Origin) -> Fallible<Value> {
        let format = match literal.suffix.format {
            _ if literal.suffix.imaginary => {
                return unsupported(origin.span, "an imaginary constant");
            }
            FloatFormat::Float => FloatType::Single,
            FloatFormat::Double => FloatType::Double,
            FloatFormat::LongDouble if let Some(format) = self.target().long_double() => format,
            _ => return unsupported(origin.span, "this suffix"),
        };
        if format == FloatType::Extended {
            self.unprovable(origin.span, "the type `long double`");
        }
        let prefix = if literal.base == FloatBase::Hexadecimal { "0x" } else { "" };
        match format.parse(&format!("{prefix}{}", literal.number)) {
            Some(bits) => Ok(Value::new(ExprKind::Float(bits), Shape::Float(format), origin)),
            None => invalid(origin.span, "this is not a number"),
        }
    }

    pub(super) fn character(&self, extent: Extent, origin: Origin) -> Fallible<Value> {
        let Characters { element, units } = self.characters(extent)?;
        let (value, int) = match (&units[..], element) {
            ([], _) => return invalid(origin.span, "this character constant is empty"),
            (&[unit], IntType { bits: 8, .. }) => (element.wrap(unit.into()), IntType::INT),
            (&[unit], _) => (element.wrap(unit.into()), element),
            (_, IntType { bits: 8, .. }) => {
                let packed = units.iter().fold(0_u32, |packed, unit| packed << 8 | unit & 0xFF);
                (IntType::INT.wrap(packed.into()), IntType::INT)
            }
            _ => return unsupported(origin.span, "a wide constant of several characters"),
        };
        Ok(Value::new(ExprKind::Constant(value), int, origin))
    }

    /// Of the adjacent literals at `extent`.
    pub(super) fn characters(&self, extent: Extent) -> Fallible<Characters> {
        let pieces = self.unit.tokens(extent).iter();
        let pieces = pieces.filter_map(|it| Some((it, it.text.split_once(['"', '\''])?)));
        let element = pieces.clone().find_map(|(_, (prefix, _))| match prefix {
            "L" => Some(self.target().wchar()),
            "u" => Some(IntType { bits: 16, signed: false }),
            "U" => Some(UNSIGNED),
            _ => None,
        });
        let element = element.unwrap_or(self.target().char());
        let mut characters = Characters { element, units: Vec::new() };
        for (token, (_, rest)) in pieces {
            let text = rest.strip_suffix(['"', '\'']).unwrap_or(rest);
            unescape(text, token.is_legacy(), token.span, &mut characters)?;
        }
        Ok(characters)
    }

    pub(super) fn string_literal(&mut self, extent: Extent, origin: Origin) -> Fallible<Object> {
        let characters = self.characters(extent)?;
        let name: String = self.unit.tokens(extent).iter().map(|token| &*token.text).collect();
        Ok(self.literal(&name, &characters, origin))
    }

    pub(super) fn text_literal(&mut self, text: &str, origin: Origin) -> Object {
        let characters = Characters {
            element: self.target().char(),
            units: text.bytes().map(u32::from).collect(),
        };
        self.literal(&format!("\"{text}\""), &characters, origin)
    }

    fn literal(&mut self, name: &str, characters: &Characters, origin: Origin) -> Object {
        let length = characters.units.len() as u64 + 1;
        let named = Named { name: name.into(), span: origin.span };
        let ty = CType::from(characters.element).array(Some(length));
        let id = self.new_variable(&named, ty, Storage::Literal);
        let variable = &mut self.program.variables[id.0 as usize];
        variable.constant = true;
        variable.initializer = Some(characters.initializer(characters.element, length, &origin));
        self.variable(id, origin.span)
    }
}

/// A compiler copies the bytes of a narrow literal, so one in a `legacy` file has one for each
/// character.
fn unescape(text: &str, legacy: bool, span: Span, into: &mut Characters) -> Fallible<()> {
    let mut rest = text.chars().peekable();
    while let Some(mut character) = rest.next() {
        let escape = if character == '\\' { rest.peek().copied() } else { None };
        if let Some(escape) = escape {
            let (radix, most) = match escape {
                '0'..='7' => (8, 3),
                'x' => (16, usize::MAX),
                'u' => (16, 4),
                'U' => (16, 8),
                _ => (16, 0),
            };
            rest.next_if(|_| radix == 16);
            let digits = std::iter::from_fn(|| rest.next_if(|digit| digit.is_digit(radix)));
            let number = u32::from_str_radix(&digits.take(most).collect::<String>(), radix).ok();
            character = match (escape, number) {
                ('0'..='7' | 'x', Some(number)) => {
                    into.units.push(number);
                    continue;
                }
                ('u' | 'U', _) if let Some(named) = number.and_then(char::from_u32) => named,
                ('x' | 'u' | 'U', _) => return invalid(span, "this literal has a bad escape"),
                ('a', _) => '\x07',
                ('b', _) => '\x08',
                ('e' | 'E', _) => '\x1b',
                ('f', _) => '\x0c',
                ('n', _) => '\n',
                ('r', _) => '\r',
                ('t', _) => '\t',
                ('v', _) => '\x0b',
                (other, _) => other,
            };
        }
        let mut buffer = [0; 4];
        let utf8 = &*character.encode_utf8(&mut buffer);
        match into.element.bits {
            8 if legacy && escape.is_none() => {
                into.units.extend(
                    encoding_rs::WINDOWS_1252.encode(utf8).0.iter().map(|&it| u32::from(it)),
                );
            }
            8 => into.units.extend(utf8.bytes().map(u32::from)),
            16 => into.units.extend(utf8.encode_utf16().map(u32::from)),
            _ => into.units.push(character.into()),
        }
    }
    Ok(())
}
