//! One tool's time against another's, on logarithmic axes.

use std::collections::HashSet;

use plotters::prelude::{Circle, Color, Ranged};

use super::axis::Axis;
use super::canvas::{Drawing, Drawn};
use super::frame::{self, ABOVE, BELOW, Frame};
use super::legend::Legend;
use super::style::{self, MUTED, SeriesStyle, TITLE};
use super::{Quantity, WIDTH, font, remarks};
use crate::frame::Measure;
use crate::suite::Series;

const SIDE: i32 = 1650;
/// More points than this are drawn as dots, since markers would run together.
const MOST_MARKERS: usize = 150;
const DOT_RADIUS: i32 = 7;

pub(super) fn draw(across: &Series, up: &Series) -> Drawn<Option<Drawing>> {
    let points = across.frame.pairs(&up.frame, Measure::Seconds);
    if points.is_empty() {
        return Ok(None);
    }
    let scale = Axis::logarithmic("", points.iter().flat_map(|&(x, y)| [x, y]));
    let [x, y] = [across, up].map(|series| {
        scale.titled(font::fit(series.tool, &format!("{}, time (s)", series.mark()), TITLE, SIDE))
    });
    let room = frame::columns(&x, &y);
    let left = room.start + (WIDTH - room.start - SIDE) / 2;

    Legend::new(&[], remarks([across, up], Quantity::Time)).below(ABOVE + SIDE + BELOW, |root| {
        let frame = Frame::draw(root, (left..left + SIDE, ABOVE..ABOVE + SIDE), &x, &y)?;
        let (low, high) = (scale.range().start, scale.range().end);
        let look = SeriesStyle::of(up);
        let mut covered = HashSet::new();
        for at in points.iter().map(|&(x, y)| frame.at(x, y)) {
            if points.len() <= MOST_MARKERS {
                look.marker(root, at)?;
            } else if covered.insert((at.0 / DOT_RADIUS, at.1 / DOT_RADIUS)) {
                root.draw(&Circle::new(at, DOT_RADIUS, look.color.filled()))?;
            }
        }
        style::rule(root, frame.at(low, low), frame.at(high, high), MUTED, 5)
    })
}
