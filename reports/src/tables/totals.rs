//! The tables of a suite's totals: by tool, and over time.

use super::{Cell, Column, Table};
use crate::Layout;
use crate::layout::Ranking;
use crate::store::history::Snapshot;
use crate::suite::{Series, Suite};
use crate::summary::Summary;
use crate::wording::counted;

/// A column of totals.
pub(crate) struct Total {
    /// As a user chooses it.
    pub name: &'static str,
    heading: &'static str,
    /// The end of its macro's name.
    pub(super) command: &'static str,
    pub(super) get: fn(&Summary) -> Cell,
}

const fn total(
    name: &'static str,
    heading: &'static str,
    command: &'static str,
    get: fn(&Summary) -> Cell,
) -> Total {
    Total { name, heading, command, get }
}

pub(crate) static METRICS: [Total; 20] = [
    total("versions", "Versions", "Versions", |all| Cell::count(Some(all.versions))),
    total("hit", "Hit", "Hits", |all| Cell::count(all.hits)),
    total("top-1", "Top-1", "TopOne", |all| Cell::count(all.top(1))),
    total("top-3", "Top-3", "TopThree", |all| Cell::count(all.top(3))),
    total("top-5", "Top-5", "TopFive", |all| Cell::count(all.top(5))),
    total("top-10", "Top-10", "TopTen", |all| Cell::count(all.top(10))),
    total("locations", "Locations", "MeanLocations", |all| Cell::decimal(all.mean_locations, 1)),
    total("lines", "Lines", "MeanLines", |all| Cell::decimal(all.mean_lines, 1)),
    total("exam", "EXAM %", "ExamPercent", |all| Cell::percent(all.mean_exam)),
    total("repaired", "Repaired", "Repaired", |all| Cell::count(all.repaired)),
    total("held-out", "Held out", "HeldOut", |all| Cell::count(all.held_out)),
    total("undecided", "Undecided", "Undecided", |all| Cell::count(all.undecided)),
    total("no-verdict", "No verdict", "NoVerdict", |all| Cell::count(all.unanalysed)),
    total("solver-seconds", "Solver s", "SolverSeconds", |all| Cell::seconds(all.solver_seconds)),
    total("seconds", "Wall s", "Seconds", |all| Cell::seconds(all.seconds)),
    total("cpu-seconds", "CPU s", "CpuSeconds", |all| Cell::seconds(all.cpu_seconds)),
    total("peak-mib", "Peak MiB", "PeakMib", |all| Cell::decimal(all.peak_mib, 0)),
    total("hit-percent", "Hit %", "HitPercent", |all| Cell::decimal(all.percent(all.hits), 1)),
    total("top-1-percent", "Top-1 %", "TopOnePercent", |all| {
        Cell::decimal(all.percent(all.top(1)), 1)
    }),
    total("median-seconds", "Median s", "MedianSeconds", |all| Cell::seconds(all.median_seconds)),
];

/// These are shown only on request, and those only if some tool has them.
const ON_REQUEST: [&str; 3] = ["hit-percent", "top-1-percent", "median-seconds"];
const IF_KNOWN: [&str; 3] = ["held-out", "cpu-seconds", "peak-mib"];

fn chosen(suite: &Suite, layout: &Layout) -> Vec<&'static Total> {
    if layout.columns.is_empty() {
        let is_known = |total: &Total| {
            suite.series.iter().any(|series| !matches!((total.get)(&series.summary), Cell::Empty))
        };
        let usual = METRICS.iter().filter(|total| !ON_REQUEST.contains(&total.name));
        return usual.filter(|total| !IF_KNOWN.contains(&total.name) || is_known(total)).collect();
    }
    layout
        .columns
        .iter()
        .filter_map(|wanted| METRICS.iter().find(|it| it.name == wanted.0))
        .collect()
}

fn columns(names: &[&'static str], totals: &[&Total]) -> Vec<Column> {
    let numbers = totals.iter().map(|total| Column::number(total.heading));
    names.iter().copied().map(Column::text).chain(numbers).collect()
}

fn row(names: Vec<String>, totals: &[&Total], summary: &Summary) -> Vec<Cell> {
    names.into_iter().map(Cell::Text).chain(totals.iter().map(|it| (it.get)(summary))).collect()
}

/// A row for each tool.
pub(crate) fn summary(suite: &Suite, layout: &Layout) -> Table {
    let totals = chosen(suite, layout);
    let rows = |published| {
        let series = suite.series.iter().filter(|series| series.published == published);
        series.map(|series: &Series| row(vec![series.label()], &totals, &series.summary)).collect()
    };
    let shows = |part: &str| totals.iter().any(|total| total.name.contains(part));
    let remarks = [
        (shows("lines") || shows("locations"), "Locations and lines are means over versions."),
        (shows("exam"), "EXAM is a mean, with a miss as 100%."),
        (
            shows("held-out"),
            "Held out: repairs that also pass the tests that the tool did not see.",
        ),
        (
            totals.iter().any(|it| it.name.ends_with("seconds") && it.name != "median-seconds"),
            "Times are totals, unless named as medians.",
        ),
        (
            shows("repaired") && suite.measured_series().any(|it| it.summary.repaired.is_none()),
            "A tool that attempts no repair has a dash.",
        ),
    ];
    let mut legend = Vec::from_iter((shows("top") || shows("exam")).then(|| suite.ranking.note()));
    legend.extend(remarks.iter().filter(|it| it.0).map(|it| it.1.into()));
    let mut notes = Vec::from_iter((!legend.is_empty()).then(|| legend.join(" ")));
    notes.extend(suite.notes_on_tools());
    let exceptions = suite.notes_on_versions();
    if exceptions.is_empty() && !shows("versions") {
        notes.push(format!("The suite has {}.", counted(suite.versions.len(), "version")));
    }
    notes.extend(exceptions);
    notes.extend(suite.notes_on_times().into_iter().filter(|_| shows("seconds")));
    notes.extend(suite.notes_on_sources());
    Table {
        stem: format!("{}-summary", suite.stem),
        title: format!("{}: {}", suite.name, counted(suite.versions.len(), "version")),
        columns: columns(&["Tool"], &totals),
        rows: rows(false),
        footer: rows(true),
        notes,
    }
}

/// A row for each run and tool, if some tool was run more than once.
pub(crate) fn history(suite: &Suite, history: &[Snapshot], layout: &Layout) -> Option<Table> {
    let runs = history.iter().map(|run| {
        let partial = run.is_partial(suite.name, history).then(|| "yes".into());
        let known = [&run.started, &run.faultline_version].map(|text| Some(text.clone()));
        [&known[..], &[run.label.clone(), run.commit.clone(), partial]].concat()
    });
    let runs: Vec<Vec<Option<String>>> = runs.collect();
    let headings = ["Run (UTC)", "Faultline", "Label", "Commit", "Partial"];
    let used = || (0..headings.len()).filter(|&at| runs.iter().any(|run| run[at].is_some()));

    let (totals, mut rows, mut repeated) = (chosen(suite, layout), Vec::new(), false);
    for series in suite.measured_series() {
        let before = rows.len();
        for (run, names) in history.iter().zip(&runs) {
            if let Some(summary) = run.summary(suite.name, series.tool) {
                let names = used().map(|at| names[at].clone().unwrap_or_default());
                rows.push(row(
                    [series.label()].into_iter().chain(names).collect(),
                    &totals,
                    summary,
                ));
            }
        }
        repeated |= rows.len() > before + 1;
    }
    let names: Vec<_> = ["Tool"].into_iter().chain(used().map(|at| headings[at])).collect();
    repeated.then(|| Table {
        stem: format!("{}-history", suite.stem),
        title: format!("{}: over time", suite.name),
        columns: columns(&names, &totals),
        rows,
        notes: [vec![Ranking::default().note()], suite.notes_on_tools()].concat(),
        ..Table::default()
    })
}
