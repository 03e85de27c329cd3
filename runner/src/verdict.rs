//! Runs one test and judges it. This needs only the interpreter, and no source text.

use std::hash::BuildHasher;

use faultline_interpreter::{Ending, Error, Executable, Input, Limit, Limits, Oracle, Outcome};
use faultline_ir::{FunctionId, Goal, Scenario};
use serde::{Deserialize, Serialize};

use crate::{Behaviour, Comparison, Difference};

/// `argv[0]`. It does not depend on where the sources lie.
const PROGRAM_NAME: &str = "program";

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct TestCase {
    pub name: String,
    /// Those after the program's name.
    pub arguments: Vec<String>,
    pub input: Vec<u8>,
    pub expected: Vec<u8>,
    /// The state in which the entry is called, if it is not run as `main`.
    pub call: Option<Scenario>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct TestOptions {
    pub comparison: Comparison,
    pub limits: Limits,
    /// An error fails a test even if its output is right.
    pub rte: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum TestStatus {
    Passed,
    WrongOutput,
    RunTimeError,
    StepLimit,
    Unsupported,
}

impl TestStatus {
    /// A stable name for scripts.
    pub fn name(self) -> &'static str {
        match self {
            TestStatus::Passed => "passed",
            TestStatus::WrongOutput => "wrong_output",
            TestStatus::RunTimeError => "run_time_error",
            TestStatus::StepLimit => "step_limit",
            TestStatus::Unsupported => "unsupported",
        }
    }

    /// A test that could not be run has neither passed nor failed.
    pub fn is_failure(self) -> bool {
        !matches!(self, TestStatus::Passed | TestStatus::Unsupported)
    }
}

/// A run's [`Outcome`], with a status in place of its output.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Verdict {
    pub status: TestStatus,
    pub difference: Option<Difference>,
    pub ending: Ending,
    pub errors: Vec<Error>,
    pub broken: Vec<Goal>,
    pub undecided: Vec<Goal>,
    pub steps: u64,
}

impl TestCase {
    pub fn run(
        &self,
        executable: &Executable,
        entry: FunctionId,
        options: &TestOptions,
    ) -> Verdict {
        self.verdict(self.execute(executable, entry, options.limits, None), options)
    }

    pub(crate) fn execute(
        &self,
        executable: &Executable,
        entry: FunctionId,
        limits: Limits,
        oracle: Option<Oracle>,
    ) -> Outcome {
        if let Some(scenario) = &self.call {
            return executable.replay_with(entry, scenario, limits, oracle);
        }
        let arguments =
            std::iter::once(PROGRAM_NAME).chain(self.arguments.iter().map(String::as_str));
        let arguments: Vec<Vec<u8>> = arguments.map(Into::into).collect();
        let input = Input { arguments: &arguments, stdin: &self.input };
        executable.run_with(entry, input, limits, oracle)
    }

    pub(crate) fn status(&self, outcome: &Outcome, options: &TestOptions) -> TestStatus {
        let is_clean = outcome.errors.is_empty() && outcome.broken.is_empty();
        match outcome.ending {
            Ending::Exited(_) if !options.comparison.agree(&outcome.output, &self.expected) => {
                TestStatus::WrongOutput
            }
            Ending::Exited(_) if !options.rte || is_clean => TestStatus::Passed,
            Ending::Exceeded(Limit::Output, _) => TestStatus::WrongOutput,
            Ending::Exceeded(Limit::Steps, _) => TestStatus::StepLimit,
            Ending::Unsupported(_) => TestStatus::Unsupported,
            Ending::Exited(_) | Ending::Crashed(_) | Ending::Exceeded(..) | Ending::Excluded(_) => {
                TestStatus::RunTimeError
            }
        }
    }

    pub(crate) fn verdict(&self, outcome: Outcome, options: &TestOptions) -> Verdict {
        let status = self.status(&outcome, options);
        let Outcome { output, ending, errors, broken, undecided, steps, .. } = outcome;
        // A run that was cut short may have been in the middle of its output.
        let difference = (status == TestStatus::WrongOutput)
            .then(|| options.comparison.difference(&output, &self.expected));
        Verdict {
            status,
            difference: difference.flatten(),
            ending,
            errors,
            broken,
            undecided,
            steps,
        }
    }

    pub(crate) fn behaviour(
        &self,
        outcome: &Outcome,
        status: TestStatus,
        options: &TestOptions,
    ) -> Behaviour {
        let ends = matches!(outcome.ending, Ending::Exited(_));
        let output = if ends { &outcome.output[..] } else { &[] };
        let distance = ends.then(|| match output.len() > 4 * self.expected.len() + 1024 {
            true => output.len() as u32,
            false => options.comparison.distance(output, &self.expected) as u32,
        });
        Behaviour {
            digest: rustc_hash::FxBuildHasher.hash_one((status.name(), output)),
            distance: distance.unwrap_or(u32::MAX),
            errors: (outcome.errors.len() + outcome.broken.len()) as u32,
        }
    }
}
