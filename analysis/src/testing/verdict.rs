//! Runs one test and judges it. This needs only the interpreter, and no source text.

use faultline_interpreter::{Ending, Error, Executable, Input, Limit, Limits, Outcome};
use faultline_ir::{FunctionId, Goal};

use super::compare::{Comparison, Difference};

/// `argv[0]`. It does not depend on where the sources lie.
const PROGRAM_NAME: &str = "program";

#[derive(Clone, Debug)]
pub struct TestCase {
    pub name: String,
    /// Those after the program's name.
    pub arguments: Vec<String>,
    pub input: Vec<u8>,
    pub expected: Vec<u8>,
}

#[derive(Clone, Debug, Default)]
pub struct TestOptions {
    pub comparison: Comparison,
    pub limits: Limits,
    /// An error fails a test even if its output is right.
    pub rte: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
#[derive(Clone, Debug)]
pub(crate) struct Verdict {
    pub status: TestStatus,
    pub difference: Option<Difference>,
    pub ending: Ending,
    pub errors: Vec<Error>,
    pub broken: Vec<Goal>,
    pub undecided: Vec<Goal>,
    pub steps: u64,
}

impl TestCase {
    pub(crate) fn run(
        &self,
        executable: &Executable,
        entry: FunctionId,
        options: &TestOptions,
    ) -> Verdict {
        let arguments =
            std::iter::once(PROGRAM_NAME).chain(self.arguments.iter().map(String::as_str));
        let arguments: Vec<Vec<u8>> = arguments.map(Into::into).collect();
        let input = Input { arguments: &arguments, stdin: &self.input };
        let Outcome { output, ending, errors, broken, undecided, steps, .. } =
            executable.run(entry, input, options.limits);

        // A run that was cut short may have been in the middle of its output.
        let is_judged = matches!(ending, Ending::Exited(_) | Ending::Exceeded(Limit::Output, _));
        let difference =
            is_judged.then(|| options.comparison.difference(&output, &self.expected)).flatten();
        let status = match ending {
            Ending::Exited(_) if difference.is_some() => TestStatus::WrongOutput,
            Ending::Exited(_) if !options.rte || errors.is_empty() && broken.is_empty() => {
                TestStatus::Passed
            }
            Ending::Exceeded(Limit::Output, _) => TestStatus::WrongOutput,
            Ending::Exceeded(Limit::Steps, _) => TestStatus::StepLimit,
            Ending::Unsupported(_) => TestStatus::Unsupported,
            Ending::Exited(_) | Ending::Crashed(_) | Ending::Exceeded(..) | Ending::Excluded(_) => {
                TestStatus::RunTimeError
            }
        };
        Verdict { status, difference, ending, errors, broken, undecided, steps }
    }
}
