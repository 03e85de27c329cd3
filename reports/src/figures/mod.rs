//! Figures at the width of a paper's column, as SVG and PDF.
//!
//! plotters draws each once, on a `canvas` that records shapes, and `svg` and `pdf` write those.
//! Lengths are in tenths of a point.

mod axis;
mod boxes;
mod canvas;
mod curves;
mod font;
mod frame;
mod history;
mod legend;
mod pdf;
mod per_version;
mod scatter;
mod style;
mod svg;

use std::fmt::Display;
use std::io;

use self::canvas::{Drawing, Drawn};
use crate::frame::Measure;
use crate::layout::Ties;
use crate::names::Names;
use crate::store::history::Snapshot;
use crate::store::{Origin, Timing};
use crate::suite::{Series, Suite};

const WIDTH: i32 = 2400;

pub(crate) struct Figure {
    /// Its file name, without the extension.
    pub stem: String,
    pub caption: String,
    pub svg: String,
    pub pdf: Vec<u8>,
}

impl Figure {
    fn new(
        stem: String,
        caption: &str,
        drawing: Drawn<Option<Drawing>>,
    ) -> io::Result<Option<Self>> {
        let failed =
            |error: &dyn Display| io::Error::other(format!("could not draw {stem}: {error}"));
        let Some(drawing) = drawing.map_err(|error| failed(&error))? else { return Ok(None) };
        let pdf = pdf::write(&drawing, caption).map_err(|error| failed(&error))?;
        Ok(Some(Figure { stem, caption: caption.into(), svg: svg::write(&drawing, caption), pdf }))
    }
}

/// The figures of all tools together, as far as `suite` has data for them.
pub(crate) fn overviews(suite: &Suite, history: &[Snapshot]) -> io::Result<Vec<Figure>> {
    // No name is the end of another, so suites whose names start alike share no file.
    let of_this_run = [
        ("top-k", "Versions with the fault among the first k", curves::top_k(suite)),
        ("exam", "Faults found by the share of the code that is read", curves::exam(suite)),
        ("cactus", "Time per version, fastest first", curves::cactus(suite)),
        ("locations", "Locations reported per version", per_version::draw(suite)),
        (
            "locations-box",
            "Locations reported: median, quartiles and outliers",
            boxes::locations(suite),
        ),
        ("time-box", "Time per version: median, quartiles and outliers", boxes::time(suite)),
    ];
    let trends = history::TRENDS.iter();
    let trends =
        trends.map(|trend| (trend.name, trend.caption, history::draw(suite, history, trend)));
    let figures = of_this_run.into_iter().chain(trends).map(|(name, caption, drawing)| {
        Figure::new(format!("{}-{name}", suite.stem), caption, drawing)
    });
    figures.filter_map(Result::transpose).collect()
}

/// The first tool against each other.
pub(crate) fn scatter_plots(suite: &Suite) -> io::Result<Vec<Figure>> {
    let mut names = Names::default();
    let figures = suite.series.iter().skip(1).map(|other| {
        let first = &suite.series[0];
        let (a, b) = (first.label(), other.label());
        let stem = format!("{}-scatter-{}", suite.stem, names.file(&format!("{a} {b}")));
        let caption = format!("A point for each version: above the diagonal, {b} took longer");
        Figure::new(stem, &caption, scatter::draw(first, other))
    });
    figures.filter_map(Result::transpose).collect()
}

/// What a figure measures.
#[derive(Clone, Copy, PartialEq)]
enum Quantity {
    Time,
    Count,
    Rank(Ties),
}

/// What a figure of these series must say for itself, wherever it is pasted.
fn remarks<'a>(
    series: impl IntoIterator<Item = &'a Series<'a>>,
    quantity: Quantity,
) -> Vec<&'static str> {
    let series = Vec::from_iter(series);
    let any = |holds: fn(&Series) -> bool| series.iter().any(|series| holds(series));
    let timed = |holds| quantity == Quantity::Time && any(holds);
    let lacks_times: fn(&Series) -> bool =
        |it| it.frame.count(Measure::Seconds) < it.statuses.len() as f64;
    let remarks = [
        (any(|it| it.info.origin == Origin::Baseline), "Baselines are our implementations."),
        (any(|it| it.published), "Published figures are from another machine."),
        (timed(|it| it.cached() > 0), "Some times include cached verdicts."),
        (timed(|it| it.info.timing == Timing::Shared), "Not comparable: tools shared verdicts."),
        (timed(lacks_times), "Versions without an answer or a time are left out."),
    ];
    let ties = if let Quantity::Rank(ties) = quantity { Some(ties.remark()) } else { None };
    ties.into_iter().chain(remarks.into_iter().filter(|it| it.0).map(|it| it.1)).collect()
}
