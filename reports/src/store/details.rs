//! `details/`: every record and every distinct source text, as one JSON object a line.
//!
//! Two files that are only ever streamed suit a network file system better than a file a version.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Draft;
use crate::Record;
use crate::error::{Error, InFile, Result};

const RECORDS: &str = "details/records.jsonl";
const SOURCES: &str = "details/sources.jsonl";

#[derive(Serialize, Deserialize)]
pub(crate) struct StoredRecord<'a> {
    pub record: Cow<'a, Record>,
    pub sources: Vec<SourceName>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SourceName {
    pub file: String,
    pub hash: String,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct StoredSource<'a> {
    pub hash: String,
    pub text: Cow<'a, str>,
}

pub(super) struct Writer {
    records: Draft,
    sources: Draft,
    stored: HashSet<blake3::Hash>,
}

impl Writer {
    pub fn create(folder: &Path) -> Result<Writer> {
        let records = Draft::create(folder.join(RECORDS))?;
        Ok(Writer {
            records,
            sources: Draft::create(folder.join(SOURCES))?,
            stored: HashSet::new(),
        })
    }

    pub fn add(&mut self, record: &Record) -> Result<()> {
        let mut sources = Vec::new();
        for source in &record.sources {
            let hash = self.add_source(&source.text)?;
            sources.push(SourceName { file: source.file.clone(), hash });
        }
        append(&mut self.records, &StoredRecord { record: Cow::Borrowed(record), sources })
    }

    /// Adds the details of the run in `folder`.
    pub fn copy(&mut self, folder: &Path) -> Result<()> {
        each_record(folder, |record| append(&mut self.records, &record))?;
        each_source(folder, |source| self.add_source(&source.text).map(drop))
    }

    pub fn into_drafts(self) -> [Draft; 2] {
        [self.records, self.sources]
    }

    fn add_source(&mut self, text: &str) -> Result<String> {
        let hash = blake3::hash(text.as_bytes());
        let source = StoredSource { hash: hash.to_hex()[..32].into(), text: text.into() };
        if self.stored.insert(hash) {
            append(&mut self.sources, &source)?;
        }
        Ok(source.hash)
    }
}

fn append(file: &mut Draft, value: &impl Serialize) -> Result<()> {
    file.write(|out| {
        serde_json::to_writer(&mut *out, value)?;
        writeln!(out)
    })
}

pub(crate) fn each_record(
    folder: &Path,
    visit: impl FnMut(StoredRecord<'static>) -> Result<()>,
) -> Result<()> {
    each_line(&folder.join(RECORDS), visit)
}

pub(crate) fn each_source(
    folder: &Path,
    visit: impl FnMut(StoredSource<'static>) -> Result<()>,
) -> Result<()> {
    each_line(&folder.join(SOURCES), visit)
}

/// A run that was archived without its details still has its tables and figures.
fn each_line<T: DeserializeOwned>(
    path: &Path,
    mut visit: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    let file = match File::open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
        file => file.in_file(path)?,
    };
    for (number, line) in (1..).zip(BufReader::new(file).lines()) {
        let value = serde_json::from_str(&line.in_file(path)?);
        visit(value.map_err(|error| Error::at_line(path, number, format!("damaged: {error}")))?)?;
    }
    Ok(())
}
