//! One report of several stored runs.

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, InFile, Result};
use crate::escape::plain;
use crate::store::history::{self, Snapshot};
use crate::store::{Manifest, merge};
use crate::{Report, render};

/// Renders several runs into `out`. Shards of one sweep are merged first. The report shows the
/// latest run, which `out` then holds as a stored run, and precision over time if there are others.
///
/// `out` is a new or empty folder, an earlier result of this function, or one of `runs`. A shard or
/// an older run keeps its own files, and gets the report in a folder `combined` inside it.
pub fn combine(runs: &[PathBuf], out: &Path) -> Result<Report> {
    let sweeps = merge::sweeps(runs)?;
    let Some((latest, earlier)) = sweeps.split_last() else {
        return Err(Error::invalid(out, "no run was given to report on"));
    };
    let in_place = latest.is_only(out);
    let is_taken = !in_place && sweeps.iter().any(|sweep| sweep.has_part(out));
    let out = &if is_taken { out.join("combined") } else { out.into() };
    if !in_place && !is_disposable(out)? {
        let message = "the combined report would overwrite what is here; give it a new folder";
        return Err(Error::invalid(out, message));
    }

    let (mut snapshots, mut warnings) = (Vec::new(), Vec::new());
    for sweep in earlier {
        let run = sweep.read()?;
        snapshots.push(Snapshot::of(&run));
        warnings.extend(run.warnings);
    }
    let mut run = latest.read()?;
    snapshots.push(Snapshot::of(&run));
    if !in_place {
        run.warnings.append(&mut warnings);
        latest.store(run, out)?;
    }
    history::write(out, &snapshots)?;
    let mut report = render(out)?;
    report.warnings.extend(warnings.iter().map(|warning| plain(warning)));
    Ok(report)
}

fn is_disposable(folder: &Path) -> Result<bool> {
    Ok(!folder.exists()
        || fs::read_dir(folder).in_file(folder)?.next().is_none()
        || Manifest::read(folder).is_ok_and(|manifest| manifest.combined))
}
