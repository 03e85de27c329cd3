//! C's operators on values. What is undefined is named, and comes out as on x86-64.

use std::cmp::Ordering;

use faultline_ir::{BinaryOp, FloatType, IntType, Type};

use crate::ErrorKind;
use crate::value::{Scalar, Value};

/// The result has the type of the left operand. It is absent where the processor traps.
pub(crate) fn binary(
    op: BinaryOp,
    left: Value,
    right: Value,
) -> (Option<Value>, Option<ErrorKind>) {
    let float = |a: f64, b: f64| match op {
        BinaryOp::Add => a + b,
        BinaryOp::Sub => a - b,
        BinaryOp::Mul => a * b,
        _ => a / b,
    };
    let value = match left {
        Value::Int(a, int) => return integer(op, a, right.bits() as i128, int),
        // Rounding twice is exact, as a double has more than twice the digits.
        Value::Single(a) => Some(Value::Single(float(a.into(), right.as_f64()) as f32)),
        Value::Double(a) => Some(Value::Double(float(a, right.as_f64()))),
        _ => FloatType::Extended
            .compute(op, left.bits(), right.bits())
            .map(|bits| Value::from_bits(bits, Scalar::EXTENDED)),
    };
    (value, None)
}

fn integer(op: BinaryOp, a: i128, b: i128, int: IntType) -> (Option<Value>, Option<ErrorKind>) {
    let wrapped = |value: i128| Some(Value::from_bits(value as u128, Scalar::Int(int)));
    match op {
        BinaryOp::Div | BinaryOp::Rem if b == 0 => (None, Some(ErrorKind::Division)),
        BinaryOp::Div | BinaryOp::Rem if !int.holds(a / b) => (None, Some(ErrorKind::Overflow)),
        BinaryOp::Shl | BinaryOp::Shr => {
            let count = b.rem_euclid(int.bits.into());
            let exact = if op == BinaryOp::Shl { a << count } else { a >> count };
            let overflows = op == BinaryOp::Shl && int.signed && (a < 0 || !int.holds(exact));
            (wrapped(exact), (count != b || overflows).then_some(ErrorKind::Shift))
        }
        _ => {
            // Only the product of two unsigned numbers exceeds 127 bits.
            let exact = op.compute(a, b).unwrap_or(a.wrapping_mul(b));
            (wrapped(exact), (int.signed && !int.holds(exact)).then_some(ErrorKind::Overflow))
        }
    }
}

pub(crate) fn compare(op: BinaryOp, left: Value, right: Value) -> bool {
    let order = match (left, right) {
        (Value::Extended(_), _) | (_, Value::Extended(_)) => {
            left.as_extended().partial_cmp(&right.as_extended())
        }
        (Value::Single(_) | Value::Double(_), _) | (_, Value::Single(_) | Value::Double(_)) => {
            left.as_f64().partial_cmp(&right.as_f64())
        }
        _ => Some((left.bits() as i128).cmp(&(right.bits() as i128))),
    };
    order.map_or(op == BinaryOp::Ne, |order: Ordering| op.compute(order as i128, 0) == Some(1))
}

/// Whether C defines the conversion.
pub(crate) fn converts(value: Value, to: Scalar) -> bool {
    match (value.scalar(), to) {
        (Some(Scalar::Float(_)), Scalar::Int(int)) if int != IntType::BOOL => {
            value.whole().is_some_and(|whole| int.holds(whole))
        }
        _ => true,
    }
}

/// The message for an error of [`binary`].
pub(crate) fn complaint(kind: ErrorKind, op: BinaryOp, left: Value, right: Value) -> String {
    let (a, b) = (left.bits() as i128, right.bits() as i128);
    let int = if let Value::Int(_, int) = left { int } else { IntType::INT };
    let sign = match op {
        BinaryOp::Add => "+",
        BinaryOp::Sub => "-",
        BinaryOp::Mul => "*",
        BinaryOp::Div => "/",
        BinaryOp::Rem => "%",
        _ => "<<",
    };
    match kind {
        ErrorKind::Division => "division by zero".into(),
        ErrorKind::Shift if !(0..int.bits.into()).contains(&b) => {
            format!("shift of `{}` by {b} bits", spell(int))
        }
        ErrorKind::Shift if a < 0 => format!("left shift of the negative number {a}"),
        _ => format!("{a} {sign} {b} overflows `{}`", spell(int)),
    }
}

pub(crate) fn spell(int: IntType) -> String {
    Type::Int(int).spell(&|_| String::new())
}
