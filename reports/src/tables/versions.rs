//! The table of a suite's versions.

use super::{Cell, Column, Group, Table, decimals_of_seconds};
use crate::sample::Sample;
use crate::suite::{Series, Suite};
use crate::summary::Figures;

/// With more tools than this, the table of versions keeps only each tool's main columns.
const TOOLS_IN_FULL: usize = 4;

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
