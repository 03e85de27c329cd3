//! The way to the workers, which do all running of tests, and the account of what it has cost.

use std::cell::Cell;
use std::sync::Arc;
use std::time::Duration;

use faultline_logic::{Context, Limits, Obligation, Outcome, Prover, Stopped, Undecided};
use faultline_runner::{Answer, Observation, Query, Tally, TestStatus};

use super::changes::Workbench;
use crate::Effort;

/// Steps bound an obligation, and the clock only backs them up. It allows for a machine that is
/// fifty times slower than usual.
const SLOWEST_STEPS_A_SECOND: u64 = 10_000_000;
/// Every test gets so many steps before any gets more.
const FIRST_STEPS: u64 = 2_000_000;
/// How many tests share an obligation.
const BATCH: usize = 16;

pub(super) struct Workers<'a> {
    prover: &'a dyn Prover,
    limits: Limits,
    pub effort: Cell<Effort>,
    /// The steps that variants have taken.
    pub spent: Cell<u64>,
    /// How many changed programs have been tested.
    pub tried: Cell<u64>,
}

impl<'a> Workers<'a> {
    pub fn new(prover: &'a dyn Prover, limits: Limits) -> Workers<'a> {
        Workers {
            prover,
            limits,
            effort: Cell::default(),
            spent: Cell::new(0),
            tried: Cell::new(0),
        }
    }

    pub fn charge(&self, steps: u64) {
        self.spent.set(self.spent.get().saturating_add(steps));
    }

    /// Tells the prover where the sites are, for its records.
    pub fn name_sites(&self, context: &Context, bench: &Workbench<'_>) {
        self.prover.name_holes(context.digest(), &|| {
            let ranges = bench.sites.iter().map(|site| bench.program.sources.range(site.span));
            ranges.map(|range| (range.file, range.line, range.column)).collect()
        });
    }

    /// Runs a context's program on its first `tests`. Each run comes with the steps that it was
    /// allowed: once a few have used up all `steps`, the other long ones are not given as many.
    pub fn run(
        &self,
        context: &Arc<Context>,
        tests: usize,
        steps: u64,
        is_studied: bool,
    ) -> Result<Vec<(Observation, u64)>, Stopped> {
        let (first, all) = (steps.min(FIRST_STEPS), Vec::from_iter(0..tests));
        let runs = self.run_batches(context, &all, BATCH, first, is_studied)?;
        let mut runs: Vec<_> = runs.into_iter().map(|run| (run, first)).collect();

        let is_endless = |run: &Observation| run.verdict.status == TestStatus::StepLimit;
        let long = all.into_iter().filter(|&test| first < steps && is_endless(&runs[test].0));
        let (mut long, mut at_once) = (long.collect::<Vec<_>>(), 1);
        // One endless run is enough to study. A reference gets the benefit of the doubt.
        let mut patience = if is_studied { 1 } else { 3 };
        while !long.is_empty() && patience > 0 {
            let next: Vec<usize> = long.drain(..at_once.min(long.len())).collect();
            at_once *= 2;
            for (&test, run) in
                next.iter().zip(self.run_batches(context, &next, 1, steps, is_studied)?)
            {
                if is_endless(&run) {
                    (patience, at_once) = (patience - 1, 1);
                }
                runs[test] = (run, steps);
            }
        }
        Ok(runs)
    }

    fn run_batches(
        &self,
        context: &Arc<Context>,
        tests: &[usize],
        size: usize,
        steps: u64,
        is_studied: bool,
    ) -> Result<Vec<Observation>, Stopped> {
        let query = |batch: &[usize]| Query::Run { tests: batch.to_vec(), steps, is_studied };
        let answers = self.ask(context, &tests.chunks(size).map(query).collect::<Vec<_>>())?;
        let mut all = Vec::new();
        for (batch, answer) in tests.chunks(size).zip(answers) {
            match answer {
                Ok(Answer::Ran(observations)) => all.extend(observations),
                _ if batch.len() > 1 => {
                    all.extend(self.run_batches(context, batch, 1, steps, is_studied)?)
                }
                Ok(_) => return Err(Stopped("a worker has answered another question".into())),
                Err(reason) => {
                    all.push(Observation::lost(format!("the run has no result: {reason}")))
                }
            }
        }
        Ok(all)
    }

    /// For each query, the tallies of the variants that were tried. One that is lost tried none.
    pub fn try_variants(
        &self,
        context: &Arc<Context>,
        queries: &[Query],
    ) -> Result<Vec<Vec<Vec<Tally>>>, Stopped> {
        let tallies = |(answer, query)| match answer {
            Ok(Answer::Tried { variants, steps, programs }) => {
                self.tried.set(self.tried.get() + programs);
                self.charge(steps);
                variants
            }
            _ => {
                self.charge(most_steps(query));
                Vec::new()
            }
        };
        Ok(self.ask(context, queries)?.into_iter().zip(queries).map(tallies).collect())
    }

    fn ask(
        &self,
        context: &Arc<Context>,
        queries: &[Query],
    ) -> Result<Vec<Result<Answer, Undecided>>, Stopped> {
        if queries.is_empty() {
            return Ok(Vec::new());
        }
        let obligation = |query: &Query| {
            let mut limits = self.limits;
            limits.time +=
                Duration::from_secs((most_steps(query) / SLOWEST_STEPS_A_SECOND).min(1 << 20));
            Obligation { context: context.clone(), query: query.encode(), limits }
        };
        let verdicts = self.prover.decide(queries.iter().map(obligation).collect())?;
        let mut effort = self.effort.get();
        for verdict in &verdicts {
            effort.obligations += 1;
            effort.cached += usize::from(verdict.cached);
            effort.solver_time += verdict.time;
        }
        self.effort.set(effort);
        let answers = verdicts.into_iter().map(|verdict| match verdict.outcome {
            Outcome::Answered(bytes) => Answer::decode(&bytes).map_err(Undecided::Rejected),
            Outcome::Undecided(reason) => Err(reason),
        });
        Ok(answers.collect())
    }
}

fn most_steps(query: &Query) -> u64 {
    match query {
        Query::Run { tests, steps, .. } => steps.saturating_mul(3 * tests.len() as u64),
        Query::Try { allowance, plan, .. } => allowance
            .saturating_add(plan.checks.iter().map(|it| it.limits.steps).max().unwrap_or(0)),
    }
}
