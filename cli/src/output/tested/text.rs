//! Each test that does not pass, with its first wrong line and its errors, in the manner of rustc.

use std::collections::HashSet;
use std::io::{self, Write};

use annotate_snippets::{AnnotationKind, Group, Level};
use faultline_analysis::testing::{TestCase, TestResult, TestStatus};
use faultline_coordinator::Tested;
use faultline_frontend::{Sources, Span};

use super::{despite, diagnoses, headline, limit_name, lines, results, tolerated};
use crate::output::excerpts::{Mark, excerpts};
use crate::output::text::{MOST_MARKS, footer, left_out, note};
use crate::terminal::{count, printable, render};

pub fn write(tested: &Tested, out: &mut dyn Write) -> io::Result<()> {
    let sources = &tested.program.sources;
    let mut emit = |group: Group| writeln!(out, "{}\n", render(&[group]));
    for warning in &tested.findings.warnings {
        emit(note(sources, Level::WARNING, warning))?;
    }
    for (error, names) in tolerated(tested) {
        let help = format!("{}; `--rte` makes it a failure", despite(&names));
        emit(note(sources, Level::WARNING, error).element(footer("note", help)))?;
    }
    let mut shown = HashSet::new();
    let mut failures: Vec<_> =
        results(tested).filter(|it| it.1.status != TestStatus::Passed).collect();
    if tested.findings.localization.is_some() {
        // The smallest of each kind is enough to follow the diagnoses.
        failures.sort_by_key(|(test, result)| (result.status.name(), test.input.len()));
        failures.dedup_by_key(|it| it.1.status);
    }
    for (test, result) in failures {
        emit(failure(sources, test, result, &mut shown))?;
    }
    diagnoses::groups(tested).into_iter().try_for_each(emit)?;
    writeln!(out, "{}", tally(&tested.findings.results))
}

/// An error whose source has been `shown` for an earlier test takes one line.
fn failure<'a>(
    sources: &'a Sources,
    test: &TestCase,
    result: &TestResult,
    shown: &mut HashSet<Span>,
) -> Group<'a> {
    let notes: Vec<_> = result.stop.iter().chain(&result.errors).collect();
    let (old, new): (Vec<_>, Vec<_>) =
        notes.iter().take(MOST_MARKS).partition(|it| shown.contains(&it.span));
    let mark = |(index, note): (usize, &&faultline_frontend::Note)| -> Mark {
        let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
        shown.insert(note.span);
        (note.span, kind, printable(&note.message))
    };
    let mut elements = excerpts(sources, new.into_iter().enumerate().map(mark).collect());
    let plain = |text: String| Level::NOTE.no_name().message(text).into();
    for note in old {
        elements.push(plain(printable(&format!("{}: {}", sources.range(note.span), note.message))));
    }
    if notes.len() > MOST_MARKS {
        elements.push(left_out(notes.len() - MOST_MARKS, "error"));
    }
    if !test.arguments.is_empty() {
        let words = shlex::try_join(test.arguments.iter().map(String::as_str)).unwrap_or_default();
        elements.push(footer("arguments", lines::input(words.as_bytes())));
    }
    if !test.input.is_empty() {
        elements.push(footer("input", lines::input(&test.input)));
    }
    elements.extend(result.difference.as_ref().map(|it| plain(lines::table(it))));
    let raise = |limit| footer("help", format!("`--max-{}` raises the limit", limit_name(limit)));
    elements.extend(result.limit.map(raise));
    let level = if result.status.is_failure() { Level::ERROR } else { Level::WARNING };
    level.primary_title(headline(test, result)).elements(elements)
}

/// `5 tests: 3 passed, 2 failed`.
fn tally(results: &[TestResult]) -> String {
    let word = |status: TestStatus| if status.is_failure() { "failed" } else { status.name() };
    let parts = ["passed", "failed", "unsupported"].into_iter().filter_map(|name| {
        let number = results.iter().filter(|result| word(result.status) == name).count();
        (number > 0).then(|| format!("{number} {name}"))
    });
    format!("{}: {}", count(results.len(), "test"), parts.collect::<Vec<_>>().join(", "))
}
