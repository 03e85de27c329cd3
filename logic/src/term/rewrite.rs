//! Substitution, and walks over terms.

use rustc_hash::{FxHashMap, FxHashSet};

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

    /// The distinct subterms, each after its arguments.
    pub(crate) fn subterms(&self, roots: &[Term]) -> Vec<Term> {
        let mut seen: FxHashSet<Term> = FxHashSet::default();
        let mut pending = roots.to_vec();
        while let Some(term) = pending.pop() {
            if seen.insert(term) {
                pending.extend(self.args(term));
            }
        }
        let mut found: Vec<Term> = seen.into_iter().collect();
        found.sort_unstable();
        found
    }

    /// The number of distinct subterms.
    pub fn size(&self, roots: &[Term]) -> usize {
        self.subterms(roots).len()
    }

    pub fn mentions(&self, term: Term, variable: Term) -> bool {
        if self.about(variable).is_some_and(|about| about.bound) {
            return self.loose(term).contains(&variable);
        }
        term >= variable && self.subterms(&[term]).binary_search(&variable).is_ok()
    }

    pub fn free_variables(&self, roots: &[Term]) -> Vec<Term> {
        let mut found = self.subterms(roots);
        found.retain(|&term| self.about(term).is_some_and(|variable| !variable.bound));
        found
    }

    /// The functions that the terms apply, and those that their definitions apply in turn.
    pub fn symbols(&self, roots: &[Term]) -> Vec<Symbol> {
        let (mut found, mut pending) = (Vec::new(), roots.to_vec());
        while !pending.is_empty() {
            for term in self.subterms(&std::mem::take(&mut pending)) {
                if let Op::Apply(symbol) = self.op(term)
                    && !found.contains(&symbol)
                {
                    found.push(symbol);
                    if let Meaning::Defined { body, .. } = self.function(symbol).meaning {
                        pending.push(body);
                    }
                }
            }
        }
        found.sort_unstable();
        found
    }

    /// Whether an array is read at an index that depends on one of the variables.
    pub fn indexes_by(&self, term: Term, variables: &[Term]) -> bool {
        let mut reads = self.subterms(&[term]);
        reads.retain(|&term| self.op(term) == Op::Select);
        self.free_variables(&reads).iter().any(|variable| variables.contains(variable))
    }

    /// Whether a formula is linear arithmetic without quantifiers or functions, which is decidable.
    pub fn is_elementary(&self, term: Term) -> bool {
        self.subterms(&[term]).into_iter().all(|term| match self.op(term) {
            Op::Forall | Op::Lambda | Op::Apply(_) | Op::Mul | Op::BitAnd => false,
            Op::Div | Op::Mod => self.as_int(self.args(term)[1]).is_some(),
            _ => true,
        })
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
