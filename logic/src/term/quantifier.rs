//! Quantifiers, and the ranges that their guards give to their variables.

use super::{Interval, Linear, Op, Sort, Term, Terms};

/// Outside `low..=high` the body of a quantifier holds. The ends may name earlier variables.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sweep {
    pub variable: Term,
    pub low: Term,
    pub high: Term,
}

impl Terms {
    /// Over bound variables.
    pub fn forall(&mut self, variables: &[Term], body: Term) -> Term {
        let mut variables: Vec<Term> =
            variables.iter().copied().filter(|v| self.loose(body).contains(v)).collect();
        if variables.is_empty() {
            return body;
        }
        if let (Op::Forall, [inner @ .., rest]) = (self.op(body), self.args(body)) {
            variables.extend(inner);
            return self.forall(&variables, *rest);
        }
        // The one-point rule: ∀x. x = e → P(x) is P(e).
        let counterexample = self.not(body);
        let guards = self.conjuncts(counterexample);
        for solve in [Terms::solve, Terms::solve_by_division] {
            for (&guard, &variable) in
                guards.iter().flat_map(|g| variables.iter().map(move |v| (g, v)))
            {
                if self.interval(variable) == Interval::ALL
                    && let Some(value) = solve(self, guard, variable)
                    && !self.spoils_trigger(body, variable, value)
                {
                    let body = self.substitute(body, &[(variable, value)]);
                    return self.forall(&variables, body);
                }
            }
        }
        variables.push(body);
        self.intern(Op::Forall, &variables)
    }

    /// An application matches any arguments only as long as its own are variables.
    fn spoils_trigger(&self, body: Term, variable: Term, value: Term) -> bool {
        self.about(value).is_none()
            && !self.loose(value).is_empty()
            && self.is_passed(variable, body)
    }

    fn is_passed(&self, variable: Term, body: Term) -> bool {
        self.subterms(&[body]).into_iter().any(|term| {
            matches!(self.op(term), Op::Apply(_)) && self.args(term).contains(&variable)
        })
    }

    pub fn exists(&mut self, variables: &[Term], body: Term) -> Term {
        let never = self.not(body);
        let never = self.forall(variables, never);
        self.not(never)
    }

    /// "For some values of these free variables, within their ranges."
    pub fn project(&mut self, variables: &[Term], body: Term) -> Term {
        let (mut renaming, mut parts) = (Vec::new(), Vec::new());
        for &variable in variables {
            let about = self.about(variable).expect("a variable").clone();
            let bound = self.bound(&about.name, about.sort);
            renaming.push((variable, bound));
            if about.sort != Sort::Bool {
                let indices = self.indices(about.sort.depth());
                let cell = self.read(bound, &indices);
                let typed = self.inside(cell, about.range);
                parts.push(self.forall(&indices, typed));
            }
        }
        parts.push(self.substitute(body, &renaming));
        let body = self.all(parts);
        let bound: Vec<Term> = renaming.iter().map(|pair| pair.1).collect();
        self.exists(&bound, body)
    }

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
        let limits: Vec<Term> = limits.iter().map(|form| self.spell(form)).collect();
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

    /// The term that a literal says a variable equals.
    pub fn solve(&mut self, literal: Term, variable: Term) -> Option<Term> {
        match (self.op(literal), self.args(literal)) {
            _ if literal == variable => Some(Term::TRUE),
            (Op::Not, &[inner]) if inner == variable => Some(Term::FALSE),
            (Op::Eq, &[left, right]) if self.sort(left) == Sort::Int => {
                let (coefficient @ (1 | -1), rest) = self.isolate(left, variable)? else {
                    return None;
                };
                let rest = self.spell(&rest);
                let value = self.sub(right, rest);
                Some(self.scale(value, coefficient))
            }
            (Op::Eq, &[a, b]) => [(a, b), (b, a)]
                .into_iter()
                .find(|&(side, value)| side == variable && !self.mentions(value, variable))
                .map(|pair| pair.1),
            _ => None,
        }
    }

    /// The only value that a variable can have, if any, where `coefficient × variable` is given.
    fn solve_by_division(&mut self, literal: Term, variable: Term) -> Option<Term> {
        let (Op::Eq, &[left, right]) = (self.op(literal), self.args(literal)) else { return None };
        // Only an equation of integers has a constant side.
        self.as_int(right)?;
        let (coefficient, rest) = self.isolate(left, variable)?;
        let (rest, divisor) = (self.spell(&rest), self.int(coefficient.abs()));
        let product = self.sub(right, rest);
        let quotient = self.div(product, divisor);
        Some(self.scale(quotient, coefficient.signum()))
    }

    /// Forms that are at most zero wherever a formula is false.
    fn limits(&mut self, body: Term) -> Option<Vec<Linear>> {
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
    pub(crate) fn sweeps(&mut self, quantifier: Term) -> Option<Vec<Sweep>> {
        let (&body, variables) = self.args(quantifier).split_last()?;
        let variables = variables.to_vec();
        let mut limits = self.limits(body)?;
        // Fourier-Motzkin, so that `0 <= i < j < n` bounds `i` without `j`.
        let mut sweeps = Vec::new();
        for &variable in variables.iter().rev() {
            let (mut lows, mut highs, mut others) = (Vec::new(), Vec::new(), Vec::new());
            for form in limits {
                let term = self.spell(&form);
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
            let low = self.spell(lows.iter().min_by_key(looseness)?);
            let high = self.spell(highs.iter().min_by_key(looseness)?);
            sweeps.insert(0, Sweep { variable, low, high });
        }
        Some(sweeps)
    }
}
