//! `details/`: every record, every distinct source text and what external tools wrote, as one JSON
//! object a line.
//!
//! A few files that are only ever streamed suit a network file system better than a file a version.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::join::Adopted;
use super::{Draft, obligations};
use crate::error::{Error, InFile, Result};
use crate::{Output, Record};

const RECORDS: &str = "details/records.jsonl";
const SOURCES: &str = "details/sources.jsonl";
pub(super) const OUTPUTS: &str = "details/outputs.jsonl";

/// Picks rows by their suite, version and tool.
pub(super) type Wanted<'a> = &'a dyn Fn([&str; 3]) -> bool;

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

#[derive(Serialize, Deserialize)]
struct StoredOutput<'a> {
    suite: Cow<'a, str>,
    version: Cow<'a, str>,
    tool: Cow<'a, str>,
    repeat: u32,
    output: Cow<'a, Output>,
}

/// Writes the details, and the obligations beside them.
pub(super) struct Writer {
    folder: PathBuf,
    records: Draft,
    sources: Draft,
    /// Only a run with an external tool has them.
    outputs: Option<Draft>,
    obligations: obligations::Writer,
    stored: HashSet<blake3::Hash>,
}

pub(super) fn draft_path(folder: &Path) -> PathBuf {
    Draft::path_for(&folder.join(RECORDS))
}

impl Writer {
    pub fn create(folder: &Path) -> Result<Writer> {
        Ok(Writer {
            folder: folder.into(),
            records: Draft::create(folder.join(RECORDS))?,
            sources: Draft::create(folder.join(SOURCES))?,
            outputs: None,
            obligations: obligations::Writer::create(folder)?,
            stored: HashSet::new(),
        })
    }

    pub fn add(&mut self, record: &Record) -> Result<()> {
        let mut sources = Vec::new();
        for source in &record.sources {
            let hash = self.add_source(&source.text)?;
            sources.push(SourceName { file: source.file.clone(), hash });
        }
        if let Some(output) = record.output.as_ref().map(Cow::Borrowed) {
            let [suite, version, tool] = key(record).map(Cow::Borrowed);
            self.add_output(&StoredOutput { suite, version, tool, repeat: record.repeat, output })?;
        }
        self.obligations.add(record)?;
        append(&mut self.records, &StoredRecord { record: Cow::Borrowed(record), sources })
    }

    /// Adds the details of the wanted rows of the run in `folder`.
    pub fn copy(&mut self, folder: &Path, wanted: Wanted) -> Result<()> {
        let mut used = HashSet::new();
        each_record(folder, |stored| {
            if !wanted(key(&stored.record)) {
                return Ok(());
            }
            used.extend(stored.sources.iter().map(|name| name.hash.clone()));
            append(&mut self.records, &stored)
        })?;
        each_source(folder, |source| match used.contains(&source.hash) {
            true => self.add_source(&source.text).map(drop),
            false => Ok(()),
        })?;
        each_line(&folder.join(OUTPUTS), |it: StoredOutput<'static>| {
            if wanted([&it.suite, &it.version, &it.tool]) { self.add_output(&it) } else { Ok(()) }
        })?;
        self.obligations.copy(folder, wanted)
    }

    pub fn copy_adopted(&mut self, adopted: &Adopted) -> Result<()> {
        let mut folders = adopted.folders.iter().filter(|_| !adopted.is_empty());
        folders.try_for_each(|folder| self.copy(folder, &|key| adopted.holds(key)))
    }

    pub fn into_drafts(self) -> Result<Vec<Draft>> {
        let always = [self.records, self.sources, self.obligations.into_draft()?];
        Ok(always.into_iter().chain(self.outputs).collect())
    }

    fn add_output(&mut self, output: &StoredOutput) -> Result<()> {
        let draft = match &mut self.outputs {
            Some(draft) => draft,
            None => self.outputs.insert(Draft::create(self.folder.join(OUTPUTS))?),
        };
        append(draft, output)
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

fn key(record: &Record) -> [&str; 3] {
    [&record.suite, &record.version, &record.tool]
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
