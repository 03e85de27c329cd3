//! Precision over time: a point for each run.

use super::Quantity;
use super::axis::Axis;
use super::canvas::{Drawing, Drawn};
use super::curves::{self, Curve};
use crate::store::history::Snapshot;
use crate::suite::Suite;
use crate::summary::Summary;

/// How many dates fit side by side.
const DATES: usize = 4;

pub(super) struct Trend {
    pub name: &'static str,
    pub caption: &'static str,
    axis: fn(f64) -> Axis,
    value: fn(&Summary) -> Option<f64>,
}

pub(super) const TRENDS: [Trend; 3] = [
    Trend {
        name: "history-hit",
        caption: "Versions with the fault reported, over time",
        axis: |_| curves::percent("Fault reported (%)"),
        value: |all| all.percent(all.hits),
    },
    Trend {
        name: "history-top-1",
        caption: "Versions with the fault ranked first, over time",
        axis: |_| curves::percent("Fault ranked first (%)"),
        value: |all| all.percent(all.top[0]),
    },
    Trend {
        name: "history-lines",
        caption: "Lines reported per version, over time",
        axis: |max| Axis::counting("Lines reported (mean)", max, 6),
        value: |all| all.mean_lines,
    },
];

pub(super) fn draw(suite: &Suite, history: &[Snapshot], trend: &Trend) -> Drawn<Option<Drawing>> {
    let curves = suite.series.iter().filter(|series| !series.published).map(|series| {
        let value = |run: &Snapshot| (trend.value)(run.summary(suite.name, series.tool)?);
        let points =
            history.iter().enumerate().filter_map(|(at, run)| Some((at as f64, value(run)?)));
        (series, points.collect())
    });
    let curves: Vec<Curve> = curves.collect();
    if curves.iter().all(|(_, points)| points.len() < 2) {
        return Ok(None);
    }
    let y = (trend.axis)(curves::heights(&curves).fold(0.0, f64::max));
    curves::plot(curves, &runs_axis(history), &y, Quantity::Count)
}

/// Runs are evenly spaced. They are labelled by day, or by time if all are of one day.
fn runs_axis(history: &[Snapshot]) -> Axis {
    let dates: Vec<_> =
        history.iter().map(|run| run.started.split_once(' ').unwrap_or_default()).collect();
    let first_day = dates[0].0;
    let one_day = dates.iter().all(|(day, _)| *day == first_day);
    let title = if one_day {
        format!("Runs in order, on {first_day} (UTC)")
    } else {
        "Runs in order".into()
    };
    let labelled = dates.iter().enumerate().rev().step_by(history.len().div_ceil(DATES));
    let ticks =
        labelled.map(|(at, &(day, time))| (at as f64, if one_day { time } else { day }.into()));
    let last = (history.len() - 1) as f64;
    Axis::labelled(&title, -0.08 * last..1.03 * last, ticks.collect())
}
