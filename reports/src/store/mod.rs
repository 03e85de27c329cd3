//! The files of a stored run.

mod info;

use std::path::{Path, PathBuf};

pub use info::{RunInfo, Shard, Worker};

use crate::{Error, Record};

/// Stores a run, one record at a time and in any order. Only a small row of each stays in memory.
///
/// It owns `run.json`, `results.csv`, `results.parquet` and `details/` in its folder; rendering
/// adds `report.html`, `tables/` and `figures/`. An earlier run's files stay as they are until
/// [`finish`](Self::finish), so a resumed sweep adds all of its records again.
pub struct RunWriter(PathBuf);

impl RunWriter {
    /// Starts a run in `folder`, which is created if need be.
    pub fn create(folder: &Path) -> Result<Self, Error> {
        Ok(RunWriter(folder.into()))
    }

    pub fn add(&mut self, _record: &Record) -> Result<(), Error> {
        Ok(())
    }

    pub fn finish(self, _info: &RunInfo) -> Result<(), Error> {
        Err(Error::invalid(&self.0, "storing a run is not implemented yet"))
    }
}
