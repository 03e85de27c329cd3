//! Tables: what each holds (`totals`, `versions`, `ranks`, `inference`, `macros`), and how any is
//! written (the rest).

mod csv;
mod html;
mod inference;
mod latex;
mod macros;
mod markdown;
mod ranks;
mod text;
mod totals;
mod versions;

use std::borrow::Cow;
use std::fmt;

pub(crate) use inference::{intervals, seeds, significance};
pub(crate) use macros::macros;
pub(crate) use ranks::{kinds, ties};
pub(crate) use totals::{METRICS, history, summary};
pub(crate) use versions::versions;

#[derive(Clone, Default)]
pub(crate) struct Table {
    /// Its file name, without the extension.
    pub stem: String,
    pub title: String,
    pub columns: Vec<Column>,
    pub rows: Vec<Vec<Cell>>,
    /// Rows that are set off by a rule: statistics, or figures that were not measured.
    pub footer: Vec<Vec<Cell>>,
    pub notes: Vec<String>,
}

#[derive(Clone)]
pub(crate) struct Column {
    /// The heading that it shares with its neighbours.
    pub group: Option<Group>,
    pub heading: &'static str,
    pub numeric: bool,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Group {
    /// Tells apart neighbours of the same name.
    pub index: usize,
    pub name: String,
    /// A second line, or nothing.
    pub mark: &'static str,
}

#[derive(Clone)]
pub(crate) enum Cell {
    Empty,
    Text(String),
    /// A value, and how many decimals a reader needs.
    Number(f64, usize),
    Probability(f64),
}

impl Table {
    /// The table, without its rows if it has more than `limit`.
    pub fn abridged(&self, limit: usize) -> Cow<'_, Table> {
        if self.rows.len() <= limit {
            return Cow::Borrowed(self);
        }
        let note = format!("The {} rows are in tables/{}.csv.", self.rows.len(), self.stem);
        Cow::Owned(Table {
            stem: self.stem.clone(),
            title: self.title.clone(),
            columns: self.columns.clone(),
            rows: Vec::new(),
            footer: self.footer.clone(),
            notes: [&[note], &self.notes[..]].concat(),
        })
    }

    /// Each run of columns under one heading, with its length. Empty if no column has a group.
    fn spans(&self) -> Vec<(Option<&Group>, usize)> {
        if self.columns.iter().all(|column| column.group.is_none()) {
            return Vec::new();
        }
        let runs = self.columns.chunk_by(|a, b| a.group == b.group);
        runs.map(|run| (run[0].group.as_ref(), run.len())).collect()
    }

    fn all_rows(&self) -> impl Iterator<Item = &Vec<Cell>> {
        self.rows.iter().chain(&self.footer)
    }
}

impl Column {
    pub fn text(heading: &'static str) -> Column {
        Column { group: None, heading, numeric: false }
    }

    fn number(heading: &'static str) -> Column {
        Column { group: None, heading, numeric: true }
    }

    fn under(self, group: &Group) -> Column {
        Column { group: Some(group.clone()), ..self }
    }

    /// For formats that have only one row of headings.
    fn full_heading(&self) -> String {
        match &self.group {
            Some(group) => format!("{}{}: {}", group.name, group.mark, self.heading),
            None => self.heading.into(),
        }
    }
}

impl Cell {
    fn whole(count: usize) -> Cell {
        Cell::Number(count as f64, 0)
    }

    /// A mean over seeds gets a decimal.
    fn count(count: Option<f64>) -> Cell {
        Cell::decimal(count, usize::from(count.is_some_and(|count| count.fract() != 0.0)))
    }

    fn percent(share: Option<f64>) -> Cell {
        Cell::decimal(share.map(|share| share * 100.0), 1)
    }

    fn decimal(value: Option<f64>, decimals: usize) -> Cell {
        value.map_or(Cell::Empty, |value| Cell::Number(value, decimals))
    }

    /// Keeps two digits that matter, down to a millisecond.
    fn seconds(value: Option<f64>) -> Cell {
        Cell::decimal(value, value.map_or(0, decimals_of_seconds))
    }
}

fn decimals_of_seconds(seconds: f64) -> usize {
    if seconds == 0.0 { 0 } else { [100.0, 1.0, 0.1].iter().filter(|&&at| seconds < at).count() }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cell::Empty => f.write_str("–"),
            Cell::Text(text) => f.write_str(text),
            Cell::Number(value, decimals) => write!(f, "{value:.decimals$}"),
            Cell::Probability(..0.001) => f.write_str("<0.001"),
            Cell::Probability(p) => write!(f, "{p:.3}"),
        }
    }
}
