//! `details/history.json`: the totals of a series of runs, for precision over time.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{Draft, Run, read_json};
use crate::error::Result;
use crate::layout::Ranking;
use crate::suite::suites;
use crate::summary::Summary;

/// The totals of one run.
#[derive(Serialize, Deserialize)]
pub(crate) struct Snapshot {
    pub started: String,
    pub faultline_version: String,
    #[serde(default)]
    pub label: Option<String>,
    #[serde(default)]
    pub commit: Option<String>,
    /// It lacks some shards of its sweep.
    #[serde(default)]
    partial: bool,
    totals: Vec<Total>,
}

#[derive(Serialize, Deserialize)]
struct Total {
    suite: String,
    tool: String,
    summary: Summary,
}

impl Snapshot {
    /// Under the default ranking, so that a stored history is of one kind.
    pub fn of(run: &Run) -> Snapshot {
        let mut totals = Vec::new();
        for suite in suites(run, Ranking::default()).0 {
            for series in suite.series.into_iter().filter(|series| !series.published) {
                let (suite, tool) = (suite.name.into(), series.tool.into());
                totals.push(Total { suite, tool, summary: series.summary });
            }
        }
        Snapshot {
            started: run.info.date(),
            faultline_version: run.info.faultline_version.clone(),
            label: run.info.label.clone(),
            commit: run.info.commit.clone(),
            partial: run.partial,
            totals,
        }
    }

    /// Whether it lacks shards, or has fewer versions of `suite` than another run of `history`.
    pub fn is_partial(&self, suite: &str, history: &[Snapshot]) -> bool {
        let versions = |run: &Snapshot| {
            let totals = run.totals.iter().filter(|total| total.suite == suite);
            totals.map(|total| total.summary.versions).fold(0.0, f64::max)
        };
        let own = versions(self);
        own > 0.0 && (self.partial || history.iter().any(|other| versions(other) > own))
    }

    pub fn summary(&self, suite: &str, tool: &str) -> Option<&Summary> {
        let total = self.totals.iter().find(|total| total.suite == suite && total.tool == tool);
        total.map(|total| &total.summary)
    }
}

pub(super) fn path(folder: &Path) -> PathBuf {
    folder.join("details/history.json")
}

/// Oldest first. Empty for a run that was never rendered with others.
pub(crate) fn read(folder: &Path) -> Result<Vec<Snapshot>> {
    let path = path(folder);
    if path.exists() { read_json(&path) } else { Ok(Vec::new()) }
}

pub(crate) fn write(folder: &Path, history: &[Snapshot]) -> Result<()> {
    Draft::json(path(folder), &history)?.keep()
}
