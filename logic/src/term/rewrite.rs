//! Substitution, and other ways to make one term of another.

use rustc_hash::FxHashMap;

use super::{Meaning, Op, Symbol, Term, Terms};

impl Terms {
    /// Builds a node anew, simplified for its new arguments.
    pub(crate) fn rebuild(&mut self, op: Op, args: &[Term]) -> Term {
        match (op, args) {
            (Op::Not, &[a]) => self.not(a),
            (Op::And, _) => self.all(args.iter().copied()),
            (Op::Or, _) => self.any(args.iter().copied()),
            (Op::Ite, &[condition, a, b]) => self.ite(condition, a, b),
            (Op::Eq, &[a, b]) => self.eq(a, b),
            (Op::Le, &[a, b]) => self.le(a, b),
            (Op::Sum | Op::Add, _) => args.iter().fold(Term::ZERO, |sum, &a| self.add(sum, a)),
            (Op::Scale(factor), &[a]) => self.scale(a, factor),
            (Op::Mul, &[a, b]) => self.mul(a, b),
            (Op::Div, &[a, b]) => self.div(a, b),
            (Op::Mod, &[a, b]) => self.modulo(a, b),
            (Op::Float(op, format), _) => self.float(op, format, args),
            (Op::Real(op), _) => self.real(op, args),
            (Op::BitAnd, &[a, b]) => self.bit_and(a, b),
            (Op::Within, &[a, low, high]) => match self.as_int(low).zip(self.as_int(high)) {
                Some((low, high)) if self.as_int(a).is_none() => self.known_within(a, low, high),
                _ => a,
            },
            (Op::Select, &[array, index]) => self.select(array, index),
            (Op::Store, &[array, index, value]) => self.write(array, &[index], value),
            (Op::Forall, [variables @ .., body]) => self.forall(variables, *body),
            _ => self.intern(op, args),
        }
    }

    /// Applies `f` to each argument, and rebuilds the term if one has changed.
    pub(crate) fn map_args(
        &mut self,
        term: Term,
        mut f: impl FnMut(&mut Terms, Term) -> Term,
    ) -> Term {
        let mut args = self.args(term).to_vec();
        for arg in &mut args {
            *arg = f(self, *arg);
        }
        if args == self.args(term) { term } else { self.rebuild(self.op(term), &args) }
    }

    /// Rewrites bottom up. `f` sees each term after its arguments were rewritten.
    pub(crate) fn transform(
        &mut self,
        term: Term,
        done: &mut FxHashMap<Term, Term>,
        f: &mut impl FnMut(&mut Terms, Term) -> Term,
    ) -> Term {
        if let Some(&result) = done.get(&term) {
            return result;
        }
        let rebuilt = self.map_args(term, |terms, arg| terms.transform(arg, done, f));
        let result = f(self, rebuilt);
        done.insert(term, result);
        result
    }

    /// Replaces variables, all at once and without capture.
    pub fn substitute(&mut self, term: Term, pairs: &[(Term, Term)]) -> Term {
        self.substitute_all(&[term], pairs)[0]
    }

    pub fn substitute_all(&mut self, terms: &[Term], pairs: &[(Term, Term)]) -> Vec<Term> {
        let mut substitution = Substitution {
            pairs,
            first: pairs.iter().map(|pair| pair.0).min().unwrap_or(Term(u32::MAX)),
            only_bound: pairs.iter().all(|pair| !self.loose(pair.0).is_empty()),
            done: pairs.iter().copied().collect(),
        };
        terms.iter().map(|&term| substitution.apply(self, term)).collect()
    }

    /// A copy of another store's term that has no free variable and applies no function.
    pub(crate) fn import(&mut self, from: &Terms, root: Term) -> Term {
        let mut copies = FxHashMap::default();
        for term in from.subterms(&[root]) {
            let args: Vec<Term> = from.args(term).iter().map(|arg| copies[arg]).collect();
            let copy = match from.about(term) {
                Some(variable) => self.declare(variable.clone()),
                None => self.rebuild(from.op(term), &args),
            };
            copies.insert(term, copy);
        }
        copies[&root]
    }

    /// What an application stands for, and where that is known to be so.
    pub(crate) fn unfold(&mut self, symbol: Symbol, arguments: &[Term]) -> Option<(Term, Term)> {
        let function = self.function(symbol);
        let parts = match function.meaning {
            Meaning::Declared => return None,
            Meaning::Defined { body, .. } => [body, Term::TRUE],
            Meaning::Entailed { body, domain } => [body, domain],
        };
        let pairs: Vec<_> =
            function.parameters.iter().copied().zip(arguments.iter().copied()).collect();
        let parts = self.substitute_all(&parts, &pairs);
        Some((parts[0], parts[1]))
    }
}

struct Substitution<'a> {
    pairs: &'a [(Term, Term)],
    /// No older term can hold a replaced variable.
    first: Term,
    only_bound: bool,
    done: FxHashMap<Term, Term>,
}

impl Substitution<'_> {
    fn apply(&mut self, terms: &mut Terms, term: Term) -> Term {
        let replaced = |variable: &Term| self.pairs.iter().any(|pair| pair.0 == *variable);
        if term < self.first || self.only_bound && !terms.loose(term).iter().any(replaced) {
            return term;
        }
        if let Some(&result) = self.done.get(&term) {
            return result;
        }
        let result = match (terms.op(term), terms.args(term)) {
            (Op::Ite, &[condition, a, b]) => match self.apply(terms, condition) {
                Term::TRUE => self.apply(terms, a),
                Term::FALSE => self.apply(terms, b),
                _ => terms.map_args(term, |terms, arg| self.apply(terms, arg)),
            },
            (Op::Select, _) => {
                let (array, indices) = terms.cell(term);
                let array = self.apply(terms, array);
                let indices: Vec<Term> = indices.iter().map(|&i| self.apply(terms, i)).collect();
                terms.read(array, &indices)
            }
            (op @ (Op::Forall | Op::Lambda), [binders @ .., body])
                if self.clashes(terms, binders) =>
            {
                let (binders, body) = (binders.to_vec(), *body);
                let mut args: Vec<Term> =
                    binders.iter().map(|&binder| terms.twin(binder)).collect();
                let renaming: Vec<_> = binders.into_iter().zip(args.iter().copied()).collect();
                let body = terms.substitute(body, &renaming);
                args.push(self.apply(terms, body));
                terms.rebuild(op, &args)
            }
            _ => terms.map_args(term, |terms, arg| self.apply(terms, arg)),
        };
        self.done.insert(term, result);
        result
    }

    fn clashes(&self, terms: &Terms, binders: &[Term]) -> bool {
        self.pairs.iter().any(|&(variable, value)| {
            binders.iter().any(|binder| *binder == variable || terms.loose(value).contains(binder))
        })
    }
}
