//! The files of a stored run.

pub(crate) mod details;
mod draft;
pub(crate) mod history;
mod info;
pub(crate) mod join;
mod manifest;
pub(crate) mod merge;
mod obligations;
pub(crate) mod results;
mod tools;
pub(crate) mod unfinished;
mod writer;

use std::collections::HashMap;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

pub(crate) use draft::Draft;
pub use info::{RunInfo, Shard, Worker};
pub(crate) use manifest::Manifest;
use serde::de::DeserializeOwned;
pub use tools::{Origin, Timing, ToolInfo};
pub use unfinished::mark_unfinished;
pub use writer::RunWriter;

use crate::error::{Error, InFile, Result};
use crate::metrics::Score;
use crate::row::{self, Row};

/// A stored run, without its details.
pub(crate) struct Run {
    pub folder: PathBuf,
    pub info: RunInfo,
    pub warnings: Vec<String>,
    /// It lacks some shards of its sweep.
    pub partial: bool,
    /// In the order of [`row::sort`].
    pub rows: Vec<Row>,
}

impl Run {
    pub fn read(folder: &Path) -> Result<Run> {
        unfinished::refuse(folder)?;
        Run::read_earlier(folder)
    }

    /// The last run that was finished in `folder`, even if another has begun since.
    fn read_earlier(folder: &Path) -> Result<Run> {
        let Manifest { info, mut warnings, partial, rows: written, .. } = Manifest::read(folder)?;
        let path = folder.join(results::CSV);
        let results::Results { mut rows, lacks, has_all_ranks } = results::read(&path)?;
        if let Some(name) = lacks.first() {
            return Err(Error::invalid(&path, format!("no column is named `{name}`")));
        }
        if let Some(written) = written.filter(|&written| written != rows.len()) {
            let (path, found) = (path.display(), rows.len());
            warnings.push(format!("{path} was written with {written} rows, and now has {found}"));
        }
        if !has_all_ranks {
            complete_ranks(folder, &mut rows)?;
        }
        row::sort(&mut rows, &info.tools);
        Ok(Run { folder: folder.into(), info, warnings, partial, rows })
    }

    /// Puts the run in place. `run.json` goes first and comes back last, so a folder that has it
    /// holds the files of one run.
    fn commit(mut self, folder: &Path, details: details::Writer, combined: bool) -> Result<()> {
        row::sort(&mut self.rows, &self.info.tools);
        let mut drafts = results::draft(folder, &self.rows)?;
        drafts.extend(details.into_drafts()?);
        drafts.push(Draft::json(Manifest::path(folder), &Manifest::new(&self, combined))?);
        drafts.iter_mut().try_for_each(Draft::sync)?;
        remove(&Manifest::path(folder))?;
        remove(&history::path(folder))?;
        remove(&folder.join(details::OUTPUTS))?;
        drafts.into_iter().try_for_each(Draft::keep)?;
        unfinished::unmark(folder)
    }
}

/// How many rows the run in `folder` has, and how many of them are errors.
#[doc(hidden)]
pub fn count_results(folder: &Path) -> Result<(usize, usize)> {
    let rows = Run::read(folder)?.rows;
    Ok((rows.len(), rows.iter().filter(|row| row.status == crate::Status::Error).count()))
}

/// Derives from the details what the results have no columns for.
fn complete_ranks(folder: &Path, rows: &mut [Row]) -> Result<()> {
    let mut scores = HashMap::new();
    details::each_record(folder, |stored| {
        let record = stored.record.into_owned();
        if record.repeat == 0 {
            let score = Score::of(&record);
            scores.insert([record.suite, record.version, record.tool], score);
        }
        Ok(())
    })?;
    for row in rows {
        let Score { locations, lines, hit, rank, exam, .. } = row.score;
        let full = scores.get(&<[&str; 3]>::from(row.key()).map(String::from));
        if let Some(&full) = full.filter(|full| full.rank == rank) {
            row.score = Score { locations, lines, hit, exam, ..full };
        }
    }
    Ok(())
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
