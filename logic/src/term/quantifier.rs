//! Quantifiers, less the variables that an equation settles.

use super::{Interval, Op, Sort, Term, Terms};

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

    pub(super) fn is_passed(&self, variable: Term, body: Term) -> bool {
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

    /// The term that a literal says a variable equals.
    pub fn solve(&mut self, literal: Term, variable: Term) -> Option<Term> {
        match (self.op(literal), self.args(literal)) {
            _ if literal == variable => Some(Term::TRUE),
            (Op::Not, &[inner]) if inner == variable => Some(Term::FALSE),
            (Op::Eq, &[left, right]) if self.sort(left) == Sort::Int => {
                let (coefficient @ (1 | -1), rest) = self.isolate(left, variable)? else {
                    return None;
                };
                let rest = self.term_of(&rest);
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
        let (rest, divisor) = (self.term_of(&rest), self.int(coefficient.abs()));
        let product = self.sub(right, rest);
        let quotient = self.div(product, divisor);
        Some(self.scale(quotient, coefficient.signum()))
    }
}
