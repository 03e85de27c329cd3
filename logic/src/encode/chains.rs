//! Comparisons moved into long chains of `ite`s.
//!
//! A solver gives each integer `ite` a variable and two equations, and takes quadratic time over a
//! row of `if`s. `ite(c, a, b) = k` as `ite(c, a = k, b = k)` leaves it only small atoms.

use rustc_hash::FxHashMap;

use crate::term::Op;
use crate::{Term, Terms};

/// A shorter chain is cheap as it is.
const LONG: usize = 12;

pub(super) fn spread_comparisons(terms: &mut Terms, formula: Term) -> Term {
    // Many comparisons with one chain would each take a copy of it.
    let mut budget = 4 * terms.size(&[formula]);
    terms.transform(formula, &mut FxHashMap::default(), &mut |terms, atom| {
        let (op @ (Op::Eq | Op::Le), &[left, right]) = (terms.op(atom), terms.args(atom)) else {
            return atom;
        };
        let parts = terms.linear(left).parts;
        let mut chains =
            parts.iter().map(|&(part, coefficient)| (part, coefficient, links(terms, part)));
        let long = chains.find(|chain| (LONG..=budget).contains(&chain.2.0.len()));
        let Some((chain, coefficient, (links, last))) =
            long.filter(|_| terms.as_int(right).is_some())
        else {
            return atom;
        };
        budget -= links.len();
        let scaled = terms.scale(chain, coefficient);
        let rest = terms.sub(left, scaled);
        let compare = |terms: &mut Terms, value| {
            let value = terms.scale(value, coefficient);
            let left = terms.add(rest, value);
            terms.rebuild(op, &[left, right])
        };
        let last = compare(terms, last);
        links.into_iter().rfold(last, |others, (condition, value, negated)| {
            let here = compare(terms, value);
            if negated {
                terms.ite(condition, others, here)
            } else {
                terms.ite(condition, here, others)
            }
        })
    })
}

/// Each condition with the value that ends the chain there and whether that is its second arm, and
/// the value at the far end.
fn links(terms: &Terms, mut term: Term) -> (Vec<(Term, Term, bool)>, Term) {
    let mut found = Vec::new();
    while let (Op::Ite, &[condition, a, b]) = (terms.op(term), terms.args(term)) {
        let negated = terms.op(b) != Op::Ite;
        let (value, rest) = if negated { (b, a) } else { (a, b) };
        // A value built on the rest, as in `if (c) n++`, would keep the whole chain alive.
        if terms.linear(value).parts.iter().any(|part| part.0 == rest && terms.op(rest) == Op::Ite)
        {
            break;
        }
        found.push((condition, value, negated));
        term = rest;
    }
    (found, term)
}
