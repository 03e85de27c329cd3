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
use crate::sheet::Sheet;
use crate::statistics::six_decimals;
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
        count("best_rank", |row| row.score.best_rank),
        real("average_rank", |row| row.score.average_rank.map(six_decimals)),
        count("line_rank", |row| row.score.line_rank),
        count("best_line_rank", |row| row.score.best_line_rank),
        real("average_line_rank", |row| row.score.average_line_rank.map(six_decimals)),
        count("code_lines", |row| Some(row.score.code_lines)),
        text("kind", |row| row.kind.as_deref()),
        real("cpu_seconds", |row| row.cpu_seconds),
        real("peak_mib", |row| row.peak_mib),
        flag("held_out", |row| row.held_out),
        count("set_aside", |row| Some(row.set_aside)),
        text("note", |row| row.note.as_deref()),
    ];
    DataFrame::new(rows.len(), columns)
}

pub(crate) struct Results {
    pub rows: Vec<Row>,
    /// The metrics that the file has no column for. The rows hold zeros in their place.
    pub lacks: Vec<&'static str>,
    /// Release 0.1.0 stored only `rank`.
    pub has_all_ranks: bool,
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
    let (best_rank, average_rank) = (extra("best_rank")?, extra("average_rank")?);
    let (line_rank, best_line_rank) = (extra("line_rank")?, extra("best_line_rank")?);
    let (average_line_rank, code_lines) = (extra("average_line_rank")?, extra("code_lines")?);
    let (held_out, set_aside) = (extra("held_out")?, extra("set_aside")?);
    let (kind, note) = (extra("kind")?, extra("note")?);
    let (cpu_seconds, peak_mib) = (extra("cpu_seconds")?, extra("peak_mib")?);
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
        let status = status.ok_or_else(|| entry.error("this row has no status"))?;
        // A blank that read as 0, or as no rank to compare, would pass for a good result.
        let needed = [
            ("rank", rank, entry.flag(hit)? == Some(true), "is a hit"),
            ("lines", lines, status.is_decided(), "has a verdict"),
            ("undecided", undecided, status.is_decided(), "has a verdict"),
        ];
        for (name, column, is_needed, why) in needed {
            if is_needed && column.is_some() && entry.count(column)?.is_none() {
                return Err(entry.error(format!("this row {why}, and its `{name}` is blank")));
            }
        }
        let text = |column| Some(entry.text(column)).filter(|t| !t.is_empty()).map(String::from);
        let seconds = entry.number(seconds)?.unwrap_or(0.0);
        rows.push(Row {
            suite,
            version,
            tool,
            status,
            candidates: entry.count(candidates)?.unwrap_or(0),
            score: Score {
                locations: entry.count(locations)?.unwrap_or(0),
                lines: entry.count(lines)?.unwrap_or(0),
                hit: entry.flag(hit)?,
                rank: entry.count(rank)?,
                best_rank: entry.count(best_rank)?,
                average_rank: entry.number(average_rank)?,
                line_rank: entry.count(line_rank)?,
                best_line_rank: entry.count(best_line_rank)?,
                average_line_rank: entry.number(average_line_rank)?,
                exam: entry.number(exam)?,
                code_lines: entry.count(code_lines)?.unwrap_or(0),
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
            kind: text(kind),
            cpu_seconds: entry.number(cpu_seconds)?,
            peak_mib: entry.number(peak_mib)?,
            held_out: entry.flag(held_out)?,
            set_aside: entry.count(set_aside)?.unwrap_or(0),
            note: text(note),
        });
    }
    Ok(Results { rows, lacks, has_all_ranks: line_rank.is_some() })
}
