//! The ranges that the guards of a quantifier give to its variables.

use super::{Linear, Op, Term, Terms};

/// Outside `low..=high` the body of a quantifier holds. The ends may name earlier variables.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GuardedRange {
    pub variable: Term,
    pub low: Term,
    pub high: Term,
}

impl Terms {
    /// Forms that are at most zero wherever a formula is false.
    pub(super) fn limits(&mut self, body: Term) -> Option<Vec<Linear>> {
        let counterexample = self.not(body);
        let mut limits: Vec<Linear> = Vec::new();
        for guard in self.conjuncts(counterexample) {
            let negated = self.op(guard) == Op::Not;
            let atom = if negated { self.args(guard)[0] } else { guard };
            if let (Op::Le, &[left, right]) = (self.op(atom), self.args(atom)) {
                let mut form = self.linear(left).plus(&self.linear(right), -1)?;
                if negated {
                    form = form.negated();
                    form.constant += 1;
                }
                limits.push(form);
            }
        }
        Some(limits)
    }

    /// A finite range for each variable of a universal quantifier, if its guards give one.
    pub(crate) fn guarded_ranges(&mut self, quantifier: Term) -> Option<Vec<GuardedRange>> {
        let (&body, variables) = self.args(quantifier).split_last()?;
        let variables = variables.to_vec();
        let mut limits = self.limits(body)?;
        // Fourier-Motzkin, so that `0 <= i < j < n` bounds `i` without `j`.
        let mut ranges = Vec::new();
        for &variable in variables.iter().rev() {
            let (mut lows, mut highs, mut others) = (Vec::new(), Vec::new(), Vec::new());
            for form in limits {
                let term = self.term_of(&form);
                match self.isolate(term, variable) {
                    Some((-1, rest)) => lows.push(rest),
                    Some((1, rest)) => highs.push(rest.negated()),
                    _ if self.mentions(term, variable) => {}
                    _ => others.push(form),
                }
            }
            for low in &lows {
                others.extend(highs.iter().filter_map(|high| low.clone().plus(high, -1)));
            }
            limits = others;
            // A huge constant is the end of a C type, and any other bound is tighter.
            let looseness = |form: &&Linear| form.constant.unsigned_abs();
            let low = self.term_of(lows.iter().min_by_key(looseness)?);
            let high = self.term_of(highs.iter().min_by_key(looseness)?);
            ranges.insert(0, GuardedRange { variable, low, high });
        }
        Some(ranges)
    }
}
