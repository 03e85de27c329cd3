//! A table for a terminal.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::{Cell, Group, Table};
use crate::escape::plain;

const GAP: &str = "  ";
/// Notes are wrapped at this width, and columns of numbers beyond it continue in a second band.
const WIDTH: usize = 100;

impl Table {
    pub fn text(&self) -> String {
        let bands: Vec<_> = self.bands().iter().map(|band| band.grid().join("\n")).collect();
        let notes = self.notes.iter().flat_map(|note| wrap(&plain(note)));
        let lines = [plain(&self.title), bands.join("\n\n")].into_iter().chain(notes);
        lines.map(|line| line + "\n").collect()
    }

    /// Tables of some columns each, that all start with the first. No group is split.
    fn bands(&self) -> Vec<Table> {
        let fits = |band: &Table| band.grid().iter().all(|line| line.width() <= WIDTH);
        let (mut bands, mut start) = (Vec::new(), 1);
        let mut end = start;
        for unit in self.columns[start..].chunk_by(|a, b| a.group.is_some() && a.group == b.group) {
            if end > start && unit[0].numeric && !fits(&self.band(start..end + unit.len())) {
                bands.push(self.band(start..end));
                start = end;
            }
            end += unit.len();
        }
        bands.push(self.band(start..end));
        bands
    }

    fn band(&self, columns: Range<usize>) -> Table {
        let cut = |row: &Vec<Cell>| [&row[..1], &row[columns.clone()]].concat();
        Table {
            columns: [&self.columns[..1], &self.columns[columns.clone()]].concat(),
            rows: self.rows.iter().map(cut).collect(),
            footer: self.footer.iter().map(cut).collect(),
            ..Table::default()
        }
    }

    fn grid(&self) -> Vec<String> {
        let print = |row: &Vec<Cell>| row.iter().map(|cell| plain(&cell.to_string())).collect();
        let headings: Vec<String> =
            self.columns.iter().map(|column| column.heading.into()).collect();
        let rows: Vec<Vec<String>> = self.rows.iter().map(print).collect();
        let footer: Vec<Vec<String>> = self.footer.iter().map(print).collect();

        let all = || rows.iter().chain(&footer).chain([&headings]);
        let widest = |column: usize| all().map(|row| row[column].width()).max().unwrap_or(0);
        let mut widths: Vec<usize> = (0..self.columns.len()).map(widest).collect();
        let mut lines = self.group_lines(&mut widths);

        let line = |row: &Vec<String>| {
            let cells = row.iter().zip(&widths).zip(&self.columns);
            let cells = cells.map(|((cell, &width), column)| pad(cell, width, column.numeric));
            cells.collect::<Vec<_>>().join(GAP)
        };
        lines.push(line(&headings));
        for part in [&rows, &footer].into_iter().filter(|part| !part.is_empty()) {
            lines.push("─".repeat(span_width(&widths)));
            lines.extend(part.iter().map(line));
        }
        lines.iter().map(|line| line.trim_end().into()).collect()
    }

    /// The lines above the headings. A group that is wider than its columns widens the first.
    fn group_lines(&self, widths: &mut [usize]) -> Vec<String> {
        let mut lines = [Vec::new(), Vec::new()];
        let mut first = 0;
        for (group, length) in self.spans() {
            let texts = |group: &Group| [plain(&group.name), group.mark.trim().into()];
            let texts = group.map(texts).unwrap_or_default();
            let present = span_width(&widths[first..first + length]);
            let width = present.max(texts[0].width()).max(texts[1].width());
            widths[first] += width - present;
            for (line, text) in lines.iter_mut().zip(texts) {
                line.push(pad(&text, width, true));
            }
            first += length;
        }
        lines.iter().map(|line| line.join(GAP)).filter(|line| !line.trim().is_empty()).collect()
    }
}

fn span_width(widths: &[usize]) -> usize {
    widths.iter().sum::<usize>() + GAP.len() * (widths.len() - 1)
}

fn pad(text: &str, width: usize, right: bool) -> String {
    let space = " ".repeat(width - text.width());
    if right { space + text } else { format!("{text}{space}") }
}

fn wrap(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.width() + word.width() < WIDTH => line.extend([" ", word]),
            Some(_) => lines.push(format!("{GAP}{word}")),
            None => lines.push(word.into()),
        }
    }
    lines
}
