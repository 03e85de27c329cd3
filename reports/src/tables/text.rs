//! A table for a terminal.

use unicode_width::UnicodeWidthStr;

use super::{Cell, Group, Table};
use crate::escape::plain;

const GAP: &str = "  ";
const NOTE_WIDTH: usize = 100;

impl Table {
    pub fn text(&self) -> String {
        let spell = |row: &Vec<Cell>| row.iter().map(|cell| plain(&cell.to_string())).collect();
        let headings: Vec<String> =
            self.columns.iter().map(|column| column.heading.into()).collect();
        let rows: Vec<Vec<String>> = self.rows.iter().map(spell).collect();
        let footer: Vec<Vec<String>> = self.footer.iter().map(spell).collect();

        let all = || rows.iter().chain(&footer).chain([&headings]);
        let widest = |column: usize| all().map(|row| row[column].width()).max().unwrap_or(0);
        let mut widths: Vec<usize> = (0..self.columns.len()).map(widest).collect();
        let mut lines = vec![plain(&self.title)];
        lines.extend(self.group_lines(&mut widths));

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
        lines.extend(self.notes.iter().flat_map(|note| wrap(&plain(note))));
        lines.iter().map(|line| format!("{}\n", line.trim_end())).collect()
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
            Some(line) if line.width() + word.width() < NOTE_WIDTH => line.extend([" ", word]),
            Some(_) => lines.push(format!("{GAP}{word}")),
            None => lines.push(word.into()),
        }
    }
    lines
}
