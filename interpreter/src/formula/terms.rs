//! The values of terms, and the operators on them.

use faultline_ir::{BinaryOp, BitField, Program, Type, UnaryOp};

use super::sets;
use crate::arithmetic;
use crate::value::{Scalar, Value};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Term {
    /// Of any integer type. A truth value is 0 or 1.
    Integer(i128),
    /// A float or a pointer.
    Value(Value),
    /// A struct or an array, by its bytes. One that is unset is absent.
    Bytes(Box<[Option<u8>]>),
}

impl Term {
    pub fn of(value: Value) -> Term {
        if let Value::Int(number, _) = value { Term::Integer(number) } else { Term::Value(value) }
    }

    pub fn value(&self) -> Option<Value> {
        match *self {
            Term::Integer(number) => i64::try_from(number)
                .map(Value::long)
                .or(u64::try_from(number).map(Value::size))
                .ok(),
            Term::Value(value) => Some(value),
            Term::Bytes(_) => None,
        }
    }

    pub fn decode(bytes: &[Option<u8>], ty: &Type, field: Option<BitField>) -> Option<Term> {
        let Some(scalar) = Scalar::of(ty) else { return Some(Term::Bytes(bytes.into())) };
        let size = field.map_or(scalar.size(), Value::bytes_of);
        let mut all = [0; 16];
        for (to, from) in all.iter_mut().zip(bytes.get(..size)?) {
            *to = (*from)?;
        }
        Some(Term::of(match field {
            Some(field) => Value::from_field(&all, scalar, field),
            None => Value::from_bits(u128::from_le_bytes(all), scalar),
        }))
    }
}

pub(super) fn convert(term: Term, to: &Type) -> Option<Term> {
    match (&term, to) {
        (Term::Integer(number), Type::Int(int)) => Some(Term::Integer(int.wrap(*number))),
        (Term::Integer(_), Type::Integer) | (Term::Bytes(_), _) => Some(term),
        (_, Type::Integer) => term.value()?.whole().map(Term::Integer),
        _ => {
            let (value, to) = (term.value()?, Scalar::of(to)?);
            arithmetic::converts(value, to).then(|| Term::of(value.convert(to)))
        }
    }
}

pub(super) fn unary(op: UnaryOp, term: Term, ty: &Type) -> Option<Term> {
    match (term, ty) {
        (Term::Integer(number), _) if op == UnaryOp::Complement => {
            convert(Term::Integer(!number), ty)
        }
        (Term::Integer(number), _) => exact(number.checked_neg()?, ty),
        (Term::Value(value), Type::Float(float)) => {
            Some(Term::Value(Value::from_bits(float.negate(value.bits()), Scalar::Float(*float))))
        }
        _ => None,
    }
}

/// The result of an operator in a type. A signed overflow is undecided.
fn exact(number: i128, ty: &Type) -> Option<Term> {
    match ty {
        Type::Int(int) if int.signed && !int.holds(number) => None,
        _ => convert(Term::Integer(number), ty),
    }
}

pub(super) fn binary(
    program: &Program,
    op: BinaryOp,
    terms: (&Term, &Term),
    operands: &Type,
    ty: &Type,
) -> Option<Term> {
    let truth = |truth: bool| Some(Term::Integer(truth.into()));
    match terms {
        (Term::Integer(a), Term::Integer(b)) if op.is_comparison() => {
            op.compute(*a, *b).map(Term::Integer)
        }
        (Term::Integer(a), Term::Integer(b)) => exact(op.compute(*a, *b)?, ty),
        (Term::Bytes(a), Term::Bytes(b)) => {
            truth(are_equal(program, a, b, operands, None)? == (op == BinaryOp::Eq))
        }
        (Term::Value(Value::Pointer(a)), Term::Value(Value::Pointer(b))) => match op {
            BinaryOp::Eq | BinaryOp::Ne => truth((a == b) == (op == BinaryOp::Eq)),
            _ if a.key() != b.key() => None,
            BinaryOp::Sub => {
                let size = sets::stride(program, operands)?;
                i128::from(a.offset() - b.offset()).checked_div(size).map(Term::Integer)
            }
            _ => op.compute(a.offset().into(), b.offset().into()).map(Term::Integer),
        },
        (a, b) if op.is_comparison() => truth(arithmetic::compare(op, a.value()?, b.value()?)),
        (a, b) => arithmetic::binary(op, a.value()?, b.value()?).0.map(Term::of),
    }
}

/// Member by member, so that padding does not count.
fn are_equal(
    program: &Program,
    a: &[Option<u8>],
    b: &[Option<u8>],
    ty: &Type,
    bits: Option<BitField>,
) -> Option<bool> {
    let parts: Vec<(u64, &Type, Option<BitField>)> = match ty {
        Type::Struct(id) if program[*id].is_union => return (a == b).then_some(true),
        Type::Struct(id) => {
            program[*id].fields.iter().map(|it| (it.offset, &it.ty, it.bits)).collect()
        }
        Type::Array(element, length) => {
            let size = element.layout(&program.structs)?.size;
            (0..length.unwrap_or(0)).map(|at| (at * size, &**element, None)).collect()
        }
        _ => {
            Scalar::of(ty)?;
            return Some(Term::decode(a, ty, bits)? == Term::decode(b, ty, bits)?);
        }
    };
    let mut all = Some(true);
    for (offset, ty, bits) in parts {
        match are_equal(program, a.get(offset as usize..)?, b.get(offset as usize..)?, ty, bits) {
            Some(false) => return Some(false),
            equal => all = all.and(equal),
        }
    }
    all
}
