//! A table as HTML.

use super::{Cell, Table};
use crate::escape::xml;

impl Table {
    pub fn html(&self) -> String {
        let mut html =
            format!("<div class=\"scroll\"><table aria-label=\"{}\"><thead>", xml(&self.title));
        let spans = self.spans();
        if !spans.is_empty() {
            html += "<tr class=\"groups\">";
            for (group, length) in spans {
                html += &match group {
                    Some(group) => format!(
                        "<th scope=\"colgroup\" colspan=\"{length}\">{}<small>{}</small></th>",
                        xml(&group.name),
                        group.mark
                    ),
                    None => format!("<td colspan=\"{length}\"></td>"),
                };
            }
            html += "</tr>";
        }
        html += "<tr>";
        for (index, column) in self.columns.iter().enumerate() {
            html += &format!("<th scope=\"col\"{}>{}</th>", self.class(index), xml(column.heading));
        }
        let (body, footer) = (self.html_rows(&self.rows), self.html_rows(&self.footer));
        html +=
            &format!("</tr></thead>\n<tbody>{body}</tbody><tfoot>{footer}</tfoot></table></div>\n");
        html.extend(self.notes.iter().map(|note| format!("<p class=\"note\">{}</p>\n", xml(note))));
        html
    }

    fn html_rows(&self, rows: &[Vec<Cell>]) -> String {
        let cell = |(index, cell): (usize, &Cell)| {
            format!("<td{}>{}</td>", self.class(index), xml(&cell.to_string()))
        };
        let row = |row: &Vec<Cell>| row.iter().enumerate().map(cell).collect::<String>();
        rows.iter().map(|cells| format!("<tr>{}</tr>\n", row(cells))).collect()
    }

    fn class(&self, index: usize) -> &'static str {
        if self.columns[index].numeric { " class=\"number\"" } else { "" }
    }
}
