//! A comparison as text and as Markdown.

use super::{Change, Comparison, Group};
use crate::escape::{markdown, plain};
use crate::tables::{Cell, Column, Table};
use crate::wording::counted;

/// Keeps the Markdown of a large comparison within what a pull request takes as a comment.
const MARKDOWN_ROWS: usize = 50;

impl Comparison {
    /// The warnings, losses, gains and outcome, for a terminal.
    pub fn text(&self) -> String {
        let warnings = self.warnings.iter().map(|warning| format!("warning: {}\n", plain(warning)));
        let mut parts = vec![warnings.collect::<String>()];
        parts.extend(self.groups().map(|group| group.table(usize::MAX).text()));
        parts.push(format!("{}\n", self.outcome()));
        parts.retain(|part| !part.is_empty());
        parts.join("\n")
    }

    /// The same for a pull request.
    pub fn markdown(&self) -> String {
        let mut parts = vec![format!("## {}\n", self.outcome())];
        parts.extend(
            self.warnings.iter().map(|text| format!("> **Warning:** {}\n", markdown(text))),
        );
        parts.extend(self.groups().map(|group| group.table(MARKDOWN_ROWS).markdown()));
        parts.join("\n")
    }

    fn groups(&self) -> impl Iterator<Item = &Group> {
        self.losses.iter().chain(&self.gains)
    }

    fn outcome(&self) -> String {
        let passed = self.losses.iter().filter(|group| group.is_regression());
        let passed =
            passed.map(|group| format!("{} ({})", group.title.to_lowercase(), group.changes.len()));
        match passed.collect::<Vec<_>>().join(", ") {
            none if none.is_empty() => {
                let skipped = match &self.skipped[..] {
                    [] => String::new(),
                    columns => format!(" (not compared: {})", columns.join(", ")),
                };
                format!("No regression in {}{skipped}", counted(self.shared, "result"))
            }
            kinds => format!("Regression: {kinds}"),
        }
    }
}

impl Group {
    fn table(&self, limit: usize) -> Table {
        let count = self.changes.len();
        let title = match self.allowed {
            Some(allowed @ 1..) => format!("{}: {count}, with {allowed} allowed", self.title),
            _ => format!("{}: {count}", self.title),
        };
        let row = |Change { key, old, new }: &Change| {
            key.iter().chain([old, new]).cloned().map(Cell::Text).collect()
        };
        Table {
            title,
            columns: ["Suite", "Version", "Tool", "Base", "New"].map(Column::text).into(),
            rows: self.changes.iter().take(limit).map(row).collect(),
            notes: Vec::from_iter((count > limit).then(|| format!("And {} more.", count - limit))),
            ..Table::default()
        }
    }
}
