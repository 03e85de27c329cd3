//! What the tables of a suite hold.

use super::{Cell, Column, Group, Table, decimals_of_seconds};
use crate::names::counted;
use crate::sample::Sample;
use crate::store::history::Snapshot;
use crate::suite::{Series, Suite};
use crate::summary::{Figures, Summary};

/// With more tools than this, the table of versions keeps only each tool's main columns.
const TOOLS_IN_FULL: usize = 4;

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

/// A column of the table of versions.
#[derive(Clone, Copy, PartialEq)]
enum Measure {
    Candidates,
    Locations,
    Lines,
    Rank,
    Seconds,
}

impl Measure {
    fn heading(self) -> &'static str {
        match self {
            Measure::Candidates => "Cand.",
            Measure::Locations => "Loc.",
            Measure::Lines => "Lines",
            Measure::Rank => "Rank",
            Measure::Seconds => "Time",
        }
    }

    fn getter(self) -> fn(&Figures) -> Option<f64> {
        match self {
            Measure::Candidates => |one| one.candidates,
            Measure::Locations => |one| one.locations,
            Measure::Lines => |one| one.lines,
            Measure::Rank => |one| one.rank,
            Measure::Seconds => |one| one.seconds,
        }
    }

    fn cell(self, figures: &Figures, decimals: usize) -> Cell {
        match (self.getter()(figures), self, figures.measured) {
            (Some(value), ..) => Cell::Number(value, decimals),
            (None, Measure::Locations, Some(run)) => Cell::Text(run.status.name().into()),
            (None, Measure::Rank, _) => match figures.hit {
                Some(hit) => Cell::Text(if hit { "hit" } else { "miss" }.into()),
                None => Cell::Empty,
            },
            _ => Cell::Empty,
        }
    }

    /// One number of decimals for the whole column, so that its digits line up.
    fn decimals(self, sample: &Sample) -> usize {
        match self {
            Measure::Seconds => sample.median().map_or(0, decimals_of_seconds),
            _ => usize::from(sample.values().iter().any(|value| value.fract() != 0.0)),
        }
    }

    fn shown_for(series: &Series, in_full: bool) -> Vec<Measure> {
        let all = || series.figures.iter().flatten();
        let given = |measure: Measure| all().any(|one| measure.getter()(one).is_some());
        let shown = |&measure: &Measure| match measure {
            Measure::Candidates => in_full && given(measure),
            Measure::Locations => given(measure) || !series.published,
            Measure::Lines => given(measure) && (in_full || !given(Measure::Locations)),
            Measure::Rank => given(measure) || series.summary.judged > 0,
            Measure::Seconds => given(measure),
        };
        [Measure::Candidates, Measure::Locations, Measure::Lines, Measure::Rank, Measure::Seconds]
            .into_iter()
            .filter(shown)
            .collect()
    }
}

/// A row for each version and a group of columns for each tool, then the mean and the median.
pub(crate) fn versions(suite: &Suite) -> Table {
    let first = |name: &str| vec![Cell::Text(name.into())];
    let mut table = Table {
        stem: format!("{}-versions", suite.stem),
        title: format!("{}: by version", suite.name),
        columns: vec![Column::text("Version")],
        rows: suite.versions.iter().map(|version| first(version)).collect(),
        footer: vec![first("Mean"), first("Median")],
        notes: vec![
            "Loc.: locations reported; an empty report counts as 0. Rank: of the first diagnosis \
             on a faulty line, with ties at their worst; its mean and median are over hits. \
             Time: wall seconds."
                .into(),
        ],
    };
    for (index, series) in suite.series.iter().enumerate() {
        let group = Group { index, name: series.tool.into(), mark: series.mark() };
        for measure in Measure::shown_for(series, suite.series.len() <= TOOLS_IN_FULL) {
            let sample = series.sample(measure.getter());
            let decimals = measure.decimals(&sample);
            table
                .columns
                .push(Column { group: Some(group.clone()), ..Column::number(measure.heading()) });
            for (row, figures) in table.rows.iter_mut().zip(&series.figures) {
                row.push(figures.as_ref().map_or(Cell::Empty, |one| measure.cell(one, decimals)));
            }
            table.footer[0].push(Cell::decimal(sample.mean(), decimals.max(1)));
            table.footer[1].push(Cell::decimal(sample.median(), decimals.max(1)));
        }
    }
    table.notes.extend_from_slice(&suite.notes);
    table
}
