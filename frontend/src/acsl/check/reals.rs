//! Reals. A float in a term stands for its value, and arithmetic on it is exact.

use super::Checker;
use super::primitives::arguments;
use crate::Span;
use crate::acsl::syntax::{Call, Expr};
use crate::acsl::terms::{self, binary, conditional, is_fractional, wrap};
use crate::error::{Fallible, invalid};
use crate::typed::{BinaryOp, FloatType, Primitive, Term, TermKind, Type, UnaryOp};

fn apply(what: Primitive, operand: Term, ty: Type) -> Term {
    wrap(operand, ty, |operand| TermKind::Primitive(what, Vec::new(), vec![*operand]))
}

pub(super) fn literal(
    digits: i128,
    base: u8,
    power: i16,
    rounding: Option<FloatType>,
    span: Span,
) -> Term {
    let exact = apply(Primitive::Scaled(base, power), terms::literal(digits, span), Type::Real);
    rounding.into_iter().fold(exact, |exact, float| wrap(exact, Type::Float(float), TermKind::Cast))
}

pub(super) fn negated(number: Term) -> Term {
    let ty = if number.ty == Type::Real { Type::Real } else { Type::Integer };
    wrap(number, ty, |number| TermKind::Unary(UnaryOp::Negate, number))
}

impl Checker<'_> {
    pub(super) fn real_of(&self, term: Term) -> Fallible<Term> {
        let number = if is_fractional(&term.ty) { term } else { self.number_of(term)? };
        Ok(if number.ty == Type::Real { number } else { wrap(number, Type::Real, TermKind::Cast) })
    }

    /// An integer or a real.
    pub(super) fn number(&mut self, expr: &Expr) -> Fallible<Term> {
        let term = self.term(expr)?;
        if is_fractional(&term.ty) { self.real_of(term) } else { self.number_of(term) }
    }

    /// Two integers, or else two reals.
    pub(super) fn numbers(&self, left: Term, right: Term) -> Fallible<(Term, Term)> {
        let convert = if is_fractional(&left.ty) || is_fractional(&right.ty) {
            Self::real_of
        } else {
            Self::number_of
        };
        Ok((convert(self, left)?, convert(self, right)?))
    }

    pub(super) fn operate(&self, op: BinaryOp, left: Term, right: Term) -> Fallible<Term> {
        let (left, right) = match op {
            BinaryOp::Rem | BinaryOp::Shl | BinaryOp::Shr => {
                (self.number_of(left)?, self.number_of(right)?)
            }
            _ => self.numbers(left, right)?,
        };
        Ok(binary(op, left, right))
    }

    /// Towards zero.
    pub(super) fn whole_part(&self, term: Term) -> Fallible<Term> {
        let real = self.real_of(term)?;
        let is_negative = self.operate(BinaryOp::Lt, real.clone(), terms::literal(0, real.span))?;
        Ok(conditional(
            is_negative,
            ceiling(real.clone()),
            apply(Primitive::Floor, real, Type::Integer),
        ))
    }

    /// Nothing, if the name is none of those on floats and reals.
    pub(super) fn real_primitive(&mut self, call: &Call) -> Fallible<Option<Term>> {
        let name = &call.name.text[1..];
        if let Some((relation, ty @ ("float" | "double"))) = name.split_once('_')
            && let Some(op) = comparison(relation)
        {
            let ty = Type::Float(if ty == "float" { FloatType::Single } else { FloatType::Double });
            let [left, right] = arguments(call)?;
            let (left, right) = (self.term(left)?, self.term(right)?);
            return Ok(Some(binary(op, self.cast(left, &ty)?, self.cast(right, &ty)?)));
        }
        let is_test = name.starts_with("is_")
            && ["finite", "NaN", "infinite", "plus_infinity", "minus_infinity"]
                .contains(&&name[3..]);
        if !is_test && !["floor", "ceil", "truncate", "real_of_int"].contains(&name) {
            return Ok(None);
        }
        let [operand] = arguments(call)?;
        let operand = self.term(operand)?;
        if is_test && !matches!(operand.ty, Type::Float(_)) {
            return invalid(operand.span, format!("`\\{name}` takes a `float` or a `double`"));
        }
        let test = |what| apply(what, operand.clone(), Type::Boolean);
        let is_infinite =
            terms::not(binary(BinaryOp::Or, test(Primitive::IsFinite), test(Primitive::IsNaN)));
        let signed = |op| {
            Fallible::Ok(binary(
                BinaryOp::And,
                is_infinite.clone(),
                self.operate(op, operand.clone(), terms::literal(0, operand.span))?,
            ))
        };
        Ok(Some(match name {
            "is_finite" => test(Primitive::IsFinite),
            "is_NaN" => test(Primitive::IsNaN),
            "is_infinite" => is_infinite,
            "is_plus_infinity" => signed(BinaryOp::Gt)?,
            "is_minus_infinity" => signed(BinaryOp::Lt)?,
            "floor" => apply(Primitive::Floor, self.real_of(operand)?, Type::Integer),
            "ceil" => ceiling(self.real_of(operand)?),
            "truncate" => self.whole_part(operand)?,
            _ => self.real_of(operand)?,
        }))
    }
}

fn ceiling(real: Term) -> Term {
    negated(apply(Primitive::Floor, negated(real), Type::Integer))
}

fn comparison(name: &str) -> Option<BinaryOp> {
    use BinaryOp::*;
    [("eq", Eq), ("ne", Ne), ("lt", Lt), ("le", Le), ("gt", Gt), ("ge", Ge)]
        .into_iter()
        .find(|it| it.0 == name)
        .map(|it| it.1)
}
