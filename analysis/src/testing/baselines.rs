//! Published localization methods, on the same runs as Faultline's own.

use std::collections::BTreeMap;

use faultline_frontend::Span;
use faultline_logic::Stopped;
use faultline_runner::{Aim, Role, Space, Tally};

use super::changes::{Change, Stage, Workbench};
use super::locate::locations;
use super::plan::Plans;
use super::rank::diagnosis;
use super::version::Version;
use super::waves::Waves;
use super::workers::Workers;
use crate::baselines::{Spectrum, line_of};
use crate::{Baseline, Diagnosis};

/// The failing tests that `fixed-inputs` has to mend.
const FIXED_INPUTS: usize = 8;
/// Of the values for a constant, or the offsets for an operand.
const TERMS: usize = 4;
/// The changes that are the usual mutation operators.
const OPERATORS: [&str; 6] = [
    "another operator",
    "an operator less",
    "a negation",
    "a statement less",
    "another constant",
    "an offset",
];

pub(super) fn diagnoses(
    baseline: Baseline,
    workers: &Workers,
    bench: &Workbench,
    version: &Version,
    plans: &Plans,
    budget: u64,
) -> Result<Vec<Diagnosis>, Stopped> {
    let line = |site: usize| line_of(bench.program, bench.sites[site].span);
    let unranked = |tests, reason: &str| {
        let found = locations(workers, bench, &version.context, &plans.mutation, tests, budget)?;
        let lines = found.into_iter().map(|site| (line(site), 1.0)).collect();
        Ok(by_score(lines, &|_| reason.into()))
    };
    match baseline {
        Baseline::FixedInputs => unranked(FIXED_INPUTS, "other values here mend the failing tests"),
        Baseline::MaxSat => unranked(1, "other values here mend one failing test"),
        Baseline::Metallaxis | Baseline::Muse => {
            let mutants = mutants(workers, bench, version, plans, budget)?;
            let mut lines: BTreeMap<Span, Vec<&Tally>> =
                bench.suspects().into_iter().map(|at| (line(at), Vec::new())).collect();
            mutants
                .iter()
                .for_each(|(site, tally)| lines.entry(line(*site)).or_default().push(tally));
            let failing = bench.failures.len() as f64;
            let [fixed, broken] =
                [|it: &Tally| it.fixed, |it: &Tally| it.broken].map(|count: fn(&Tally) -> u32| {
                    mutants.iter().map(|it| f64::from(count(&it.1))).sum::<f64>()
                });
            let score = |tallies: Vec<&Tally>| match baseline {
                Baseline::Metallaxis => {
                    tallies.into_iter().map(|it| metallaxis(it, failing)).fold(0.0, f64::max)
                }
                // MUSE weighs what is broken so that it adds up to what is fixed.
                _ => {
                    let each = tallies.iter().map(|it| {
                        f64::from(it.fixed) - fixed / broken.max(1.0) * f64::from(it.broken)
                    });
                    each.sum::<f64>() / failing / tallies.len().max(1) as f64 + 0.0
                }
            };
            let scores = lines.into_iter().map(|(line, tallies)| (line, score(tallies))).collect();
            Ok(by_score(scores, &|score| format!("score {score:.3}")))
        }
        _ => {
            let mut regions: BTreeMap<Span, Vec<_>> = BTreeMap::new();
            (0..bench.sites.len())
                .for_each(|at| regions.entry(line(at)).or_default().push(bench.sites[at].region));
            let covers = |test: usize| {
                let covered = &version.runs[test].0.covered;
                regions
                    .values()
                    .map(|all| all.iter().any(|it| covered.binary_search(it).is_ok()))
                    .collect()
            };
            let tests = [Role::Failing, Role::Passing]
                .map(|role| plans.tests(role).map(move |test| (role == Role::Failing, test)));
            let runs: Vec<_> =
                tests.into_iter().flatten().map(|(fails, test)| (fails, covers(test))).collect();
            Ok(Spectrum::new(regions.keys().copied(), &runs).diagnoses(baseline))
        }
    }
}

/// Ochiai's score, with the tests whose result a mutant changes for those that execute it.
fn metallaxis(tally: &Tally, failing: f64) -> f64 {
    let [killers, passing] = tally.changed.map(f64::from);
    killers / (failing * (killers + passing)).sqrt().max(1.0)
}

/// Each with its site. All tests are run on it.
fn mutants(
    workers: &Workers,
    bench: &Workbench,
    version: &Version,
    plans: &Plans,
    budget: u64,
) -> Result<Vec<(usize, Tally)>, Stopped> {
    let mut changes: Vec<Change> = bench.changes(Stage::Edits);
    changes.retain(|it| it.site.is_some() && OPERATORS.contains(&it.what));
    for blank in changes.iter_mut().filter_map(|it| it.blank.as_mut()) {
        if let Space::Listed(terms) = &mut blank.hole.space {
            terms.truncate(TERMS);
        }
    }
    let mut waves =
        Waves::new(workers, bench, &version.context, &plans.mutation, Aim::Mutate, budget);
    let (mut rest, mut all) = (&changes[..], Vec::new());
    while let Some(tried) = waves.next(&mut rest, &|_| None)? {
        all.extend(tried.into_iter().filter_map(|(change, tally)| Some((change.site?, tally))));
    }
    Ok(all)
}

fn by_score(lines: BTreeMap<Span, f64>, reason: &dyn Fn(f64) -> String) -> Vec<Diagnosis> {
    let mut lines = Vec::from_iter(lines);
    lines.sort_by(|a, b| b.1.total_cmp(&a.1));
    let ties = lines.chunk_by(|a, b| a.1 == b.1).enumerate();
    ties.flat_map(|(group, tied)| {
        tied.iter().map(move |it| diagnosis(vec![it.0], group, reason(it.1)))
    })
    .collect()
}
