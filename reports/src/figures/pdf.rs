//! A drawing as a one-page vector PDF, with the glyphs that it uses embedded.

use std::collections::BTreeMap;

use pdf_writer::types::{
    CidFontType, FontFlags, LineCapStyle, LineJoinStyle, SystemInfo, UnicodeCmap,
};
use pdf_writer::{Content, Finish, Name, Pdf, Rect, Ref, Str, TextStr};
use plotters_backend::text_anchor::HPos;
use subsetter::GlyphRemapper;
use ttf_parser::GlyphId;

use super::canvas::{Drawing, Paint, Shape, Text};
use super::{WIDTH, font};
use crate::escape::plain;

const FONT: Name = Name(b"F");
const IDENTITY: SystemInfo =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

/// The glyphs in use, numbered anew, and the character that each stands for.
struct Glyphs {
    numbers: GlyphRemapper,
    characters: BTreeMap<u16, char>,
}

pub(super) fn write(drawing: &Drawing, title: &str) -> Result<Vec<u8>, subsetter::Error> {
    let [catalog, pages, page, stream, info, font] = [1, 2, 3, 4, 5, 6].map(Ref::new);
    let (width, height) = (WIDTH as f32 / 10.0, drawing.height as f32 / 10.0);
    let mut glyphs = Glyphs { numbers: GlyphRemapper::new(), characters: BTreeMap::new() };
    let mut content = Content::new();
    content.transform([0.1, 0.0, 0.0, -0.1, 0.0, height]);
    content.set_line_cap(LineCapStyle::RoundCap).set_line_join(LineJoinStyle::RoundJoin);
    for shape in &drawing.shapes {
        match shape {
            Shape::Path(points, paint) => painted(&mut content, paint, |to| path(to, points)),
            Shape::Circle(at, radius, paint) => {
                painted(&mut content, paint, |to| circle(to, *at, *radius))
            }
            Shape::Text(text) => show(&mut content, text, &mut glyphs),
        }
    }

    let mut pdf = Pdf::new();
    // Later versions draw a warning from pdfLaTeX.
    pdf.set_version(1, 4);
    pdf.catalog(catalog).pages(pages);
    pdf.pages(pages).kids([page]).count(1);
    let mut sheet = pdf.page(page);
    sheet.parent(pages).media_box(Rect::new(0.0, 0.0, width, height)).contents(stream);
    sheet.resources().fonts().pair(FONT, font);
    sheet.finish();
    pdf.stream(stream, &content.finish());
    pdf.document_info(info).title(TextStr(&plain(title))).creator(TextStr("Faultline"));
    embed(&mut pdf, font, &glyphs)?;
    Ok(pdf.finish())
}

fn painted(content: &mut Content, paint: &Paint, outline: impl FnOnce(&mut Content)) {
    let [red, green, blue] = channels(paint.color);
    if let Some(width) = paint.stroke {
        outline(content.set_stroke_rgb(red, green, blue).set_line_width(width as f32));
        content.stroke();
    } else {
        outline(content.set_fill_rgb(red, green, blue));
        content.fill_nonzero();
    }
}

fn channels(color: (u8, u8, u8)) -> [f32; 3] {
    <[u8; 3]>::from(color).map(|channel| (f32::from(channel) / 2.55).round() / 100.0)
}

fn path(content: &mut Content, points: &[(i32, i32)]) {
    for (index, &(x, y)) in points.iter().enumerate() {
        match index {
            0 => content.move_to(x as f32, y as f32),
            _ => content.line_to(x as f32, y as f32),
        };
    }
}

fn circle(content: &mut Content, (x, y): (i32, i32), radius: i32) {
    let (x, y, r) = (x as f32, y as f32, radius as f32);
    // The handle length with which a Bézier curve best follows a quarter circle.
    let k = (r * 5.523).round() / 10.0;
    content.move_to(x + r, y);
    content.cubic_to(x + r, y + k, x + k, y + r, x, y + r);
    content.cubic_to(x - k, y + r, x - r, y + k, x - r, y);
    content.cubic_to(x - r, y - k, x - k, y - r, x, y - r);
    content.cubic_to(x + k, y - r, x + r, y - k, x + r, y);
}

fn show(content: &mut Content, text: &Text, glyphs: &mut Glyphs) {
    let mut codes = Vec::new();
    for c in text.text.chars() {
        let number = glyphs.numbers.remap(font::glyph(c).0);
        glyphs.characters.insert(number, if number == 0 { char::REPLACEMENT_CHARACTER } else { c });
        codes.extend(number.to_be_bytes());
    }
    let back = match text.anchor {
        HPos::Left => 0,
        HPos::Center => font::width(&text.text, text.size) / 2,
        HPos::Right => font::width(&text.text, text.size),
    };
    // Each matrix undoes the page's flip of the y axis.
    let (x, y) = text.at;
    let matrix = if text.turned { [0, -1, -1, 0, x, y + back] } else { [1, 0, 0, -1, x - back, y] };
    let [red, green, blue] = channels(text.color);
    content.set_fill_rgb(red, green, blue).begin_text().set_font(FONT, text.size as f32);
    content.set_text_matrix(matrix.map(|entry| entry as f32)).show(Str(&codes)).end_text();
}

/// Writes the font as `font` and the four objects after it.
fn embed(pdf: &mut Pdf, font: Ref, glyphs: &Glyphs) -> Result<(), subsetter::Error> {
    let [cid, descriptor, file, unicode] = [1, 2, 3, 4].map(|step| Ref::new(font.get() + step));
    let subset = subsetter::subset(font::data(), 0, &glyphs.numbers)?;
    // Subsets that meet in one document must differ in their six-letter tags.
    let hash = blake3::hash(&subset);
    let tag: String =
        hash.as_bytes()[..6].iter().map(|byte| char::from(b'A' + byte % 26)).collect();
    let name = format!("{tag}+{}", font::POSTSCRIPT_NAME);
    let name = Name(name.as_bytes());

    pdf.type0_font(font)
        .base_font(name)
        .encoding_predefined(Name(b"Identity-H"))
        .descendant_font(cid)
        .to_unicode(unicode);
    let width = |glyph| (font::advance(GlyphId(glyph)) * 1000.0) as f32;
    pdf.cid_font(cid)
        .subtype(CidFontType::Type2)
        .base_font(name)
        .system_info(IDENTITY)
        .font_descriptor(descriptor)
        .cid_to_gid_map_predefined(Name(b"Identity"))
        .widths()
        .consecutive(0, glyphs.numbers.remapped_gids().map(width));

    let face = &font::FACE;
    let scaled = |units: i16| f32::from(units) * 1000.0 / f32::from(face.units_per_em());
    let ttf_parser::Rect { x_min, y_min, x_max, y_max } = face.global_bounding_box();
    pdf.font_descriptor(descriptor)
        .name(name)
        .flags(FontFlags::SYMBOLIC)
        .bbox(Rect::new(scaled(x_min), scaled(y_min), scaled(x_max), scaled(y_max)))
        .italic_angle(0.0)
        .ascent(scaled(face.ascender()))
        .descent(scaled(face.descender()))
        .cap_height(font::CAP_HEIGHT as f32 * 1000.0)
        .stem_v(80.0)
        .font_file2(file);
    pdf.stream(file, &subset).pair(Name(b"Length1"), subset.len() as i32);

    let mut map = UnicodeCmap::<u16>::new(Name(b"Custom"), IDENTITY);
    for (&number, &c) in &glyphs.characters {
        map.pair(number, c);
    }
    pdf.cmap(unicode, &map.finish());
    Ok(())
}
