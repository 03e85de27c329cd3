//! A built-in method on a version that is specified by tests.

use faultline_analysis::testing::{Localizer, TestCase, TestStatus, TestSummary};
use faultline_analysis::{Baseline, Options, Reloader};
use faultline_logic::Stopped;

use super::{Task, ToolOutput};
use crate::check::{Analysed, FromInput, ReadTest, complete, require_matches};
use crate::suite::TestSets;

pub(super) fn run(
    baseline: Option<Baseline>,
    options: &Options,
    task: &Task,
    sets: &TestSets,
) -> Result<ToolOutput, Stopped> {
    if baseline == Some(Baseline::Hvc14) {
        return Ok(ToolOutput::Error("`hvc14` needs contracts, and this version has tests".into()));
    }
    let (settings, reloader) = (&task.version.testing, &FromInput(&task.subject.input));
    let testing =
        &faultline_analysis::testing::TestOptions { rte: options.rte, ..settings.options.clone() };
    let localizer =
        Localizer { prover: task.prover, reloader, options, testing, budget: settings.budget };
    // Public sets have tests that were cut short, and tasks with several right answers.
    let sound = |read: &[ReadTest]| -> Result<Vec<TestCase>, Stopped> {
        let (tests, doubted) =
            complete(&localizer, sets.reference.as_deref().filter(|_| !read.is_empty()), read)?;
        Ok((0..).zip(tests).filter(|it| !doubted.contains(&it.0)).map(|it| it.1).collect())
    };
    let (tests, held_out) = (sound(&sets.given)?, sound(&sets.held_out)?);
    if let Err(error) = require_matches(&tests, testing) {
        return Ok(ToolOutput::Error(error.to_string()));
    }
    let reference =
        sets.reference.as_deref().filter(|_| settings.uses_reference && baseline.is_none());
    let tested = localizer.localize(&sets.program, &tests, reference, baseline)?;

    let repair = tested.first_repair().filter(|_| !held_out.is_empty());
    let repaired = repair.and_then(|it| reloader.reload(&sets.program, &it.edits).ok());
    let runs = repaired.map(|program| localizer.run(&program, &held_out)).transpose()?;
    let summary = TestSummary {
        all_pass: tested.worst().is_none(),
        set_aside: sets.given.len() + sets.held_out.len() - tests.len() - held_out.len(),
        passes_held_out: (!held_out.is_empty()).then(|| {
            runs.is_some_and(|runs| runs.iter().all(|run| run.status == TestStatus::Passed))
        }),
    };
    let findings = tested.as_findings(&sets.program, summary);
    Ok(ToolOutput::Findings(vec![Analysed { program: sets.program.clone(), findings }]))
}
