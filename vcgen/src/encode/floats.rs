//! Floats, as IEEE 754 computes with them in code, and ACSL's reals.

use faultline_ir::{
    BinaryOp, Expr, ExprKind, FloatType, IntType, Origin, Primitive, Supported, Type, UnaryOp,
    unsupported,
};
use faultline_logic::{FloatOp, Format, Interval, RealOp, Term};

use super::{Encoder, Scope};
use crate::{integers, leaves};

fn format(ty: &Type) -> Supported<Format> {
    match ty {
        Type::Float(FloatType::Single) => Ok(Format::Single),
        Type::Float(FloatType::Double) => Ok(Format::Double),
        _ => unsupported("the type `long double`", Origin::NONE),
    }
}

fn is_fractional(ty: &Type) -> bool {
    matches!(ty, Type::Float(_) | Type::Real)
}

impl Encoder<'_> {
    /// The value of an operation that takes or gives a float or a real. Nothing for any other.
    pub(super) fn fractional(&mut self, expr: &Expr, scope: &Scope<'_>) -> Supported<Option<Term>> {
        Ok(Some(match &expr.kind {
            ExprKind::Unary(UnaryOp::Negate, a) if is_fractional(&a.ty) => {
                let value = self.scalar(a, scope)?;
                match a.ty {
                    Type::Real => self.terms.real(RealOp::Negate, &[value]),
                    _ => self.terms.float_negate(format(&a.ty)?, value),
                }
            }
            ExprKind::Binary(op, a, b) if is_fractional(&a.ty) => {
                let operands = [self.scalar(a, scope)?, self.scalar(b, scope)?];
                match a.ty {
                    Type::Real => self.on_reals(*op, operands),
                    _ => self.on_floats(*op, format(&a.ty)?, operands),
                }
            }
            ExprKind::Convert(a) if a.ty == Type::Real && matches!(expr.ty, Type::Float(_)) => {
                self.rounded(a, &expr.ty, scope)?
            }
            ExprKind::Convert(a) if is_fractional(&a.ty) || is_fractional(&expr.ty) => {
                let value = self.scalar(a, scope)?;
                self.convert_number(value, &a.ty, &expr.ty)?
            }
            ExprKind::Fits(a, int) if is_fractional(&a.ty) => {
                let value = self.scalar(a, scope)?;
                self.whole_part_fits(format(&a.ty)?, value, *int)
            }
            ExprKind::Primitive(
                what @ (Primitive::Scaled(..)
                | Primitive::Floor
                | Primitive::IsFinite
                | Primitive::IsNaN),
                _,
                operands,
            ) => {
                let (value, ty) = (self.scalar(&operands[0], scope)?, &operands[0].ty);
                match *what {
                    Primitive::Scaled(base, power) => {
                        self.terms.real(RealOp::Scaled(base, power), &[value])
                    }
                    Primitive::Floor => self.terms.real(RealOp::Floor, &[value]),
                    Primitive::IsFinite => self.terms.is_finite(format(ty)?, value),
                    _ => {
                        let is_number = self.terms.is_number(format(ty)?, value);
                        self.terms.not(is_number)
                    }
                }
            }
            _ => return Ok(None),
        }))
    }

    fn on_floats(&mut self, op: BinaryOp, format: Format, [a, b]: [Term; 2]) -> Term {
        let (rounding, b) = match op {
            BinaryOp::Add => (FloatOp::Add, b),
            BinaryOp::Sub => (FloatOp::Add, self.terms.float_negate(format, b)),
            BinaryOp::Mul => (FloatOp::Mul, b),
            BinaryOp::Div => (FloatOp::Div, b),
            _ => {
                let [own, other] = [a, b].map(|it| self.terms.float_rank(format, it));
                let ordered = match op {
                    BinaryOp::Eq | BinaryOp::Ne => self.terms.eq(own, other),
                    _ => self.integers().order(op, own, other),
                };
                let parts =
                    [self.terms.is_number(format, a), self.terms.is_number(format, b), ordered];
                let holds = self.terms.all(parts);
                return if op == BinaryOp::Ne { self.terms.not(holds) } else { holds };
            }
        };
        self.terms.float(rounding, format, &[a, b])
    }

    /// No order holds of a NaN, but one is equal to itself, so that it can be said to be unchanged.
    fn on_reals(&mut self, op: BinaryOp, [a, b]: [Term; 2]) -> Term {
        let terms = &mut *self.terms;
        let (arithmetic, b) = match op {
            BinaryOp::Add => (RealOp::Add, b),
            BinaryOp::Sub => (RealOp::Add, terms.real(RealOp::Negate, &[b])),
            BinaryOp::Mul => (RealOp::Mul, b),
            BinaryOp::Div => (RealOp::Div, b),
            _ => {
                let [at_most, at_least] = [[a, b], [b, a]].map(|it| terms.real(RealOp::Le, &it));
                let [own, other] = [a, b].map(|it| terms.is_meaningful(it));
                let parts = match op {
                    BinaryOp::Eq | BinaryOp::Ne => [at_most, at_least, terms.eq(own, other)],
                    BinaryOp::Le => [at_most, own, other],
                    BinaryOp::Ge => [at_least, own, other],
                    BinaryOp::Lt => [terms.not(at_least), own, other],
                    _ => [terms.not(at_most), own, other],
                };
                let holds = terms.all(parts);
                return if op == BinaryOp::Ne { terms.not(holds) } else { holds };
            }
        };
        terms.real(arithmetic, &[a, b])
    }

    fn convert_number(&mut self, value: Term, from: &Type, to: &Type) -> Supported<Term> {
        Ok(match (from, to) {
            _ if from == to => value,
            (Type::Boolean, _) => {
                let number = self.terms.ite(value, Term::ONE, Term::ZERO);
                self.convert_number(number, &Type::Integer, to)?
            }
            (Type::Float(_), Type::Float(_)) => {
                format(from)?;
                self.terms.float(FloatOp::OfOther, format(to)?, &[value])
            }
            (Type::Float(_), Type::Real) => {
                self.terms.real(RealOp::OfFloat(format(from)?), &[value])
            }
            (Type::Float(_), Type::Boolean) => {
                let rank = self.terms.float_rank(format(from)?, value);
                self.terms.ne(rank, Term::ZERO)
            }
            (Type::Float(_), &Type::Int(int)) => {
                // C leaves it undefined where the whole part does not fit.
                let (fits, whole) = (
                    self.whole_part_fits(format(from)?, value, int),
                    self.terms.float(FloatOp::ToInteger, format(from)?, &[value]),
                );
                let whole =
                    self.integers().or_unspecified(fits, whole, BinaryOp::Eq, value, Term::ZERO);
                integers::wrap(self.terms, whole, int)
            }
            (_, Type::Float(_)) => self.terms.float(FloatOp::OfInteger, format(to)?, &[value]),
            (_, Type::Real) => self.terms.real(RealOp::OF_INTEGER, &[value]),
            _ => return unsupported("this conversion", Origin::NONE),
        })
    }

    fn whole_part_fits(&mut self, format: Format, float: Term, int: IntType) -> Term {
        let (value, Interval { low, high }) =
            (self.terms.real(RealOp::OfFloat(format), &[float]), leaves::range(int));
        let [below, above] = [low.map(|it| it - 1), high.map(|it| it + 1)].map(|end| {
            let end = self.terms.int(end.expect("a type has bounds"));
            self.terms.real(RealOp::OF_INTEGER, &[end])
        });
        let parts = [
            self.on_reals(BinaryOp::Lt, [below, value]),
            self.on_reals(BinaryOp::Lt, [value, above]),
        ];
        self.terms.all(parts)
    }

    /// A constant, or one operation on floats of the type, which is how code rounds.
    fn rounded(&mut self, real: &Expr, ty: &Type, scope: &Scope<'_>) -> Supported<Term> {
        let (format, value) = (format(ty)?, self.scalar(real, scope)?);
        if let Some(constant) = self.terms.rounded(format, value) {
            return Ok(constant);
        }
        match &real.kind {
            ExprKind::Convert(inner) => {
                let value = self.scalar(inner, scope)?;
                self.convert_number(value, &inner.ty, ty)
            }
            ExprKind::Binary(op, a, b)
                if let Some(operands) =
                    self.exactly(a, ty, scope)?.zip(self.exactly(b, ty, scope)?) =>
            {
                Ok(self.on_floats(*op, format, operands.into()))
            }
            _ => unsupported(
                "rounding a real that is more than one operation on floats",
                real.origin,
            ),
        }
    }

    /// The float that has the very value of a real.
    fn exactly(&mut self, real: &Expr, ty: &Type, scope: &Scope<'_>) -> Supported<Option<Term>> {
        let (format, value) = (format(ty)?, self.scalar(real, scope)?);
        if let ExprKind::Convert(inner) = &real.kind
            && let Some(bits) = match inner.ty {
                Type::Float(_) if inner.ty <= *ty => Some(0),
                Type::Int(int) => Some(int.bits),
                _ => None,
            }
            && bits <= if format == Format::Single { 16 } else { 32 }
        {
            return self.rounded(real, ty, scope).map(Some);
        }
        let Some(nearest) = self.terms.rounded(format, value) else { return Ok(None) };
        let again = self.terms.real(RealOp::OfFloat(format), &[nearest]);
        Ok((self.on_reals(BinaryOp::Eq, [again, value]) == Term::TRUE).then_some(nearest))
    }
}
