//! A pair of axes, with their grid, labels and titles.

use std::ops::Range;

use plotters::coord::CoordTranslate;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::WIDTH;
use super::axis::Axis;
use super::canvas::{Area, Drawn, Point};
use super::style::{self, GRID, INK, LABEL, MUTED, TITLE};

/// The room above a plot, for the half of the top label that sticks out.
pub(super) const ABOVE: i32 = 50;
/// The room below a plot, for labels and a title.
pub(super) const BELOW: i32 = 240;
const TICK: i32 = 20;

pub(super) struct Frame(Cartesian2d<Axis, Axis>);

/// The columns that a plot can fill, beside the labels and the title of `y`.
pub(super) fn columns(x: &Axis, y: &Axis) -> Range<i32> {
    y.widest_label() + 2 * TICK + TITLE + 60..WIDTH - (x.widest_label() / 2 + 10).max(40)
}

impl Frame {
    /// Draws the axes around the rectangle of `columns` and `rows`.
    pub fn draw(
        root: &Area,
        (columns, rows): (Range<i32>, Range<i32>),
        x: &Axis,
        y: &Axis,
    ) -> Drawn<Frame> {
        let mut chart = ChartBuilder::on(root)
            .margin_top(rows.start)
            .margin_right(WIDTH - columns.end)
            .x_label_area_size(root.dim_in_pixel().1 as i32 - rows.end)
            .y_label_area_size(columns.start)
            .build_cartesian_2d(x.clone(), y.clone())?;
        chart
            .configure_mesh()
            .bold_line_style(GRID.stroke_width(4))
            .axis_style(MUTED.stroke_width(5))
            .set_all_tick_mark_size(TICK)
            .label_style(style::text(LABEL, INK, HPos::Center))
            .draw()?;

        let title = style::text(TITLE, INK, HPos::Center);
        root.draw_text(&x.title, &title, (columns.start.midpoint(columns.end), rows.end + 175))?;
        let beside = columns.start - y.widest_label() - 2 * TICK - 80;
        let turned = title.transform(FontTransform::Rotate270);
        root.draw_text(&y.title, &turned, (beside, rows.start.midpoint(rows.end)))?;
        Ok(Frame(chart.as_coord_spec().clone()))
    }

    pub fn at(&self, x: f64, y: f64) -> Point {
        self.0.translate(&(x, y))
    }
}
