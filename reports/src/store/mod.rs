//! The files of a stored run.

pub(crate) mod details;
mod draft;
pub(crate) mod history;
mod info;
mod manifest;
pub(crate) mod merge;
pub(crate) mod results;
mod writer;

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

pub(crate) use draft::Draft;
pub use info::{RunInfo, Shard, Worker};
pub(crate) use manifest::Manifest;
use serde::de::DeserializeOwned;
pub use writer::RunWriter;

use crate::error::{Error, InFile, Result};
use crate::row::{self, Row};

/// A stored run, without its details.
pub(crate) struct Run {
    pub folder: PathBuf,
    pub info: RunInfo,
    pub warnings: Vec<String>,
    /// In the order of [`row::sort`].
    pub rows: Vec<Row>,
}

impl Run {
    pub fn read(folder: &Path) -> Result<Run> {
        let Manifest { info, warnings, .. } = Manifest::read(folder)?;
        let path = folder.join(results::CSV);
        let results::Results { mut rows, lacks } = results::read(&path)?;
        if let Some(name) = lacks.first() {
            return Err(Error::invalid(&path, format!("no column is named `{name}`")));
        }
        row::sort(&mut rows, &info.tools);
        Ok(Run { folder: folder.into(), info, warnings, rows })
    }
}

/// Puts a run in place. `run.json` goes first and comes back last, so a folder that has it holds
/// the files of one run.
fn commit(
    folder: &Path,
    manifest: &Manifest,
    mut rows: Vec<Row>,
    details: details::Writer,
) -> Result<()> {
    row::sort(&mut rows, &manifest.info.tools);
    let mut drafts = results::draft(folder, &rows)?;
    drafts.extend(details.into_drafts());
    drafts.push(Draft::json(Manifest::path(folder), manifest)?);
    drafts.iter_mut().try_for_each(Draft::sync)?;
    remove(&Manifest::path(folder))?;
    remove(&history::path(folder))?;
    drafts.into_iter().try_for_each(Draft::keep)
}

pub(crate) fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let bytes = fs::read(path).in_file(path)?;
    serde_json::from_slice(&bytes)
        .map_err(|error| Error::invalid(path, format!("damaged: {error}")))
}

/// Removes a file, if it is there.
pub(crate) fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        other => other.in_file(path),
    }
}
