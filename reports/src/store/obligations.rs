//! `obligations.parquet`: a row for each obligation that a tool asked on a version.
//!
//! A run can have millions, so they are written and copied a group of rows at a time.

use std::fs::File;
use std::io;
use std::panic::AssertUnwindSafe;
use std::path::Path;

use polars::io::parquet::write::BatchedWriter;
use polars::prelude::{BooleanChunked, Column, DataFrame, ParquetReader, ParquetWriter};
use polars::prelude::{PolarsResult, SerReader};

use super::Draft;
use super::details::Wanted;
use crate::error::{InFile, Result};
use crate::{Obligation, Record};

const NAME: &str = "obligations.parquet";
const GROUP_ROWS: usize = 1 << 16;
const KEY: [&str; 3] = ["suite", "version", "tool"];

/// The obligations of one record.
struct Asked {
    key: [String; 3],
    repeat: u32,
    obligations: Vec<Obligation>,
}

pub(super) struct Writer {
    draft: Draft,
    /// A panic can spoil only the draft, and `RunWriter` has promised to be unwind safe.
    groups: AssertUnwindSafe<BatchedWriter<File>>,
    waiting: Vec<Asked>,
    waiting_rows: usize,
}

impl Writer {
    pub fn create(folder: &Path) -> Result<Writer> {
        let path = folder.join(NAME);
        let draft = Draft::create(path.clone())?;
        let writer = ParquetWriter::new(draft.file()?).set_parallel(false);
        let groups = frame(&[]).and_then(|empty| writer.batched(empty.schema()));
        let groups = AssertUnwindSafe(groups.map_err(io::Error::other).in_file(&path)?);
        Ok(Writer { draft, groups, waiting: Vec::new(), waiting_rows: 0 })
    }

    pub fn add(&mut self, record: &Record) -> Result<()> {
        if !record.obligations.is_empty() {
            let key = [&record.suite, &record.version, &record.tool].map(String::clone);
            let obligations = record.obligations.clone();
            self.waiting_rows += obligations.len();
            self.waiting.push(Asked { key, repeat: record.repeat, obligations });
        }
        if self.waiting_rows >= GROUP_ROWS { self.flush() } else { Ok(()) }
    }

    /// Adds the wanted rows of the run in `folder`, unless that run has no such file.
    pub fn copy(&mut self, folder: &Path, wanted: Wanted) -> Result<()> {
        let path = folder.join(NAME);
        if !path.exists() {
            return Ok(());
        }
        let reader = || PolarsResult::Ok(ParquetReader::new(File::open(&path)?));
        let rows = reader().and_then(|mut reader| reader.num_rows());
        for start in (0..rows.map_err(io::Error::other).in_file(&path)?).step_by(GROUP_ROWS) {
            let group = reader().and_then(|it| it.with_slice(Some((start, GROUP_ROWS))).finish());
            let group = group.and_then(|group| only(&group, wanted));
            let group = group.map_err(io::Error::other).in_file(&path)?;
            self.write(Ok(group))?;
        }
        Ok(())
    }

    pub fn into_draft(mut self) -> Result<Draft> {
        self.flush()?;
        self.draft.write(|_| self.groups.finish().map(drop).map_err(io::Error::other))?;
        Ok(self.draft)
    }

    fn flush(&mut self) -> Result<()> {
        self.waiting_rows = 0;
        let group = frame(&std::mem::take(&mut self.waiting));
        self.write(group)
    }

    fn write(&mut self, group: PolarsResult<DataFrame>) -> Result<()> {
        let written = group.and_then(|mut group| self.groups.write_batch(group.rechunk_mut()));
        self.draft.write(|_| written.map_err(io::Error::other))
    }
}

fn only(group: &DataFrame, wanted: Wanted) -> PolarsResult<DataFrame> {
    let [suites, versions, tools] = KEY.map(|name| group.column(name)?.str());
    let keys = suites?.iter().zip(versions?.iter()).zip(tools?.iter());
    let keys =
        keys.map(|((suite, version), tool)| [suite, version, tool].map(|it| it.unwrap_or("")));
    group.filter_seq(&keys.map(wanted).collect::<BooleanChunked>())
}

fn frame(asked: &[Asked]) -> PolarsResult<DataFrame> {
    let rows: Vec<(&Asked, &Obligation)> =
        asked.iter().flat_map(|it| it.obligations.iter().map(move |one| (it, one))).collect();
    let text = |name: &str, get: fn(&Obligation) -> Option<&str>| {
        Column::new(name.into(), rows.iter().map(|row| get(row.1)).collect::<Vec<_>>())
    };
    let flag = |name: &str, get: fn(&Obligation) -> bool| {
        Column::new(name.into(), rows.iter().map(|row| get(row.1)).collect::<Vec<_>>())
    };
    let key = |part: usize| {
        Column::new(KEY[part].into(), rows.iter().map(|row| &*row.0.key[part]).collect::<Vec<_>>())
    };
    let repeats: Vec<i64> = rows.iter().map(|row| row.0.repeat.into()).collect();
    let seconds: Vec<f64> = rows.iter().map(|row| row.1.seconds).collect();
    let columns = vec![
        key(0),
        key(1),
        key(2),
        Column::new("repeat".into(), repeats),
        text("query", |it| Some(&it.query)),
        text("candidate", |it| it.candidate.as_deref()),
        text("verdict", |it| Some(&it.verdict)),
        Column::new("seconds".into(), seconds),
        text("worker", |it| it.worker.as_deref()),
        flag("cached", |it| it.cached),
        text("hash", |it| Some(&it.hash)),
    ];
    DataFrame::new(rows.len(), columns)
}
