//! `run.json`, and with it the format version of a run folder.

use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{RunInfo, read_json};
use crate::error::{Error, InFile, Result};

/// Covers `run.json` and everything under `details/`.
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
}

impl Manifest {
    pub fn new(info: RunInfo) -> Self {
        Manifest { format_version: FORMAT_VERSION, info, combined: false, warnings: Vec::new() }
    }

    pub fn path(folder: &Path) -> PathBuf {
        folder.join(NAME)
    }

    pub fn exists(folder: &Path) -> bool {
        Manifest::path(folder).is_file()
    }

    pub fn read(folder: &Path) -> Result<Manifest> {
        #[derive(Deserialize)]
        struct Versioned {
            format_version: u32,
        }

        fs::metadata(folder).in_file(folder)?;
        if !Manifest::exists(folder) {
            let message = format!("not the folder of a finished sweep: it has no {NAME}");
            return Err(Error::invalid(folder, message));
        }
        let path = Manifest::path(folder);
        match read_json::<Versioned>(&path)?.format_version {
            FORMAT_VERSION => read_json(&path),
            other => Err(Error::invalid(
                &path,
                format!(
                    "the run has format version {other} and this Faultline reads {FORMAT_VERSION}; \
                     use the release that made it, or a later one"
                ),
            )),
        }
    }
}
