//! Linear and logarithmic axes that end on round values.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use super::font;
use super::style::LABEL;

/// The least time on a logarithmic axis. Anything shorter, such as 0, is drawn there.
const LOG_FLOOR: f64 = 1e-4;

#[derive(Clone)]
pub(super) struct Axis {
    pub title: String,
    range: Range<f64>,
    logarithmic: bool,
    ticks: Vec<(f64, String)>,
}

impl Axis {
    /// From 0 to at least `max`, in at most `steps` whole steps.
    pub fn counting(title: &str, max: f64, steps: u32) -> Axis {
        let sizes = (0..16).flat_map(|power| [1.0, 2.0, 5.0].map(|lead| lead * 10f64.powi(power)));
        let step = sizes.into_iter().find(|step| step * f64::from(steps) >= max).unwrap_or(max);
        let count = (max / step).ceil().max(1.0);
        let ticks = (0..=count as u32).map(|index| f64::from(index) * step);
        Axis::labelled(title, 0.0..count * step, ticks.map(|at| (at, at.to_string())).collect())
    }

    /// Ends a little past `max`, where that is short of the last tick.
    pub fn cut_after(mut self, max: f64) -> Axis {
        self.range.end = max.max(1.0) * 1.03;
        self.ticks.retain(|(at, _)| *at <= self.range.end);
        self
    }

    /// Whole decades around `values`. Up to two are subdivided.
    pub fn logarithmic(title: &str, values: impl Iterator<Item = f64> + Clone) -> Axis {
        let decades = values.map(|value| value.max(LOG_FLOOR).log10());
        let low = decades.clone().reduce(f64::min).unwrap_or(0.0).floor() as i32;
        let high = (decades.reduce(f64::max).unwrap_or(0.0).ceil() as i32).max(low + 1);
        let tick = |lead: f64, power: i32| {
            let value = lead * 10f64.powi(power);
            let decimals = (-power).max(0) as usize;
            (value, if power > 5 { format!("{value:e}") } else { format!("{value:.decimals$}") })
        };
        let powers = (low..=high).step_by((high - low) as usize / 8 + 1);
        let mut ticks: Vec<_> = powers.map(|power| tick(1.0, power)).collect();
        if high - low <= 2 {
            ticks.extend((low..high).flat_map(|power| [tick(2.0, power), tick(5.0, power)]));
        }
        Axis {
            logarithmic: true,
            ..Axis::labelled(title, 10f64.powi(low)..10f64.powi(high), ticks)
        }
    }

    pub fn labelled(title: &str, range: Range<f64>, ticks: Vec<(f64, String)>) -> Axis {
        Axis { title: title.into(), range, logarithmic: false, ticks }
    }

    /// Slots for `count` things, centred on 0, 1, 2 and so on, without ticks.
    pub fn slots(count: usize) -> Axis {
        Axis::labelled("", -0.5..count as f64 - 0.5, Vec::new())
    }

    pub fn titled(&self, title: String) -> Axis {
        Axis { title, ..self.clone() }
    }

    pub fn widest_label(&self) -> i32 {
        self.ticks.iter().map(|(_, label)| font::width(label, LABEL)).max().unwrap_or(0)
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        let scale =
            |value: f64| if self.logarithmic { value.max(LOG_FLOOR).log10() } else { value };
        let (start, end) = (scale(self.range.start), scale(self.range.end));
        from + (f64::from(to - from) * (scale(*value) - start) / (end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let ticks = self.ticks.iter().map(|(at, _)| *at);
        if hint.weight().allow_light_points() { Vec::new() } else { ticks.collect() }
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        self.ticks
            .iter()
            .find(|(at, _)| at == value)
            .map(|(_, label)| label.clone())
            .unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: &Axis) -> Vec<&str> {
        axis.ticks.iter().map(|(_, label)| label.as_str()).collect()
    }

    #[test]
    fn a_counting_axis_has_whole_round_steps() {
        assert_eq!(labels(&Axis::counting("", 41.0, 5)), ["0", "10", "20", "30", "40", "50"]);
        assert_eq!(labels(&Axis::counting("", 0.0, 5)), ["0", "1"]);
    }

    #[test]
    fn a_logarithmic_axis_spaces_decades_evenly_and_takes_zero() {
        let axis = Axis::logarithmic("", [0.02, 7.0].into_iter());
        assert_eq!(labels(&axis), ["0.01", "0.1", "1", "10"]);
        assert_eq!(axis.map(&0.1, (0, 300)), 100);
        assert_eq!(Axis::logarithmic("", [0.0].into_iter()).map(&0.0, (0, 300)), 0);
    }
}
