//! What a term holds: its subterms, variables and functions.

use rustc_hash::FxHashSet;

use super::{Meaning, Op, Sort, Symbol, Term, Terms};

impl Terms {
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

    /// The variables that are bound within a term. One may also be loose in it, as unfolding can
    /// put a quantifier inside a copy of itself.
    pub(crate) fn binders(&self, root: Term) -> Vec<Term> {
        let mut found = Vec::new();
        for term in self.subterms(&[root]) {
            if let (Op::Forall | Op::Lambda, [variables @ .., _]) = (self.op(term), self.args(term))
            {
                found.extend(variables);
            }
        }
        found
    }

    /// The free integer variables, and the cells of free arrays at closed indices.
    pub fn unknowns(&self, roots: &[Term]) -> Vec<Term> {
        let mut found = self.subterms(roots);
        found.retain(|&term| {
            matches!(self.op(term), Op::Variable(_) | Op::Select)
                && self.sort(term) == Sort::Int
                && self.loose(term).is_empty()
        });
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

    /// The indices at which an array variable is read, but for those that a quantifier binds.
    pub fn cells_read(&self, roots: &[Term], array: Term) -> Vec<Vec<Term>> {
        let mut reads = self.subterms(roots);
        reads.retain(|&term| self.sort(term).depth() == 0 && self.loose(term).is_empty());
        let cells = reads.into_iter().map(|term| self.cell(term));
        cells.filter(|cell| cell.0 == array).map(|cell| cell.1).collect()
    }

    /// Whether an array is read at an index that depends on one of the variables.
    pub fn indexes_by(&self, term: Term, variables: &[Term]) -> bool {
        let mut reads = self.subterms(&[term]);
        reads.retain(|&term| self.op(term) == Op::Select);
        self.free_variables(&reads).iter().any(|variable| variables.contains(variable))
    }

    /// Whether a formula is linear arithmetic without quantifiers or functions, which is decidable.
    pub fn is_quantifier_free_linear(&self, term: Term) -> bool {
        self.subterms(&[term]).into_iter().all(|term| match self.op(term) {
            Op::Forall
            | Op::Lambda
            | Op::Apply(_)
            | Op::Mul
            | Op::BitAnd
            | Op::Float(..)
            | Op::Real(_) => false,
            Op::Div | Op::Mod => self.as_int(self.args(term)[1]).is_some(),
            _ => true,
        })
    }
}
