//! One row of the results: a suite, a version and a tool.

use crate::metrics::Score;
use crate::names::natural_order;
use crate::statistics::{Sample, six_decimals};
use crate::{Cause, Location, Record, Status};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Row {
    pub suite: String,
    pub version: String,
    pub tool: String,
    pub status: Status,
    pub candidates: usize,
    pub score: Score,
    pub repaired: bool,
    pub seconds: f64,
    pub undecided: usize,
    pub cause: Option<Cause>,
    pub solver_seconds: f64,
    pub cached: bool,
    pub repeats: usize,
    pub min_seconds: f64,
    pub max_seconds: f64,
    /// The best-ranked repair, as `old -> new`, with its place if that is not the location.
    pub repair: Option<String>,
    pub error: Option<String>,
    pub kind: Option<String>,
    pub cpu_seconds: Option<f64>,
    pub peak_mib: Option<f64>,
    pub note: Option<String>,
    pub held_out: Option<bool>,
    pub set_aside: usize,
}

/// The times of one repeat.
#[derive(Clone, Copy)]
pub(crate) struct Repeat {
    pub repeat: u32,
    seconds: f64,
    solver_seconds: f64,
    cpu_seconds: Option<f64>,
    cached: bool,
}

impl Repeat {
    pub fn of(record: &Record) -> Repeat {
        let Record { repeat, seconds, solver_seconds, cpu_seconds, cached, .. } = *record;
        Repeat { repeat, seconds, solver_seconds, cpu_seconds, cached }
    }
}

impl Row {
    /// The findings of `record`. The times are set by [`Row::timed`].
    pub fn untimed(record: &Record) -> Row {
        Row {
            suite: record.suite.clone(),
            version: record.version.clone(),
            tool: record.tool.clone(),
            status: record.status,
            candidates: record.candidates,
            score: Score::of(record),
            repaired: record.repaired,
            seconds: 0.0,
            undecided: record.undecided,
            cause: record.cause,
            solver_seconds: 0.0,
            cached: false,
            repeats: 0,
            min_seconds: 0.0,
            max_seconds: 0.0,
            repair: best_repair(record),
            error: record.error.clone(),
            kind: record.kind.clone(),
            cpu_seconds: None,
            held_out: record.held_out,
            set_aside: record.set_aside,
            peak_mib: record.peak_mib,
            note: (!record.notes.is_empty()).then(|| record.notes.join("; ")),
        }
    }

    /// Cached repeats count only where there is no fresh one.
    pub fn timed(self, repeats: &[Repeat]) -> Row {
        let cached = repeats.iter().all(|repeat| repeat.cached);
        let counted = || repeats.iter().filter(|repeat| repeat.cached == cached);
        let wall: Sample = counted().map(|repeat| repeat.seconds).collect();
        let solver: Sample = counted().map(|repeat| repeat.solver_seconds).collect();
        let cpu: Sample = counted().filter_map(|repeat| repeat.cpu_seconds).collect();
        let microseconds = |seconds: Option<f64>| seconds.map_or(0.0, six_decimals);
        Row {
            seconds: microseconds(wall.median()),
            solver_seconds: microseconds(solver.median()),
            cpu_seconds: cpu.median().map(six_decimals),
            min_seconds: microseconds(wall.quantile(0.0)),
            max_seconds: microseconds(wall.quantile(1.0)),
            repeats: counted().count(),
            cached,
            ..self
        }
    }

    pub fn key(&self) -> (&str, &str, &str) {
        (&self.suite, &self.version, &self.tool)
    }

    /// Whether the tool gave an answer. A crash reports no lines in no time, and would flatter a
    /// mean.
    pub fn is_answer(&self) -> bool {
        self.status.is_decided() && self.status != Status::Passed || self.score.locations > 0
    }
}

fn best_repair(record: &Record) -> Option<String> {
    let repaired = record.diagnoses.iter().filter(|diagnosis| diagnosis.repair.is_some());
    let best = repaired.min_by_key(|diagnosis| diagnosis.tie_group)?;
    let print = |(at, new): (&Location, &str)| {
        if best.locations.iter().any(|reported| reported.range() == at.range()) {
            format!("{} -> {new}", at.text)
        } else {
            format!("{} -> {new} at {}:{}", at.text, at.file, at.line)
        }
    };
    Some(best.changes().into_iter().map(print).collect::<Vec<_>>().join("; "))
}

/// Sorts by suite, version and tool, so that the order of arrival leaves no trace.
pub(crate) fn sort(rows: &mut [Row], tools: &[String]) {
    rows.sort_by(|a, b| {
        natural_order(&a.suite, &b.suite)
            .then_with(|| natural_order(&a.version, &b.version))
            .then_with(|| tool_order(tools, &a.tool, &b.tool))
    });
}

/// The listed tools come first.
pub(crate) fn tool_order(tools: &[String], a: &str, b: &str) -> std::cmp::Ordering {
    let place = |name| tools.iter().position(|tool| tool == name).unwrap_or(usize::MAX);
    place(a).cmp(&place(b)).then_with(|| natural_order(a, b))
}
