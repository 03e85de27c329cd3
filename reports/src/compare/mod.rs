//! What changed between two runs.

mod kinds;
mod output;
mod provenance;
mod times;

use std::collections::{HashMap, HashSet};
use std::path::Path;

use self::kinds::{KINDS, Kind, Trend};
use crate::RunInfo;
use crate::error::Result;
use crate::row::{self, Row};
use crate::store::Manifest;
use crate::store::results::{self, Results};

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
pub fn compare(base: &Path, new: &Path, thresholds: &Thresholds) -> Result<Comparison> {
    let ((mut base, base_info), (mut new, new_info)) = (read(base)?, read(new)?);
    // A new hit excuses other losses, and beside a file that lacks hits every one would look new.
    if base.lacks.contains(&"hit") || new.lacks.contains(&"hit") {
        base.rows.iter_mut().chain(&mut new.rows).for_each(|row| row.score.hit = None);
    }
    let by_key: HashMap<_, _> = new.rows.iter().map(|row| (row.key(), row)).collect();
    let pairs: Vec<Pair> =
        base.rows.iter().filter_map(|row| Some((row, *by_key.get(&row.key())?))).collect();
    let mut comparison = Comparison {
        shared: pairs.len(),
        warnings: provenance::differences(base_info.as_ref(), new_info.as_ref()),
        losses: Vec::new(),
        gains: Vec::new(),
    };
    if pairs.is_empty() {
        comparison.warnings.push("the runs have no suite, version and tool in common".into());
    }

    for kind in &KINDS {
        if comparison.can_compare(kind.column, &base, &new) {
            comparison.add_kind(kind, &pairs, (kind.allowed)(thresholds));
        }
    }
    comparison.add_unshared(&base.rows, &new.rows, &pairs, thresholds.missing);
    if let Some(slowdown) = thresholds.slowdown
        && comparison.can_compare("seconds", &base, &new)
    {
        comparison.add_times(&pairs, slowdown);
    }
    Ok(comparison)
}

impl Comparison {
    /// Whether some threshold is passed.
    pub fn is_regression(&self) -> bool {
        self.losses.iter().any(Group::is_regression)
    }

    fn can_compare(&mut self, column: &str, base: &Results, new: &Results) -> bool {
        let lacking =
            [("base", base), ("new", new)].into_iter().find(|(_, r)| r.lacks.contains(&column));
        if let Some((side, _)) = lacking {
            self.warnings
                .push(format!("`{column}` is not compared: the {side} run has no such column"));
        }
        lacking.is_none()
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
    // The manifest goes first: it says whether this release can read the results at all.
    let info = if Manifest::exists(path) { Some(Manifest::read(path)?.info) } else { None };
    let mut results =
        results::read(&if path.is_dir() { path.join(results::CSV) } else { path.into() })?;
    row::sort(&mut results.rows, &[]);
    Ok((results, info))
}
