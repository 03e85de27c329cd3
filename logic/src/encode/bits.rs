//! Bitwise "and" of two unknowns, which integer arithmetic has no operator for.

use rustc_hash::FxHashMap;

use crate::term::Op;
use crate::{Function, Interval, Meaning, Sort, Term, Terms};

/// Replaces it by a function of which some laws are known. Says whether there was none to replace.
pub(super) fn abstract_away(terms: &mut Terms, assertions: &[Term]) -> (Vec<Term>, bool) {
    replace(terms, assertions, |_, _| true)
}

/// As [`abstract_away`], but for those whose operands fit a bit vector.
pub(super) fn keep_fitting(terms: &mut Terms, assertions: &[Term]) -> (Vec<Term>, bool) {
    replace(terms, assertions, |terms, term| {
        terms.vector_width(term, &mut FxHashMap::default()).is_none()
    })
}

fn replace(
    terms: &mut Terms,
    assertions: &[Term],
    chosen: fn(&Terms, Term) -> bool,
) -> (Vec<Term>, bool) {
    let is_target = |terms: &Terms, term| terms.op(term) == Op::BitAnd && chosen(terms, term);
    let assertions = &spell_out_masks(terms, assertions, is_target);
    if !terms.subterms(assertions).into_iter().any(|term| is_target(terms, term)) {
        return (assertions.to_vec(), true);
    }
    let parameters = terms.indices(2);
    let function = Function {
        name: "bit_and".into(),
        parameters,
        result: Sort::Int,
        meaning: Meaning::Declared,
    };
    let symbol = terms.add_function(function);
    let (mut facts, mut done) = (Vec::new(), FxHashMap::default());
    let mut abstracted = |terms: &mut Terms, term: Term| {
        if !is_target(terms, term) {
            return term;
        }
        let (a, b) = (terms.args(term)[0], terms.args(term)[1]);
        let (result, mirrored) = (terms.apply(symbol, &[a, b]), terms.apply(symbol, &[b, a]));
        let known =
            [laws(terms, a, b, result), laws(terms, b, a, result), terms.eq(result, mirrored)];
        let known = terms.all(known);
        let variables = terms.loose(known).to_vec();
        facts.push(terms.forall(&variables, known));
        result
    };
    let mut replaced: Vec<Term> =
        assertions.iter().map(|&term| terms.transform(term, &mut done, &mut abstracted)).collect();
    replaced.extend(facts);
    (replaced, false)
}

/// An "and" with a constant needs no function.
fn spell_out_masks(
    terms: &mut Terms,
    assertions: &[Term],
    is_target: impl Fn(&Terms, Term) -> bool,
) -> Vec<Term> {
    let masking = |terms: &Terms, term: Term| {
        let &[a, b] = terms.args(term) else { return None };
        let sides = is_target(terms, term).then_some([(a, b), (b, a)])?;
        let found = sides.into_iter().find_map(|(value, mask)| Some((value, terms.as_int(mask)?)));
        found.filter(|(_, mask)| mask.unsigned_abs() < 1 << 100)
    };
    if terms.subterms(assertions).into_iter().all(|term| masking(terms, term).is_none()) {
        return assertions.to_vec();
    }
    let mut done = FxHashMap::default();
    let mut spell = |terms: &mut Terms, term: Term| {
        masking(terms, term).map_or(term, |(value, mask)| terms.masked(value, mask))
    };
    assertions.iter().map(|&term| terms.transform(term, &mut done, &mut spell)).collect()
}

/// Makes a remainder of each value that wraps. It is written as a choice between the value and its
/// wrapped form, which suits integers, but takes bit vectors that are wide enough for the value.
pub(super) fn wrap_by_remainders(terms: &mut Terms, formula: Term) -> Term {
    terms.transform(formula, &mut FxHashMap::default(), &mut |terms, term| {
        let (Op::Within, Interval { low: Some(low), high: Some(high) }) =
            (terms.op(term), terms.interval(term))
        else {
            return term;
        };
        let (choice, size) = (terms.args(term)[0], high.saturating_sub(low).saturating_add(1));
        if terms.op(choice) != Op::Ite || size.count_ones() != 1 {
            return term;
        }
        let Some(value) = congruent(terms, choice, size, 2) else { return term };
        let (distance, size) = (terms.offset(value, -low), terms.int(size));
        let remainder = terms.modulo(distance, size);
        terms.offset(remainder, low)
    })
}

/// A term that differs from this one by a multiple of `size`, if the choices at its top make no
/// difference to that.
fn congruent(terms: &mut Terms, term: Term, size: i128, depth: u32) -> Option<Term> {
    if let Some([_, a, b]) = terms.as_ite(term).filter(|_| depth > 0) {
        let a = congruent(terms, a, size, depth - 1).unwrap_or(a);
        return (a == congruent(terms, b, size, depth - 1).unwrap_or(b)).then_some(a);
    }
    let mut form = terms.linear(term);
    if let [(remainder, 1)] = form.parts[..]
        && let (Op::Mod, &[dividend, by]) = (terms.op(remainder), terms.args(remainder))
        && terms.as_int(by) == Some(size)
    {
        let whole = terms.offset(dividend, form.constant);
        form = terms.linear(whole);
    }
    form.constant = form.constant.rem_euclid(size);
    Some(terms.term_of(&form))
}

/// What holds of `result = a & b`.
fn laws(terms: &mut Terms, a: Term, b: Term, result: Term) -> Term {
    let (minus_one, two) = (terms.int(-1), terms.int(2));
    let (natural, sum) = (terms.le(Term::ZERO, a), terms.add(a, b));
    let (other_natural, either) = (terms.le(Term::ZERO, b), terms.sub(sum, result));
    let (parity, negative) = (terms.modulo(b, two), terms.not(natural));
    let rules = [
        (natural, terms.between(Some(Term::ZERO), result, Some(a))),
        (negative, terms.between(Some(a), either, Some(minus_one))),
        (terms.and(natural, other_natural), terms.le(a, either)),
        (terms.eq(a, minus_one), terms.eq(result, b)),
        (terms.eq(a, Term::ONE), terms.eq(result, parity)),
        (terms.eq(a, b), terms.eq(result, a)),
    ];
    let mut laws: Vec<Term> =
        rules.into_iter().map(|(case, law)| terms.implies(case, law)).collect();
    // Neither "or" nor "exclusive or" leaves a width that both operands fit.
    let differing = terms.sub(either, result);
    for bits in [8, 16, 32, 64] {
        for range in [
            Interval::new(0, (1 << bits) - 1),
            Interval::new(-1 << (bits - 1), (1 << (bits - 1)) - 1),
        ] {
            let [a, b, and, or, xor] =
                [a, b, result, either, differing].map(|term| terms.inside(term, range));
            let (operands, results) = (terms.and(a, b), terms.all([and, or, xor]));
            laws.push(terms.implies(operands, results));
        }
    }
    terms.all(laws)
}

/// `a & b` bit by bit, and the condition that both operands have no more bits than that.
pub(super) fn narrow(terms: &mut Terms, a: Term, b: Term, bits: u32) -> (Term, Term) {
    let mut sum = Term::ZERO;
    for bit in 0..=bits {
        let [x, y] = [a, b].map(|operand| {
            let (weight, two) = (terms.int(1 << bit), terms.int(2));
            let shifted = terms.div(operand, weight);
            let digit = terms.modulo(shifted, two);
            terms.eq(digit, Term::ONE)
        });
        let (both, weight) =
            (terms.and(x, y), terms.int(if bit == bits { -1 << bit } else { 1 << bit }));
        let part = terms.ite(both, weight, Term::ZERO);
        sum = terms.add(sum, part);
    }
    let fit =
        [a, b].map(|operand| terms.inside(operand, Interval::new(-1 << bits, (1 << bits) - 1)));
    (sum, terms.all(fit))
}
