//! The tables of a suite's totals: by tool, and over time.

use super::{Cell, Column, Table};
use crate::store::history::Snapshot;
use crate::suite::{Series, Suite};
use crate::summary::Summary;
use crate::wording::counted;

/// A heading, the end of a macro's name, and the value.
pub(super) type Metric = (&'static str, &'static str, fn(&Summary) -> Cell);

pub(super) const METRICS: [Metric; 13] = [
    ("Versions", "Versions", |all| Cell::count(Some(all.versions))),
    ("Hit", "Hits", |all| Cell::count(all.hits)),
    ("Top-1", "TopOne", |all| Cell::count(all.top[0])),
    ("Top-3", "TopThree", |all| Cell::count(all.top[1])),
    ("Top-5", "TopFive", |all| Cell::count(all.top[2])),
    ("Locations", "MeanLocations", |all| Cell::decimal(all.mean_locations, 1)),
    ("Lines", "MeanLines", |all| Cell::decimal(all.mean_lines, 1)),
    ("EXAM %", "ExamPercent", |all| Cell::decimal(all.mean_exam.map(|exam| exam * 100.0), 1)),
    ("Repaired", "Repaired", |all| Cell::count(all.repaired)),
    ("Undecided", "Undecided", |all| Cell::count(all.undecided)),
    ("No verdict", "NoVerdict", |all| Cell::count(all.unanalysed)),
    ("Solver s", "SolverSeconds", |all| Cell::seconds(all.solver_seconds)),
    ("Wall s", "Seconds", |all| Cell::seconds(all.seconds)),
];

fn metric_columns() -> impl Iterator<Item = Column> {
    METRICS.iter().map(|(heading, ..)| Column::number(heading))
}

fn metric_cells(summary: &Summary) -> impl Iterator<Item = Cell> {
    METRICS.iter().map(move |(.., get)| get(summary))
}

/// A row for each tool.
pub(crate) fn summary(suite: &Suite) -> Table {
    let rows = |published| {
        let row = |series: &Series| {
            [Cell::Text(series.label())].into_iter().chain(metric_cells(&series.summary)).collect()
        };
        suite.series.iter().filter(|series| series.published == published).map(row).collect()
    };
    let mut notes =
        vec!["Locations, lines and EXAM are means over versions; times are totals.".into()];
    for series in &suite.series {
        let Summary { judged, versions, .. } = series.summary;
        if 0 < judged && judged < versions {
            let tool = series.label();
            notes.push(format!("{tool}: hits can be judged in {judged} of {versions} versions."));
        }
    }
    notes.extend_from_slice(&suite.notes);
    Table {
        stem: format!("{}-summary", suite.stem),
        title: format!("{}: {}", suite.name, counted(suite.versions.len(), "version")),
        columns: [Column::text("Tool")].into_iter().chain(metric_columns()).collect(),
        rows: rows(false),
        footer: rows(true),
        notes,
    }
}

/// A row for each run and tool, if the suite was run more than once.
pub(crate) fn history(suite: &Suite, history: &[Snapshot]) -> Option<Table> {
    let mut rows = Vec::new();
    let mut repeated = false;
    for series in suite.series.iter().filter(|series| !series.published) {
        let before = rows.len();
        for run in history {
            if let Some(summary) = run.summary(suite.name, series.tool) {
                let names = [series.tool, &run.started, &run.faultline_version];
                let names = names.map(|name| Cell::Text(name.into()));
                rows.push(names.into_iter().chain(metric_cells(summary)).collect());
            }
        }
        repeated |= rows.len() > before + 1;
    }
    let names = ["Tool", "Run (UTC)", "Faultline"].map(Column::text);
    repeated.then(|| Table {
        stem: format!("{}-history", suite.stem),
        title: format!("{}: over time", suite.name),
        columns: names.into_iter().chain(metric_columns()).collect(),
        rows,
        ..Table::default()
    })
}
