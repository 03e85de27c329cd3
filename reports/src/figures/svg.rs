//! A drawing as SVG. It has no ids or style sheets, so any number can share a page.

use plotters_backend::text_anchor::HPos;

use super::canvas::{Drawing, Paint, Shape, Text};
use super::{WIDTH, font};
use crate::escape::xml;

pub(super) fn write(drawing: &Drawing, title: &str) -> String {
    let height = drawing.height;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" width=\"{}pt\" height=\"{}pt\" \
         viewBox=\"0 0 {WIDTH} {height}\" font-family=\"{}\" stroke-linejoin=\"round\" \
         stroke-linecap=\"round\">\n<title>{}</title>\n\
         <rect width=\"{WIDTH}\" height=\"{height}\" fill=\"#fff\"/>\n",
        f64::from(WIDTH) / 10.0,
        f64::from(height) / 10.0,
        font::CSS_FAMILY,
        xml(title)
    );
    for shape in &drawing.shapes {
        svg += &match shape {
            Shape::Path(points, paint) => {
                let points: Vec<_> = points.iter().map(|(x, y)| format!("{x},{y}")).collect();
                format!("<polyline points=\"{}\" {}/>\n", points.join(" "), attributes(paint))
            }
            Shape::Circle((x, y), radius, paint) => {
                format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\" {}/>\n", attributes(paint))
            }
            Shape::Text(text) => element(text),
        };
    }
    svg + "</svg>\n"
}

fn element(Text { text, at: (x, y), anchor, turned, size, color }: &Text) -> String {
    let anchor = match anchor {
        HPos::Left => "start",
        HPos::Center => "middle",
        HPos::Right => "end",
    };
    let turn = if *turned { format!(" transform=\"rotate(-90 {x} {y})\"") } else { String::new() };
    format!(
        "<text x=\"{x}\" y=\"{y}\" font-size=\"{size}\" text-anchor=\"{anchor}\" fill=\"{}\"{turn}>{}</text>\n",
        hex(*color),
        xml(text)
    )
}

fn attributes(paint: &Paint) -> String {
    match paint.stroke {
        Some(width) => {
            format!("fill=\"none\" stroke=\"{}\" stroke-width=\"{width}\"", hex(paint.color))
        }
        None => format!("fill=\"{}\"", hex(paint.color)),
    }
}

fn hex((red, green, blue): (u8, u8, u8)) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
