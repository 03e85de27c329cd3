//! Projection, the for-all/exists question, induction and rules, against brute force.

use super::expression::Expression;
use super::expression::Operator::*;
use super::generator::Generator;
use super::reference::State;
use super::solver::Solver;
use super::{Tally, generators};
use crate::{Cell, Encoding, Function, Interval, Meaning, Occurrence, Opened, Sort, Term};

/// A variable with few values, and whether the body is to hold for all of them or for one.
type Quantifier = (Term, bool);

fn declare_finite(it: &mut Generator) -> Term {
    let (sort, range) = it.pick(&[(Sort::Bool, Interval::ALL), (Sort::Int, Interval::new(-1, 2))]);
    it.declare("finite", sort, range)
}

/// Tries all values of the prefix, and collects the other cells that are read.
fn brute_force(
    it: &Generator,
    prefix: &[Quantifier],
    body: &Expression,
    state: &State,
    reads: &mut Vec<Cell>,
) -> Option<bool> {
    let [(variable, all), ref rest @ ..] = *prefix else {
        let trace = it.meaning(body, state)?;
        reads.extend(trace.reads);
        return Some(trace.value == 1);
    };
    let values = if it.terms.sort(variable) == Sort::Bool { 0..=1 } else { -1..=2 };
    let each = values.map(|value| brute_force(it, rest, body, &state.with(variable, value), reads));
    let found = each.collect::<Option<Vec<bool>>>()?;
    reads.retain(|cell| cell.variable != variable);
    Some(if all { !found.contains(&false) } else { found.contains(&true) })
}

/// Checks that the formula can be satisfied in a random state just if the quantified body holds.
#[track_caller]
fn agrees(count: u64, build: fn(&mut Generator) -> (Vec<Quantifier>, Expression, Term)) {
    let (mut solver, mut tally) = (Solver::start(), Tally::default());
    for mut it in generators(count).filter(|it| !it.features.functions) {
        it.features.bits = false;
        let ((prefix, body, formula), state, mut reads) = (build(&mut it), it.state(), Vec::new());
        let Some(expected) = brute_force(&it, &prefix, &body, &state, &mut reads) else { continue };
        let encoded = Encoding::Inlined.encode(&mut it.terms, formula, &[]);
        let found = solver.is_satisfiable_at(&mut it.terms, &encoded, &reads);
        assert_ne!(tally.note(found), Some(!expected), "seed {}: {prefix:?} {body}", it.seed);
    }
    tally.expect_percent(80);
}

#[test]
fn a_projection_holds_if_some_values_in_range_satisfy_its_body() {
    agrees(150, |it| {
        let variables = [declare_finite(it), declare_finite(it)];
        let body = it.formula(2);
        let formula = it.terms.project(&variables, body.term);
        (variables.map(|variable| (variable, false)).into(), body, formula)
    });
}

#[test]
fn a_hole_is_unfixable_if_later_values_defeat_each_of_its_own() {
    agrees(200, |it| {
        let (mut prefix, mut occurrences) = (Vec::new(), Vec::new());
        // Little else, so that the body turns on the holes.
        it.scope.retain(|&variable| it.terms.interval(variable).within(-4, 4));
        it.features.chains = false;
        for _ in 0..it.random.u32(1..=2) {
            let (stage, hole) = (it.terms.next_stage(), declare_finite(it));
            occurrences.push(Occurrence { stage, values: vec![hole], side_conditions: Vec::new() });
            prefix.push((hole, true));
            if it.random.bool() {
                prefix.push((declare_finite(it), false));
            }
        }
        // Often a later value has to match the holes.
        let mut broken = it.formula(1);
        if it.random.bool() {
            for &(variable, _) in &prefix {
                let mut atom = it.node(Variable(variable), []);
                if it.terms.sort(variable) == Sort::Int {
                    let zero = it.node(Int(0), []);
                    atom = it.node(Le, [atom, zero]);
                }
                let connective = it.pick(&[Eq, Eq, Eq, Any, All]);
                broken = it.node(connective, [broken, atom]);
            }
        }
        let formula = Opened { broken: broken.term, occurrences }.unfixable(&mut it.terms);
        (prefix, broken, formula)
    });
}

#[test]
fn an_induction_step_fails_wherever_its_formula_does() {
    let mut tally = Tally::default();
    for mut it in generators(1000) {
        let (formula, state) = (it.quantifier(Forall, 2), it.state());
        if it.meaning(&formula, &state).is_some_and(|trace| trace.value == 0) {
            for step in it.terms.induction_steps(formula.term) {
                let found = tally.note(it.evaluate(step, &state));
                assert_ne!(found, Some(1), "seed {}: {formula}", it.seed);
            }
        }
    }
    tally.expect_percent(70);
}

#[test]
fn a_rule_says_what_its_axiom_says() {
    let mut tally = Tally::default();
    for mut it in generators(400) {
        let (k, n) = (it.binders[0], it.terms.bound("n", Sort::Int));
        let (name, parameters, meaning) = ("g".into(), vec![n], Meaning::Declared);
        let g = it.terms.add_function(Function { name, parameters, result: Sort::Int, meaning });
        it.scope.push(k);
        let (guard, value, state) = (it.formula(1), it.integer(2), it.state());
        let (shift, at) = (it.random.i128(-2..=2), it.random.i128(-3..=5));
        // ∀k. guard → g(k + shift) = value
        let argument = it.terms.offset(k, shift);
        let head = it.terms.apply(g, &[argument]);
        let equation = it.terms.eq(head, value.term);
        let body = it.terms.implies(guard.term, equation);
        let axiom = it.terms.forall(&[k], body);
        let Some(&[(condition, result)]) = it.terms.rules(axiom, g).as_deref() else { continue };
        let argument = it.terms.int(at + shift);
        let rule = it.terms.substitute_all(&[condition, result], &[(n, argument)]);
        for (term, expression) in rule.into_iter().zip([&guard, &value]) {
            let expected = it.meaning_with(expression, &[(k, at)], &state);
            let Some((expected, found)) = tally.note(expected.zip(it.evaluate(term, &state)))
            else {
                break;
            };
            assert_eq!(found, expected.value, "seed {}: {guard} → {value}", it.seed);
            if found == 0 {
                break;
            }
        }
    }
    tally.expect_percent(85);
}
