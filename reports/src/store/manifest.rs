//! `run.json`, and with it the format version of a run folder.

use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{Run, RunInfo, read_json};
use crate::error::{Error, InFile, Result};

/// Covers `run.json`, the results and everything under `details/`. A field with a default can be
/// added within a version. Any other change needs the next one, and a way to read those before it:
/// `tests/stored/` keeps a run of each.
const FORMAT_VERSION: u32 = 1;
const NAME: &str = "run.json";

/// The content of `run.json`.
#[derive(Serialize, Deserialize)]
pub(crate) struct Manifest {
    format_version: u32,
    #[serde(flatten)]
    pub info: RunInfo,
    /// Set in a copy that was made from other runs, which may be overwritten.
    #[serde(default)]
    pub combined: bool,
    /// What merging found amiss.
    #[serde(default)]
    pub warnings: Vec<String>,
    /// Some shards of its sweep are missing.
    #[serde(default)]
    pub partial: bool,
    /// How many rows the results were written with.
    #[serde(default)]
    pub rows: Option<usize>,
}

impl Manifest {
    pub fn new(run: &Run, combined: bool) -> Self {
        let (Run { info, warnings, partial, .. }, rows) = (run, Some(run.rows.len()));
        let (info, warnings, partial) = (info.clone(), warnings.clone(), *partial);
        Manifest { format_version: FORMAT_VERSION, info, combined, warnings, partial, rows }
    }

    pub fn path(folder: &Path) -> PathBuf {
        folder.join(NAME)
    }

    pub fn exists(folder: &Path) -> bool {
        Manifest::path(folder).is_file()
    }

    pub fn read(folder: &Path) -> Result<Manifest> {
        fs::metadata(folder).in_file(folder)?;
        if !Manifest::exists(folder) {
            let message = format!("not the folder of a finished sweep: it has no {NAME}");
            return Err(Error::invalid(folder, message));
        }
        Manifest::refuse_newer(folder)?;
        let mut manifest: Manifest = read_json(&Manifest::path(folder))?;
        if manifest.info.tool_info.is_empty() {
            manifest.info.infer_tool_info();
        }
        Ok(manifest)
    }

    /// Fails only if `folder` holds a run that a later release wrote in a format of its own.
    pub fn refuse_newer(folder: &Path) -> Result<()> {
        #[derive(Deserialize)]
        struct Versioned {
            format_version: u32,
        }

        let path = Manifest::path(folder);
        match read_json(&path) {
            Ok(Versioned { format_version }) if format_version > FORMAT_VERSION => {
                let message = format!(
                    "the run has format version {format_version}, and this Faultline reads up to \
                     {FORMAT_VERSION}; use the release that made it, or a later one"
                );
                Err(Error::invalid(&path, message))
            }
            _ => Ok(()),
        }
    }
}
