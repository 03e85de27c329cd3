//! The results of `verify --tests` and `localize --tests`.

mod diagnoses;
pub(super) mod json;
mod lines;
pub(super) mod text;

use faultline_analysis::testing::{Limit, TestCase, TestResult, TestStatus};
use faultline_coordinator::Tested;
use faultline_frontend::Note;

use super::messages::{Message, Rule, Severity, UNSUPPORTED, WARNING};
use super::wording::quote;
use crate::terminal::count;

const WRONG_OUTPUT: Rule = Rule("wrong_output", "a test's output is not the expected one");
const RUN_TIME_ERROR: Rule =
    Rule("run_time_error", "a run has undefined behaviour, breaks an annotation, or aborts");
const STEP_LIMIT: Rule = Rule("step_limit", "a run does not end within its steps");

pub(super) fn results(tested: &Tested) -> impl Iterator<Item = (&TestCase, &TestResult)> {
    tested.tests.iter().zip(&tested.findings.results)
}

/// Each position at which a test that passes has an error, with the first message and the tests.
pub(super) fn tolerated(tested: &Tested) -> Vec<(&Note, Vec<&str>)> {
    let mut all: Vec<(&Note, Vec<&str>)> = Vec::new();
    for (test, result) in results(tested).filter(|it| it.1.status == TestStatus::Passed) {
        for error in &result.errors {
            match all.iter_mut().find(|known| known.0.span == error.span) {
                Some((_, names)) if names.last() == Some(&&*test.name) => {}
                Some((_, names)) => names.push(&test.name),
                None => all.push((error, vec![&test.name])),
            }
        }
    }
    all
}

/// As the flag that sets it has it after `--max-`.
fn limit_name(limit: Limit) -> &'static str {
    match limit {
        Limit::Steps => "steps",
        Limit::Memory => "memory",
        Limit::Stack => "stack",
        Limit::Output => "output",
    }
}

fn headline(test: &TestCase, result: &TestResult) -> String {
    let what = match result.status {
        TestStatus::Passed => "passes",
        TestStatus::WrongOutput if result.limit.is_some() => "prints too much",
        TestStatus::WrongOutput => "gives the wrong output",
        TestStatus::RunTimeError if result.stop.is_some() => "ends in a run-time error",
        TestStatus::RunTimeError => "gives the right output, but has a run-time error",
        TestStatus::StepLimit => "reaches the step limit",
        TestStatus::Unsupported => "cannot be run",
    };
    format!("test {} {what}", quote(&test.name))
}

fn despite(names: &[&str]) -> String {
    let first = quote(names[0]);
    match names.len() - 1 {
        0 => format!("test {first} passes despite this"),
        others => format!("test {first} and {} pass despite this", count(others, "other")),
    }
}

pub(super) fn messages(tested: &Tested) -> Vec<Message<'_>> {
    let message = |severity, rule, span, text| {
        Message::new(&tested.program.sources, severity, rule, span, text)
    };
    let mut all = Vec::new();
    for (test, result) in results(tested) {
        let (severity, rule) = match result.status {
            TestStatus::Passed => continue,
            TestStatus::WrongOutput => (Severity::Error, WRONG_OUTPUT),
            TestStatus::RunTimeError => (Severity::Error, RUN_TIME_ERROR),
            TestStatus::StepLimit => (Severity::Error, STEP_LIMIT),
            TestStatus::Unsupported => (Severity::Warning, UNSUPPORTED),
        };
        let mut notes = result.stop.iter().chain(&result.errors);
        let cause =
            (result.stop.is_some() || result.difference.is_none()).then(|| notes.next()).flatten();
        let details = cause.map(|it| it.message.clone()).into_iter();
        let details: Vec<_> =
            details.chain(result.difference.as_ref().map(lines::sentence)).collect();
        let text = format!("{}: {}", headline(test, result), details.join("; "));
        let mut failure =
            message(severity, rule, cause.map_or(tested.findings.entry, |it| it.span), text);
        failure.related.extend(notes.map(|note| (note.span, note.message.clone())));
        all.push(failure);
    }
    all.extend(diagnoses::messages(tested));
    for (error, names) in tolerated(tested) {
        let text = format!("{}; {}", error.message, despite(&names));
        all.push(message(Severity::Warning, RUN_TIME_ERROR, error.span, text));
    }
    for note in &tested.findings.warnings {
        all.push(message(Severity::Warning, WARNING, note.span, note.message.clone()));
    }
    all
}
