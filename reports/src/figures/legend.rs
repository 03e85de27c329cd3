//! What stands below a plot: a key to its series, and remarks.

use plotters::style::text_anchor::HPos;

use super::canvas::{Area, Drawing, Drawn};
use super::style::{self, INK, LABEL, MUTED, SMALL, SeriesStyle};
use super::{WIDTH, font};
use crate::suite::Series;

const ROW: i32 = 92;
const MARGIN: i32 = 20;
const SAMPLE: i32 = 130;
/// The width of an entry, beyond that of its name.
const EXTRA: i32 = SAMPLE + 95;

pub(super) struct Legend {
    columns: Vec<Vec<(SeriesStyle, String)>>,
    remarks: Vec<&'static str>,
}

impl Legend {
    /// Lists `series` downwards, in as many columns as fit.
    pub fn new(series: &[&Series], remarks: Vec<&'static str>) -> Legend {
        let room = WIDTH - 2 * MARGIN;
        let entry =
            |s: &&Series| (SeriesStyle::of(s), font::fit(s.tool, s.mark(), LABEL, room - EXTRA));
        let entries: Vec<_> = series.iter().map(entry).collect();
        let fits = |&rows: &usize| entries.chunks(rows).map(column_width).sum::<i32>() <= room;
        let rows = (1..=entries.len()).find(fits).unwrap_or(1);
        Legend { columns: entries.chunks(rows).map(<[_]>::to_vec).collect(), remarks }
    }

    /// A drawing of `plot`, which is `height` high, and of this legend below it.
    pub fn below(&self, height: i32, plot: impl FnOnce(&Area) -> Drawn) -> Drawn<Option<Drawing>> {
        let rows = self.columns.first().map_or(0, Vec::len) as i32;
        let middle = |row: i32| height + MARGIN + row * ROW + ROW / 2;
        let whole = middle(rows + self.remarks.len() as i32) - ROW / 2 + MARGIN;
        let drawing = Drawing::record(whole, |root| {
            plot(root)?;
            let width: i32 = self.columns.iter().map(|column| column_width(column)).sum();
            let mut x = (WIDTH - width) / 2 + MARGIN;
            for column in &self.columns {
                for (y, (look, name)) in (0..).map(middle).zip(column) {
                    look.line(root, vec![(x, y), (x + SAMPLE, y)])?;
                    look.marker(root, (x + SAMPLE / 2, y))?;
                    root.draw_text(
                        name,
                        &style::text(LABEL, INK, HPos::Left),
                        (x + SAMPLE + 30, y),
                    )?;
                }
                x += column_width(column);
            }
            for (y, remark) in (rows..).map(middle).zip(&self.remarks) {
                let y = if rows > 0 { y + MARGIN } else { y };
                root.draw_text(remark, &style::text(SMALL, MUTED, HPos::Center), (WIDTH / 2, y))?;
            }
            Ok(())
        });
        drawing.map(Some)
    }
}

fn column_width(column: &[(SeriesStyle, String)]) -> i32 {
    column.iter().map(|(_, name)| font::width(name, LABEL) + EXTRA).max().unwrap_or(0)
}
