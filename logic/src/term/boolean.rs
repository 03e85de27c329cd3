//! Connectives, equality and choice.

use rustc_hash::FxHashSet;

use super::{Op, Sort, Term, Terms};

impl Terms {
    pub fn truth(&self, value: bool) -> Term {
        if value { Term::TRUE } else { Term::FALSE }
    }

    pub fn not(&mut self, term: Term) -> Term {
        match self.op(term) {
            Op::Bool(value) => self.truth(!value),
            Op::Not => self.args(term)[0],
            _ => self.intern(Op::Not, &[term]),
        }
    }

    pub fn and(&mut self, a: Term, b: Term) -> Term {
        self.all([a, b])
    }

    pub fn or(&mut self, a: Term, b: Term) -> Term {
        self.any([a, b])
    }

    pub fn implies(&mut self, a: Term, b: Term) -> Term {
        let unless = self.not(a);
        self.or(unless, b)
    }

    pub fn all(&mut self, terms: impl IntoIterator<Item = Term>) -> Term {
        self.junction(Op::And, Term::TRUE, Term::FALSE, terms)
    }

    pub fn any(&mut self, terms: impl IntoIterator<Item = Term>) -> Term {
        self.junction(Op::Or, Term::FALSE, Term::TRUE, terms)
    }

    /// How many of the formulas hold.
    pub fn count(&mut self, formulas: &[Term]) -> Term {
        formulas.iter().fold(Term::ZERO, |count, &formula| {
            let one = self.ite(formula, Term::ONE, Term::ZERO);
            self.add(count, one)
        })
    }

    /// Nested junctions are not flattened: a chain of path conditions would grow quadratically.
    fn junction(
        &mut self,
        op: Op,
        unit: Term,
        zero: Term,
        terms: impl IntoIterator<Item = Term>,
    ) -> Term {
        let mut args: Vec<Term> = terms.into_iter().filter(|&term| term != unit).collect();
        args.sort_unstable();
        args.dedup();
        let opposed = |&term: &Term| {
            self.op(term) == Op::Not && args.binary_search(&self.args(term)[0]).is_ok()
        };
        match args[..] {
            [] => unit,
            [only] => only,
            _ if args[0] == zero || args.iter().any(opposed) => zero,
            _ => self.intern(op, &args),
        }
    }

    pub fn eq(&mut self, a: Term, b: Term) -> Term {
        match (self.sort(a), a.min(b), a.max(b)) {
            _ if a == b => Term::TRUE,
            (Sort::Int, ..) => self.equal_integers(a, b),
            (Sort::Bool, Term::TRUE, other) => other,
            (Sort::Bool, Term::FALSE, other) => self.not(other),
            (_, a, b) => self.intern(Op::Eq, &[a, b]),
        }
    }

    pub fn ne(&mut self, a: Term, b: Term) -> Term {
        let equal = self.eq(a, b);
        self.not(equal)
    }

    pub fn ite(&mut self, condition: Term, a: Term, b: Term) -> Term {
        if self.op(condition) == Op::Not {
            return self.ite(self.args(condition)[0], b, a);
        }
        let [a, b] = [(a, 1), (b, 2)].map(|(arm, side)| match (self.op(arm), self.args(arm)) {
            (Op::Ite, args) if args[0] == condition => args[side],
            _ => arm,
        });
        match (condition, a, b) {
            (Term::TRUE, ..) => a,
            (Term::FALSE, ..) => b,
            _ if a == b => a,
            (_, Term::TRUE, _) => self.or(condition, b),
            (_, _, Term::FALSE) => self.and(condition, a),
            (_, _, Term::TRUE) => self.implies(condition, a),
            (_, Term::FALSE, _) => {
                let otherwise = self.not(condition);
                self.and(otherwise, b)
            }
            _ => self.intern(Op::Ite, &[condition, a, b]),
        }
    }

    /// Formulas whose disjunction is the term, by a split of its newest disjunction. In a broken
    /// goal, that is the claim.
    pub fn cases(&mut self, term: Term) -> Vec<Term> {
        let mut parts = self.conjuncts(term);
        parts.sort_by_key(|&part| if self.op(part) == Op::Not { self.args(part)[0] } else { part });
        let Some(newest) = parts.pop() else { return vec![term] };
        let (claim, known) = (self.not(newest), self.all(parts));
        let mut cases = self.conjuncts(claim);
        for case in &mut cases {
            let broken = self.not(*case);
            *case = self.and(known, broken);
        }
        cases
    }

    /// Formulas whose conjunction is the term, and of which none is a conjunction.
    pub fn conjuncts(&mut self, term: Term) -> Vec<Term> {
        let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![term]);
        while let Some(term) = pending.pop() {
            if !seen.insert(term) {
                continue;
            }
            match self.op(term) {
                Op::Bool(true) => {}
                Op::And => pending.extend(self.args(term).iter().rev()),
                Op::Not if self.op(self.args(term)[0]) == Op::Or => {
                    let disjuncts = self.args(self.args(term)[0]).to_vec();
                    pending.extend(disjuncts.into_iter().rev().map(|term| self.not(term)));
                }
                _ => found.push(term),
            }
        }
        found
    }
}
