//! Which sites are locations: for every failing test, some values there give the expected output.
//!
//! The values are found by trial, so a site that is not found may still be a location.

use std::sync::Arc;

use faultline_logic::{Context, Stopped};
use faultline_runner::{Aim, Plan, Query, Role, Variant};

use super::changes::{Workbench, probes};
use super::workers::Workers;

/// Asks one obligation for each site that all failing tests execute, about the first `tests` of them.
pub(super) fn locations(
    workers: &Workers,
    bench: &Workbench,
    context: &Arc<Context>,
    plan: &Plan,
    tests: usize,
    steps: u64,
) -> Result<Vec<usize>, Stopped> {
    workers.name_sites(context, bench);
    let mut plan = plan.clone();
    plan.checks.retain(|check| check.role == Role::Failing);
    plan.checks.truncate(tests);
    let executes = |&at: &usize| {
        let mut runs = bench.failures.iter().take(tests);
        runs.all(|(_, run)| run.covered.binary_search(&bench.sites[at].region).is_ok())
    };
    let mut sites: Vec<usize> = bench.suspects().into_iter().filter(executes).collect();
    let shortest = bench.failures.first().map_or(0, |it| it.1.verdict.steps);
    let shortest = plan.checks.first().map_or(0, |it| it.limits.steps.min(shortest));
    sites.truncate((steps / (4 * shortest).max(1)) as usize);
    let allowance = steps / sites.len().max(1) as u64;
    let query = |&at: &usize| {
        let variants = probes(bench, &bench.sites[at]).into_iter();
        let variants = variants.map(|(patch, hole)| Variant::Patched(patch, Some(hole))).collect();
        Query::Try {
            aim: Aim::Locate,
            site: Some(at),
            plan: plan.clone(),
            ingredients: Vec::new(),
            variants,
            allowance,
        }
    };
    let answers = workers.try_variants(context, &sites.iter().map(query).collect::<Vec<_>>())?;
    let found = sites
        .into_iter()
        .zip(answers)
        .filter(|it| it.1.iter().flatten().any(|it| it.is_flawless()));
    Ok(found.map(|it| it.0).collect())
}
