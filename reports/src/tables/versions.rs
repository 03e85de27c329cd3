//! The table of a suite's versions.

use super::{Cell, Column, Group, Table, decimals_of_seconds};
use crate::frame::Measure;
use crate::statistics::Sample;
use crate::suite::{Series, Suite};

/// With more tools than this, the table of versions keeps only each tool's main columns.
const TOOLS_IN_FULL: usize = 4;

fn shown_for(series: &Series, in_full: bool) -> impl Iterator<Item = (Measure, &'static str)> {
    let has = |measure| series.frame.has(measure);
    let columns = [
        (Measure::Candidates, "Cand.", in_full && has(Measure::Candidates)),
        (Measure::Locations, "Loc.", has(Measure::Locations) || !series.published),
        (Measure::Lines, "Lines", has(Measure::Lines) && (in_full || !has(Measure::Locations))),
        (Measure::Rank, "Rank", has(Measure::Rank) || has(Measure::Hit)),
        (Measure::Seconds, "Time", has(Measure::Seconds)),
    ];
    columns.into_iter().filter_map(|(measure, heading, shown)| shown.then_some((measure, heading)))
}

/// One number of decimals for the whole column, so that its digits line up.
fn decimals(measure: Measure, sample: &Sample) -> usize {
    match measure {
        Measure::Seconds => sample.median().map_or(0, decimals_of_seconds),
        _ => usize::from(sample.values().iter().any(|value| value.fract() != 0.0)),
    }
}

/// A row for each version and a group of columns for each tool, then the mean and the median.
pub(crate) fn versions(suite: &Suite) -> Table {
    let first = |name: &str| vec![Cell::Text(name.into())];
    let legend = format!(
        "Loc.: locations reported; an empty report counts as 0. {} The mean and median rank are \
         over hits. Time: seconds.",
        suite.ranking.note()
    );
    let mut table = Table {
        stem: format!("{}-versions", suite.stem),
        title: format!("{}: by version", suite.name),
        columns: vec![Column::text("Version")],
        rows: suite.versions.iter().map(|version| first(version)).collect(),
        footer: vec![first("Mean"), first("Median")],
        notes: [vec![legend], suite.notes_on_tools(), suite.notes_on_times()].concat(),
    };
    for (index, series) in suite.series.iter().enumerate() {
        let group = Group { index, name: series.tool.into(), mark: series.mark() };
        let hits = series.frame.by_version(Measure::Hit);
        for (measure, heading) in shown_for(series, suite.series.len() <= TOOLS_IN_FULL) {
            let values = series.frame.by_version(measure);
            let sample: Sample = values.iter().flatten().copied().collect();
            let decimals = decimals(measure, &sample);
            table.columns.push(Column::number(heading).under(&group));
            for (at, row) in table.rows.iter_mut().enumerate() {
                row.push(match (values[at], measure, series.statuses[at], hits[at]) {
                    (Some(value), ..) => Cell::Number(value, decimals),
                    (_, Measure::Locations, Some(status), _) => Cell::Text(status.name().into()),
                    (_, Measure::Rank, _, Some(0.0)) => Cell::Text("miss".into()),
                    (_, Measure::Rank, _, Some(_)) => Cell::Text("hit".into()),
                    _ => Cell::Empty,
                });
            }
            table.footer[0].push(Cell::decimal(sample.mean(), decimals.max(1)));
            table.footer[1].push(Cell::decimal(sample.median(), decimals.max(1)));
        }
    }
    table.notes.extend(suite.notes_on_sources());
    table
}
