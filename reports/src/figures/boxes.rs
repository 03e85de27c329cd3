//! Box plots, with a row for each tool.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::axis::Axis;
use super::canvas::{Area, Drawing, Drawn};
use super::frame::{self, BELOW, Frame};
use super::legend::Legend;
use super::style::{self, INK, LABEL, SeriesStyle};
use super::{Quantity, font, remarks};
use crate::frame::Measure;
use crate::statistics::Sample;
use crate::suite::{Series, Suite};

const TOP: i32 = 20;
const ROW: i32 = 175;
const LINE: i32 = 74;
const HALF_BOX: i32 = 45;
const NAME_ROOM: i32 = 800;

pub(super) fn locations(suite: &Suite) -> Drawn<Option<Drawing>> {
    let rows = samples(suite, Measure::Reported);
    let x = Axis::counting("Locations reported", values(&rows).fold(0.0, f64::max), 6);
    draw(&rows, &x, Quantity::Count)
}

pub(super) fn time(suite: &Suite) -> Drawn<Option<Drawing>> {
    let rows = samples(suite, Measure::Seconds);
    draw(&rows, &Axis::logarithmic("Time per version (s)", values(&rows)), Quantity::Time)
}

fn samples<'a>(suite: &'a Suite, measure: Measure) -> Vec<(&'a Series<'a>, Sample)> {
    let rows = suite.series.iter().map(|series| (series, series.frame.sample(measure)));
    rows.filter(|(_, sample)| !sample.values().is_empty()).collect()
}

fn values(rows: &[(&Series, Sample)]) -> impl Iterator<Item = f64> + Clone {
    rows.iter().flat_map(|(_, sample)| sample.values()).copied()
}

fn draw(rows: &[(&Series, Sample)], x: &Axis, quantity: Quantity) -> Drawn<Option<Drawing>> {
    if rows.is_empty() {
        return Ok(None);
    }
    // What marks a name as published goes on a line of its own, which leaves room for the boxes.
    let lines = |series: &Series| {
        let lines = [font::fit(series.tool, "", LABEL, NAME_ROOM), series.mark().trim().into()];
        lines.into_iter().filter(|line| !line.is_empty()).collect()
    };
    let names: Vec<Vec<String>> = rows.iter().map(|(series, _)| lines(series)).collect();
    let left = names.iter().flatten().map(|line| font::width(line, LABEL)).fold(100, i32::max) + 70;
    let bottom = TOP + ROW * rows.len() as i32;
    let legend = Legend::new(&[], remarks(rows.iter().map(|(series, _)| *series), quantity));
    legend.below(bottom + BELOW, |root| {
        let y = Axis::slots(rows.len());
        let frame = Frame::draw(root, (left..frame::columns(x, &y).end, TOP..bottom), x, &y)?;
        for (row, ((series, sample), name)) in (0..).zip(rows.iter().zip(&names)) {
            let y = TOP + row * ROW + ROW / 2;
            let first = y - (name.len() as i32 - 1) * LINE / 2;
            for (line, text) in (0..).zip(name) {
                let at = (left - 50, first + line * LINE);
                root.draw_text(text, &style::text(LABEL, INK, HPos::Right), at)?;
            }
            draw_box(root, sample, SeriesStyle::of(series), y, |value| frame.at(value, 0.0).0)?;
        }
        Ok(())
    })
}

/// Tukey's box: whiskers reach the furthest values within 1.5 box lengths of the box.
fn draw_box(
    root: &Area,
    sample: &Sample,
    look: SeriesStyle,
    y: i32,
    x: impl Fn(f64) -> i32,
) -> Drawn {
    let [low, median, high] = [0.25, 0.5, 0.75].map(|share| sample.quantile(share).unwrap_or(0.0));
    let fences = low - 1.5 * (high - low)..=high + 1.5 * (high - low);
    let (inside, outside): (Vec<f64>, Vec<f64>) =
        sample.values().iter().partition(|&v| fences.contains(v));

    let ends =
        [inside.iter().fold(low, |a, &b| a.min(b)), inside.iter().fold(high, |a, &b| a.max(b))];
    for (edge, end) in [low, high].into_iter().zip(ends.map(&x)) {
        style::rule(root, (x(edge), y), (end, y), look.color, 7)?;
        style::rule(root, (end, y - HALF_BOX / 2), (end, y + HALF_BOX / 2), look.color, 7)?;
    }
    let corners = [(x(low), y - HALF_BOX), (x(high), y + HALF_BOX)];
    root.draw(&Rectangle::new(corners, if look.published { WHITE } else { look.tint() }.filled()))?;
    root.draw(&Rectangle::new(corners, look.color.stroke_width(7)))?;
    style::rule(root, (x(median), y - HALF_BOX), (x(median), y + HALF_BOX), INK, 11)?;

    let mut outliers: Vec<i32> = outside.into_iter().map(x).collect();
    outliers.dedup_by(|next, last| *next - *last < 6);
    outliers
        .into_iter()
        .try_for_each(|x| root.draw(&Circle::new((x, y), 11, look.color.stroke_width(5))))
}
