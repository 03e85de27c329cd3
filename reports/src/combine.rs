//! One report of several stored runs.

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, InFile, Result};
use crate::escape::plain;
use crate::store::history::{self, Snapshot};
use crate::store::join::Adopted;
use crate::store::{Manifest, merge};
use crate::{Layout, Report, render_with};

/// Renders several runs into `out`. Shards of one sweep are merged first. The report shows the
/// latest run, joined by the tools that only earlier runs of the same versions have, and `out` then
/// holds that as a stored run. A tool that was run several times gets its precision over time.
///
/// `out` is a new or empty folder, an earlier result of this function, or one of `runs`. A run that
/// the report would change keeps its own files, and gets the report in a folder `combined` inside it.
pub fn combine(runs: &[PathBuf], out: &Path) -> Result<Report> {
    combine_with(runs, out, &Layout::default())
}

/// [`combine`], with choices that take the place of the latest run's own.
pub fn combine_with(runs: &[PathBuf], out: &Path, layout: &Layout) -> Result<Report> {
    let sweeps = merge::sweeps(runs)?;
    let Some((latest, earlier)) = sweeps.split_last() else {
        return Err(Error::invalid(out, "no run was given to report on"));
    };
    let mut run = latest.read()?;
    let own_warnings = run.warnings.len();
    let (mut snapshots, mut adopted) = (vec![Snapshot::of(&run)], Vec::new());
    for sweep in earlier.iter().rev() {
        let mut other = sweep.read()?;
        snapshots.insert(0, Snapshot::of(&other));
        run.warnings.append(&mut other.warnings);
        adopted.push(run.adopt(other, sweep.folders()));
    }

    let is_copy = latest.is_only(out) && is_disposable(out)?;
    let in_place = latest.is_only(out) && adopted.iter().all(Adopted::is_empty);
    let is_taken = !in_place && !is_copy && sweeps.iter().any(|sweep| sweep.has_part(out));
    let out = &if is_taken { out.join("combined") } else { out.into() };
    let mut warnings = Vec::new();
    if in_place {
        warnings = run.warnings.split_off(own_warnings);
        drop(run);
    } else if is_disposable(out)? {
        latest.store(run, &adopted, out)?;
    } else {
        let message = "the combined report would overwrite what is here; give it a new folder";
        return Err(Error::invalid(out, message));
    }
    history::write(out, &snapshots)?;
    let mut report = render_with(out, layout)?;
    report.warnings.extend(warnings.iter().map(|warning| plain(warning)));
    Ok(report)
}

fn is_disposable(folder: &Path) -> Result<bool> {
    Ok(!folder.exists()
        || fs::read_dir(folder).in_file(folder)?.next().is_none()
        || Manifest::read(folder).is_ok_and(|manifest| manifest.combined))
}
