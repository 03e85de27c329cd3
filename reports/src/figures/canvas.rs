//! A plotters backend that records what is drawn.

use std::convert::Infallible;

use plotters::coord::Shift;
use plotters::prelude::{DrawingArea, DrawingAreaErrorKind, IntoDrawingArea};
use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind, FontTransform,
};

use super::{WIDTH, font};
use crate::escape::plain;

pub(super) type Point = (i32, i32);
pub(super) type Area<'a> = DrawingArea<Canvas<'a>, Shift>;
pub(super) type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<Infallible>>;

/// Shapes from back to front, with y growing downwards.
pub(super) struct Drawing {
    pub height: i32,
    pub shapes: Vec<Shape>,
}

pub(super) enum Shape {
    Path(Vec<Point>, Paint),
    Circle(Point, i32, Paint),
    Text(Text),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Paint {
    pub color: (u8, u8, u8),
    /// The width of the line, or `None` to fill.
    pub stroke: Option<u32>,
}

pub(super) struct Text {
    pub text: String,
    /// A point of the baseline.
    pub at: Point,
    /// Which end of the text is at that point.
    pub anchor: HPos,
    /// It reads from the bottom up.
    pub turned: bool,
    pub size: i32,
    pub color: (u8, u8, u8),
}

impl Drawing {
    pub fn record(height: i32, draw: impl FnOnce(&Area) -> Drawn) -> Drawn<Drawing> {
        let mut drawing = Drawing { height, shapes: Vec::new() };
        draw(&Canvas(&mut drawing).into_drawing_area())?;
        Ok(drawing)
    }
}

pub(super) struct Canvas<'a>(&'a mut Drawing);

type Done = Result<(), DrawingErrorKind<Infallible>>;

impl Canvas<'_> {
    fn add(
        &mut self,
        style: &impl BackendStyle,
        fill: bool,
        shape: impl FnOnce(Paint) -> Shape,
    ) -> Done {
        let BackendColor { alpha, rgb } = style.color();
        if alpha > 0.0 {
            self.0
                .shapes
                .push(shape(Paint { color: rgb, stroke: (!fill).then(|| style.stroke_width()) }));
        }
        Ok(())
    }
}

impl DrawingBackend for Canvas<'_> {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        (WIDTH as u32, self.0.height as u32)
    }

    fn ensure_prepared(&mut self) -> Done {
        Ok(())
    }

    fn present(&mut self) -> Done {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): Point, color: BackendColor) -> Done {
        self.draw_rect((x, y), (x + 1, y + 1), &color, true)
    }

    fn draw_line<S: BackendStyle>(&mut self, from: Point, to: Point, style: &S) -> Done {
        self.draw_path([from, to], style)
    }

    fn draw_rect<S: BackendStyle>(&mut self, a: Point, b: Point, style: &S, fill: bool) -> Done {
        self.add(style, fill, |paint| Shape::Path(vec![a, (b.0, a.1), b, (a.0, b.1), a], paint))
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = Point>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Done {
        self.add(style, false, |paint| Shape::Path(Vec::from_iter(path), paint))
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        at: Point,
        radius: u32,
        style: &S,
        fill: bool,
    ) -> Done {
        self.add(style, fill, |paint| Shape::Circle(at, radius as i32, paint))
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = Point>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Done {
        self.add(style, true, |paint| Shape::Path(Vec::from_iter(path), paint))
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, (x, y): Point) -> Done {
        let drop = match style.anchor().v_pos {
            VPos::Top => font::CAP_HEIGHT,
            VPos::Center => font::CAP_HEIGHT / 2.0,
            VPos::Bottom => -font::DESCENT,
        };
        let drop = (drop * style.size()) as i32;
        let turned = matches!(style.transform(), FontTransform::Rotate270);
        if !text.is_empty() {
            self.0.shapes.push(Shape::Text(Text {
                text: plain(text),
                at: if turned { (x + drop, y) } else { (x, y + drop) },
                anchor: style.anchor().h_pos,
                turned,
                size: style.size() as i32,
                color: style.color().rgb,
            }));
        }
        Ok(())
    }

    fn estimate_text_size<S: BackendTextStyle>(
        &self,
        text: &str,
        style: &S,
    ) -> Result<(u32, u32), DrawingErrorKind<Infallible>> {
        Ok((font::width(text, style.size() as i32) as u32, style.size() as u32))
    }
}
