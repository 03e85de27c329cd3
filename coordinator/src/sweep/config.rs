//! The YAML form of a sweep's config.

use std::collections::BTreeMap;
use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;

use faultline_frontend::LoadError;
use serde::Deserialize;
use serde_saphyr::Spanned;

use crate::SlurmSettings;
use crate::suite::Suite;
use crate::tool::ToolEntry;
use crate::yaml::{Document, List, NameOr};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Config {
    pub name: Option<String>,
    suites: Spanned<List<String>>,
    #[serde(default)]
    pub tools: List<NameOr<ToolEntry>>,
    pub timeout: Option<Spanned<f64>>,
    pub time_budget: Option<Spanned<f64>>,
    pub repeat: Option<NonZeroU32>,
    sample: Option<NonZeroUsize>,
    #[serde(default)]
    published: Vec<Spanned<PublishedFigures>>,
    #[serde(default)]
    pub workers: Workers,
    #[serde(default)]
    pub report: ReportSettings,
}

/// The config's choices for its tables and figures, in the words of `faultline report`.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReportSettings {
    pub columns: Vec<String>,
    pub rank_by: Option<String>,
    pub ties: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Workers {
    pub slurm: Option<SlurmSettings>,
    pub advertise: Option<String>,
}

/// A CSV file of figures that others published, to be shown beside the measured ones.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PublishedFigures {
    pub file: PathBuf,
    pub label: String,
    pub citation: String,
    pub note: Option<String>,
    pub suite: Option<String>,
    /// Keeps only this tool's rows.
    pub tool: Option<String>,
    /// The file's header for each of our columns, where it differs.
    #[serde(default)]
    pub columns: BTreeMap<String, String>,
}

impl Config {
    pub fn suites(&self, document: &Document) -> Result<Vec<Suite>, LoadError> {
        let mut suites: Vec<Suite> = Vec::new();
        for written in &self.suites.value.0 {
            let path = document.existing(written)?;
            let mut suite =
                Suite::read(&if path.is_dir() { path.join("suite.yaml") } else { path })?;
            if suites.iter().any(|earlier| earlier.name == suite.name) {
                let message = format!("two suites are named `{}`", suite.name);
                return Err(document.error(written, message));
            }
            // Evenly spaced, so that the sample is the same everywhere and needs no seed.
            let (all, mut at) = (suite.versions.len(), 0..);
            let wanted = self.sample.map_or(all, NonZeroUsize::get).min(all);
            suite.versions.retain(|_| at.next().is_some_and(|at| at * wanted % all < wanted));
            suites.push(suite);
        }
        if suites.is_empty() {
            return Err(document.error(&self.suites, "the config names no suite"));
        }
        Ok(suites)
    }

    pub fn published(&self, document: &Document) -> Result<Vec<PublishedFigures>, LoadError> {
        let resolve = |entry: &Spanned<PublishedFigures>| {
            let written = entry.value.file.to_string_lossy().into_owned();
            let file =
                document.existing(&Spanned::new(written, entry.referenced, entry.defined))?;
            Ok(PublishedFigures { file, ..entry.value.clone() })
        };
        self.published.iter().map(resolve).collect()
    }
}
