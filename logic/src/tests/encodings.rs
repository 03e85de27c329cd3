//! Each encoding, as printed and read by z3, keeps what it says of itself.

use super::expression::Expression;
use super::expression::Operator::*;
use super::generator::{Features, Generator};
use super::reference::State;
use super::solver::Solver;
use super::{Tally, generators};
use crate::{Encoding, Sort};

/// A formula with the value that is wanted in the state. Some have the top-level equations and
/// bounds that encodings look for.
fn formula(it: &mut Generator, state: &State, wanted: bool) -> Option<Expression> {
    let claim = match it.random.u32(..4) {
        1.. if it.features.quantifiers && it.random.bool() => it.quantifier(Forall, 2),
        // An equation fails for any wrong value of its side, where most formulas would not notice.
        0 | 1 => {
            let side = if it.features.chains {
                let operands = [it.index(), it.chain()];
                let operator = it.pick(&[Add, Sub]);
                it.node(operator, operands)
            } else {
                it.integer(2)
            };
            let value = it.meaning(&side, state)?.value;
            let value = it.node(Int(value), []);
            it.node(Eq, [side, value])
        }
        _ => it.formula(2),
    };
    let holds = it.meaning(&claim, state)?.value == 1;
    let mut parts = vec![if holds == wanted { claim } else { it.node(Not, [claim]) }];
    for variable in it.terms.free_variables(&[parts[0].term]) {
        if it.terms.sort(variable) == Sort::Int && it.random.u32(..4) == 0 {
            let value = state.get(variable, &[]);
            let [low, high] = [-1, 1].map(|sign| value + sign * it.pick(&[0, 0, 1, 9]));
            let is_equation = low == high;
            let [low, variable, high] =
                [Int(low), Variable(variable), Int(high)].map(|leaf| it.node(leaf, []));
            if is_equation {
                parts.push(it.node(Eq, [variable, low]));
            } else {
                parts.extend([it.node(Le, [low, variable.clone()]), it.node(Le, [variable, high])]);
            }
        }
    }
    Some(it.node(All, parts))
}

/// In a state where the formula holds, a complete encoding must have a model. In one where it
/// fails, an exact encoding must have none. And every model of an exact one satisfies the formula.
#[track_caller]
fn keeps_its_promises(encoding: Encoding, count: u64, favour: fn(&mut Generator)) {
    let (mut solver, mut states, mut models) =
        (Solver::start(), Tally::default(), Tally::default());
    for mut it in generators(count) {
        favour(&mut it);
        let (state, facts) = (it.state(), if it.random.bool() { it.lemmas() } else { Vec::new() });
        for holds in [true, false] {
            let Some(formula) = formula(&mut it, &state, holds) else { continue };
            let Some(trace) = it.meaning(&formula, &state) else { continue };
            let encoded = encoding.encode(&mut it.terms, formula.term, &facts);
            let (seed, script) = (it.seed, encoded.script(&it.terms));
            let case = format!("seed {seed}: {formula}\n{:?}\n{script}", trace.reads);
            if if holds { encoded.complete } else { encoded.exact } {
                // Cells that the formula does not read show an encoding that says too much.
                let variables = it.terms.free_variables(&[formula.term]);
                let others = state.cells.iter().filter(|cell| variables.contains(&cell.variable));
                let cells: Vec<_> = trace.reads.iter().chain(others).cloned().collect();
                let found = solver.is_satisfiable_at(&mut it.terms, &encoded, &cells);
                assert_ne!(states.note(found), Some(!holds), "{case}");
            }
            if encoded.exact && !holds && solver.is_satisfiable(&it.terms, &encoded) == Some(true) {
                let text = solver.run("(get-model)");
                let model = encoded.model(&mut it.terms, &text);
                let value = model.and_then(|model| Some(it.meaning_in(&formula, model)?.value));
                assert_ne!(models.note(value), Some(0), "{case}{text}");
            }
        }
    }
    states.expect_percent(70);
    models.expect_percent(70);
}

fn quantified_arrays(it: &mut Generator) {
    (it.features.quantifiers, it.features.arrays, it.features.chains) = (true, true, false);
}

#[test]
fn inlined() {
    keeps_its_promises(Encoding::Inlined, 100, |_| {});
}

#[test]
fn inlined_with_long_chains() {
    keeps_its_promises(Encoding::Inlined, 40, |it| it.features.chains = true);
}

#[test]
fn inlined_with_triggers() {
    keeps_its_promises(Encoding::Inlined, 100, quantified_arrays);
}

#[test]
fn inlined_with_quantifiers_to_eliminate() {
    keeps_its_promises(Encoding::Inlined, 100, |it| {
        it.features = Features { quantifiers: true, ..Features::default() };
    });
}

#[test]
fn named() {
    keeps_its_promises(Encoding::Named, 60, |_| {});
}

#[test]
fn purified() {
    keeps_its_promises(Encoding::Purified, 100, quantified_arrays);
}

#[test]
fn bitwise() {
    keeps_its_promises(Encoding::Bitwise, 150, |it| it.features.bits = true);
}

#[test]
fn bounded() {
    keeps_its_promises(Encoding::Bounded(2), 80, |_| {});
    keeps_its_promises(Encoding::Bounded(5), 40, quantified_arrays);
}

/// It never claims to be exact, so it has no models to check.
#[test]
fn grounded() {
    let (mut solver, mut tally) = (Solver::start(), Tally::default());
    for mut it in generators(150).filter(|it| it.features.functions) {
        let (state, facts) = (it.state(), it.lemmas());
        let Some(formula) = formula(&mut it, &state, true) else { continue };
        let Some(trace) = it.meaning(&formula, &state) else { continue };
        let encoded = Encoding::Grounded.encode(&mut it.terms, formula.term, &facts);
        assert!(encoded.complete && !encoded.exact);
        let found = solver.is_satisfiable_at(&mut it.terms, &encoded, &trace.reads);
        assert_ne!(tally.note(found), Some(false), "seed {}: {formula}", it.seed);
    }
    tally.expect_percent(30);
}
