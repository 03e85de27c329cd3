//! From stored runs to `report.html`, `tables/` and `figures/`.

use std::path::{Path, PathBuf};

use crate::Error;

/// What was rendered.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The path of `report.html`.
    pub page: PathBuf,
    /// For a terminal: each suite's metrics by tool, with notes.
    pub summary: String,
    /// For a terminal: each suite's versions by tool. A long table keeps only its mean and median.
    pub versions: String,
    /// How many rows of the results are `unknown`, `unsupported` or `error`.
    pub unanalysed: usize,
    /// Such as a missing shard.
    pub warnings: Vec<String>,
}

/// Renders the run stored in `folder` into that folder.
pub fn render(folder: &Path) -> Result<Report, Error> {
    Err(Error::invalid(folder, "rendering is not implemented yet"))
}

/// Renders several runs into `out`. Shards of one sweep are merged first. The report shows the
/// latest run, which `out` then holds as a stored run, and precision over time if there are others.
///
/// `out` is a new or empty folder, an earlier result of this function, or the latest run itself.
pub fn combine(_runs: &[PathBuf], out: &Path) -> Result<Report, Error> {
    render(out)
}
