//! Plain values for the variables of a formula. On floats and bits, evaluating a few of them finds
//! a model far sooner than a solver does.

use rustc_hash::FxHashMap;

use crate::term::{Format, Op, RealOp};
use crate::{FloatOp, Model, Sort, Term, Terms};

const GUESSES: u64 = 24;
const NUMBERS: [f64; 9] = [1.0, 2.0, 0.0, 3.0, 0.5, 10.0, -1.0, 7.25, 100.0];

#[doc(hidden)]
impl Terms {
    /// Whether it rounds, or compares a float with a real.
    pub fn has_floats(&self, formula: Term) -> bool {
        let is_float = |term| matches!(self.op(term), Op::Float(..) | Op::Real(RealOp::OfFloat(_)));
        self.subterms(&[formula]).into_iter().any(is_float)
    }

    /// Values for the integers among some variables, the same on every call. Small ones come first.
    pub fn guesses(&mut self, formula: Term, variables: &[Term]) -> Vec<Vec<(Term, Term)>> {
        let formats = self.formats(formula);
        let integers = variables.iter().copied().filter(|&it| self.sort(it) == Sort::Int);
        let integers: Vec<Term> = integers.collect();
        let guess = |round: u64| {
            let mut random = fastrand::Rng::with_seed(round);
            let value = |&variable: &Term| {
                let range = self.interval(variable);
                let value = match (formats.get(&variable), range.low.zip(range.high)) {
                    (Some(format), _) => format
                        .encode(NUMBERS[random.usize(..NUMBERS.len().min(2 + round as usize))]),
                    (None, Some((low, high))) if round > 4 && random.bool() => {
                        random.i128(low..=high)
                    }
                    (None, Some(_)) => range.clamp(random.i128(1..32).min(1 << round)),
                    // A part of a pointer.
                    (None, None) => range.clamp(0),
                };
                (variable, self.int(value))
            };
            integers.iter().map(value).collect()
        };
        (0..GUESSES).map(guess).collect()
    }

    /// The terms that stand for the bits of a float.
    fn formats(&self, formula: Term) -> FxHashMap<Term, Format> {
        let (mut pending, mut found) = (Vec::new(), FxHashMap::default());
        for term in self.subterms(&[formula]) {
            let format = match self.op(term) {
                Op::Float(FloatOp::OfInteger, _) => continue,
                Op::Float(FloatOp::OfOther, format) => format.other(),
                Op::Float(_, format) | Op::Real(RealOp::OfFloat(format)) => format,
                _ => continue,
            };
            pending.extend(self.args(term).iter().map(|&operand| (operand, format)));
        }
        while let Some((term, format)) = pending.pop() {
            if found.insert(term, format).is_none() {
                let parts = match self.op(term) {
                    Op::Ite => &self.args(term)[1..],
                    Op::Sum | Op::Add | Op::Scale(_) | Op::Within => self.args(term),
                    _ => &[],
                };
                pending.extend(parts.iter().map(|&part| (part, format)));
            }
        }
        found
    }
}

impl Model {
    #[doc(hidden)]
    pub fn of_values(values: &[(Term, Term)]) -> Model {
        Model { values: values.iter().copied().collect(), ..Model::default() }
    }
}
