//! Real numbers.
//!
//! A real is a [`RealOp`] or an `ite` of reals, and never a variable or an operand of an integer
//! operator. So it needs no sort of its own, and counts as an integer without bounds.

use serde::{Deserialize, Serialize};

use super::{Format, Interval, Op, Term, Terms};

pub(crate) type Rational = num_rational::BigRational;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum RealOp {
    /// An integer times a base to a power.
    Scaled(u8, i16),
    /// See [`Format::value`].
    OfFloat(Format),
    /// Any function from integers to reals, by which a variable stands for a real.
    Unknown,
    Add,
    Negate,
    Mul,
    Div,
    /// It gives an integer.
    Floor,
    /// It gives a truth value.
    Le,
}

impl RealOp {
    pub const OF_INTEGER: RealOp = RealOp::Scaled(2, 0);

    /// An integer operand or result is a whole rational, and a truth value 0 or 1.
    pub(crate) fn compute(self, operands: &[Rational]) -> Option<Rational> {
        Some(match (self, operands) {
            (RealOp::Scaled(base, power), [a]) => {
                a * Rational::from_integer(base.into()).pow(power.into())
            }
            (RealOp::OfFloat(format), [a]) => {
                format.value(format.rank(a.to_integer().try_into().ok()?))
            }
            (RealOp::Add, [a, b]) => a + b,
            (RealOp::Negate, [a]) => -a,
            (RealOp::Mul, [a, b]) => a * b,
            (RealOp::Div, [a, b]) if *b != Rational::default() => a / b,
            (RealOp::Floor, [a]) => a.floor(),
            (RealOp::Le, [a, b]) => Rational::from_integer(u8::from(a <= b).into()),
            _ => return None,
        })
    }
}

#[doc(hidden)]
impl Terms {
    pub fn real(&mut self, op: RealOp, operands: &[Term]) -> Term {
        match (op, operands) {
            (RealOp::Le, &[a, b]) if let Some(simpler) = self.real_order(a, b) => simpler,
            (RealOp::Negate, &[a]) if let Op::Real(RealOp::OfFloat(format)) = self.op(a) => {
                let negated = self.float_negate(format, self.args(a)[0]);
                self.real(RealOp::OfFloat(format), &[negated])
            }
            (RealOp::Floor, &[a])
                if let Some(whole) =
                    self.as_rational(a).and_then(|it| it.floor().to_integer().try_into().ok()) =>
            {
                self.int(whole)
            }
            _ => self.intern(Op::Real(op), operands),
        }
    }

    pub(crate) fn as_rational(&self, term: Term) -> Option<Rational> {
        match self.op(term) {
            Op::Int(value) => Some(Rational::from_integer(value.into())),
            Op::Real(op) => op.compute(
                &self
                    .args(term)
                    .iter()
                    .map(|&it| self.as_rational(it))
                    .collect::<Option<Vec<_>>>()?,
            ),
            _ => None,
        }
    }

    /// The bits of the float that is nearest to a real, if that is a constant.
    pub fn rounded(&mut self, format: Format, real: Term) -> Option<Term> {
        let bits = format.round(&self.as_rational(real)?);
        Some(self.int(bits))
    }

    /// `a <= b` without reals, where each is a float or a constant.
    fn real_order(&mut self, a: Term, b: Term) -> Option<Term> {
        for (side, choice) in [a, b].into_iter().enumerate() {
            if let Some([condition, then, otherwise]) = self.as_ite(choice) {
                let [then, otherwise] = [then, otherwise]
                    .map(|arm| self.real(RealOp::Le, &if side == 0 { [arm, b] } else { [a, arm] }));
                return Some(self.ite(condition, then, otherwise));
            }
        }
        let [own, other] = [a, b].map(|it| match self.op(it) {
            Op::Real(RealOp::OfFloat(format)) => {
                Some((format, self.float_rank(format, self.args(it)[0])))
            }
            _ => None,
        });
        Some(match (own, other, self.as_rational(a), self.as_rational(b)) {
            _ if a == b => Term::TRUE,
            (Some(a), Some(b), ..) if a.0 == b.0 => self.le(a.1, b.1),
            (Some((format, rank)), _, _, Some(limit)) => {
                self.inside(rank, Interval { low: None, high: Some(format.rank_below(&limit)) })
            }
            (_, Some((format, rank)), Some(limit), _) => {
                self.inside(rank, Interval { low: Some(-format.rank_below(&-limit)), high: None })
            }
            (.., Some(a), Some(b)) => self.truth(a <= b),
            _ => return None,
        })
    }

    /// That a real has a meaning: it is no NaN, and no arithmetic in it takes an infinity.
    pub fn is_meaningful(&mut self, real: Term) -> Term {
        self.meaningful(real, false)
    }

    fn meaningful(&mut self, real: Term, in_arithmetic: bool) -> Term {
        match (self.op(real), &self.args(real).to_vec()[..]) {
            (Op::Real(RealOp::OfFloat(format)), &[a]) if in_arithmetic => self.is_finite(format, a),
            (Op::Real(RealOp::OfFloat(format)), &[a]) => self.is_number(format, a),
            (Op::Real(RealOp::Add | RealOp::Negate | RealOp::Mul | RealOp::Div), operands) => {
                let each: Vec<Term> =
                    operands.iter().map(|&it| self.meaningful(it, true)).collect();
                self.all(each)
            }
            (Op::Ite, &[condition, a, b]) => {
                let [a, b] = [a, b].map(|arm| self.meaningful(arm, in_arithmetic));
                self.ite(condition, a, b)
            }
            _ => Term::TRUE,
        }
    }

    /// The real that is a rational of the form `integer × 2ⁿ`.
    pub(crate) fn dyadic(&mut self, integer: i128, power: i32) -> Term {
        let integer = self.int(integer);
        self.real(RealOp::Scaled(2, power as i16), &[integer])
    }
}
