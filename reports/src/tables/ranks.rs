//! Top-k counts, broken down by how ranks are counted and by the kind of fault.

use super::{Cell, Column, Group, Table};
use crate::frame::{Measure, TOP};
use crate::layout::{RankBy, Ranking, Ties};
use crate::suite::{Series, Suite};

const TOP_HEADINGS: [&str; TOP.len()] = ["@1", "@3", "@5", "@10"];
const BY_KIND: [(Measure, &str); 3] =
    [(Measure::Top(1), "Top-1"), (Measure::Top(5), "Top-5"), (Measure::Repaired, "Rep.")];

fn judged<'a>(suite: &'a Suite) -> impl Iterator<Item = &'a Series<'a>> {
    suite.measured_series().filter(|series| series.frame.has(Measure::Hit))
}

/// A row for each tool and way to count ties, and top-k by diagnosis beside top-k by line.
pub(crate) fn ties(suite: &Suite) -> Table {
    let mut columns = vec![Column::text("Tool"), Column::text("Ties")];
    for (index, (unit, _)) in RankBy::ALL.iter().enumerate() {
        let group = Group { index, name: format!("By {unit}"), mark: "" };
        columns.extend(TOP_HEADINGS.map(|k| Column::number(k).under(&group)));
    }
    let mut rows = Vec::new();
    for Series { tool, frame, .. } in judged(suite) {
        for (name, ties) in Ties::ALL {
            let mut row = vec![Cell::Text((*tool).into()), Cell::Text(name.into())];
            for (_, by) in RankBy::ALL {
                let rank = Measure::RankUnder(Ranking { by, ties });
                let is_known =
                    frame.count(rank) == frame.count(Measure::RankUnder(Ranking::default()));
                let within = |k| is_known.then(|| frame.count_within(rank, k as f64));
                row.extend(TOP.map(within).map(Cell::count));
            }
            rows.push(row);
        }
    }
    let note = "@k: versions with the fault among the first k diagnoses or distinct lines. In its tie, \
                the fault comes first, at its mean place over all orders, or last.";
    Table {
        stem: format!("{}-ties", suite.stem),
        title: format!("{}: by unit and ties", suite.name),
        columns,
        rows,
        notes: [vec![note.into()], suite.notes_on_tools()].concat(),
        ..Table::default()
    }
}

/// A row for each kind of fault, and a group of columns for each tool.
pub(crate) fn kinds(suite: &Suite) -> Table {
    let (versions, mut sizes) = (suite.judged_kinds(), vec![0; suite.kinds.len()]);
    versions.iter().flatten().for_each(|&kind| sizes[kind] += 1);
    let kinds = || (0..sizes.len()).filter(|&kind| sizes[kind] > 0);
    // With many tools, more columns would be too small to read across a page.
    let (measures, legend) = match judged(suite).count() {
        ..=4 => (&BY_KIND[..], " Rep.: repaired."),
        _ => (&BY_KIND[..1], ""),
    };
    let first = |name: &str, size: usize| vec![Cell::Text(name.into()), Cell::whole(size)];
    let mut table = Table {
        stem: format!("{}-kinds", suite.stem),
        title: format!("{}: by kind of fault", suite.name),
        columns: vec![Column::text("Fault"), Column::number("Versions")],
        rows: kinds().map(|kind| first(suite.kinds[kind], sizes[kind])).collect(),
        footer: vec![first("All", versions.len())],
        notes: vec![format!("{}{legend}", suite.ranking.note())],
    };
    for (index, series) in judged(suite).enumerate() {
        let group = Group { index, name: series.tool.into(), mark: "" };
        let shown = || measures.iter().copied().filter(|(measure, _)| series.frame.has(*measure));
        table.columns.extend(shown().map(|(_, heading)| Column::number(heading).under(&group)));
        table.footer[0]
            .extend(shown().map(|(measure, _)| Cell::count(series.frame.total(measure))));
        for (kind, row) in kinds().zip(&mut table.rows) {
            let frame = series.frame.only(Measure::Kind, kind);
            row.extend(shown().map(|(measure, _)| Cell::count(frame.total(measure))));
        }
    }
    let unknown = versions.len() - sizes.iter().sum::<usize>();
    table.notes.extend((unknown > 0).then(|| format!("All includes {unknown} of no known kind.")));
    table.notes.extend(suite.notes_on_tools());
    table
}
