//! The ranges of variables, stated as formulas.

use rustc_hash::FxHashMap;

use crate::term::Op;
use crate::{Function, Interval, Meaning, Sort, Symbol, Term, Terms};

pub(super) fn of_variables(terms: &mut Terms, roots: &[Term]) -> Vec<Term> {
    let mut facts: Vec<Term> = terms.unknowns(roots);
    for fact in &mut facts {
        *fact = terms.state_range(*fact, terms.interval(*fact));
    }
    for float in terms.subterms(roots) {
        if matches!(terms.op(float), Op::Float(..)) && terms.loose(float).is_empty() {
            facts.push(terms.state_range(float, terms.interval(float)));
        }
    }
    // An array that is read at a bound index, or passed whole, needs the range of all its cells.
    let mut whole = Vec::new();
    for term in terms.subterms(roots) {
        if terms.op(term) != Op::Select || !terms.loose(term).is_empty() {
            let arrays = terms.args(term).iter().filter(|&&arg| terms.sort(arg).depth() > 0);
            whole.extend(arrays.map(|&array| terms.cell(array).0));
        }
    }
    whole.sort_unstable();
    whole.dedup();
    for array in whole {
        let range = terms.interval(array);
        if terms.about(array).is_some_and(|about| !about.bound) && range != Interval::ALL {
            let indices = terms.indices(terms.sort(array).depth());
            let cell = terms.read(array, &indices);
            let typed = terms.state_range(cell, range);
            facts.push(terms.forall(&indices, typed));
        }
    }
    facts.retain(|&fact| fact != Term::TRUE);
    facts
}

/// A fact about all arrays of `int` may be false of other arrays of integers, and a solver could
/// derive anything from that. So it is stated only for those that an uninterpreted predicate
/// admits: the arrays in the assertions that come from a variable of the same range.
///
/// Says whether there was no such fact.
pub(super) fn guard_bound_arrays(terms: &mut Terms, assertions: &mut Vec<Term>) -> bool {
    let subterms = terms.subterms(assertions);
    let kind = |terms: &Terms, array: Term| (terms.sort(array), terms.interval(array));
    let mut predicates: Vec<((Sort, Interval), Symbol)> = Vec::new();
    for &term in &subterms {
        let ranged =
            terms.about(term).is_some_and(|about| about.bound && about.range != Interval::ALL);
        if ranged && predicates.iter().all(|known| known.0 != kind(terms, term)) {
            let (name, parameters) = ("typed".into(), vec![term]);
            let symbol = terms.add_function(Function {
                name,
                parameters,
                result: Sort::Bool,
                meaning: Meaning::Declared,
            });
            predicates.push((kind(terms, term), symbol));
        }
    }
    if predicates.is_empty() {
        return true;
    }
    let typed = |terms: &mut Terms, array: Term, like: Term| {
        let predicate = predicates.iter().find(|known| known.0 == kind(terms, like))?;
        Some(terms.apply(predicate.1, &[array]))
    };
    let mut guard = |terms: &mut Terms, term: Term| {
        let (Op::Forall, [variables @ .., body]) = (terms.op(term), terms.args(term)) else {
            return term;
        };
        let (variables, body) = (variables.to_vec(), *body);
        let guards: Vec<Term> = variables.iter().filter_map(|&v| typed(terms, v, v)).collect();
        let guards = terms.all(guards);
        let body = terms.implies(guards, body);
        terms.forall(&variables, body)
    };
    let mut done = FxHashMap::default();
    for assertion in assertions.iter_mut() {
        *assertion = terms.transform(*assertion, &mut done, &mut guard);
    }
    for array in subterms {
        let origin = origin(terms, array);
        if terms.sort(array).depth() > 0
            && terms.loose(array).is_empty()
            && terms.about(origin).is_some()
        {
            assertions.extend(typed(terms, array, origin));
        }
    }
    false
}

/// What an array was before it was written to.
pub(super) fn origin(terms: &Terms, mut array: Term) -> Term {
    while let (Op::Store, &[below, ..]) | (Op::Ite, &[_, below, _]) =
        (terms.op(array), terms.args(array))
    {
        array = below;
    }
    array
}

/// Uses each top-level bound on a variable or cell throughout, which settles the conditions of
/// many shifts and conversions.
pub(super) fn narrow(terms: &mut Terms, formula: Term) -> Term {
    let (mut ranges, mut pins): (FxHashMap<Term, Interval>, _) = Default::default();
    for conjunct in terms.conjuncts(formula) {
        let above = terms.op(conjunct) == Op::Not;
        let atom = if above { terms.args(conjunct)[0] } else { conjunct };
        if let (Op::Le, &[left, right]) = (terms.op(atom), terms.args(atom))
            && matches!(terms.op(left), Op::Variable(_) | Op::Select)
            && let Some(bound) = terms.as_int(right)
        {
            let range = ranges.entry(left).or_insert(terms.interval(left));
            match above {
                true => range.low = range.low.max(Some(bound + 1)),
                false => range.high = Some(range.high.map_or(bound, |high| high.min(bound))),
            }
            Vec::push(&mut pins, conjunct);
        }
    }
    let mut done = FxHashMap::default();
    for (term, range) in ranges {
        if let Some((low, high)) = range.low.zip(range.high).filter(|(low, high)| low <= high) {
            done.insert(term, terms.known_within(term, low, high));
        }
    }
    pins.push(terms.transform(formula, &mut done, &mut |_, term| term));
    terms.all(pins)
}
