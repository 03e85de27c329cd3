//! Figures that others published, read from any CSV.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::Error;

/// Where published figures are, and how to read them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PublishedSource {
    pub file: PathBuf,
    /// The name of the source. If the figures are of one tool, they are shown under this name.
    pub label: String,
    pub citation: String,
    /// What a reader must know to compare the figures, such as the machine that they come from.
    pub note: Option<String>,
    /// The suite that the versions belong to. By default, the one that shares most of their names.
    pub suite: Option<String>,
    /// Keeps only this tool's rows of a file with a `tool` column.
    pub tool: Option<String>,
    /// The file's header for each of our columns, where it differs. Ours are `version`, `tool`,
    /// `locations`, `lines`, `candidates`, `seconds`, `hit`, `rank` and `repaired`.
    pub columns: BTreeMap<String, String>,
}

impl PublishedSource {
    pub fn new(file: &Path, label: impl Into<String>, citation: impl Into<String>) -> Self {
        PublishedSource {
            file: file.into(),
            label: label.into(),
            citation: citation.into(),
            note: None,
            suite: None,
            tool: None,
            columns: BTreeMap::new(),
        }
    }

    /// Reads the figures, for [`RunInfo::published`](crate::RunInfo::published). Call it before
    /// the sweep starts, so that a bad file costs no time.
    pub fn read(&self) -> Result<Published, Error> {
        Err(Error::invalid(&self.file, "published figures are not implemented yet"))
    }
}

/// The figures of one source.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Published {}
