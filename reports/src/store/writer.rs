//! Takes a sweep's records as they arrive.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::{Manifest, Run, RunInfo, details, mark_unfinished};
use crate::row::{Repeat, Row};
use crate::{Error, Record};

/// Stores a run, one record at a time and in any order. Only a small row of each stays in memory.
///
/// It owns `run.json`, `results.csv`, the Parquet files and `details/` in its folder; rendering adds
/// `report.html`, `tables/` and `figures/`. An earlier run's files stay as they are until
/// [`finish`](Self::finish), so a resumed sweep adds all of its records again. Until then, the
/// folder is neither rendered nor compared.
pub struct RunWriter {
    folder: PathBuf,
    details: details::Writer,
    /// Each row has the findings of its lowest repeat so far.
    rows: Vec<(Row, Vec<Repeat>)>,
    places: HashMap<[Box<str>; 3], usize>,
}

impl RunWriter {
    /// Starts a run in `folder`, which is created if need be. A run of a newer format is not
    /// replaced.
    pub fn create(folder: &Path) -> Result<Self, Error> {
        Manifest::refuse_newer(folder)?;
        mark_unfinished(folder)?;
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
            let (row, repeats) = &mut self.rows[place];
            if repeats.iter().all(|other| other.repeat > *repeat) {
                *row = Row::untimed(record);
            }
            repeats.push(Repeat::of(record));
        } else {
            self.places.insert(key, self.rows.len());
            self.rows.push((Row::untimed(record), vec![Repeat::of(record)]));
        }
        Ok(())
    }

    /// The tools of the run that the folder holds, which [`finish`](Self::finish) would replace.
    pub fn earlier_tools(&self) -> Vec<String> {
        Manifest::read(&self.folder).map(|manifest| manifest.info.tools).unwrap_or_default()
    }

    /// Writes the results, in place of any that the folder held.
    pub fn finish(self, info: &RunInfo) -> Result<(), Error> {
        self.finish_after(info, None)
    }

    /// The same, but keeps the results that the folder held of other tools. Those on versions that
    /// have changed since are dropped, with a warning in the report.
    pub fn finish_beside_earlier(self, info: &RunInfo) -> Result<(), Error> {
        let earlier = Manifest::exists(&self.folder).then(|| Run::read_earlier(&self.folder));
        self.finish_after(info, earlier.transpose()?)
    }

    fn finish_after(self, info: &RunInfo, earlier: Option<Run>) -> Result<(), Error> {
        let RunWriter { folder, mut details, rows, places } = self;
        drop(places);
        let rows = rows.into_iter().map(|(row, repeats)| row.timed(&repeats)).collect();
        let (info, warnings) = (info.clone(), Vec::new());
        let mut run = Run { folder: folder.clone(), info, warnings, partial: false, rows };
        if let Some(earlier) = earlier {
            details.copy_adopted(&run.adopt(earlier, vec![folder.clone()]))?;
        }
        run.commit(&folder, details, false)
    }
}
