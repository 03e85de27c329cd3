//! What changed between two runs.

mod kinds;
mod output;
mod provenance;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;

use self::kinds::{KINDS, Trend};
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
    /// Each a suite, a version, a tool, the old value and the new.
    changes: Vec<[String; 5]>,
}

impl Group {
    fn is_regression(&self) -> bool {
        self.allowed.is_some_and(|allowed| self.changes.len() > allowed)
    }
}

/// Compares two runs, each a run folder or a results CSV.
pub fn compare(base: &Path, new: &Path, thresholds: &Thresholds) -> Result<Comparison> {
    let ((base, base_info), (new, new_info)) = (read(base)?, read(new)?);
    let by_key: HashMap<_, _> = new.rows.iter().map(|row| (row.key(), row)).collect();
    let pairs: Vec<(&Row, &Row)> =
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
            let changes = |trend| {
                let changed =
                    pairs.iter().filter(|(old, new)| (kind.trend)(old, new) == Some(trend));
                changed.map(|(old, new)| change(old, (kind.show)(old), (kind.show)(new))).collect()
            };
            let allowed = (kind.allowed)(thresholds);
            comparison.add(
                (kind.loss, changes(Trend::Worse)),
                (kind.gain, changes(Trend::Better)),
                allowed,
            );
        }
    }

    let shared: HashSet<_> = pairs.iter().map(|(row, _)| row.key()).collect();
    let unshared = |row: &&Row| !shared.contains(&row.key());
    let (status, absent) = (|row: &Row| row.status.name().to_owned(), || "absent".to_owned());
    let missing = base.rows.iter().filter(unshared).map(|row| change(row, status(row), absent()));
    let added = new.rows.iter().filter(unshared).map(|row| change(row, absent(), status(row)));
    comparison.add(
        ("Missing versions", missing.collect()),
        ("New versions", added.collect()),
        thresholds.missing,
    );

    if let Some(slowdown) = thresholds.slowdown
        && comparison.can_compare("seconds", &base, &new)
    {
        comparison.add_times(&pairs, slowdown);
    }
    Ok(comparison)
}

type Changes = (&'static str, Vec<[String; 5]>);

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

    fn add(&mut self, loss: Changes, gain: Changes, allowed: usize) {
        let group = |(title, changes): Changes, allowed| {
            (!changes.is_empty()).then_some(Group { title, allowed, changes })
        };
        self.losses.extend(group(loss, Some(allowed)));
        self.gains.extend(group(gain, None));
    }

    /// Compares totals by suite and tool, since the time of one version is mostly noise.
    fn add_times(&mut self, pairs: &[(&Row, &Row)], slowdown: f64) {
        let mut totals: BTreeMap<(&str, &str), (f64, f64)> = BTreeMap::new();
        let is_timed = |row: &Row| !row.cached && row.seconds > 0.0;
        let fresh = || pairs.iter().filter(|(old, new)| is_timed(old) && is_timed(new));
        for (old, new) in fresh() {
            let total = totals.entry((&old.suite, &old.tool)).or_default();
            *total = (total.0 + old.seconds, total.1 + new.seconds);
        }
        let left = pairs.len() - fresh().count();
        if left > 0 {
            self.warnings.push(format!(
                "cached or missing times are not compared: {left} of {}",
                pairs.len()
            ));
        }
        let beyond = |passes: &dyn Fn(f64, f64) -> bool| {
            let passed = totals.iter().filter(|(_, (old, new))| passes(*old, *new));
            let describe = |(&(suite, tool), (old, new)): (&(&str, &str), &(f64, f64))| {
                [
                    suite.into(),
                    "all".into(),
                    tool.into(),
                    format!("{old:.3} s"),
                    format!("{new:.3} s"),
                ]
            };
            passed.map(describe).collect()
        };
        let slower = beyond(&|old, new| new > old * slowdown);
        let faster = beyond(&|old, new| old > new * slowdown.max(1.0 / slowdown));
        self.add(("Slower tools", slower), ("Faster tools", faster), 0);
    }
}

fn change(row: &Row, old: String, new: String) -> [String; 5] {
    [row.suite.clone(), row.version.clone(), row.tool.clone(), old, new]
}

fn read(path: &Path) -> Result<(Results, Option<RunInfo>)> {
    let mut results =
        results::read(&if path.is_dir() { path.join(results::CSV) } else { path.into() })?;
    let info = if Manifest::exists(path) { Some(Manifest::read(path)?.info) } else { None };
    row::sort(&mut results.rows, &[]);
    Ok((results, info))
}
