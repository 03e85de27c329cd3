//! Finds the shards that belong together, and makes one run of them.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::{Manifest, Run, RunInfo, commit, details};
use crate::error::{Error, InFile, Result};
use crate::row;
use crate::wording::some_of;

/// One sweep: a whole run, or shards of one. Its parts are in the order of their start.
pub(crate) struct Sweep(Vec<(PathBuf, RunInfo)>);

/// The sweeps that `folders` hold, oldest first.
pub(crate) fn sweeps(folders: &[PathBuf]) -> Result<Vec<Sweep>> {
    let mut seen = HashSet::new();
    let mut parts = Vec::new();
    for folder in folders {
        if seen.insert(fs::canonicalize(folder).in_file(folder)?) {
            parts.push((folder.clone(), Manifest::read(folder)?.info));
        }
    }
    parts.sort_by_key(|(_, info)| info.started);
    let mut sweeps: Vec<Sweep> = Vec::new();
    for part in parts {
        match sweeps.iter_mut().rev().find(|sweep| sweep.lacks(&part.1)) {
            Some(sweep) => sweep.0.push(part),
            None => sweeps.push(Sweep(vec![part])),
        }
    }
    Ok(sweeps)
}

impl Sweep {
    /// Whether `new` is a shard of this sweep that it does not have yet.
    fn lacks(&self, new: &RunInfo) -> bool {
        self.0.iter().all(|(_, old)| {
            let shards = old.shard.zip(new.shard);
            let agrees = |(name, hash)| old.inputs.get(name).is_none_or(|old| old == hash);
            shards.is_some_and(|(old, new)| old.count == new.count && old.index != new.index)
                && old.config == new.config
                && new.inputs.iter().all(agrees)
        })
    }

    pub fn is_only(&self, folder: &Path) -> bool {
        matches!(&self.0[..], [(only, _)] if same_folder(only, folder))
    }

    pub fn read(&self) -> Result<Run> {
        let mut whole = Run::read(&self.0[0].0)?;
        for (folder, _) in &self.0[1..] {
            absorb(&mut whole, Run::read(folder)?);
        }
        row::sort(&mut whole.rows, &whole.info.tools);
        if let Some([row, _]) = whole.rows.array_windows().find(|[a, b]| a.key() == b.key()) {
            let (suite, version, tool) = row.key();
            let message = format!("two shards of this sweep hold {tool} on {suite}/{version}");
            return Err(Error::invalid(&whole.folder, message));
        }
        if let Some(shard) = whole.info.shard.take() {
            let present =
                |index| self.0.iter().any(|(_, i)| i.shard.is_some_and(|s| s.index == index));
            let missing = (1..=shard.count).filter(|&index| !present(index));
            let missing: Vec<_> = missing.map(|index| format!("{index}/{}", shard.count)).collect();
            if !missing.is_empty() {
                whole.warnings.push(format!(
                    "the sweep of {} is incomplete: no shard {} with the same config and inputs",
                    whole.info.date(),
                    some_of(&missing)
                ));
            }
        }
        Ok(whole)
    }

    /// Stores `whole`, which [`Sweep::read`] gave, in `out`.
    pub fn store(&self, whole: Run, out: &Path) -> Result<()> {
        let mut details = details::Writer::create(out)?;
        self.0.iter().try_for_each(|(folder, _)| details.copy(folder))?;
        let mut manifest = Manifest::new(whole.info);
        (manifest.combined, manifest.warnings) = (true, whole.warnings);
        commit(out, &manifest, whole.rows, details)
    }
}

fn absorb(whole: &mut Run, shard: Run) {
    let (info, more) = (&mut whole.info, shard.info);
    let differences = [
        (info.faultline_version != more.faultline_version, "Faultline's version"),
        (info.limits != more.limits, "their limits"),
    ];
    for (_, what) in differences.iter().filter(|(differs, _)| *differs) {
        unite(&mut whole.warnings, [format!("the shards differ in {what}")]);
    }
    // Shards may run side by side or in turn, so no wall time is that of the whole.
    info.seconds = None;
    info.inputs.extend(more.inputs);
    info.workers.extend(more.workers);
    unite(&mut info.solver_versions, more.solver_versions);
    unite(&mut info.tools, more.tools);
    unite(&mut info.published, more.published);
    whole.rows.extend(shard.rows);
}

fn unite<T: PartialEq>(list: &mut Vec<T>, more: impl IntoIterator<Item = T>) {
    for item in more {
        if !list.contains(&item) {
            list.push(item);
        }
    }
}

pub(crate) fn same_folder(a: &Path, b: &Path) -> bool {
    matches!((fs::canonicalize(a), fs::canonicalize(b)), (Ok(a), Ok(b)) if a == b)
}
