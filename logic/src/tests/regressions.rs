//! The smallest cases of faults that the random expressions have shown.

use super::solver::Solver;
use crate::{Cell, Encoding, Evaluator, Fragment, Interval, Model, Sort, Term, Terms};

#[test]
fn a_mask_may_be_wider_than_any_type() {
    let mut terms = Terms::default();
    let (x, mask) = (terms.variable("x", Sort::Int, Interval::ALL), terms.int(1 << 100));
    let masked = terms.bit_and(x, mask);
    let mut evaluator = Evaluator::new(Model::default());
    evaluator.assign(&mut terms, x, -1);
    assert_eq!(evaluator.value(&mut terms, masked), Some(1 << 100));
}

#[test]
fn a_range_may_start_at_the_least_constant() {
    let (mut terms, mut solver) = (Terms::default(), Solver::start());
    let x = terms.variable("x", Sort::Int, Interval::new(i128::MIN, 0));
    let (least, negative) = (terms.int(i128::MIN), terms.lt(x, Term::ZERO));
    let encoded = Encoding::Inlined.encode(&mut terms, negative, &[]);
    assert_eq!(solver.is_satisfiable(&terms, &encoded), Some(true));
    for (bound, expected) in [(terms.le(x, least), true), (terms.lt(x, least), false)] {
        let encoded = Encoding::Inlined.encode(&mut terms, bound, &[]);
        assert_eq!(solver.is_satisfiable(&terms, &encoded), Some(expected));
    }
}

/// `∀h. 0 <= h <= 2 → h mod -2 > s` fails at `h = 0`.
#[test]
fn a_quantifier_is_eliminated_under_a_negative_divisor() {
    let mut terms = Terms::default();
    let (s, h) = (terms.variable("s", Sort::Int, Interval::ALL), terms.bound("h", Sort::Int));
    let divisor = terms.int(-2);
    let (inside, remainder) = (terms.inside(h, Interval::new(0, 2)), terms.modulo(h, divisor));
    let greater = terms.lt(s, remainder);
    let body = terms.implies(inside, greater);
    let formula = terms.forall(&[h], body);
    let encoded = Encoding::Inlined.encode(&mut terms, formula, &[]);
    assert_eq!(encoded.fragment, Fragment::Presburger);
    let mut solver = Solver::start();
    for (value, holds) in [(0, false), (-1, true)] {
        let state = [Cell { variable: s, indices: Vec::new(), value }];
        assert_eq!(solver.is_satisfiable_at(&mut terms, &encoded, &state), Some(holds));
    }
}

/// `∀i. 0 <= i <= 1 → a[2i] = 0 ∨ ∃i. 2 <= i <= 3 ∧ a[2i] = 0` holds by `a[4] = 0` alone.
#[test]
fn a_trigger_is_not_taken_from_under_a_binder_of_the_same_variable() {
    let (mut terms, mut solver) = (Terms::default(), Solver::start());
    let (a, i) = (terms.variable("a", Sort::Array(1), Interval::ALL), terms.bound("i", Sort::Int));
    let index = terms.scale(i, 2);
    let cell = terms.select(a, index);
    let is_zero = terms.eq(cell, Term::ZERO);
    let [outer, inner] = [0, 2].map(|low| terms.inside(i, Interval::new(low, low + 1)));
    let witness = terms.and(inner, is_zero);
    let elsewhere = terms.exists(&[i], witness);
    let claim = terms.or(is_zero, elsewhere);
    let body = terms.implies(outer, claim);
    let formula = terms.forall(&[i], body);
    for encoding in [Encoding::Inlined, Encoding::Purified] {
        let encoded = encoding.encode(&mut terms, formula, &[]);
        for (fourth, holds) in [(0, true), (1, false)] {
            let state = [(0, 1), (2, 1), (4, fourth), (6, 1)].map(|(index, value)| Cell {
                variable: a,
                indices: vec![index],
                value,
            });
            let found = solver.is_satisfiable_at(&mut terms, &encoded, &state);
            assert_eq!(found, Some(holds), "{encoding:?}");
        }
    }
}
