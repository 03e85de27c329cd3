//! Bounds on the value of a term.

use serde::{Deserialize, Serialize};

use super::{Node, Op, Terms};

/// The integers from `low` to `high`. An absent end is unbounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Interval {
    pub low: Option<i128>,
    pub high: Option<i128>,
}

fn both(a: Option<i128>, b: Option<i128>, f: fn(i128, i128) -> Option<i128>) -> Option<i128> {
    f(a?, b?)
}

impl Interval {
    pub const ALL: Interval = Interval { low: None, high: None };
    pub const NATURAL: Interval = Interval { low: Some(0), high: None };

    pub fn new(low: i128, high: i128) -> Interval {
        Interval { low: Some(low), high: Some(high) }
    }

    pub fn at_least(self, bound: i128) -> bool {
        self.low.is_some_and(|low| low >= bound)
    }

    pub fn at_most(self, bound: i128) -> bool {
        self.high.is_some_and(|high| high <= bound)
    }

    pub fn within(self, low: i128, high: i128) -> bool {
        self.at_least(low) && self.at_most(high)
    }

    /// The member nearest to a value.
    pub fn clamp(self, value: i128) -> i128 {
        value.max(self.low.unwrap_or(i128::MIN)).min(self.high.unwrap_or(i128::MAX))
    }

    fn hull(self, other: Interval) -> Interval {
        Interval {
            low: both(self.low, other.low, |a, b| Some(a.min(b))),
            high: both(self.high, other.high, |a, b| Some(a.max(b))),
        }
    }

    /// Widened to the values of a signed type, which "and" does not leave.
    fn in_whole_bits(self) -> Interval {
        let half = both(self.low, self.high, |low, high| {
            i128::try_from(
                (!low).max(high).cast_unsigned().checked_add(1)?.checked_next_power_of_two()?,
            )
            .ok()
        });
        Interval { low: half.map(|half| -half), high: half.map(|half| half - 1) }
    }

    fn plus(self, other: Interval) -> Interval {
        Interval {
            low: both(self.low, other.low, i128::checked_add),
            high: both(self.high, other.high, i128::checked_add),
        }
    }

    fn scaled(self, factor: i128) -> Interval {
        let [low, high] = [self.low, self.high].map(|end| end?.checked_mul(factor));
        if factor < 0 { Interval { low: high, high: low } } else { Interval { low, high } }
    }

    fn times(self, other: Interval) -> Interval {
        match (other.low, other.high) {
            (Some(low), Some(high)) => self.scaled(low).hull(self.scaled(high)),
            _ if self.at_least(0) && other.at_least(0) => Interval::NATURAL,
            _ => Interval::ALL,
        }
    }
}

impl Terms {
    pub(super) fn interval_of(&self, node: &Node) -> Interval {
        let of = |position: usize| self.interval(node.args[position]);
        match node.op {
            Op::Int(value) => Interval::new(value, value),
            Op::Variable(id) => self.variables[id as usize].range,
            Op::Ite => of(1).hull(of(2)),
            Op::Sum | Op::Add => (1..node.args.len()).fold(of(0), |sum, at| sum.plus(of(at))),
            Op::Scale(factor) => of(0).scaled(factor),
            Op::Mul => of(0).times(of(1)),
            Op::Div => match self.as_int(node.args[1]) {
                Some(divisor) if divisor > 0 => Interval {
                    low: of(0).low.map(|low| low.div_euclid(divisor)),
                    high: of(0).high.map(|high| high.div_euclid(divisor)),
                },
                _ if of(0).at_least(0) && of(1).at_least(1) => Interval { low: Some(0), ..of(0) },
                _ => Interval::ALL,
            },
            Op::Mod if of(1).at_least(1) => {
                Interval { low: Some(0), high: of(1).high.map(|high| high - 1) }
            }
            Op::BitAnd => match [of(0), of(1)].into_iter().find(|side| side.at_least(0)) {
                Some(side) => Interval { low: Some(0), ..side },
                None => of(0).hull(of(1)).in_whole_bits(),
            },
            Op::Float(super::FloatOp::ToInteger, _) => Interval::new(-(1 << 64), 1 << 64),
            Op::Float(_, format) => format.patterns(),
            Op::Within => Interval { low: of(1).low, high: of(2).high },
            Op::Select => of(0),
            Op::Store => of(0).hull(of(2)),
            Op::Lambda => of(1),
            _ => Interval::ALL,
        }
    }
}
