//! IEEE 754 numbers, as the integers that their bits spell.
//!
//! Comparing, negating and classifying them is then linear arithmetic. Only an operation that rounds
//! is a node of its own.

use serde::{Deserialize, Serialize};

use super::{Interval, Op, Rational, Term, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Format {
    Single,
    Double,
}

/// Each rounds to the nearest, and a NaN that it gives is [`Format::nan`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum FloatOp {
    Add,
    Mul,
    Div,
    OfInteger,
    /// Of a number in the other format.
    OfOther,
    /// Towards zero, and 0 unless the magnitude is below 2⁶⁴.
    ToInteger,
}

impl Format {
    pub(crate) fn bits(self) -> u32 {
        if self == Format::Single { 32 } else { 64 }
    }

    /// The bits of the significand, with the hidden one.
    pub(crate) fn precision(self) -> u32 {
        if self == Format::Single { 24 } else { 53 }
    }

    /// The exponent of the least positive number.
    pub(crate) fn least_exponent(self) -> i32 {
        if self == Format::Single { -149 } else { -1074 }
    }

    pub(crate) fn other(self) -> Format {
        if self == Format::Single { Format::Double } else { Format::Single }
    }

    pub(crate) fn sign(self) -> i128 {
        1 << (self.bits() - 1)
    }

    pub(crate) fn patterns(self) -> Interval {
        Interval::new(0, 2 * self.sign() - 1)
    }

    pub fn infinity(self) -> i128 {
        self.sign() - (1 << (self.precision() - 1))
    }

    /// The one that an x86 makes.
    pub(crate) fn nan(self) -> i128 {
        self.sign() + self.infinity() + (1 << (self.precision() - 2))
    }

    pub fn decode(self, bits: i128) -> f64 {
        match self {
            Format::Single => f32::from_bits(bits as u32).into(),
            Format::Double => f64::from_bits(bits as u64),
        }
    }

    /// A double holds the exact result of an operation on singles well enough to be rounded again.
    pub fn encode(self, number: f64) -> i128 {
        match self {
            _ if number.is_nan() => self.nan(),
            Format::Single => (number as f32).to_bits().into(),
            Format::Double => number.to_bits().into(),
        }
    }

    pub(crate) fn compute(self, op: FloatOp, operands: &[i128]) -> i128 {
        let of = |position: usize| self.decode(operands[position]);
        self.encode(match op {
            FloatOp::Add => of(0) + of(1),
            FloatOp::Mul => of(0) * of(1),
            FloatOp::Div => of(0) / of(1),
            FloatOp::OfInteger if self == Format::Single => (operands[0] as f32).into(),
            FloatOp::OfInteger => operands[0] as f64,
            FloatOp::OfOther => self.other().decode(operands[0]),
            FloatOp::ToInteger => {
                return if of(0).abs() < 2_f64.powi(64) { of(0) as i128 } else { 0 };
            }
        })
    }

    /// The value of the number with this [`Terms::float_rank`]. The greatest exponent is read as any other.
    pub(crate) fn value(self, rank: i128) -> Rational {
        let hidden = 1 << (self.precision() - 1);
        let (exponent, fraction) = (rank.abs() / hidden, rank.abs() % hidden);
        let significand = if exponent == 0 { fraction } else { fraction + hidden };
        let scale = Rational::from_integer(2.into())
            .pow(self.least_exponent() + exponent.max(1) as i32 - 1);
        Rational::from_integer((rank.signum() * significand).into()) * scale
    }

    /// The rank of the greatest number that is at most a value, or of minus infinity.
    pub(crate) fn rank_below(self, value: &Rational) -> i128 {
        let (mut low, mut high) = (-self.infinity(), self.infinity());
        while high - low > 1 {
            let middle = (low + high).div_euclid(2);
            if self.value(middle) <= *value { low = middle } else { high = middle }
        }
        low
    }

    pub(crate) fn rank(self, bits: i128) -> i128 {
        if bits < self.sign() { bits } else { self.sign() - bits }
    }

    /// The bits of the number that is nearest to a value.
    pub(crate) fn round(self, value: &Rational) -> i128 {
        let below = self.rank_below(value);
        let nearer = (value - self.value(below)).cmp(&(self.value(below + 1) - value));
        let rank = below + i128::from(nearer.is_gt() || nearer.is_eq() && below % 2 != 0);
        if *value < Rational::default() { self.sign() - rank } else { rank }
    }
}

#[doc(hidden)]
impl Terms {
    pub fn float(&mut self, op: FloatOp, format: Format, operands: &[Term]) -> Term {
        if let Some(constants) =
            operands.iter().map(|&it| self.as_int(it)).collect::<Option<Vec<_>>>()
        {
            return self.int(format.compute(op, &constants));
        }
        match (op, operands) {
            (FloatOp::Add | FloatOp::Mul, &[a, b]) => {
                self.intern(Op::Float(op, format), &[a.min(b), a.max(b)])
            }
            _ => self.intern(Op::Float(op, format), operands),
        }
    }

    fn is_positive(&mut self, format: Format, number: Term) -> Term {
        self.inside(number, Interval { low: None, high: Some(format.sign() - 1) })
    }

    /// An integer that grows with the number. Both zeros have 0, and a NaN lies beyond the infinities.
    pub fn float_rank(&mut self, format: Format, number: Term) -> Term {
        let (is_positive, sign) = (self.is_positive(format, number), self.int(format.sign()));
        let mirrored = self.sub(sign, number);
        self.ite(is_positive, number, mirrored)
    }

    pub fn float_negate(&mut self, format: Format, number: Term) -> Term {
        let is_positive = self.is_positive(format, number);
        let [up, down] = [1, -1].map(|it| self.offset(number, it * format.sign()));
        let negated = self.ite(is_positive, up, down);
        self.known_within(negated, 0, 2 * format.sign() - 1)
    }

    pub fn is_finite(&mut self, format: Format, number: Term) -> Term {
        self.has_rank_within(format, number, format.infinity() - 1)
    }

    /// That it is no NaN.
    pub fn is_number(&mut self, format: Format, number: Term) -> Term {
        self.has_rank_within(format, number, format.infinity())
    }

    fn has_rank_within(&mut self, format: Format, number: Term, most: i128) -> Term {
        let rank = self.float_rank(format, number);
        self.inside(rank, Interval::new(-most, most))
    }
}
