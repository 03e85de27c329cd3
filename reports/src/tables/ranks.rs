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

/// A row for each kind of fault and tool, so that any number of tools fits one column of a paper.
pub(crate) fn kinds(suite: &Suite) -> Table {
    let (versions, mut sizes) = (suite.judged_kinds(), vec![0; suite.kinds.len()]);
    versions.iter().flatten().for_each(|&kind| sizes[kind] += 1);
    let rows = |name: &str, size: usize, kind: Option<usize>| -> Vec<Vec<Cell>> {
        let row = |Series { tool, frame, .. }: &Series| {
            let part = kind.map(|kind| frame.only(Measure::Kind, kind));
            let total = |measure| part.as_ref().unwrap_or(frame).total(measure);
            let counts = BY_KIND.map(|(it, _)| Cell::count(total(it).filter(|_| frame.has(it))));
            let first = [Cell::Text(name.into()), Cell::Text((*tool).into()), Cell::whole(size)];
            first.into_iter().chain(counts).collect()
        };
        judged(suite).map(row).collect()
    };
    let kinds = (0..sizes.len()).filter(|&kind| sizes[kind] > 0);
    let first = [Column::text("Fault"), Column::text("Tool"), Column::number("Versions")];
    let mut table = Table {
        stem: format!("{}-kinds", suite.stem),
        title: format!("{}: by kind of fault", suite.name),
        columns: first
            .into_iter()
            .chain(BY_KIND.map(|(_, heading)| Column::number(heading)))
            .collect(),
        rows: kinds.flat_map(|kind| rows(suite.kinds[kind], sizes[kind], Some(kind))).collect(),
        footer: rows("All", versions.len(), None),
        notes: vec![format!("{} Rep.: repaired.", suite.ranking.note())],
    };
    let unknown = versions.len() - sizes.iter().sum::<usize>();
    table.notes.extend((unknown > 0).then(|| format!("All includes {unknown} of no known kind.")));
    table.notes.extend(suite.notes_on_tools());
    table
}
