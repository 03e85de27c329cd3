//! Induction, which a solver does not make by itself.

use super::{Op, Sort, Term, Terms};

impl Terms {
    /// Steps of an induction on one variable each, last first. Each implies the universal formula.
    ///
    /// Of the counterexamples that differ in one variable and in later ones, there is a least if a
    /// guard on the others bounds it from below. Otherwise, there is one that is not positive, or
    /// a least positive one.
    pub fn induction_steps(&mut self, formula: Term) -> Vec<Term> {
        let (Op::Forall, [variables @ .., body]) = (self.op(formula), self.args(formula)) else {
            return Vec::new();
        };
        let (variables, body, mut steps) = (variables.to_vec(), *body, Vec::new());
        let limits = self.limits(body).unwrap_or_default();
        let limits: Vec<Term> = limits.iter().map(|form| self.term_of(form)).collect();
        for (position, &variable) in variables.iter().enumerate().rev() {
            let mut lower = limits.iter().copied();
            let lower = lower.find(|&it| matches!(self.isolate(it, variable), Some((..0, _))));
            let bounded = lower.is_some();
            if self.sort(variable) == Sort::Int && (bounded || self.is_passed(variable, body)) {
                let (before, positive) = (self.offset(variable, -1), self.le(Term::ONE, variable));
                let mut free = variables[position + 1..].to_vec();
                free.retain(|&other| {
                    self.sort(other) == Sort::Int
                        && !lower.is_some_and(|it| self.mentions(it, other))
                });
                let twins: Vec<Term> = free.iter().map(|&other| self.twin(other)).collect();
                let mut pairs: Vec<_> = free.into_iter().zip(twins.iter().copied()).collect();
                pairs.push((variable, before));
                let earlier = self.substitute(body, &pairs);
                let earlier = self.forall(&twins, earlier);
                let hypothesis = if bounded { earlier } else { self.implies(positive, earlier) };
                let step = self.implies(hypothesis, body);
                steps.push(self.forall(&variables, step));
            }
        }
        steps
    }
}
