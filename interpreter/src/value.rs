//! The values of C, and the conversions between them.

use faultline_ir::{BitField, FloatType, IntType, Type};
use rustc_apfloat::ieee::{Double, Single};
use rustc_apfloat::{Float, FloatConvert};

use crate::memory::Pointer;

pub(crate) type Extended = rustc_apfloat::ieee::X87DoubleExtended;

/// A type whose values are not aggregates. A truth value is a `_Bool`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scalar {
    Int(IntType),
    Float(FloatType),
    Pointer,
}

impl Scalar {
    pub const BOOL: Scalar = Scalar::Int(IntType::BOOL);
    pub const BYTE: Scalar = Scalar::Int(IntType { bits: 8, signed: false });
    pub const INT: Scalar = Scalar::Int(IntType::INT);
    pub const LONG: Scalar = Scalar::Int(IntType { bits: 64, signed: true });
    pub const SIZE: Scalar = Scalar::Int(IntType { bits: 64, signed: false });
    pub const DOUBLE: Scalar = Scalar::Float(FloatType::Double);
    pub const EXTENDED: Scalar = Scalar::Float(FloatType::Extended);

    pub fn of(ty: &Type) -> Option<Scalar> {
        match ty {
            Type::Int(int) if int.bits <= 64 => Some(Scalar::Int(*int)),
            Type::Boolean => Some(Scalar::BOOL),
            Type::Float(float) => Some(Scalar::Float(*float)),
            Type::Pointer(_) => Some(Scalar::Pointer),
            _ => None,
        }
    }

    /// The bytes that hold the value, without the padding of a `long double`.
    pub fn size(self) -> usize {
        match self {
            Scalar::Int(int) => int.bits.div_ceil(8).into(),
            Scalar::Float(FloatType::Single) => 4,
            Scalar::Float(FloatType::Double) | Scalar::Pointer => 8,
            Scalar::Float(FloatType::Extended) => 10,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Value {
    Void,
    /// The number lies in the range of the type.
    Int(i128, IntType),
    Single(f32),
    Double(f64),
    Extended(Extended),
    Pointer(Pointer),
    /// A struct or union, by where its bytes lie and how many they are.
    Struct(Pointer, u64),
}

impl Value {
    pub fn int(value: i32) -> Value {
        Value::Int(value.into(), IntType::INT)
    }

    pub fn long(value: i64) -> Value {
        Value::from_bits(value as u128, Scalar::LONG)
    }

    pub fn size(value: u64) -> Value {
        Value::from_bits(value.into(), Scalar::SIZE)
    }

    pub fn scalar(self) -> Option<Scalar> {
        match self {
            Value::Int(_, int) => Some(Scalar::Int(int)),
            Value::Single(_) => Some(Scalar::Float(FloatType::Single)),
            Value::Double(_) => Some(Scalar::DOUBLE),
            Value::Extended(_) => Some(Scalar::EXTENDED),
            Value::Pointer(_) => Some(Scalar::Pointer),
            Value::Void | Value::Struct(..) => None,
        }
    }

    /// Takes as many of the lowest bits as the type has.
    pub fn from_bits(bits: u128, scalar: Scalar) -> Value {
        match scalar {
            Scalar::Int(int) => {
                let spare = 128 - u32::from(int.bits);
                let high = bits << spare;
                let value =
                    if int.signed { high as i128 >> spare } else { (high >> spare) as i128 };
                Value::Int(value, int)
            }
            Scalar::Float(FloatType::Single) => Value::Single(f32::from_bits(bits as u32)),
            Scalar::Float(FloatType::Double) => Value::Double(f64::from_bits(bits as u64)),
            Scalar::Float(FloatType::Extended) => {
                Value::Extended(Extended::from_bits(bits & ((1 << 80) - 1)))
            }
            Scalar::Pointer => Value::Pointer(Pointer(bits as u64)),
        }
    }

    /// How many bytes a bit-field touches.
    pub fn bytes_of(field: BitField) -> usize {
        (field.shift + field.width).div_ceil(8).into()
    }

    /// A bit-field of a type, from the bytes that it touches.
    pub fn from_field(bytes: &[u8], scalar: Scalar, field: BitField) -> Value {
        let bits = bytes.iter().rfold(0, |bits, &byte| bits << 8 | u128::from(byte));
        let signed = matches!(scalar, Scalar::Int(IntType { signed: true, .. }));
        let narrow = Scalar::Int(IntType { bits: field.width.max(1), signed });
        Value::from_bits(Value::from_bits(bits >> field.shift, narrow).bits(), scalar)
    }

    /// As memory holds it.
    pub fn bits(self) -> u128 {
        match self {
            Value::Void => 0,
            Value::Int(value, _) => value as u128,
            Value::Single(value) => value.to_bits().into(),
            Value::Double(value) => value.to_bits().into(),
            Value::Extended(value) => value.to_bits(),
            Value::Pointer(pointer) | Value::Struct(pointer, _) => pointer.0.into(),
        }
    }

    /// C's conversion. What it leaves undefined comes out as on x86-64.
    pub fn convert(self, to: Scalar) -> Value {
        match to {
            Scalar::BOOL => Value::Int(self.is_true().into(), IntType::BOOL),
            Scalar::Int(int) if matches!(self.scalar(), Some(Scalar::Float(_))) => {
                let bits = if int.promoted() == IntType::INT { 32 } else { 64 };
                let register = IntType { bits, signed: true };
                let whole = self.whole().filter(|&it| int.holds(it) || register.holds(it));
                Value::from_bits(whole.unwrap_or(register.lowest()) as u128, to)
            }
            Scalar::Int(_) | Scalar::Pointer => Value::from_bits(self.bits(), to),
            Scalar::Float(FloatType::Single) => Value::Single(match self {
                Value::Double(value) => value as f32,
                _ => f32::from_bits(convert::<_, Single>(self.as_extended()).to_bits() as u32),
            }),
            Scalar::Float(FloatType::Double) => Value::Double(self.as_f64()),
            Scalar::Float(FloatType::Extended) => Value::Extended(self.as_extended()),
        }
    }

    /// The number without its fraction. An infinity, a NaN and what exceeds 127 bits have none.
    pub fn whole(self) -> Option<i128> {
        match self {
            Value::Single(_) | Value::Double(_) | Value::Extended(_) => {
                let whole = self.as_extended().to_i128(128);
                (!whole.status.contains(rustc_apfloat::Status::INVALID_OP)).then_some(whole.value)
            }
            _ => Some(self.bits() as i128),
        }
    }

    pub fn is_true(self) -> bool {
        match self {
            Value::Single(value) => value != 0.0,
            Value::Double(value) => value != 0.0,
            Value::Extended(value) => !value.is_zero(),
            _ => self.bits() != 0,
        }
    }

    pub fn as_i64(self) -> i64 {
        self.convert(Scalar::LONG).bits() as i64
    }

    pub fn as_pointer(self) -> Pointer {
        Pointer(self.bits() as u64)
    }

    pub fn as_f64(self) -> f64 {
        match self {
            Value::Single(value) => value.into(),
            Value::Double(value) => value,
            Value::Extended(value) => f64::from_bits(convert::<_, Double>(value).to_bits() as u64),
            _ => self.bits() as i128 as f64,
        }
    }

    /// Every value of C is one of these exactly.
    pub fn as_extended(self) -> Extended {
        match self {
            Value::Single(_) => convert(Single::from_bits(self.bits())),
            Value::Double(_) => convert(Double::from_bits(self.bits())),
            Value::Extended(value) => value,
            _ => Extended::from_i128(self.bits() as i128).value,
        }
    }
}

fn convert<From: FloatConvert<To>, To: Float>(value: From) -> To {
    value.convert(&mut false).value
}
