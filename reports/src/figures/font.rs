//! The one typeface of the figures. It is part of the program, so layout needs no system font.

use std::sync::LazyLock;

use ttf_parser::{Face, GlyphId};

use crate::escape::plain;

pub(super) const POSTSCRIPT_NAME: &str = "DejaVuSansCondensed";
/// The fallbacks are no wider, so a layout holds where a viewer lacks the first.
pub(super) const CSS_FAMILY: &str =
    "'DejaVu Sans Condensed',Helvetica,Arial,'Liberation Sans',sans-serif";
/// As shares of the font's size.
pub(super) const CAP_HEIGHT: f64 = 0.73;
pub(super) const DESCENT: f64 = 0.22;

pub(super) fn data() -> &'static [u8] {
    dejavu::sans_condensed::regular()
}

pub(super) static FACE: LazyLock<Face<'static>> =
    LazyLock::new(|| Face::parse(data(), 0).expect("the embedded font is valid"));

/// The glyph of `c`, or the font's box for a character that it lacks.
pub(super) fn glyph(c: char) -> GlyphId {
    FACE.glyph_index(c).unwrap_or(GlyphId(0))
}

/// As a share of the font's size.
pub(super) fn advance(glyph: GlyphId) -> f64 {
    f64::from(FACE.glyph_hor_advance(glyph).unwrap_or(0)) / f64::from(FACE.units_per_em())
}

pub(super) fn width(text: &str, size: i32) -> i32 {
    // A viewer draws a character that the font lacks from another, commonly a full em wide.
    let ems: f64 = text.chars().map(|c| FACE.glyph_index(c).map_or(1.0, advance)).sum();
    (ems * f64::from(size)).ceil() as i32
}

/// `name` and then `suffix`, with the middle of `name` left out if they are wider than `room`.
/// Names that are long tend to differ at their ends.
pub(super) fn fit(name: &str, suffix: &str, size: i32, room: i32) -> String {
    const LONGEST: usize = 120;
    let name: Vec<char> = plain(name).chars().collect();
    let keeping = |kept: usize| {
        let (head, tail) = (&name[..kept.div_ceil(2)], &name[name.len() - kept / 2..]);
        let gap = if kept < name.len() { "…" } else { "" };
        format!("{}{gap}{}{suffix}", String::from_iter(head), String::from_iter(tail))
    };
    let mut shorter = (0..=name.len().min(LONGEST)).rev().map(keeping);
    shorter.find(|text| width(text, size) <= room).unwrap_or_else(|| keeping(0))
}
