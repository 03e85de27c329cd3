//! The files of a stored run.

pub(crate) mod details;
pub(crate) mod history;
mod info;
pub(crate) mod merge;
pub(crate) mod results;
mod writer;

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

pub use info::{RunInfo, Shard, Worker};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
pub use writer::RunWriter;

use crate::error::{Error, InFile, Result};
use crate::row::{self, Row};

/// Covers `run.json` and everything under `details/`.
const FORMAT_VERSION: u32 = 1;
const MANIFEST: &str = "run.json";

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
    fn new(info: RunInfo) -> Self {
        Manifest { format_version: FORMAT_VERSION, info, combined: false, warnings: Vec::new() }
    }

    pub fn exists(folder: &Path) -> bool {
        folder.join(MANIFEST).is_file()
    }

    pub fn read(folder: &Path) -> Result<Manifest> {
        #[derive(Deserialize)]
        struct Versioned {
            format_version: u32,
        }

        fs::metadata(folder).in_file(folder)?;
        if !Manifest::exists(folder) {
            let message = format!("not the folder of a finished sweep: it has no {MANIFEST}");
            return Err(Error::invalid(folder, message));
        }
        let path = folder.join(MANIFEST);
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
    drafts.push(Draft::json(folder.join(MANIFEST), manifest)?);
    drafts.iter_mut().try_for_each(Draft::sync)?;
    remove(&folder.join(MANIFEST))?;
    remove(&history::path(folder))?;
    drafts.into_iter().try_for_each(Draft::keep)
}

/// A file that replaces its target only once it is whole. Its name is fixed, so what a killed
/// sweep leaves behind is reused by the next.
pub(crate) struct Draft {
    target: PathBuf,
    path: PathBuf,
    out: BufWriter<File>,
}

impl Draft {
    pub fn create(target: PathBuf) -> Result<Draft> {
        if let Some(folder) = target.parent() {
            fs::create_dir_all(folder).in_file(folder)?;
        }
        let path = target.with_added_extension("part");
        let out = BufWriter::new(File::create(&path).in_file(&path)?);
        Ok(Draft { target, path, out })
    }

    pub fn json(target: PathBuf, value: &impl Serialize) -> Result<Draft> {
        let mut draft = Draft::create(target)?;
        draft.write(|out| {
            serde_json::to_writer_pretty(&mut *out, value)?;
            writeln!(out)
        })?;
        Ok(draft)
    }

    pub fn write(
        &mut self,
        write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<()> {
        write(&mut self.out).in_file(&self.target)
    }

    fn sync(&mut self) -> Result<()> {
        self.write(|out| out.flush().and_then(|()| out.get_ref().sync_data()))
    }

    pub fn keep(mut self) -> Result<()> {
        self.write(Write::flush)?;
        fs::rename(&self.path, &self.target).in_file(&self.target)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        // Once kept, there is nothing left to remove.
        let _ = fs::remove_file(&self.path);
    }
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
