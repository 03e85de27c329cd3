//! Constructors, intervals, the evaluator and the rewrites keep the meaning of an expression.

use super::expression::Expression;
use super::expression::Operator::Forall;
use super::generator::Generator;
use super::reference::State;
use super::{Tally, generators};
use crate::{Evaluator, Interval, Sort, Term};

fn either_sort(it: &mut Generator) -> Expression {
    let (sort, depth) = (it.pick(&[Sort::Bool, Sort::Int]), it.random.u32(1..=3));
    it.scalar(sort, depth)
}

/// Checks that what `rewrite` makes of a random expression has its value in random states.
#[track_caller]
fn keeps_meaning(
    count: u64,
    generate: fn(&mut Generator) -> Expression,
    rewrite: fn(&mut Generator, Term, &State) -> Term,
) {
    let mut tally = Tally::default();
    for mut it in generators(count) {
        let expression = generate(&mut it);
        for _ in 0..3 {
            let state = it.state();
            let term = rewrite(&mut it, expression.term, &state);
            let values = it.meaning(&expression, &state).zip(it.evaluate(term, &state));
            if let Some((trace, found)) = tally.note(values) {
                assert_eq!(found, trace.value, "seed {}: {expression}\n{:?}", it.seed, trace.reads);
            }
        }
    }
    tally.expect_percent(90);
}

#[test]
fn a_term_has_the_value_of_its_expression() {
    keeps_meaning(2000, either_sort, |_, term, _| term);
}

#[test]
fn inlining_keeps_the_value() {
    keeps_meaning(400, either_sort, |it, term, _| it.terms.inline(term));
}

#[test]
fn a_formula_is_the_conjunction_of_its_conjuncts_and_the_disjunction_of_its_cases() {
    let formula: fn(&mut Generator) -> Expression = |it| it.formula(3);
    keeps_meaning(300, formula, |it, term, _| {
        let conjuncts = it.terms.conjuncts(term);
        it.terms.all(conjuncts)
    });
    keeps_meaning(300, formula, |it, term, _| {
        let cases = it.terms.cases(term);
        it.terms.any(cases)
    });
}

#[test]
fn putting_in_the_values_of_some_variables_keeps_the_value() {
    keeps_meaning(600, either_sort, |it, term, state| {
        let mut variables = it.terms.free_variables(&[term]);
        variables.retain(|_| it.random.u32(..4) > 0);
        it.model(state).specialize(&mut it.terms, &[term], &variables)[0]
    });
}

#[test]
fn an_interval_holds_every_value() {
    let mut tally = Tally::default();
    for mut it in generators(2000) {
        let expression = it.integer(3);
        for _ in 0..4 {
            let state = it.state();
            let Some(trace) = tally.note(it.meaning(&expression, &state)) else { continue };
            for (term, value) in trace.parts {
                let range @ Interval { low, high } = it.terms.interval(term);
                let holds = low.is_none_or(|low| low <= value) && high.is_none_or(|it| value <= it);
                assert!(holds, "seed {}: {value} is not in {range:?}: {expression}", it.seed);
            }
        }
    }
    tally.expect_percent(90);
}

#[test]
fn substitution_is_simultaneous_and_captures_nothing() {
    let mut tally = Tally::default();
    for mut it in generators(1000) {
        it.features.quantifiers = true;
        let [i, j, _] = it.binders;
        let replaced = [it.pick(&[it.scope[0], j]), i];
        // Few variables, so that the replaced ones often stand under binders.
        it.scope.retain(|&variable| it.terms.interval(variable) == Interval::ALL);
        it.scope.extend([i, j]);
        let body = if it.random.bool() { it.formula(3) } else { it.quantifier(Forall, 2) };
        let (values, state) = ([it.index(), it.integer(1)], it.state());
        let outer = [i, j].map(|variable| (variable, it.random.i128(-2..4)));
        let pairs = [0, 1].map(|at| (replaced[at], values[at].term));
        let open = it.terms.substitute(body.term, &pairs);
        // A lambda gives the outer variables their values without a second substitution.
        let table = it.terms.lambda(&[i, j], open);
        let value =
            |at: usize| Some((replaced[at], it.meaning_with(&values[at], &outer, &state)?.value));
        let inner = value(0).zip(value(1)).map(<[_; 2]>::from);
        let expected =
            inner.and_then(|inner| it.meaning_with(&body, &[outer, inner].concat(), &state));
        // Where the reference gives up, the evaluator may recurse deeper than a test's stack allows.
        let at = outer.map(|pair| pair.1);
        let found = expected.as_ref().and_then(|_| cell_of(&mut it, table, at, &state));
        if let Some((expected, found)) = tally.note(expected.zip(found)) {
            let [a, b] = &values;
            assert_eq!(found, expected.value, "seed {}: {body} with {a} and {b}", it.seed);
        }
    }
    tally.expect_percent(85);
}

/// A cell of an array, by the evaluator alone.
fn cell_of(it: &mut Generator, array: Term, indices: [i128; 2], state: &State) -> Option<i128> {
    let variable = it.terms.variable("table", Sort::Array(2), Interval::ALL);
    let mut model = it.model(state);
    model.set(variable, array);
    let indices = indices.map(|index| it.terms.int(index));
    let cell = it.terms.read(variable, &indices);
    Evaluator::new(model).value(&mut it.terms, cell)
}

#[test]
fn an_evaluator_follows_a_variable_that_is_assigned_or_forgotten() {
    let mut tally = Tally::default();
    for mut it in generators(600) {
        let variable = it.declare("changed", Sort::Int, Interval::new(-3, 3));
        let (expression, state) = (it.formula(2), it.state());
        let mut evaluator = Evaluator::new(it.model(&state));
        evaluator.value(&mut it.terms, expression.term);
        evaluator.forget(variable);
        let regardless = evaluator.value(&mut it.terms, expression.term);
        for value in -3..=3 {
            evaluator.assign(&mut it.terms, variable, value);
            let found = evaluator.value(&mut it.terms, expression.term);
            let expected = it.meaning(&expression, &state.with(variable, value));
            if let Some((expected, found)) = tally.note(expected.zip(found)) {
                let both = [found, regardless.unwrap_or(found)];
                assert_eq!(both, [expected.value; 2], "seed {}: {expression}", it.seed);
            }
        }
    }
    tally.expect_percent(90);
}
