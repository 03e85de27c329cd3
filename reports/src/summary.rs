//! The totals of one tool over a suite.

use serde::{Deserialize, Serialize};

use crate::frame::{Frame, Measure, TOP};

/// Counts are means over the seeds, and so need not be whole.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Summary {
    pub versions: f64,
    /// The versions of which it is known whether the fault was found.
    pub judged: f64,
    pub hits: Option<f64>,
    /// In the order of [`TOP`]. A stored history may have fewer.
    top: Vec<Option<f64>>,
    pub mean_locations: Option<f64>,
    pub mean_lines: Option<f64>,
    pub mean_exam: Option<f64>,
    pub repaired: Option<f64>,
    pub held_out: Option<f64>,
    pub undecided: Option<f64>,
    pub unanalysed: Option<f64>,
    pub solver_seconds: Option<f64>,
    /// The total, with the time spent on versions that gave no answer.
    pub seconds: Option<f64>,
    pub median_seconds: Option<f64>,
    pub cpu_seconds: Option<f64>,
    pub peak_mib: Option<f64>,
}

impl Summary {
    pub fn of(frame: &Frame) -> Summary {
        Summary {
            versions: frame.count(Measure::Version),
            judged: frame.count(Measure::Hit),
            hits: frame.total(Measure::Hit),
            top: TOP.iter().map(|&k| frame.total(Measure::Top(k))).collect(),
            mean_locations: frame.mean(Measure::Locations),
            mean_lines: frame.mean(Measure::Lines),
            mean_exam: frame.mean(Measure::Exam),
            repaired: frame.total(Measure::Repaired),
            held_out: frame.total(Measure::HeldOut),
            undecided: frame.total(Measure::Undecided),
            unanalysed: frame.total(Measure::Unanalysed),
            solver_seconds: frame.total(Measure::SolverSeconds),
            seconds: frame.total(Measure::SpentSeconds),
            median_seconds: frame.median(Measure::Seconds),
            cpu_seconds: frame.total(Measure::CpuSeconds),
            peak_mib: frame.max(Measure::PeakMib),
        }
    }

    pub fn top(&self, k: usize) -> Option<f64> {
        *self.top.get(TOP.iter().position(|&known| known == k)?)?
    }

    /// `count` as a percentage of the judged versions, or of all if a source gives only ranks.
    pub fn percent(&self, count: Option<f64>) -> Option<f64> {
        Some(100.0 * count? / if self.judged > 0.0 { self.judged } else { self.versions })
    }
}
