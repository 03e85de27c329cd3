//! Localizes and repairs a program from its tests. All runs are obligations for workers.

use faultline_frontend::program::Program;
use faultline_interpreter::{Ending, Limits};
use faultline_ir::FunctionId;
use faultline_logic::{Prover, Stopped};
use faultline_runner::{Observation, Role, TestCase, TestOptions, TestStatus};

use super::changes::Workbench;
use super::plan::{Plans, Tolerance};
use super::search::{Found, Search};
use super::version::{Suite, Version, context};
use super::workers::Workers;
use super::{ENTRY, Locator, TestFindings, baselines, entry, further, locate, rank};
use crate::{
    Baseline, Depth, Diagnosis, Effort, Findings, FunctionFinding, Options, Reloader, Repair,
    Status, parallel,
};

pub const DEFAULT_BUDGET: u64 = 6_000_000_000;
/// The failing tests that a location has to mend, and the share of the budget for finding out.
const LOCATED_TESTS: usize = 3;
const LOCATING_SHARE: u64 = 12;
const MOST_FURTHER_INPUTS: usize = 100;
/// Where all outputs are right, only a small change may answer an error.
const DEAREST_FOR_ERRORS: u32 = 18;

/// What to change, in a program that fails a test or else has errors in its runs.
#[derive(Clone, Debug, Default)]
pub struct Localization {
    /// Best first.
    pub diagnoses: Vec<Diagnosis>,
    /// The statements and conditions that a failing test executes.
    pub candidates: usize,
    /// The budget ran out before all changes were tried.
    pub is_cut_short: bool,
    /// How many changed programs were tested.
    pub changes_tried: u64,
    /// How many inputs were derived for the reference.
    pub further_inputs: usize,
    pub effort: Effort,
}

/// What a sweep records of a version's tests.
#[derive(Clone, Copy, Debug)]
pub struct TestSummary {
    pub all_pass: bool,
    /// The tests that the reference fails.
    pub set_aside: usize,
    /// Whether there is a repair, and the first passes the held-out tests. Nothing if there are none.
    pub passes_held_out: Option<bool>,
}

/// What a program does on one test.
#[derive(Clone, Debug)]
pub struct ReferenceRun {
    pub status: TestStatus,
    /// Nothing if the run does not end by itself.
    pub output: Option<Vec<u8>>,
}

#[derive(Clone, Copy)]
pub struct Localizer<'a> {
    pub prover: &'a dyn Prover,
    pub reloader: &'a dyn Reloader,
    /// For the depth, and the limits of an obligation.
    pub options: &'a Options,
    pub testing: &'a TestOptions,
    /// The steps that variants of the program may take in all.
    pub budget: u64,
}

impl Localizer<'_> {
    /// Runs a program as it is.
    pub fn run(&self, program: &Program, tests: &[TestCase]) -> Result<Vec<ReferenceRun>, Stopped> {
        let runs = parallel::deep(|| {
            self.observe(
                &Workers::new(self.prover, self.options.limits),
                program,
                tests,
                self.testing.limits.steps,
            )
        })??;
        let run = |run: Observation| {
            let ends = matches!(run.verdict.ending, Ending::Exited(_));
            ReferenceRun { status: run.verdict.status, output: ends.then_some(run.output) }
        };
        Ok(runs.into_iter().map(run).collect())
    }

    /// With a published method in the place of Faultline's, if there is a `baseline`.
    pub fn localize(
        &self,
        program: &Program,
        tests: &[TestCase],
        reference: Option<&Program>,
        baseline: Option<Baseline>,
    ) -> Result<TestFindings, Stopped> {
        parallel::deep(|| self.work(program, tests, reference, baseline))?
    }

    fn work(
        &self,
        program: &Program,
        given: &[TestCase],
        reference: Option<&Program>,
        baseline: Option<Baseline>,
    ) -> Result<TestFindings, Stopped> {
        let (workers, main) = (&Workers::new(self.prover, self.options.limits), main(program)?);
        let further = reference.map(|it| self.further_tests(workers, it, given)).transpose()?;
        let tests = &[given, &further.unwrap_or_default()].concat();
        let suite = Suite { tests, given: given.len(), options: self.testing };
        let version = &Version::observe(
            workers,
            program.typed().clone(),
            main,
            suite,
            self.testing.limits.steps,
        )?;

        let fails = version.observations().any(|run| run.verdict.status.is_failure());
        let tolerance = &if fails || baseline.is_some() {
            Tolerance::of(version)
        } else {
            Tolerance::default()
        };
        let plans = &Plans::new(version, suite, tolerance);
        let reference = reference.map(|it| &**it.typed());
        let bench = &Workbench::new(version, tests, plans, reference);
        let mut localization = Localization {
            candidates: bench.sites.iter().filter(|site| site.failing > 0).count(),
            further_inputs: tests.len() - given.len(),
            ..Localization::default()
        };
        // The other half is for confirming repairs.
        let (budget, reloader) = (self.budget.div_ceil(2), self.reloader);
        match baseline {
            _ if plans.tests(Role::Failing).next().is_none() => {}
            Some(baseline) => {
                localization.diagnoses =
                    baselines::diagnoses(baseline, workers, bench, version, plans, budget)?;
            }
            None => {
                let steps = budget / LOCATING_SHARE;
                let locations = locate::locations(
                    workers,
                    bench,
                    &version.context,
                    &plans.search,
                    LOCATED_TESTS,
                    steps,
                )?;
                let dearest = if fails { u32::MAX } else { DEAREST_FOR_ERRORS };
                let search = Search {
                    workers,
                    reloader,
                    loaded: program,
                    original: version,
                    plans,
                    suite,
                    tolerance,
                    reference,
                    budget,
                    dearest,
                };
                let found = if self.options.depth == Depth::Repair {
                    search.run()?
                } else {
                    Found::default()
                };
                let run = version.observations().filter(|it| tolerance.role(it).is_some()).count();
                localization.diagnoses = rank::diagnoses(bench, &locations, &found, run);
                // Where every output is right, the errors say all that there is to say of a line.
                localization.diagnoses.retain(|it| fails || !it.repairs.is_empty());
                localization.is_cut_short = found.is_cut_short;
            }
        }
        (localization.effort, localization.changes_tried) =
            (workers.effort.get(), workers.tried.get());

        let locator =
            Locator { origins: &bench.code.lowered.origins, entry: program.typed()[main].span };
        let verdicts = version.runs.iter().map(|(run, steps)| {
            (run.verdict.clone(), Limits { steps: *steps, ..self.testing.limits })
        });
        Ok(TestFindings {
            localization: Some(localization),
            ..locator.findings(program, verdicts.collect())
        })
    }

    fn observe(
        &self,
        workers: &Workers,
        program: &Program,
        tests: &[TestCase],
        steps: u64,
    ) -> Result<Vec<Observation>, Stopped> {
        let context = context(program.typed(), main(program)?, tests, self.testing);
        Ok(workers.run(&context, tests.len(), steps, false)?.into_iter().map(|run| run.0).collect())
    }

    /// The derived inputs on which a reference runs as cleanly and about as long as on the tests.
    fn further_tests(
        &self,
        workers: &Workers,
        reference: &Program,
        given: &[TestCase],
    ) -> Result<Vec<TestCase>, Stopped> {
        let steps = self.testing.limits.steps.min(self.budget.div_ceil(1000));
        let usual = self.observe(workers, reference, given, steps)?;
        let errors = usual.iter().map(|run| run.behaviour.errors).min().unwrap_or(0);
        let inputs = further::inputs(given);
        let runs = self.observe(workers, reference, &inputs, steps.min(500_000))?;
        let clean = inputs.into_iter().zip(runs).filter(|(_, run)| {
            matches!(run.verdict.ending, Ending::Exited(_)) && run.behaviour.errors <= errors
        });
        Ok(clean
            .map(|(test, run)| TestCase { expected: run.output, ..test })
            .take(MOST_FURTHER_INPUTS)
            .collect())
    }
}

fn main(program: &Program) -> Result<FunctionId, Stopped> {
    entry(program).ok_or_else(|| Stopped(format!("no function `{ENTRY}` is defined")))
}

impl TestFindings {
    pub fn first_repair(&self) -> Option<&Repair> {
        self.localization.as_ref()?.diagnoses.first()?.repairs.first()
    }

    /// In the form that contracts give, with the entry as the one function. Tests prove nothing, so
    /// it is unknown if they all pass.
    pub fn as_findings(&self, program: &Program, summary: TestSummary) -> Findings {
        let Localization { diagnoses, candidates, effort, .. } =
            self.localization.clone().unwrap_or_default();
        // A repair of errors that fail no test is none of a fault.
        let diagnoses = if summary.all_pass { Vec::new() } else { diagnoses };
        let (status, unsupported) = match self.worst() {
            None => (Status::Unknown, None),
            Some(result) if result.status.is_failure() => (Status::Failed, None),
            Some(result) => (Status::Unsupported, result.stop.clone()),
        };
        let function = |id: FunctionId| FunctionFinding {
            status,
            unsupported,
            candidates,
            diagnoses,
            ..FunctionFinding::new(&program.typed()[id])
        };
        Findings {
            functions: Vec::from_iter(entry(program).map(function)),
            effort,
            tests: Some(summary),
            ..Findings::default()
        }
    }
}
