//! A table as GitHub-flavoured Markdown.

use super::Table;
use crate::escape::markdown;

impl Table {
    pub fn markdown(&self) -> String {
        let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let rule = |numeric| if numeric { "---:" } else { "---" }.to_owned();
        let mut text = format!("### {}\n\n", markdown(&self.title));
        text += &line(self.columns.iter().map(|column| markdown(&column.full_heading())).collect());
        text += &line(self.columns.iter().map(|column| rule(column.numeric)).collect());
        for row in self.all_rows() {
            text += &line(row.iter().map(|cell| markdown(&cell.to_string())).collect());
        }
        for note in &self.notes {
            text += &format!("\n{}\n", markdown(note));
        }
        text
    }
}
