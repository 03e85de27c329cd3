//! `results.csv` and `results.parquet`.

use std::borrow::Cow;
use std::collections::HashSet;
use std::io;
use std::path::Path;

use polars::prelude::{Column, CsvWriter, DataFrame, ParquetWriter, PolarsResult, SerWriter};

use super::Draft;
use crate::error::Result;
use crate::escape;
use crate::metrics::Score;
use crate::row::Row;
use crate::sample::six_decimals;
use crate::sheet::Sheet;
use crate::{Cause, Status};

pub(crate) const CSV: &str = "results.csv";
const PARQUET: &str = "results.parquet";

pub(super) fn draft(folder: &Path, rows: &[Row]) -> Result<Vec<Draft>> {
    let mut csv = Draft::create(folder.join(CSV))?;
    csv.write(|out| {
        let written =
            frame(rows, escape::cell).and_then(|mut f| CsvWriter::new(out).finish(&mut f));
        written.map_err(io::Error::other)
    })?;
    let mut parquet = Draft::create(folder.join(PARQUET))?;
    parquet.write(|out| {
        let frame = frame(rows, |text| text.into());
        let written = frame.and_then(|mut frame| ParquetWriter::new(out).finish(&mut frame));
        written.map(drop).map_err(io::Error::other)
    })?;
    Ok(vec![csv, parquet])
}

fn frame(rows: &[Row], write: fn(&str) -> Cow<'_, str>) -> PolarsResult<DataFrame> {
    fn values<'a, T>(rows: &'a [Row], get: impl Fn(&'a Row) -> T) -> Vec<T> {
        rows.iter().map(get).collect()
    }
    let text = |name: &str, get: fn(&Row) -> Option<&str>| {
        Column::new(name.into(), values(rows, |row| get(row).map(write)))
    };
    let count = |name: &str, get: fn(&Row) -> Option<usize>| {
        Column::new(name.into(), values(rows, |row| get(row).map(|count| count as i64)))
    };
    let flag =
        |name: &str, get: fn(&Row) -> Option<bool>| Column::new(name.into(), values(rows, get));
    let real =
        |name: &str, get: fn(&Row) -> Option<f64>| Column::new(name.into(), values(rows, get));
    let columns = vec![
        text("suite", |row| Some(&row.suite)),
        text("version", |row| Some(&row.version)),
        text("tool", |row| Some(&row.tool)),
        text("status", |row| Some(row.status.name())),
        count("candidates", |row| Some(row.candidates)),
        count("locations", |row| Some(row.score.locations)),
        count("lines", |row| Some(row.score.lines)),
        flag("hit", |row| row.score.hit),
        count("rank", |row| row.score.rank),
        flag("repaired", |row| Some(row.repaired)),
        real("seconds", |row| Some(row.seconds)),
        count("undecided", |row| Some(row.undecided)),
        real("exam", |row| row.score.exam.map(six_decimals)),
        text("cause", |row| row.cause.map(Cause::name)),
        real("solver_seconds", |row| Some(row.solver_seconds)),
        flag("cached", |row| Some(row.cached)),
        count("repeats", |row| Some(row.repeats)),
        real("min_seconds", |row| Some(row.min_seconds)),
        real("max_seconds", |row| Some(row.max_seconds)),
        text("repair", |row| row.repair.as_deref()),
        text("error", |row| row.error.as_deref()),
    ];
    DataFrame::new(rows.len(), columns)
}

pub(crate) struct Results {
    pub rows: Vec<Row>,
    /// The metrics that the file has no column for. The rows hold zeros in their place.
    pub lacks: Vec<&'static str>,
}

/// Reads a results CSV, which may have been through a spreadsheet or lost some columns.
pub(crate) fn read(path: &Path) -> Result<Results> {
    let mut sheet = Sheet::read(path, "version")?;
    let required = |name| sheet.required_column(name).map(Some);
    let (suite, version) = (required("suite")?, required("version")?);
    let (tool, status) = (required("tool")?, required("status")?);
    let mut lacks = Vec::new();
    let mut metric =
        |name| sheet.column(name).inspect(|at| lacks.extend(at.is_none().then_some(name)));
    let (candidates, locations) = (metric("candidates")?, metric("locations")?);
    let (lines, hit, rank) = (metric("lines")?, metric("hit")?, metric("rank")?);
    let (repaired, undecided) = (metric("repaired")?, metric("undecided")?);
    let (seconds, solver_seconds) = (metric("seconds")?, metric("solver_seconds")?);
    let extra = |name| sheet.column(name);
    let (exam, cause, cached) = (extra("exam")?, extra("cause")?, extra("cached")?);
    let (repeats, min, max) = (extra("repeats")?, extra("min_seconds")?, extra("max_seconds")?);
    let (repair, error) = (extra("repair")?, extra("error")?);
    sheet.learn_decimal_mark(&[seconds, solver_seconds, exam]);

    let mut rows = Vec::new();
    let mut seen = HashSet::new();
    for entry in sheet.entries() {
        let entry = entry?;
        let key = [suite, version, tool].map(|column| entry.text(column).to_owned());
        let [suite, version, tool] = key.clone();
        if !seen.insert(key) {
            return Err(entry.error(format!("a second row for {tool} on {suite}/{version}")));
        }
        let status = entry.choice(status, &Status::ALL, Status::name)?;
        let text = |column| Some(entry.text(column)).filter(|t| !t.is_empty()).map(String::from);
        let seconds = entry.number(seconds)?.unwrap_or(0.0);
        rows.push(Row {
            suite,
            version,
            tool,
            status: status.ok_or_else(|| entry.error("this row has no status"))?,
            candidates: entry.count(candidates)?.unwrap_or(0),
            score: Score {
                locations: entry.count(locations)?.unwrap_or(0),
                lines: entry.count(lines)?.unwrap_or(0),
                hit: entry.flag(hit)?,
                rank: entry.count(rank)?,
                exam: entry.number(exam)?,
            },
            repaired: entry.flag(repaired)?.unwrap_or(false),
            seconds,
            undecided: entry.count(undecided)?.unwrap_or(0),
            cause: entry.choice(cause, &Cause::ALL, Cause::name)?,
            solver_seconds: entry.number(solver_seconds)?.unwrap_or(0.0),
            cached: entry.flag(cached)?.unwrap_or(false),
            repeats: entry.count(repeats)?.unwrap_or(1),
            min_seconds: entry.number(min)?.unwrap_or(seconds),
            max_seconds: entry.number(max)?.unwrap_or(seconds),
            repair: text(repair),
            error: text(error),
        });
    }
    Ok(Results { rows, lacks })
}
