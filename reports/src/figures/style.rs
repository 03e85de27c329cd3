//! Type, colours and markers. A series is told by its marker, so colour is never needed.

use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::canvas::{Area, Drawn, Point};
use crate::suite::Series;

pub(super) const TITLE: i32 = 78;
pub(super) const LABEL: i32 = 70;
pub(super) const SMALL: i32 = 62;

pub(super) const INK: RGBColor = RGBColor(0x1a, 0x1a, 0x1a);
pub(super) const MUTED: RGBColor = RGBColor(0x59, 0x59, 0x59);
pub(super) const GRID: RGBColor = RGBColor(0xe0, 0xe0, 0xe0);

/// Okabe and Ito's palette for colour-blind readers, without its yellow and its black, and then
/// Tol's indigo, wine and olive.
const COLORS: [RGBColor; 9] = [
    RGBColor(0x00, 0x72, 0xb2),
    RGBColor(0xd5, 0x5e, 0x00),
    RGBColor(0x00, 0x9e, 0x73),
    RGBColor(0xcc, 0x79, 0xa7),
    RGBColor(0xe6, 0x9f, 0x00),
    RGBColor(0x56, 0xb4, 0xe9),
    RGBColor(0x33, 0x22, 0x88),
    RGBColor(0x88, 0x22, 0x55),
    RGBColor(0x99, 0x99, 0x33),
];
const GREYS: [RGBColor; 3] =
    [RGBColor(0x22, 0x22, 0x22), RGBColor(0x5c, 0x5c, 0x5c), RGBColor(0x8a, 0x8a, 0x8a)];

/// Outlines around the origin. The empty one is a circle. With nine colours, eight shapes give
/// 72 series a look of their own.
const MARKERS: [&[Point]; 8] = [
    &[],
    &[(-16, -16), (16, -16), (16, 16), (-16, 16)],
    &[(0, -23), (21, 15), (-21, 15)],
    &[(0, -24), (19, 0), (0, 24), (-19, 0)],
    &[(0, 23), (21, -15), (-21, -15)],
    &[
        (0, -26),
        (7, -9),
        (25, -8),
        (11, 4),
        (15, 21),
        (0, 12),
        (-15, 21),
        (-11, 4),
        (-25, -8),
        (-7, -9),
    ],
    &[(23, 0), (-15, 21), (-15, -21)],
    &[(-23, 0), (15, 21), (15, -21)],
];
const CIRCLE_RADIUS: u32 = 18;

pub(super) fn text(size: i32, color: RGBColor, anchor: HPos) -> TextStyle<'static> {
    ("sans-serif", size).into_font().color(&color).pos(Pos::new(anchor, VPos::Center))
}

pub(super) fn rule(root: &Area, from: Point, to: Point, color: RGBColor, width: u32) -> Drawn {
    root.draw(&PathElement::new([from, to], color.stroke_width(width)))
}

/// How one series is drawn. Published figures are grey, dashed and hollow.
#[derive(Clone, Copy)]
pub(super) struct SeriesStyle {
    pub color: RGBColor,
    marker: &'static [Point],
    pub published: bool,
}

impl SeriesStyle {
    pub fn of(series: &Series) -> SeriesStyle {
        let Series { style, published, .. } = *series;
        let colors: &[RGBColor] = if published { &GREYS } else { &COLORS };
        SeriesStyle {
            color: colors[style % colors.len()],
            marker: MARKERS[style % MARKERS.len()],
            published,
        }
    }

    /// A light shade of the colour, for areas.
    pub fn tint(self) -> RGBColor {
        let lighten = |channel: u8| 255 - (255 - channel) / 3;
        RGBColor(lighten(self.color.0), lighten(self.color.1), lighten(self.color.2))
    }

    pub fn line(self, root: &Area, points: Vec<Point>) -> Drawn {
        let stroke = self.color.stroke_width(8);
        match points.len() {
            0 | 1 => Ok(()),
            _ if self.published => root.draw(&DashedPathElement::new(points, 24, 24, stroke)),
            _ => root.draw(&PathElement::new(points, stroke)),
        }
    }

    pub fn marker(self, root: &Area, (x, y): Point) -> Drawn {
        let (fill, edge) = match self.published {
            true => (WHITE.filled(), self.color.stroke_width(6)),
            false => (self.color.filled(), self.color.stroke_width(4)),
        };
        if self.marker.is_empty() {
            root.draw(&Circle::new((x, y), CIRCLE_RADIUS, fill))?;
            return root.draw(&Circle::new((x, y), CIRCLE_RADIUS, edge));
        }
        let mut corners: Vec<Point> = self.marker.iter().map(|(dx, dy)| (x + dx, y + dy)).collect();
        root.draw(&Polygon::new(corners.clone(), fill))?;
        corners.push(corners[0]);
        root.draw(&PathElement::new(corners, edge))
    }
}
