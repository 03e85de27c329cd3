//! Figures with a line for each tool.

use super::axis::Axis;
use super::canvas::{Area, Drawing, Drawn, Point};
use super::frame::{self, ABOVE, BELOW, Frame};
use super::legend::Legend;
use super::style::SeriesStyle;
use super::{Quantity, remarks};
use crate::frame::Measure;
use crate::layout::RankBy;
use crate::suite::{Series, Suite};

const HEIGHT: i32 = 1250;
const LARGEST_K: u32 = 10;
/// A curve with more points than this has only some of them marked.
const MARKED_IN_FULL: usize = 12;
const MARKERS_ON_A_LONG_CURVE: usize = 7;

pub(super) type Curve<'a> = (&'a Series<'a>, Vec<(f64, f64)>);

pub(super) fn top_k(suite: &Suite) -> Drawn<Option<Drawing>> {
    let curves = suite.series.iter().filter(|it| it.summary.top(1).is_some()).map(|series| {
        let within = |k| Some(series.frame.count_within(Measure::Rank, k));
        let point = |k| Some((k, series.summary.percent(within(k))?));
        (series, (1..=LARGEST_K).map(f64::from).filter_map(point).collect())
    });
    let ticks = (1..=LARGEST_K).map(|k| (f64::from(k), k.to_string())).collect();
    let unit = if suite.ranking.by == RankBy::Line { "Lines" } else { "Diagnoses" };
    let x = Axis::labelled(&format!("{unit} examined, k"), 0.7..f64::from(LARGEST_K) + 0.3, ticks);
    plot(curves.collect(), &x, &percent("Faults found (%)"), Quantity::Rank(suite.ranking.ties))
}

/// A point for each percent of the code. A miss is never found, so a curve may end below 100%.
pub(super) fn exam(suite: &Suite) -> Drawn<Option<Drawing>> {
    let curves = suite.series.iter().filter(|it| it.frame.has(Measure::Exam)).map(|series| {
        let hits = series.frame.only(Measure::Hit, 1);
        let point = |percent: f64| {
            let found = hits.count_within(Measure::Exam, percent / 100.0);
            (percent, 100.0 * found / series.frame.count(Measure::Exam))
        };
        (series, (0..=100).map(f64::from).map(point).collect())
    });
    let (x, y) = (percent("Lines of code examined, EXAM (%)"), percent("Faults found (%)"));
    plot(curves.collect(), &x, &y, Quantity::Rank(suite.ranking.ties))
}

pub(super) fn percent(title: &str) -> Axis {
    Axis::counting(title, 100.0, 5).cut_after(100.0)
}

pub(super) fn cactus(suite: &Suite) -> Drawn<Option<Drawing>> {
    let curves = ascending(suite, Measure::Seconds);
    let y = Axis::logarithmic("Time per version (s)", heights(&curves));
    plot(curves, &versions_axis("Versions answered, fastest first", suite), &y, Quantity::Time)
}

/// Stands in for a bar for each version where there are too many.
pub(super) fn sorted_locations(suite: &Suite) -> Drawn<Option<Drawing>> {
    let curves = ascending(suite, Measure::Reported);
    let y = Axis::counting("Locations reported", heights(&curves).fold(0.0, f64::max), 6);
    plot(
        curves,
        &versions_axis("Versions answered, fewest locations first", suite),
        &y,
        Quantity::Count,
    )
}

fn ascending<'a>(suite: &'a Suite, measure: Measure) -> Vec<Curve<'a>> {
    let points = |series: &Series| {
        (1..).map(f64::from).zip(series.frame.sample(measure).values().to_vec()).collect()
    };
    suite.series.iter().map(|series| (series, points(series))).collect()
}

pub(super) fn heights(curves: &[Curve]) -> impl Iterator<Item = f64> + Clone {
    curves.iter().flat_map(|(_, points)| points).map(|&(_, y)| y)
}

fn versions_axis(title: &str, suite: &Suite) -> Axis {
    let count = suite.versions.len() as f64;
    Axis::counting(title, count, 6).cut_after(count)
}

fn plot(curves: Vec<Curve>, x: &Axis, y: &Axis, quantity: Quantity) -> Drawn<Option<Drawing>> {
    plot_over(curves, (x, y), quantity, None, |_, _| Ok(()))
}

/// The curves, and on top of them what `overlay` draws and `remark` explains.
pub(super) fn plot_over(
    mut curves: Vec<Curve>,
    (x, y): (&Axis, &Axis),
    quantity: Quantity,
    remark: Option<&'static str>,
    overlay: impl FnOnce(&Area, &Frame) -> Drawn,
) -> Drawn<Option<Drawing>> {
    curves.retain(|(_, points)| !points.is_empty());
    if curves.is_empty() {
        return Ok(None);
    }
    let series: Vec<&Series> = curves.iter().map(|(series, _)| *series).collect();
    let remarks = remark.into_iter().chain(remarks(series.iter().copied(), quantity));
    let legend = Legend::new(&series, remarks.collect());
    legend.below(ABOVE + HEIGHT + BELOW, |root| {
        let frame = Frame::draw(root, (frame::columns(x, y), ABOVE..ABOVE + HEIGHT), x, y)?;
        // The first tool is the subject, and is drawn on top.
        for (index, (series, points)) in curves.iter().enumerate().rev() {
            let points: Vec<Point> = points.iter().map(|&(x, y)| frame.at(x, y)).collect();
            let look = SeriesStyle::of(series);
            look.line(root, thinned(&points))?;
            for at in marked(points.len(), index, curves.len()) {
                look.marker(root, points[at])?;
            }
        }
        overlay(root, &frame)
    })
}

/// Which of `count` points get a marker. Curves take turns, so that each shows where they overlap.
fn marked(count: usize, curve: usize, curves: usize) -> Vec<usize> {
    if count <= MARKED_IN_FULL {
        return (0..count).collect();
    }
    let step = count.div_ceil(MARKERS_ON_A_LONG_CURVE);
    (curve * step / curves..count - step / 2).step_by(step).chain([count - 1]).collect()
}

/// Leaves out the points within half a point of the one before, but never the last.
fn thinned(points: &[Point]) -> Vec<Point> {
    let mut kept = points.to_vec();
    kept.dedup_by(|next, last| (next.0 - last.0).abs() < 5 && (next.1 - last.1).abs() < 5);
    if kept.last() != points.last() {
        kept.extend(points.last());
    }
    kept
}
