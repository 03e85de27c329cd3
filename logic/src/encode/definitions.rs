//! Defined functions: inlined, or stated as axioms.

use rustc_hash::FxHashMap;

use crate::term::Op;
use crate::{Meaning, Term, Terms};

impl Terms {
    /// Replaces the functions that are defined without recursion by their bodies.
    pub fn inline(&mut self, term: Term) -> Term {
        self.transform(term, &mut FxHashMap::default(), &mut |terms, term| {
            if let Op::Apply(symbol) = terms.op(term)
                && let Meaning::Defined { recursive: false, .. } = terms.function(symbol).meaning
                && let arguments = terms.args(term).to_vec()
                && let Some((body, _)) = terms.unfold(symbol, &arguments)
            {
                return terms.inline(body);
            }
            term
        })
    }
}

/// The assertions, with an axiom for each defined function that remains in them.
pub(super) fn resolve(terms: &mut Terms, assertions: &[Term], inline: bool) -> Vec<Term> {
    if terms.symbols(assertions).is_empty() {
        return assertions.to_vec();
    }
    let prepare = |terms: &mut Terms, term| if inline { terms.inline(term) } else { term };
    let mut resolved: Vec<Term> = assertions.iter().map(|&term| prepare(terms, term)).collect();
    for symbol in terms.symbols(&resolved) {
        let function = terms.function(symbol).clone();
        if let Meaning::Defined { body, recursive } = function.meaning
            && (recursive || !inline)
        {
            let (head, body) = (terms.apply(symbol, &function.parameters), prepare(terms, body));
            let equation = terms.eq(head, body);
            resolved.push(terms.forall(&function.parameters, equation));
        }
    }
    name_lambdas(terms, &resolved)
}

/// Solvers do better with an array variable and an axiom than with a lambda.
fn name_lambdas(terms: &mut Terms, assertions: &[Term]) -> Vec<Term> {
    let (mut axioms, mut done) = (Vec::new(), FxHashMap::default());
    let mut name = |terms: &mut Terms, term: Term| {
        if terms.op(term) != Op::Lambda || !terms.loose(term).is_empty() {
            return term;
        }
        let array = terms.variable("memory", terms.sort(term), crate::Interval::ALL);
        let indices = terms.indices(terms.sort(term).depth());
        let (cell, value) = (terms.read(array, &indices), terms.read(term, &indices));
        let equation = terms.eq(cell, value);
        axioms.push(terms.forall(&indices, equation));
        array
    };
    let mut named: Vec<Term> =
        assertions.iter().map(|&term| terms.transform(term, &mut done, &mut name)).collect();
    named.extend(axioms);
    named
}
