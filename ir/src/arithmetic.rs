//! C's integer promotions, and its operators on constants.

use crate::{BinaryOp, IntType};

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
