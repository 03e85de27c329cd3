//! A program with what it does on each test: the user's, or one that some changes have led to.

use std::sync::Arc;

use faultline_frontend::typed::{FunctionId, Program};
use faultline_logic::{Context, Stopped};
use faultline_runner::{Observation, Subject, TestCase, TestOptions};

use super::workers::Workers;
use crate::lower::Patchable;

pub(super) struct Version {
    pub program: Arc<Program>,
    pub context: Arc<Context>,
    /// One for each test that was run, with the steps that it was allowed.
    pub runs: Vec<(Observation, u64)>,
}

/// The tests of a version.
#[derive(Clone, Copy)]
pub(super) struct Suite<'a> {
    /// The user's come first. The others are only for variants.
    pub tests: &'a [TestCase],
    pub given: usize,
    pub options: &'a TestOptions,
}

pub(super) fn context(
    program: &Program,
    entry: FunctionId,
    tests: &[TestCase],
    options: &TestOptions,
) -> Arc<Context> {
    let (program, tests) = (Patchable::new(program).core, tests.to_vec());
    Context::new(Subject { program, entry, tests, options: options.clone() }.encode())
}

impl Version {
    pub fn observe(
        workers: &Workers,
        program: Arc<Program>,
        entry: FunctionId,
        suite: Suite,
        steps: u64,
    ) -> Result<Version, Stopped> {
        let context = context(&program, entry, suite.tests, suite.options);
        let runs = workers.run(&context, suite.given, steps, true)?;
        Ok(Version { program, context, runs })
    }

    pub fn observations(&self) -> impl Iterator<Item = &Observation> + Clone {
        self.runs.iter().map(|run| &run.0)
    }

    pub fn steps(&self) -> u64 {
        self.observations().map(|run| run.verdict.steps).sum()
    }
}
