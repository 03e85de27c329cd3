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

use self::canvas::{Drawing, Drawn};
use crate::names::Names;
use crate::store::history::Snapshot;
use crate::suite::{Series, Suite};

const WIDTH: i32 = 2400;

pub(crate) struct Figure {
    /// Its file name, without the extension.
    pub stem: String,
    pub caption: String,
    pub svg: String,
    pub pdf: Vec<u8>,
}

/// The figures for which `suite` has data.
pub(crate) fn figures(suite: &Suite, history: &[Snapshot]) -> Result<Vec<Figure>, String> {
    let mut figures = Vec::new();
    let mut names = Names::default();
    let mut add = |name: &str, caption: &str, drawing: Drawn<Option<Drawing>>| {
        let stem = format!("{}-{}", suite.stem, names.file(name));
        let failed = |error: &dyn std::fmt::Display| format!("could not draw {stem}: {error}");
        if let Some(drawing) = drawing.map_err(|error| failed(&error))? {
            let pdf = pdf::write(&drawing, caption).map_err(|error| failed(&error))?;
            figures.push(Figure {
                stem,
                caption: caption.into(),
                svg: svg::write(&drawing, caption),
                pdf,
            });
        }
        Ok::<_, String>(())
    };

    add("top-k", "Versions with the fault among the first k diagnoses", curves::top_k(suite))?;
    add("cactus", "Time per version, fastest first", curves::cactus(suite))?;
    add("locations", "Locations reported per version", per_version::draw(suite))?;
    let boxes = "quartiles, with whiskers to 1.5 times their range";
    add("box-locations", &format!("Locations reported: {boxes}"), boxes::locations(suite))?;
    add("box-time", &format!("Time per version: {boxes}"), boxes::time(suite))?;
    for trend in &history::TRENDS {
        add(trend.name, trend.caption, history::draw(suite, history, trend))?;
    }
    if let Some((first, others)) = suite.series.split_first() {
        for other in others {
            let (a, b) = (first.label(), other.label());
            let caption = format!("Time per version: {a} is faster than {b} above the diagonal");
            add(&format!("scatter {a} {b}"), &caption, scatter::draw(first, other))?;
        }
    }
    Ok(figures)
}

/// What a figure of these series must say for itself, wherever it is pasted.
fn remarks<'a>(
    series: impl IntoIterator<Item = &'a Series<'a>>,
    of_time: bool,
) -> Vec<&'static str> {
    let (mut published, mut cached) = (false, false);
    for series in series {
        published |= series.published;
        cached |= of_time && series.cached() > 0;
    }
    let remarks = [
        (published, "Published figures are from another machine."),
        (cached, "Some times include cached verdicts."),
    ];
    remarks.into_iter().filter_map(|(applies, remark)| applies.then_some(remark)).collect()
}
