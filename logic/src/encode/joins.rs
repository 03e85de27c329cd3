//! What holds of a joined value on either path.
//!
//! To see that `y` never shrinks in a row of `if (c) y++`, a solver would try each combination of
//! the conditions. Told that each join adds 0 or 1, it needs none.

use crate::term::{Linear, Op};
use crate::{Interval, Sort, Term, Terms};

/// With fewer joins, trying the combinations is quicker.
const WORTHWHILE: usize = 10;

/// Formulas that are true in every model.
pub(super) fn bounds(terms: &mut Terms, roots: &[Term]) -> Vec<Term> {
    let mut joins = terms.subterms(roots);
    joins.retain(|&term| {
        terms.op(term) == Op::Ite && terms.sort(term) == Sort::Int && terms.loose(term).is_empty()
    });
    if joins.len() < WORTHWHILE {
        return Vec::new();
    }
    let facts: Vec<Term> = joins.into_iter().filter_map(|join| bound(terms, join)).collect();
    if facts.len() < WORTHWHILE { Vec::new() } else { facts }
}

fn bound(terms: &mut Terms, join: Term) -> Option<Term> {
    let &[condition, a, b] = terms.args(join) else { return None };
    let mut parts = terms.linear(a).parts;
    let others = terms.linear(b).parts;
    parts.retain(|part| others.contains(part));
    if parts.is_empty() {
        return extreme(terms, join, condition, [a, b]);
    }
    let common = terms.term_of(&Linear { constant: 0, parts });
    let [gain, a, b] = [join, a, b].map(|value| terms.sub(value, common));
    if let Some((a, b)) = terms.as_int(a).zip(terms.as_int(b)) {
        return Some(terms.state_range(gain, Interval::new(a.min(b), a.max(b))));
    }
    let signs = [1, -1].map(|sign| {
        let [gain, a, b] = [gain, a, b].map(|value| {
            let signed = terms.scale(value, sign);
            terms.le(Term::ZERO, signed)
        });
        let both = terms.and(a, b);
        terms.implies(both, gain)
    });
    Some(terms.all(signs))
}

/// The lesser of two values is at most each, and the greater at least each.
fn extreme(terms: &mut Terms, join: Term, condition: Term, [a, b]: [Term; 2]) -> Option<Term> {
    if terms.op(condition) != Op::Le {
        return None;
    }
    let is_lesser = [terms.le(a, b), terms.lt(a, b)].contains(&condition);
    let is_greater = [terms.le(b, a), terms.lt(b, a)].contains(&condition);
    (is_lesser || is_greater).then(|| {
        let each = [a, b].map(|it| if is_lesser { terms.le(join, it) } else { terms.le(it, join) });
        terms.all(each)
    })
}
