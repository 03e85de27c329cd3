//! The `tests` key of the JSON document.

use faultline_analysis::testing::{OutputLine, TestCase, TestResult};
use faultline_frontend::Sources;
use serde::Serialize;

use super::limit_name;
use crate::output::json::{Note, note};

#[derive(Serialize)]
pub struct Test<'a> {
    name: &'a str,
    status: &'static str,
    errors: Vec<Note<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    difference: Option<Difference>,
    #[serde(skip_serializing_if = "Option::is_none")]
    limit: Option<&'static str>,
    steps: u64,
}

#[derive(Serialize)]
struct Difference {
    expected: Option<Line>,
    actual: Option<Line>,
}

#[derive(Serialize)]
struct Line {
    line: usize,
    byte: usize,
    text: String,
}

pub fn test<'a>(sources: &Sources, test: &'a TestCase, result: &'a TestResult) -> Test<'a> {
    let line = |line: &OutputLine| Line {
        line: line.number,
        byte: line.skipped + line.offset + 1,
        text: String::from_utf8_lossy(line.text.strip_suffix(b"\n").unwrap_or(&line.text)).into(),
    };
    Test {
        name: &test.name,
        status: result.status.name(),
        errors: result.errors.iter().chain(&result.stop).map(|it| note(sources, it)).collect(),
        difference: result.difference.as_ref().map(|it| Difference {
            expected: it.expected.as_ref().map(line),
            actual: it.actual.as_ref().map(line),
        }),
        limit: result.limit.map(limit_name),
        steps: result.steps,
    }
}
