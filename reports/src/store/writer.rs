//! Takes a sweep's records as they arrive.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::{Manifest, RunInfo, commit, details};
use crate::row::{Row, Timing};
use crate::{Error, Record};

/// Stores a run, one record at a time and in any order. Only a small row of each stays in memory.
///
/// It owns `run.json`, `results.csv`, `results.parquet` and `details/` in its folder; rendering
/// adds `report.html`, `tables/` and `figures/`. An earlier run's files stay as they are until
/// [`finish`](Self::finish), so a resumed sweep adds all of its records again.
pub struct RunWriter {
    folder: PathBuf,
    details: details::Writer,
    /// Each row has the findings of its lowest repeat so far.
    rows: Vec<(Row, Vec<Timing>)>,
    places: HashMap<[Box<str>; 3], usize>,
}

impl RunWriter {
    /// Starts a run in `folder`, which is created if need be. A run of a newer format is not
    /// replaced.
    pub fn create(folder: &Path) -> Result<Self, Error> {
        Manifest::refuse_newer(folder)?;
        let details = details::Writer::create(folder)?;
        Ok(RunWriter { folder: folder.into(), details, rows: Vec::new(), places: HashMap::new() })
    }

    /// Refuses a second record of the same suite, version, tool and repeat, and a time that is
    /// negative or not finite.
    pub fn add(&mut self, record: &Record) -> Result<(), Error> {
        let Record { suite, version, tool, repeat, .. } = record;
        let refuse = |problem| {
            Error::invalid(
                &self.folder,
                format!("the record of {tool} on {suite}/{version} {problem}"),
            )
        };
        if ![record.seconds, record.solver_seconds].iter().all(|time| (0.0..1e15).contains(time)) {
            return Err(refuse("has an impossible time"));
        }
        let key = [suite, version, tool].map(|name| Box::from(name.as_str()));
        let place = self.places.get(&key).copied();
        if place.is_some_and(|place| self.rows[place].1.iter().any(|t| t.repeat == *repeat)) {
            return Err(refuse("was added twice"));
        }
        self.details.add(record)?;

        if let Some(place) = place {
            let (row, timings) = &mut self.rows[place];
            if timings.iter().all(|timing| timing.repeat > *repeat) {
                *row = Row::untimed(record);
            }
            timings.push(Timing::of(record));
        } else {
            self.places.insert(key, self.rows.len());
            self.rows.push((Row::untimed(record), vec![Timing::of(record)]));
        }
        Ok(())
    }

    /// Writes the results, in place of any that the folder held.
    pub fn finish(self, info: &RunInfo) -> Result<(), Error> {
        drop(self.places);
        let rows = self.rows.into_iter().map(|(row, timings)| row.timed(&timings)).collect();
        commit(&self.folder, &Manifest::new(info.clone()), rows, self.details)
    }
}
