//! The operators of [`crate::arithmetic`] on registers, in the host's own arithmetic. Each gives
//! nothing where it would have an error.

use faultline_ir::{BinaryOp, FloatType, IntType};

use crate::value::Scalar;

type Operator = fn(u64, u64) -> Option<u64>;

const UNSIGNED: Scalar = Scalar::Int(IntType { bits: 32, signed: false });
const SINGLE: Scalar = Scalar::Float(FloatType::Single);

fn single(bits: u64) -> f32 {
    f32::from_bits(bits as u32)
}

fn double(bits: u64) -> f64 {
    f64::from_bits(bits)
}

pub(super) fn binary(op: BinaryOp, scalar: Scalar) -> Option<Operator> {
    macro_rules! integer {
        ($ty:ty, $add:expr, $sub:expr, $mul:expr) => {
            match op {
                BinaryOp::Add => |a, b| Some(Option::<$ty>::from($add(a as $ty, b as $ty))? as u64),
                BinaryOp::Sub => |a, b| Some(Option::<$ty>::from($sub(a as $ty, b as $ty))? as u64),
                BinaryOp::Mul => |a, b| Some(Option::<$ty>::from($mul(a as $ty, b as $ty))? as u64),
                BinaryOp::Div => |a, b| Some((a as $ty).checked_div(b as $ty)? as u64),
                BinaryOp::Rem => |a, b| Some((a as $ty).checked_rem(b as $ty)? as u64),
                BinaryOp::Shr => |a, b| Some((a as $ty).checked_shr(b.try_into().ok()?)? as u64),
                BinaryOp::Shl => |a, b| {
                    let shifted = (a as $ty).checked_shl(b.try_into().ok()?)?;
                    let fits = <$ty>::MIN == 0 || u64::from((a as $ty).leading_zeros()) > b;
                    fits.then_some(shifted as u64)
                },
                BinaryOp::BitAnd => |a, b| Some(a & b),
                BinaryOp::BitOr => |a, b| Some(a | b),
                BinaryOp::BitXor => |a, b| Some(a ^ b),
                _ => return None,
            }
        };
    }
    macro_rules! float {
        ($of:ident) => {
            match op {
                BinaryOp::Add => |a, b| Some(($of(a) + $of(b)).to_bits().into()),
                BinaryOp::Sub => |a, b| Some(($of(a) - $of(b)).to_bits().into()),
                BinaryOp::Mul => |a, b| Some(($of(a) * $of(b)).to_bits().into()),
                BinaryOp::Div => |a, b| Some(($of(a) / $of(b)).to_bits().into()),
                _ => return None,
            }
        };
    }
    Some(match scalar {
        Scalar::INT => integer!(i32, i32::checked_add, i32::checked_sub, i32::checked_mul),
        Scalar::LONG => integer!(i64, i64::checked_add, i64::checked_sub, i64::checked_mul),
        UNSIGNED => integer!(u32, u32::wrapping_add, u32::wrapping_sub, u32::wrapping_mul),
        Scalar::SIZE => integer!(u64, u64::wrapping_add, u64::wrapping_sub, u64::wrapping_mul),
        SINGLE => float!(single),
        Scalar::DOUBLE => float!(double),
        _ => return None,
    })
}

/// Of floats, and of the integers and pointers that do not compare as `long`.
pub(super) fn comparison(op: BinaryOp, scalar: Scalar) -> Option<fn(u64, u64) -> bool> {
    macro_rules! compare {
        ($of:expr) => {
            match op {
                BinaryOp::Eq => |a, b| $of(a) == $of(b),
                BinaryOp::Ne => |a, b| $of(a) != $of(b),
                BinaryOp::Lt => |a, b| $of(a) < $of(b),
                BinaryOp::Le => |a, b| $of(a) <= $of(b),
                BinaryOp::Gt => |a, b| $of(a) > $of(b),
                _ => |a, b| $of(a) >= $of(b),
            }
        };
    }
    Some(match scalar {
        SINGLE => compare!(single),
        Scalar::DOUBLE => compare!(double),
        Scalar::SIZE | Scalar::Pointer => compare!(std::convert::identity::<u64>),
        _ => return None,
    })
}

/// It ignores its second operand.
pub(super) fn conversion(from: Scalar, to: Scalar) -> Option<Operator> {
    fn int(number: f64) -> Option<u64> {
        (number.abs() < f64::from(i32::MAX)).then_some(number as i32 as u64)
    }
    fn long(number: f64) -> Option<u64> {
        (number.abs() < i64::MAX as f64).then_some(number as i64 as u64)
    }
    Some(match (from, to) {
        (SINGLE, Scalar::DOUBLE) => |a, _| Some(f64::from(single(a)).to_bits()),
        (Scalar::DOUBLE, SINGLE) => |a, _| Some((double(a) as f32).to_bits().into()),
        (SINGLE, Scalar::INT) => |a, _| int(single(a).into()),
        (SINGLE, Scalar::LONG) => |a, _| long(single(a).into()),
        (Scalar::DOUBLE, Scalar::INT) => |a, _| int(double(a)),
        (Scalar::DOUBLE, Scalar::LONG) => |a, _| long(double(a)),
        (Scalar::Float(_), _) => return None,
        (Scalar::SIZE, Scalar::DOUBLE) => |a, _| Some((a as f64).to_bits()),
        (Scalar::SIZE, Scalar::Float(_)) => return None,
        (_, Scalar::DOUBLE) => |a, _| Some((a as i64 as f64).to_bits()),
        (_, SINGLE) => |a, _| Some((a as i64 as f32).to_bits().into()),
        (_, Scalar::Int(IntType { bits, signed })) => match (bits, signed) {
            (1, _) => |a, _| Some((a != 0).into()),
            (8, true) => |a, _| Some(a as i8 as u64),
            (8, false) => |a, _| Some((a as u8).into()),
            (16, true) => |a, _| Some(a as i16 as u64),
            (16, false) => |a, _| Some((a as u16).into()),
            (32, true) => |a, _| Some(a as i32 as u64),
            (32, false) => |a, _| Some((a as u32).into()),
            _ => return None,
        },
        _ => return None,
    })
}
