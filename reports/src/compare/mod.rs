//! What changed between two runs.

mod kinds;
mod output;
mod provenance;
mod times;

use std::collections::{HashMap, HashSet};
use std::path::Path;

use self::kinds::{KINDS, Kind, Trend};
use crate::RunInfo;
use crate::error::{Error, Result};
use crate::row::{self, Row};
use crate::store::results::{self, Results};
use crate::store::{Manifest, unfinished};

/// How many rows may get worse in each way before it is a regression. The default allows none,
/// and ignores time.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Thresholds {
    pub lost_hits: usize,
    pub lost_repairs: usize,
    pub worse_ranks: usize,
    pub added_lines: usize,
    pub new_undecided: usize,
    pub missing: usize,
    /// Rows that were `proved` or `failed`, and now have another status.
    pub lost_verdicts: usize,
    /// The greatest allowed ratio of a tool's new total time to its old, such as 1.5.
    pub slowdown: Option<f64>,
}

/// The differences between two runs.
#[derive(Clone, Debug)]
pub struct Comparison {
    /// How many rows both runs have.
    shared: usize,
    /// The columns that the base lacks.
    skipped: Vec<&'static str>,
    warnings: Vec<String>,
    losses: Vec<Group>,
    gains: Vec<Group>,
}

/// The changes of one kind, in one direction.
#[derive(Clone, Debug)]
struct Group {
    title: &'static str,
    /// How many are tolerated. Gains have no such bound.
    allowed: Option<usize>,
    changes: Vec<Change>,
}

#[derive(Clone, Debug)]
struct Change {
    /// The suite, the version and the tool.
    key: [String; 3],
    old: String,
    new: String,
}

impl Change {
    fn new(key: (&str, &str, &str), old: impl Into<String>, new: impl Into<String>) -> Change {
        Change { key: <[&str; 3]>::from(key).map(String::from), old: old.into(), new: new.into() }
    }
}

impl Group {
    fn is_regression(&self) -> bool {
        self.allowed.is_some_and(|allowed| self.changes.len() > allowed)
    }
}

/// A row of the base run, and the same row of the new.
type Pair<'a> = (&'a Row, &'a Row);

/// Compares two runs, each a run folder or a results CSV.
///
/// Fails where it could only pass for want of data: a sweep is unfinished, the new side lacks a
/// column of the base, or there is nothing to compare.
pub fn compare(base: &Path, new: &Path, thresholds: &Thresholds) -> Result<Comparison> {
    let (base_path, new_path) = (base, new);
    let ((mut base, base_info), (mut new, new_info)) = (read(base)?, read(new)?);
    if base.rows.is_empty() {
        return Err(Error::invalid(base_path, "the base has no results to compare with"));
    }
    let mut compared = KINDS.iter().map(|kind| kind.column);
    if let Some(column) = compared.find(|it| new.lacks.contains(it) && !base.lacks.contains(it)) {
        let message = format!("no column is named `{column}`, so losses of it would go unseen");
        return Err(Error::invalid(new_path, message));
    }
    // A new hit excuses other losses, and beside a file that lacks hits every one would look new.
    if base.lacks.contains(&"hit") {
        base.rows.iter_mut().chain(&mut new.rows).for_each(|row| row.score.hit = None);
    }
    let by_key: HashMap<_, _> = new.rows.iter().map(|row| (row.key(), row)).collect();
    let pairs: Vec<Pair> =
        base.rows.iter().filter_map(|row| Some((row, *by_key.get(&row.key())?))).collect();
    let mut comparison = Comparison {
        shared: pairs.len(),
        skipped: Vec::new(),
        warnings: provenance::differences(base_info.as_ref(), new_info.as_ref()),
        losses: Vec::new(),
        gains: Vec::new(),
    };
    if pairs.is_empty() {
        comparison.warnings.push("the runs have no suite, version and tool in common".into());
    }

    for kind in &KINDS {
        let column = kind.column;
        if base.lacks.contains(&column) {
            let warning = format!("`{column}` is not compared: the base run has no such column");
            comparison.warnings.push(warning);
            comparison.skipped.push(column);
        } else {
            comparison.add_kind(kind, &pairs, (kind.allowed)(thresholds));
        }
    }
    comparison.add_unshared(&base.rows, &new.rows, &pairs, thresholds.missing);
    let is_timed = thresholds.slowdown.is_none_or(|ratio| comparison.add_times(&pairs, ratio));

    let lack = if comparison.is_regression() {
        None
    } else if pairs.is_empty() {
        Some("it has no suite, version and tool in common with the new run")
    } else if comparison.skipped.len() == KINDS.len() - 1 {
        Some("it has none of the columns hit, rank, repaired, lines and undecided")
    } else if !pairs.iter().any(|(old, new)| old.is_answer() || new.is_answer()) {
        Some("neither it nor the new run has a verdict or a location on any version")
    } else {
        (!is_timed).then_some("no version has a fresh time in both runs, as a slowdown needs")
    };
    match lack {
        Some(lack) => Err(Error::invalid(base_path, format!("cannot compare with this: {lack}"))),
        None => Ok(comparison),
    }
}

impl Comparison {
    /// Whether some threshold is passed.
    pub fn is_regression(&self) -> bool {
        self.losses.iter().any(Group::is_regression)
    }

    fn add_kind(&mut self, kind: &Kind, pairs: &[Pair], allowed: usize) {
        let change =
            |&(old, new): &Pair| Change::new(old.key(), (kind.show)(old), (kind.show)(new));
        let with =
            |trend| pairs.iter().filter(move |(old, new)| (kind.trend)(old, new) == Some(trend));
        self.add_losses(kind.loss, allowed, with(Trend::Worse).map(change).collect());
        self.add_gains(kind.gain, with(Trend::Better).map(change).collect());
    }

    fn add_unshared(&mut self, base: &[Row], new: &[Row], pairs: &[Pair], allowed: usize) {
        let shared: HashSet<_> = pairs.iter().map(|(row, _)| row.key()).collect();
        let unshared = |row: &&Row| !shared.contains(&row.key());
        let missing = |row: &Row| Change::new(row.key(), row.status.name(), "absent");
        let added = |row: &Row| Change::new(row.key(), "absent", row.status.name());
        self.add_losses(
            "Missing versions",
            allowed,
            base.iter().filter(unshared).map(missing).collect(),
        );
        self.add_gains("New versions", new.iter().filter(unshared).map(added).collect());
    }

    fn add_losses(&mut self, title: &'static str, allowed: usize, changes: Vec<Change>) {
        if !changes.is_empty() {
            self.losses.push(Group { title, allowed: Some(allowed), changes });
        }
    }

    fn add_gains(&mut self, title: &'static str, changes: Vec<Change>) {
        if !changes.is_empty() {
            self.gains.push(Group { title, allowed: None, changes });
        }
    }
}

fn read(path: &Path) -> Result<(Results, Option<RunInfo>)> {
    if path.is_dir() {
        unfinished::refuse(path)?;
    } else if path.ends_with(results::CSV) {
        unfinished::refuse(&path.with_file_name("."))?;
    }
    // The manifest goes first: it says whether this release can read the results at all.
    let info = if Manifest::exists(path) { Some(Manifest::read(path)?.info) } else { None };
    let mut results =
        results::read(&if path.is_dir() { path.join(results::CSV) } else { path.into() })?;
    row::sort(&mut results.rows, &[]);
    Ok((results, info))
}
