//! Locations per version: a strip of bars for each tool, all on one scale.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::axis::Axis;
use super::canvas::{Area, Drawing, Drawn};
use super::frame::{self, Frame};
use super::legend::Legend;
use super::style::{self, INK, LABEL, SMALL, SeriesStyle, TITLE};
use super::{Quantity, curves, font, remarks};
use crate::frame::Measure;
use crate::suite::{Series, Suite};

/// Beyond this, a bar would be too thin to read.
const MOST_VERSIONS: usize = 80;
/// The room above a strip, for the tool's name.
const HEADING: i32 = 125;
const NAME_ROOM: i32 = 480;
const MISS: &str = "×";

pub(super) fn draw(suite: &Suite) -> Drawn<Option<Drawing>> {
    if suite.versions.len() > MOST_VERSIONS {
        return curves::sorted_locations(suite);
    }
    let most = |series: &Series| series.frame.sample(Measure::Reported).quantile(1.0);
    let series: Vec<&Series> =
        suite.series.iter().filter(|series| most(series).is_some()).collect();
    let Some(max) = series.iter().filter_map(|series| most(series)).reduce(f64::max) else {
        return Ok(None);
    };
    let strip = (1300 / series.len() as i32).clamp(230, 800);
    let x = Axis::slots(suite.versions.len());
    let y = Axis::counting("", max, if strip < 400 { 3 } else { 5 }).cut_after(max);
    let columns = frame::columns(&x, &y);
    let slot = columns.len() as i32 / suite.versions.len() as i32;
    let bottom = (HEADING + strip) * series.len() as i32;

    let names: Vec<_> =
        suite.versions.iter().map(|name| font::fit(name, "", SMALL, NAME_ROOM)).collect();
    let widest = names.iter().map(|name| font::width(name, SMALL)).max().unwrap_or(0);
    let turned = widest + 30 > slot;
    let mut remarks = remarks(series.iter().copied(), Quantity::Count);
    remarks.splice(..0, key_to_misses(&series));

    let height = bottom + 40 + if turned { widest } else { SMALL };
    Legend::new(&[], remarks).below(height, |root| {
        for (index, series) in (0..).zip(&series) {
            let top = index * (HEADING + strip) + HEADING;
            let frame = Frame::draw(root, (columns.clone(), top..top + strip), &x, &y)?;
            let name = font::fit(series.tool, series.mark(), LABEL, columns.len() as i32);
            root.draw_text(
                &name,
                &style::text(LABEL, INK, HPos::Left),
                (columns.start + 20, top - 50),
            )?;
            bars(root, &frame, series, (slot * 3 / 8).min(120), top)?;
            if top + strip == bottom {
                label_versions(root, &frame, &names, slot, turned)?;
            }
        }
        let title = style::text(TITLE, INK, HPos::Center).transform(FontTransform::Rotate270);
        root.draw_text("Locations reported", &title, (55, HEADING.midpoint(bottom)))
    })
}

fn key_to_misses(series: &[&Series]) -> Option<&'static str> {
    let mut hits = series.iter().flat_map(|series| series.frame.by_version(Measure::Hit));
    let key = if series.iter().all(|series| series.summary.judged > 0.0) {
        "× The fault was missed."
    } else {
        "× The fault was missed, for tools of which that is known."
    };
    hits.any(|hit| hit == Some(0.0)).then_some(key)
}

fn bars(root: &Area, frame: &Frame, series: &Series, half_width: i32, top: i32) -> Drawn {
    let look = SeriesStyle::of(series);
    let [reported, hits] = [Measure::Reported, Measure::Hit].map(|it| series.frame.by_version(it));
    for (at, (reported, hit)) in reported.into_iter().zip(hits).enumerate() {
        let missed = hit == Some(0.0);
        let (x, base) = frame.at(at as f64, 0.0);
        let y = frame.at(at as f64, reported.unwrap_or(0.0)).1;
        if y < base {
            let corners = [(x - half_width, y), (x + half_width, base)];
            let fill = if look.published || missed { look.tint() } else { look.color };
            root.draw(&Rectangle::new(corners, fill.filled()))?;
            if look.published {
                root.draw(&Rectangle::new(corners, look.color.stroke_width(3)))?;
            }
        }
        if missed {
            root.draw_text(
                MISS,
                &style::text(SMALL, INK, HPos::Center),
                (x, (y - 30).max(top + 20)),
            )?;
        }
    }
    Ok(())
}

fn label_versions(root: &Area, frame: &Frame, names: &[String], slot: i32, turned: bool) -> Drawn {
    for (at, name) in names.iter().enumerate().step_by((SMALL / slot + 1) as usize) {
        let (x, y) = frame.at(at as f64, 0.0);
        style::rule(root, (x, y), (x, y + 18), style::MUTED, 5)?;
        if turned {
            let style = style::text(SMALL, INK, HPos::Right).transform(FontTransform::Rotate270);
            root.draw_text(name, &style, (x, y + 35))?;
        } else {
            root.draw_text(name, &style::text(SMALL, INK, HPos::Center), (x, y + 65))?;
        }
    }
    Ok(())
}
