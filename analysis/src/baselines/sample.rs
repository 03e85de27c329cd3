//! Inputs from the precondition: some from the solver to cover the branches, and more by a seeded
//! random walk from those.

use std::collections::BTreeSet;

use faultline_frontend::typed::{ExprKind, FunctionId};
use faultline_logic::{Cell, Stopped, Term};

use super::Baseline;
use super::runs::{Runs, Test};
use crate::random::Random;
use crate::walk;

/// How many outcomes of conditions the solver is asked to reach.
const BRANCHES: usize = 64;
const TESTS: usize = 200;
const STEPS: usize = 2000;

/// A failing input for each branch that one takes, and likewise passing ones, as far as the method
/// has a use for them.
pub(super) fn covering(runs: &mut Runs<'_>, baseline: Baseline) -> Result<Vec<Test>, Stopped> {
    let (sides, branches) = match baseline {
        Baseline::MaxSat => (1, 0),
        Baseline::FixedInputs => (1, BRANCHES),
        _ => (2, BRANCHES),
    };
    let targets: Vec<Term> =
        [Term::TRUE].iter().chain(runs.branches.iter().take(branches)).copied().collect();
    let mut tests: Vec<Test> = Vec::new();
    for (fails, outcome) in
        [(true, runs.outcomes.fails), (false, runs.outcomes.passes)].into_iter().take(sides)
    {
        for &target in &targets {
            if tests.iter().any(|test| test.fails == fails && runs.holds(&test.input, target)) {
                continue;
            }
            let wanted = runs.terms.and(outcome, target);
            match runs.example(wanted)? {
                Some(input) => tests.extend(runs.run(&input, Some(fails))),
                None if target == Term::TRUE => break,
                None => {}
            }
        }
    }
    Ok(tests)
}

/// Changes a few values of an earlier test, and keeps the result if the precondition admits it.
pub(super) fn walk(runs: &mut Runs<'_>, tests: &mut Vec<Test>, suspects: &[FunctionId], seed: u64) {
    let program = runs.analysis.program;
    let bodies = suspects.iter().filter_map(|&id| walk::body(program, id));
    let constants = bodies.flat_map(walk::expressions).filter_map(|expr| match expr.kind {
        ExprKind::Constant(value) => Some(value),
        _ => None,
    });
    let constants = Vec::from_iter(constants.chain([0]).collect::<BTreeSet<_>>());
    let mut random = Random::new(seed, "inputs");
    let mut seen: BTreeSet<Vec<Cell>> = tests.iter().map(|test| test.input.clone()).collect();
    for _ in 0..STEPS {
        if !(1..TESTS).contains(&tests.len()) {
            break;
        }
        let mut input = tests[random.below(tests.len())].input.clone();
        if input.is_empty() {
            break;
        }
        for _ in 0..=random.below(3) {
            let at = random.below(input.len());
            let near = match random.below(4) {
                0 => input[at].value,
                1 => input[random.below(input.len())].value,
                2 => constants[random.below(constants.len())],
                _ => random.below(10) as i128 - 2,
            };
            input[at].value = near.saturating_add(random.below(3) as i128 - 1);
        }
        tests.extend(runs.run(&input, None).filter(|test| seen.insert(test.input.clone())));
    }
}
