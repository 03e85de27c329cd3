//! A table as booktabs LaTeX.

use super::{Cell, Table};
use crate::escape::{latex, plain};

/// A `tabular` cannot break across pages, so a longer table becomes several.
const ROWS_ON_A_PAGE: usize = 45;

/// Sets the tabular in box 0, shrunk to the line if it is wider and graphicx is loaded.
const PLACE: &str = "\\ifdim\\wd0>\\linewidth\\ifdefined\\resizebox\n  \
                     \\sbox0{\\resizebox{\\linewidth}{!}{\\usebox0}}\\fi\\fi\n\
                     \\noindent\\makebox[\\linewidth]{\\usebox0}\\par\\smallskip\n";

impl Table {
    /// The body of a float, without a caption: that is the author's.
    pub fn latex(&self) -> String {
        let mut text = format!("% {}. Needs booktabs.\n", plain(&self.title));
        text += "\\begingroup\\footnotesize\\setlength{\\tabcolsep}{3.5pt}%\n";
        let head = self.latex_head();
        let pages = self.rows.len().div_ceil(ROWS_ON_A_PAGE);
        for (page, rows) in (1..).zip(self.rows.chunks(ROWS_ON_A_PAGE)) {
            text += &head;
            text.extend(rows.iter().map(|row| latex_row(row)));
            if page == pages && !self.footer.is_empty() {
                text += "\\midrule\n";
                text.extend(self.footer.iter().map(|row| latex_row(row)));
            }
            text += "\\bottomrule\n\\end{tabular}}%\n";
            text += PLACE;
        }
        for note in &self.notes {
            text += &format!("{{\\scriptsize\\raggedright\\noindent {}\\par}}\n", latex(note));
        }
        text + "\\endgroup\n"
    }

    fn latex_head(&self) -> String {
        let mut alignment = String::new();
        for (index, column) in self.columns.iter().enumerate() {
            if index > 0 && column.group != self.columns[index - 1].group {
                alignment += "@{\\hspace{3\\tabcolsep}}";
            }
            alignment.push(if column.numeric { 'r' } else { 'l' });
        }
        let mut head = format!("\\sbox0{{\\begin{{tabular}}{{@{{}}{alignment}@{{}}}}\n\\toprule\n");
        let (mut names, mut rules, mut first) = (Vec::new(), String::new(), 1);
        for (group, length) in self.spans() {
            let name = match group {
                Some(group) if group.mark.is_empty() => latex(&group.name),
                Some(group) => {
                    format!(
                        "\\shortstack{{{}\\vphantom{{g}}\\\\{}}}",
                        latex(&group.name),
                        group.mark.trim()
                    )
                }
                None => String::new(),
            };
            // A `\multicolumn` replaces the gap that follows its last column.
            let is_last = first + length > self.columns.len();
            let (gap, trim) =
                if is_last { ("", "") } else { ("\\hspace{3\\tabcolsep}", "(r{3\\tabcolsep})") };
            names.push(format!("\\multicolumn{{{length}}}{{c@{{{gap}}}}}{{{name}}}"));
            if group.is_some() {
                rules += &format!("\\cmidrule{trim}{{{first}-{}}}", first + length - 1);
            }
            first += length;
        }
        if !names.is_empty() {
            head += &format!("{} \\\\\n{rules}\n", names.join(" & "));
        }
        let headings: Vec<_> = self.columns.iter().map(|column| latex(column.heading)).collect();
        head + &headings.join(" & ") + " \\\\\n\\midrule\n"
    }
}

fn latex_row(row: &[Cell]) -> String {
    let cells = row.iter().map(|cell| match cell {
        Cell::Empty => "--".into(),
        Cell::Number(value, decimals) if *value < 0.0 => format!("$-${:.decimals$}", -value),
        cell => latex(&cell.to_string()),
    });
    cells.collect::<Vec<_>>().join(" & ") + " \\\\\n"
}
