//! Numbers for an oracle to compute with.

use faultline_ir::{BinaryOp, IntType};

use crate::arithmetic;
use crate::value::{Scalar, Value};

/// A value of one of C's arithmetic types.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Number(pub(super) Value);

impl Number {
    /// With the type of a decimal literal.
    pub fn integer(value: i64) -> Number {
        Number(i32::try_from(value).map_or_else(|_| Value::long(value), Value::int))
    }

    pub fn is_true(self) -> bool {
        self.0.is_true()
    }

    pub fn to_real(self) -> Number {
        Number(Value::Double(self.0.as_f64()))
    }

    /// Equal for two integers, or for two reals, that no conversion tells apart.
    pub fn key(self) -> u64 {
        match self.0 {
            Value::Int(value, _) => value as u64,
            real => real.as_f64().to_bits(),
        }
    }

    /// After the usual arithmetic conversions, except that reals compute as `double`. Nothing where
    /// C defines no result.
    pub fn binary(self, op: BinaryOp, other: Number) -> Option<Number> {
        let truth = |holds: bool| Some(Number(Value::Int(holds.into(), IntType::INT)));
        let (left, right) = match (op, self.0, other.0) {
            (BinaryOp::And, ..) => return truth(self.is_true() && other.is_true()),
            (BinaryOp::Or, ..) => return truth(self.is_true() || other.is_true()),
            (_, Value::Int(_, IntType::INT), Value::Int(_, IntType::INT)) => (self.0, other.0),
            (_, Value::Int(_, left), Value::Int(_, right)) => {
                let common = Scalar::Int(left.promoted().common(right.promoted()));
                (self.0.convert(common), other.0.convert(common))
            }
            (BinaryOp::Rem, ..) => return None,
            _ => (self.to_real().0, other.to_real().0),
        };
        if op.is_comparison() {
            return truth(arithmetic::compare(op, left, right));
        }
        match arithmetic::binary(op, left, right) {
            (value, None) => value.map(Number),
            _ => None,
        }
    }
}
