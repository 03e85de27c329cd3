//! Tests as the specification: runs a program in the interpreter, judges its outputs, and says what
//! to change.

mod amounts;
mod baselines;
mod calls;
mod changes;
mod edits;
mod further;
mod localize;
mod locate;
mod plan;
mod rank;
mod search;
mod sites;
mod version;
mod waves;
mod workers;

use faultline_frontend::program::Program;
use faultline_frontend::{Note, Span};
use faultline_interpreter::Executable;
pub use faultline_interpreter::{Limit, Limits};
use faultline_ir::{FunctionId, Goal, Origin};
use faultline_logic::Stopped;
use faultline_runner::Verdict;
pub use faultline_runner::{
    Comparison, Difference, OutputLine, Pattern, Query, TAG, TestCase, TestOptions, TestStatus,
    with_line_feeds,
};

use crate::lower::{self, Origins};
use crate::parallel;
pub use amounts::{bytes_in, steps_in};
pub(crate) use calls::statement_changes;
pub use localize::{DEFAULT_BUDGET, Localization, Localizer, ReferenceRun, TestSummary};

pub const ENTRY: &str = "main";

/// What came of a program's tests. Spans point into its sources.
#[derive(Clone, Debug)]
pub struct TestFindings {
    /// The name in the definition of [`ENTRY`].
    pub entry: Span,
    /// One for each test, in their order.
    pub results: Vec<TestResult>,
    /// About the program, and about the annotations that some run could not evaluate.
    pub warnings: Vec<Note>,
    /// Present if the program was localized.
    pub localization: Option<Localization>,
}

impl TestFindings {
    /// The result that decides for all: the first failure, or else the first that is unsupported.
    pub fn worst(&self) -> Option<&TestResult> {
        let failure = self.results.iter().find(|it| it.status.is_failure());
        failure.or_else(|| self.results.iter().find(|it| it.status != TestStatus::Passed))
    }
}

#[derive(Clone, Debug)]
pub struct TestResult {
    pub status: TestStatus,
    pub difference: Option<Difference>,
    /// The undefined behaviour and the false annotations after which the run went on.
    pub errors: Vec<Note>,
    /// What cut the run short: a crash, a limit, or a construct that is not supported.
    pub stop: Option<Note>,
    pub limit: Option<Limit>,
    pub steps: u64,
}

/// The function that a run starts in.
pub fn entry(program: &Program) -> Option<FunctionId> {
    let functions = &program.typed().functions;
    let index = functions.iter().position(|it| it.name == ENTRY && it.body.is_some())?;
    Some(FunctionId(index as u32))
}

/// Runs up to `threads` tests at a time.
pub fn run_tests(
    program: &Program,
    entry: FunctionId,
    tests: &[TestCase],
    options: &TestOptions,
    threads: usize,
) -> Result<TestFindings, Stopped> {
    let (executable, origins) = parallel::deep(|| {
        let (core, origins) = lower::executable(program.typed());
        (Executable::new(&core, Default::default()), origins)
    })?;
    let verdicts = parallel::each_on(threads, tests, |it| Ok(it.run(&executable, entry, options)))?;

    let locator = Locator { origins: &origins, entry: program.typed()[entry].span };
    Ok(locator.findings(program, verdicts.into_iter().map(|it| (it, options.limits)).collect()))
}

/// Puts verdicts in the user's terms.
struct Locator<'a> {
    origins: &'a Origins,
    /// Stands in for a position that is not known.
    entry: Span,
}

impl Locator<'_> {
    /// Each verdict comes with the limits of its run.
    fn findings(&self, program: &Program, verdicts: Vec<(Verdict, Limits)>) -> TestFindings {
        let mut warnings = program.warnings.clone();
        for goal in verdicts.iter().flat_map(|(verdict, _)| &verdict.undecided) {
            let warning = self.note("a run could not evaluate this annotation".into(), goal.origin);
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
        let results = verdicts.into_iter().map(|(it, limits)| self.result(it, &limits)).collect();
        TestFindings { entry: self.entry, results, warnings, localization: None }
    }

    fn note(&self, message: String, origin: Origin) -> Note {
        Note {
            message,
            span: if origin == Origin::NONE { self.entry } else { self.origins.span(origin) },
        }
    }

    fn result(&self, verdict: Verdict, limits: &Limits) -> TestResult {
        use faultline_interpreter::Ending;
        let Verdict { status, difference, errors, broken, ending, steps, .. } = verdict;
        let (stop, limit) = match ending {
            Ending::Exited(_) => (None, None),
            Ending::Crashed(error) => (Some(self.note(error.message, error.origin)), None),
            Ending::Exceeded(limit, at) => {
                (Some(self.note(exceeded(limit, limits), at)), Some(limit))
            }
            Ending::Unsupported(note) => (Some(self.note(note.message, note.origin)), None),
            Ending::Excluded(at) => (Some(self.note(FALSE_ASSERTION.into(), at)), None),
        };
        let errors = errors.into_iter().map(|error| self.note(error.message, error.origin));
        // C's `assert` is both a goal and a crash.
        let broken = broken.iter().map(|goal| self.note(violated(goal), goal.origin));
        let broken = broken.filter(|goal| stop.as_ref().is_none_or(|stop| stop.span != goal.span));
        let errors = errors.chain(broken).filter(|error| Some(error) != stop.as_ref()).collect();
        TestResult { status, difference, errors, stop, limit, steps }
    }
}

const FALSE_ASSERTION: &str = "the assertion is false";

fn violated(goal: &Goal) -> String {
    use faultline_ir::GoalKind as Kind;
    let what = match goal.kind {
        Kind::Assert => FALSE_ASSERTION,
        Kind::Requires => "a call breaks this precondition",
        Kind::Ensures => "the postcondition is false",
        Kind::Exits => "the exit condition is false",
        Kind::Assigns => "a write lies outside this clause",
        Kind::LoopAssigns => "a write in the loop lies outside this clause",
        Kind::InvariantEstablished => "the invariant is false on entry",
        Kind::InvariantPreserved => "an iteration breaks the invariant",
        Kind::Variant => "the variant is negative or fails to decrease",
        Kind::Decreases => "the measure is negative or fails to decrease",
        Kind::Complete => "the behaviors leave a case out",
        Kind::Disjoint => "the behaviors overlap",
        _ => "this does not hold",
    };
    goal.name.as_ref().map_or(what.into(), |name| format!("{what} (`{name}`)"))
}

fn exceeded(limit: Limit, limits: &Limits) -> String {
    let size = |bytes: u64| match bytes.trailing_zeros() {
        20.. => format!("{} MiB", bytes >> 20),
        10.. => format!("{} KiB", bytes >> 10),
        _ => format!("{bytes} bytes"),
    };
    match limit {
        Limit::Steps => format!("the run exceeds the limit of {} steps", limits.steps),
        Limit::Memory => format!("the run exceeds the memory limit of {}", size(limits.memory)),
        Limit::Stack => format!("the stack overflows its limit of {}", size(limits.stack)),
        Limit::Output => format!("the output exceeds its limit of {}", size(limits.output)),
    }
}
