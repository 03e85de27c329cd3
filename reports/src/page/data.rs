//! The JSON behind the page's script. `assets/report.js` declares the same types.
//!
//! The versions of a suite share nearly all of their lines, so texts are stored once and referred
//! to by number, and the small records that abound are arrays.

use std::cmp::Reverse;
use std::collections::HashMap;

use serde::Serialize;

use crate::error::{InFile, Result};
use crate::metrics::is_on_fault;
use crate::row::Row;
use crate::store::Run;
use crate::store::details::{self, SourceName, StoredRecord};
use crate::{Cause, Diagnosis, Line, Location, Record};

/// Keeps the page quick to open. A larger run is represented by its worst versions.
const MOST_ROWS: usize = 12_000;
/// Of one row, and of all rows together.
const MOST_DIAGNOSES: usize = 100;
const MOST_DIAGNOSES_IN_ALL: usize = 120_000;

/// An index into [`Data::texts`].
type Text = usize;
/// A file and a line.
type Place = (Text, u32);
/// A file, a line, a column, their ends, and the text.
type Span = (Text, u32, u32, u32, u32, Text);
/// What a repair replaces, and with what.
type Change = (Span, Text);
/// The first and last rank of its tie, whether it is on the fault, function, reason, locations
/// and the changes of its repair.
type Finding = (usize, usize, bool, Text, Text, Vec<Span>, Vec<Change>);

#[derive(Serialize)]
struct Data<'a> {
    /// How many rows the run has.
    total: usize,
    rows: Vec<PageRow<'a>>,
    /// The lines of each source.
    sources: Vec<Vec<Text>>,
    texts: Vec<String>,
}

#[derive(Serialize)]
struct PageRow<'a> {
    suite: &'a str,
    version: &'a str,
    tool: &'a str,
    status: &'static str,
    hit: Option<bool>,
    rank: Option<usize>,
    line_rank: Option<usize>,
    locations: usize,
    lines: usize,
    exam: Option<f64>,
    /// Null for a tool that attempts no repair.
    repaired: Option<bool>,
    cause: Option<&'static str>,
    undecided: usize,
    seconds: f64,
    cached: bool,
    kind: Option<&'a str>,
    error: Option<&'a str>,
    note: Option<&'a str>,
    detail: Option<Detail>,
}

#[derive(Serialize)]
struct Detail {
    #[serde(skip)]
    repeat: u32,
    faults: Vec<Place>,
    /// A name, and an index into [`Data::sources`].
    files: Vec<(Text, usize)>,
    findings: Vec<Finding>,
    /// How many diagnoses are not among the findings.
    more: usize,
}

/// Numbers distinct strings from 0.
#[derive(Default)]
struct Pool(HashMap<String, usize>);

impl Pool {
    fn number(&mut self, text: &str) -> usize {
        let next = self.0.len();
        self.0.get(text).copied().unwrap_or_else(|| *self.0.entry(text.into()).or_insert(next))
    }

    fn into_list(self) -> Vec<String> {
        let mut entries = Vec::from_iter(self.0);
        entries.sort_by_key(|(_, number)| *number);
        entries.into_iter().map(|(text, _)| text).collect()
    }
}

/// JSON that can stand inside a `<script>` element.
pub(super) fn json(run: &Run) -> Result<String> {
    let shown = shown_rows(&run.rows);
    let places: HashMap<_, _> = shown.iter().enumerate().map(|(at, row)| (row.key(), at)).collect();
    let mut rows: Vec<PageRow> = shown.into_iter().map(|row| PageRow::new(row, run)).collect();
    let most = (MOST_DIAGNOSES_IN_ALL / rows.len().max(1)).min(MOST_DIAGNOSES);

    let (mut texts, mut hashes) = (Pool::default(), Pool::default());
    details::each_record(&run.folder, |stored| {
        let Record { suite, version, tool, repeat, .. } = &*stored.record;
        if let Some(&at) = places.get(&(suite.as_str(), version.as_str(), tool.as_str()))
            && rows[at].detail.as_ref().is_none_or(|detail| detail.repeat > *repeat)
        {
            rows[at].detail = Some(Detail::new(&stored, most, &mut texts, &mut hashes));
        }
        Ok(())
    })?;
    let mut sources = vec![Vec::new(); hashes.0.len()];
    details::each_source(&run.folder, |source| {
        if let Some(&at) = hashes.0.get(&source.hash) {
            let text = source.text.replace("\r\n", "\n").replace('\r', "\n");
            sources[at] = text.lines().map(|line| texts.number(line)).collect();
        }
        Ok(())
    })?;

    let data = Data { total: run.rows.len(), rows, sources, texts: texts.into_list() };
    Ok(serde_json::to_string(&data).in_file(&run.folder)?.replace('<', "\\u003c"))
}

/// Whole versions, in their order. If not all fit, those on which the first tool did worst.
fn shown_rows(rows: &[Row]) -> Vec<&Row> {
    let versions = rows.chunk_by(|a, b| a.suite == b.suite && a.version == b.version);
    let mut versions: Vec<(usize, &[Row])> = versions.enumerate().collect();
    versions.sort_by_key(|(_, rows)| {
        let Row { status, score, repaired, .. } = rows[0];
        Reverse((!status.is_decided(), score.hit == Some(false), score.rank, !repaired))
    });
    let mut count = 0;
    versions.retain(|(_, rows)| {
        count += rows.len();
        count <= MOST_ROWS
    });
    versions.sort_by_key(|(place, _)| *place);
    versions.into_iter().flat_map(|(_, rows)| rows).collect()
}

impl<'a> PageRow<'a> {
    fn new(row: &'a Row, run: &Run) -> Self {
        let repairs = run.info.tool_info.get(&row.tool).is_none_or(|info| info.repairs);
        PageRow {
            suite: &row.suite,
            version: &row.version,
            tool: &row.tool,
            status: row.status.name(),
            hit: row.score.hit,
            rank: row.score.rank,
            line_rank: row.score.line_rank,
            locations: row.score.locations,
            lines: row.score.lines,
            exam: row.score.exam,
            repaired: (repairs || row.repaired).then_some(row.repaired),
            cause: row.cause.map(Cause::name),
            undecided: row.undecided,
            seconds: row.seconds,
            cached: row.cached,
            kind: row.kind.as_deref(),
            error: row.error.as_deref(),
            note: row.note.as_deref(),
            detail: None,
        }
    }
}

impl Detail {
    fn new(stored: &StoredRecord, most: usize, texts: &mut Pool, hashes: &mut Pool) -> Self {
        let record = &stored.record;
        let findings = findings(record, most, texts);
        let place = |at: &Line| (texts.number(&at.file), at.line);
        let faults = record.faulty_lines.iter().map(place).collect();
        let file = |name: &SourceName| (texts.number(&name.file), hashes.number(&name.hash));
        Detail {
            repeat: record.repeat,
            faults,
            files: stored.sources.iter().map(file).collect(),
            more: record.diagnoses.len() - findings.len(),
            findings,
        }
    }
}

/// The `most` best diagnoses in their order, and any further one that is on the fault.
fn findings(record: &Record, most: usize, texts: &mut Pool) -> Vec<Finding> {
    let mut ranked: Vec<&Diagnosis> = record.diagnoses.iter().collect();
    ranked.sort_by_key(|diagnosis| diagnosis.tie_group);
    let mut findings = Vec::new();
    for (place, diagnosis) in ranked.iter().enumerate() {
        let on_fault = is_on_fault(record, diagnosis);
        if place >= most && !on_fault {
            continue;
        }
        let first = ranked.partition_point(|other| other.tie_group < diagnosis.tie_group) + 1;
        let last = ranked.partition_point(|other| other.tie_group <= diagnosis.tie_group);
        let [function, reason] =
            [&diagnosis.function, &diagnosis.reason].map(|it| texts.number(it));
        let spans = diagnosis.locations.iter().map(|at| span(at, texts)).collect();
        let change = |(at, new)| (span(at, texts), texts.number(new));
        let changes = diagnosis.changes().into_iter().map(change).collect();
        findings.push((first, last, on_fault, function, reason, spans, changes));
    }
    findings
}

fn span(at: &Location, texts: &mut Pool) -> Span {
    (texts.number(&at.file), at.line, at.column, at.end_line, at.end_column, texts.number(&at.text))
}
