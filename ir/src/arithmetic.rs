//! C's promotions and conversions, and its operators on constants.

use std::cmp::Ordering;

use rustc_apfloat::ieee::{Double, Single, X87DoubleExtended};
use rustc_apfloat::{Float, FloatConvert, Status};

use crate::{BinaryOp, FloatType, IntType};

impl IntType {
    pub fn promoted(self) -> IntType {
        if self.bits < IntType::INT.bits { IntType::INT } else { self }
    }

    /// The usual arithmetic conversions.
    pub fn common(self, other: IntType) -> IntType {
        std::cmp::max_by_key(self.promoted(), other.promoted(), |int| (int.bits, !int.signed))
    }

    /// What a conversion to this type makes of a value.
    pub fn wrap(self, value: i128) -> i128 {
        if self == IntType::BOOL {
            return i128::from(value != 0);
        }
        value.wrapping_sub(self.lowest()).rem_euclid(1 << self.bits) + self.lowest()
    }

    pub fn holds(self, value: i128) -> bool {
        (self.lowest()..=self.highest()).contains(&value)
    }
}

impl BinaryOp {
    /// On exact integers. A comparison gives 0 or 1. Overflow and division by zero give nothing.
    pub fn compute(self, left: i128, right: i128) -> Option<i128> {
        match self {
            Self::Add => left.checked_add(right),
            Self::Sub => left.checked_sub(right),
            Self::Mul => left.checked_mul(right),
            Self::Div => left.checked_div(right),
            Self::Rem => left.checked_rem(right),
            Self::Shl => left.checked_mul(2_i128.checked_pow(right.try_into().ok()?)?),
            Self::Shr => left.checked_shr(right.try_into().ok()?),
            Self::BitAnd => Some(left & right),
            Self::BitOr => Some(left | right),
            Self::BitXor => Some(left ^ right),
            Self::Eq => Some((left == right).into()),
            Self::Ne => Some((left != right).into()),
            Self::Lt => Some((left < right).into()),
            Self::Le => Some((left <= right).into()),
            Self::Gt => Some((left > right).into()),
            Self::Ge => Some((left >= right).into()),
            Self::And => Some((left != 0 && right != 0).into()),
            Self::Or => Some((left != 0 || right != 0).into()),
        }
    }
}

/// Evaluates `$body` with `$F` as the format of a [`FloatType`].
macro_rules! in_format {
    ($ty:expr, $F:ident => $body:expr) => {
        match $ty {
            FloatType::Single => {
                type $F = Single;
                $body
            }
            FloatType::Double => {
                type $F = Double;
                $body
            }
            FloatType::Extended => {
                type $F = X87DoubleExtended;
                $body
            }
        }
    };
}

/// A value is the bits of its format. Results are rounded to the nearest, on any host.
impl FloatType {
    /// Of a decimal or hexadecimal literal without a suffix, or of `inf` or `nan`.
    pub fn parse(self, text: &str) -> Option<u128> {
        in_format!(self, F => text.parse::<F>().ok().map(F::to_bits))
    }

    pub fn of_integer(self, value: i128) -> u128 {
        in_format!(self, F => F::from_i128(value).value.to_bits())
    }

    /// What a conversion to `int` makes of a value. Nothing, if the whole part does not fit.
    pub fn truncate(self, value: u128, int: IntType) -> Option<i128> {
        if int == IntType::BOOL {
            return Some((!self.is_zero(value)).into());
        }
        let whole = in_format!(self, F => F::from_bits(value).to_i128(128));
        (!whole.status.contains(Status::INVALID_OP) && int.holds(whole.value))
            .then_some(whole.value)
    }

    pub fn convert(self, value: u128, to: FloatType) -> u128 {
        in_format!(self, F => in_format!(to, T => {
            FloatConvert::<T>::convert(F::from_bits(value), &mut false).value.to_bits()
        }))
    }

    pub fn is_zero(self, value: u128) -> bool {
        in_format!(self, F => F::from_bits(value).is_zero())
    }

    pub fn negate(self, value: u128) -> u128 {
        in_format!(self, F => (-F::from_bits(value)).to_bits())
    }

    /// A comparison gives the integer 0 or 1. An operator that takes no floats gives nothing.
    pub fn compute(self, op: BinaryOp, left: u128, right: u128) -> Option<u128> {
        in_format!(self, F => compute(op, F::from_bits(left), F::from_bits(right)))
    }
}

fn compute<F: Float>(op: BinaryOp, left: F, right: F) -> Option<u128> {
    let result = match op {
        BinaryOp::Add => left + right,
        BinaryOp::Sub => left - right,
        BinaryOp::Mul => left * right,
        BinaryOp::Div => left / right,
        _ if op.is_comparison() => {
            let holds = |order: Ordering| op.compute(order as i128, 0) == Some(1);
            return Some(left.partial_cmp(&right).map_or(op == BinaryOp::Ne, holds).into());
        }
        _ => return None,
    };
    // The NaN that an x86 makes of numbers is negative, and `printf` shows that.
    let is_new_nan = result.value.is_nan() && !left.is_nan() && !right.is_nan();
    Some(if is_new_nan { -F::NAN } else { result.value }.to_bits())
}
