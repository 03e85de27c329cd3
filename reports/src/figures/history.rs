//! Precision over time: a point for each run.

use plotters::prelude::{Circle, Color, WHITE};
use plotters::style::text_anchor::HPos;

use super::axis::Axis;
use super::canvas::{Drawing, Drawn};
use super::curves::{self, Curve};
use super::style::{self, LABEL, MUTED, SMALL, SeriesStyle};
use super::{Quantity, font};
use crate::layout::Ties;
use crate::store::history::Snapshot;
use crate::suite::Suite;
use crate::summary::Summary;

/// How many names of runs fit side by side, and the room that they share.
const NAMES: usize = 4;
const NAMES_ROOM: i32 = 1900;
const LONGEST_NAME: i32 = 620;

pub(super) struct Trend {
    pub name: &'static str,
    pub caption: &'static str,
    quantity: Quantity,
    axis: fn(f64) -> Axis,
    value: fn(&Summary) -> Option<f64>,
}

pub(super) const TRENDS: [Trend; 3] = [
    Trend {
        name: "history-hit",
        caption: "Versions with the fault reported, over time",
        quantity: Quantity::Count,
        axis: |_| curves::percent("Fault reported (%)"),
        value: |all| all.percent(all.hits),
    },
    Trend {
        name: "history-top-1",
        caption: "Versions with the fault ranked first, over time",
        quantity: Quantity::Rank(Ties::Worst),
        axis: |_| curves::percent("Fault ranked first (%)"),
        value: |all| all.percent(all.top(1)),
    },
    Trend {
        name: "history-lines",
        caption: "Lines reported per version, over time",
        quantity: Quantity::Count,
        axis: |max| Axis::counting("Lines reported (mean)", max, 6),
        value: |all| all.mean_lines,
    },
];

pub(super) fn draw(suite: &Suite, history: &[Snapshot], trend: &Trend) -> Drawn<Option<Drawing>> {
    let curves = suite.measured_series().map(|series| {
        let value = |run: &Snapshot| (trend.value)(run.summary(suite.name, series.tool)?);
        let points =
            history.iter().enumerate().filter_map(|(at, run)| Some((at as f64, value(run)?)));
        (series, points.collect())
    });
    let curves: Vec<Curve> = curves.collect();
    if curves.iter().all(|(_, points)| points.len() < 2) {
        return Ok(None);
    }
    let partial: Vec<bool> =
        history.iter().map(|run| run.is_partial(suite.name, history)).collect();
    let (x, commits) = runs_axis(history, &partial);
    let y = (trend.axis)(curves::heights(&curves).fold(0.0, f64::max));
    let remark = partial.contains(&true).then_some("* Ringed: a partial run, of fewer versions.");
    curves::plot_over(curves.clone(), (&x, &y), trend.quantity, remark, |root, frame| {
        for (at, commit) in &commits {
            let (x, y) = frame.at(*at, 0.0);
            root.draw_text(commit, &style::text(SMALL, MUTED, HPos::Center), (x, y + 160))?;
        }
        for (series, points) in curves.iter().rev() {
            let look = SeriesStyle::of(series);
            for &(x, y) in points.iter().filter(|(at, _)| partial[*at as usize]) {
                root.draw(&Circle::new(frame.at(x, y), 42, WHITE.filled()))?;
                root.draw(&Circle::new(frame.at(x, y), 42, look.color.stroke_width(6)))?;
                look.marker(root, frame.at(x, y))?;
            }
        }
        Ok(())
    })
}

/// Runs are evenly spaced. One without a label is named by its day, or by its time if all are of
/// one day. Their commits are to stand below that, in place of a title.
fn runs_axis(history: &[Snapshot], partial: &[bool]) -> (Axis, Vec<(f64, String)>) {
    let date = |at: usize| history[at].started.split_once(' ').unwrap_or_default();
    let first_day = date(0).0;
    let one_day = (0..history.len()).all(|at| date(at).0 == first_day);
    let step = history.len().div_ceil(NAMES);
    let room = (NAMES_ROOM * step as i32 / history.len() as i32).min(LONGEST_NAME);
    let (mut ticks, mut commits) = (Vec::new(), Vec::new());
    for (at, run) in history.iter().enumerate().rev().step_by(step) {
        let name = run.label.as_deref().unwrap_or(if one_day { date(at).1 } else { date(at).0 });
        ticks.push((at as f64, font::fit(name, if partial[at] { "*" } else { "" }, LABEL, room)));
        commits.extend(run.commit.iter().map(|it| (at as f64, font::fit(it, "", SMALL, room))));
    }
    let title = match (commits.is_empty(), one_day) {
        (false, _) => String::new(),
        (true, true) => format!("Runs in order, on {first_day} (UTC)"),
        (true, false) => "Runs in order".into(),
    };
    let last = (history.len() - 1) as f64;
    (Axis::labelled(&title, -0.08 * last..1.1 * last, ticks), commits)
}
