//! What changed between two runs.

use std::path::Path;

use crate::Error;

/// How many rows may get worse in each way before it is a regression. The default allows none,
/// and ignores time.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Thresholds {
    pub lost_hits: usize,
    pub lost_repairs: usize,
    pub worse_ranks: usize,
    pub added_lines: usize,
    pub new_undecided: usize,
    pub missing: usize,
    /// Rows that were `proved` or `failed`, and now have another status.
    pub lost_verdicts: usize,
    /// The greatest allowed ratio of a tool's new total time to its old, such as 1.5.
    pub slowdown: Option<f64>,
}

/// The differences between two runs.
#[derive(Clone, Debug)]
pub struct Comparison {}

impl Comparison {
    /// Whether some threshold is passed.
    pub fn is_regression(&self) -> bool {
        true
    }

    /// The warnings, losses, gains and outcome, for a terminal.
    pub fn text(&self) -> String {
        String::new()
    }

    /// The same for a pull request.
    pub fn markdown(&self) -> String {
        String::new()
    }
}

/// Compares two runs, each a run folder or a results CSV.
pub fn compare(base: &Path, _new: &Path, _thresholds: &Thresholds) -> Result<Comparison, Error> {
    Err(Error::invalid(base, "comparing is not implemented yet"))
}
