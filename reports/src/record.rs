//! What one tool said about one version.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{Obligation, Output};

/// One run of one tool on one version. Build it with [`Record::new`], then set what is known.
///
/// File names are compared as text, so spell a file the same way in `diagnoses`, `faulty_lines`
/// and `sources`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    pub suite: String,
    pub version: String,
    pub tool: String,
    /// Tells runs repeated for timing apart. They make one row of the results, with the findings
    /// of the lowest `repeat` and the median time.
    pub repeat: u32,
    pub status: Status,
    /// What went wrong, or what is unsupported.
    pub error: Option<String>,
    /// How many places the tool considered.
    pub candidates: usize,
    /// How many of them it could not decide.
    pub undecided: usize,
    /// Best first.
    pub diagnoses: Vec<Diagnosis>,
    pub cause: Option<Cause>,
    /// Empty if the fault is unknown. The version then has no hit, rank or EXAM score.
    pub faulty_lines: Vec<Line>,
    /// The lines of code that a reader with no tool might search. With 0 there is no EXAM score.
    pub code_lines: usize,
    /// Every failing function has a repair.
    pub repaired: bool,
    /// Of the kind that the tool's [`Timing`](crate::Timing) names.
    pub seconds: f64,
    pub solver_seconds: f64,
    /// Some verdicts came from an earlier run, so the times are not those of a fresh one.
    pub cached: bool,
    /// The files to show in the report. Equal texts are stored once.
    #[serde(skip)]
    pub sources: Vec<Source>,
    /// The kind of the version's fault, by which the report breaks its figures down.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub kind: Option<String>,
    /// What a reader has to know about this result, such as tests that were left out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// Whether the first repair passes the tests that the tool did not see.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub held_out: Option<bool>,
    /// Tests that were not used, since the reference fails them.
    #[serde(default)]
    pub set_aside: usize,
    /// Of an external tool, with the processes that it started.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cpu_seconds: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub peak_mib: Option<f64>,
    #[serde(skip)]
    pub output: Option<Output>,
    #[serde(skip)]
    pub obligations: Vec<Obligation>,
}

impl Record {
    /// A record with no findings.
    pub fn new(
        suite: impl Into<String>,
        version: impl Into<String>,
        tool: impl Into<String>,
        status: Status,
    ) -> Self {
        Record {
            suite: suite.into(),
            version: version.into(),
            tool: tool.into(),
            repeat: 0,
            status,
            error: None,
            candidates: 0,
            undecided: 0,
            diagnoses: Vec::new(),
            cause: None,
            faulty_lines: Vec::new(),
            code_lines: 0,
            repaired: false,
            seconds: 0.0,
            solver_seconds: 0.0,
            cached: false,
            sources: Vec::new(),
            kind: None,
            notes: Vec::new(),
            held_out: None,
            set_aside: 0,
            cpu_seconds: None,
            peak_mib: None,
            output: None,
            obligations: Vec::new(),
        }
    }
}

/// A tool's verdict on a whole version.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    Proved,
    Failed,
    Unknown,
    Unsupported,
    /// The version could not be read, or the tool broke.
    Error,
    /// No test fails, so there is no fault to find, and the version counts in no rate.
    Passed,
}

impl Status {
    pub(crate) const ALL: [Status; 6] = [
        Status::Proved,
        Status::Failed,
        Status::Unknown,
        Status::Unsupported,
        Status::Error,
        Status::Passed,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Status::Proved => "proved",
            Status::Failed => "failed",
            Status::Unknown => "unknown",
            Status::Unsupported => "unsupported",
            Status::Error => "error",
            Status::Passed => "passed",
        }
    }

    pub(crate) fn is_decided(self) -> bool {
        matches!(self, Status::Proved | Status::Failed | Status::Passed)
    }
}

/// Whether the code or an annotation is to blame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Cause {
    Code,
    Annotation,
    Undetermined,
}

impl Cause {
    pub(crate) const ALL: [Cause; 3] = [Cause::Code, Cause::Annotation, Cause::Undetermined];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Cause::Code => "code",
            Cause::Annotation => "annotation",
            Cause::Undetermined => "undetermined",
        }
    }
}

/// A set of locations that a tool offers as one explanation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Diagnosis {
    /// Numbered through the whole record, across functions: a lower group ranks higher, and equal
    /// groups tie. A tool that gives no order puts everything in one group.
    pub tie_group: usize,
    /// Empty if the tool does not say.
    pub function: String,
    pub locations: Vec<Location>,
    /// The best repair: the new text of each location.
    pub repair: Option<Vec<String>>,
    /// The changes that make that repair, if some are not at the locations but in the definition of
    /// a macro. Otherwise empty.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub edits: Vec<Edit>,
    /// Why it ranks where it does.
    pub reason: String,
}

impl Diagnosis {
    /// A diagnosis with no function, repair or reason.
    pub fn new(tie_group: usize, locations: Vec<Location>) -> Self {
        let (function, edits, reason) = Default::default();
        Diagnosis { tie_group, function, locations, repair: None, edits, reason }
    }

    /// Each text that the repair replaces, with its new text.
    pub(crate) fn changes(&self) -> Vec<(&Location, &str)> {
        if self.edits.is_empty() {
            self.locations.iter().zip(self.repair.iter().flatten().map(String::as_str)).collect()
        } else {
            self.edits.iter().map(|edit| (&edit.location, edit.replacement.as_str())).collect()
        }
    }
}

/// New text for a range of a source.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Edit {
    pub location: Location,
    pub replacement: String,
}

impl Edit {
    pub fn new(location: Location, replacement: impl Into<String>) -> Self {
        Edit { location, replacement: replacement.into() }
    }
}

/// A range of source text. It is reported on the line where it starts.
///
/// Lines and columns start at 1, columns count characters, and the end is exclusive.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Location {
    pub file: String,
    pub line: u32,
    /// 0 for a whole line.
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
    pub text: String,
    /// Where the text comes from a macro, its line in the definition. A fault there counts as hit.
    pub definition: Option<Line>,
}

impl Location {
    /// The range from `start` to `end`, each a line and a column.
    pub fn new(
        file: impl Into<String>,
        (line, column): (u32, u32),
        (end_line, end_column): (u32, u32),
        text: impl Into<String>,
    ) -> Self {
        let (file, text) = (file.into(), text.into());
        Location { file, line, column, end_line, end_column, text, definition: None }
    }

    /// A location from a tool that names only lines.
    pub fn whole_line(file: impl Into<String>, line: u32) -> Self {
        Location::new(file, (line, 0), (line, 0), "")
    }

    /// What tells two locations apart.
    pub(crate) fn range(&self) -> (&str, [u32; 4]) {
        (&self.file, [self.line, self.column, self.end_line, self.end_column])
    }
}

/// A line of a file, from 1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Line {
    pub file: String,
    pub line: u32,
}

impl Line {
    pub fn new(file: impl Into<String>, line: u32) -> Self {
        Line { file: file.into(), line }
    }
}

/// The text of a file, as the tool saw it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Source {
    pub file: String,
    pub text: Arc<str>,
}

impl Source {
    pub fn new(file: impl Into<String>, text: impl Into<Arc<str>>) -> Self {
        Source { file: file.into(), text: text.into() }
    }
}
