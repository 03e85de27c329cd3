//! Finds the shards that belong together, and makes one run of them.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::join::Adopted;
use super::{Manifest, Run, RunInfo, details, unfinished};
use crate::error::{Error, InFile, Result};
use crate::row;
use crate::wording::first_of;

/// One sweep: a whole run, or shards of one. Its parts are in the order of their start.
pub(crate) struct Sweep(Vec<Part>);

struct Part {
    folder: PathBuf,
    manifest: Manifest,
}

/// The sweeps that `folders` hold, oldest first.
pub(crate) fn sweeps(folders: &[PathBuf]) -> Result<Vec<Sweep>> {
    let mut seen = HashSet::new();
    let mut parts = Vec::new();
    for folder in folders {
        if seen.insert(fs::canonicalize(folder).in_file(folder)?) {
            let manifest = Manifest::read(folder).or_else(|error| {
                unfinished::refuse(folder)?;
                Err(error)
            });
            parts.push(Part { folder: folder.clone(), manifest: manifest? });
        }
    }
    parts.sort_by_key(|part| part.manifest.info.started);
    let (copies, originals): (Vec<_>, _) = parts.into_iter().partition(|it| it.manifest.combined);
    let mut sweeps: Vec<Sweep> = Vec::new();
    for part in originals {
        match sweeps.iter_mut().rev().find(|sweep| sweep.lacks(&part.manifest.info)) {
            Some(sweep) => sweep.0.push(part),
            None => sweeps.push(Sweep(vec![part])),
        }
    }
    // `runs/*` names an earlier combined report too, which is no further run.
    for copy in copies {
        let info = &copy.manifest.info;
        let is_given =
            |tool| sweeps.iter().flat_map(Sweep::infos).any(|it| it.tools.contains(tool));
        if !(sweeps.iter().any(|sweep| sweep.covers(info)) && info.tools.iter().all(is_given)) {
            sweeps.push(Sweep(vec![copy]));
        }
    }
    sweeps.sort_by_key(|sweep| sweep.0[0].manifest.info.started);
    Ok(sweeps)
}

impl Sweep {
    fn infos(&self) -> impl Iterator<Item = &RunInfo> {
        self.0.iter().map(|part| &part.manifest.info)
    }

    /// Whether `copy` was made of this sweep, and of no shard that is not here.
    fn covers(&self, copy: &RunInfo) -> bool {
        self.infos().any(|info| info.started == copy.started && info.config == copy.config)
            && copy.inputs.keys().all(|name| self.infos().any(|it| it.inputs.contains_key(name)))
    }

    /// Whether `new` is a shard of this sweep that it does not have yet.
    fn lacks(&self, new: &RunInfo) -> bool {
        self.infos().all(|old| {
            let shards = old.shard.zip(new.shard);
            let agrees = |(name, hash)| old.inputs.get(name).is_none_or(|old| old == hash);
            shards.is_some_and(|(old, new)| old.count == new.count && old.index != new.index)
                && old.config == new.config
                && new.inputs.iter().all(agrees)
        })
    }

    pub fn folders(&self) -> Vec<PathBuf> {
        self.0.iter().map(|part| part.folder.clone()).collect()
    }

    pub fn has_part(&self, folder: &Path) -> bool {
        let Ok(folder) = fs::canonicalize(folder) else { return false };
        self.0.iter().any(|part| fs::canonicalize(&part.folder).is_ok_and(|it| it == folder))
    }

    pub fn is_only(&self, folder: &Path) -> bool {
        self.0.len() == 1 && self.has_part(folder)
    }

    pub fn read(&self) -> Result<Run> {
        let mut whole = Run::read(&self.0[0].folder)?;
        for part in &self.0[1..] {
            absorb(&mut whole, Run::read(&part.folder)?);
        }
        row::sort(&mut whole.rows, &whole.info.tools);
        if let Some([row, _]) = whole.rows.array_windows().find(|[a, b]| a.key() == b.key()) {
            let (suite, version, tool) = row.key();
            let message = format!("two shards of this sweep hold {tool} on {suite}/{version}");
            return Err(Error::invalid(&whole.folder, message));
        }
        if let Some(missing) = whole.info.shard.take().and_then(|it| self.missing_shards(it.count))
        {
            let date = whole.info.date();
            whole.partial = true;
            whole.warnings.push(format!(
                "the sweep of {date} is incomplete: no shard {missing} with the same config and inputs"
            ));
        }
        Ok(whole)
    }

    /// Spells only the first few, since `count` may be in the billions.
    fn missing_shards(&self, count: u32) -> Option<String> {
        let present: HashSet<u32> = self.infos().filter_map(|it| Some(it.shard?.index)).collect();
        let missing = (1..=count).filter(|index| !present.contains(index));
        let total = (count as usize).saturating_sub(present.len());
        (total > 0).then(|| first_of(missing.map(|index| format!("{index}/{count}")), total))
    }

    /// Stores `whole` in `out`. It is what [`Sweep::read`] gave, and what it has adopted since.
    pub fn store(&self, whole: Run, adopted: &[Adopted], out: &Path) -> Result<()> {
        let mut details = details::Writer::create(out)?;
        self.0.iter().try_for_each(|part| details.copy(&part.folder, &|_| true))?;
        adopted.iter().try_for_each(|adopted| details.copy_adopted(adopted))?;
        whole.commit(out, details, true)
    }
}

fn absorb(whole: &mut Run, shard: Run) {
    let (info, more) = (&mut whole.info, shard.info);
    let differences = [
        (info.faultline_version != more.faultline_version, "Faultline's version"),
        (info.commit != more.commit, "their commit"),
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
    for (tool, described) in more.tool_info {
        info.tool_info.entry(tool).or_insert(described);
    }
    unite(&mut whole.warnings, shard.warnings);
    whole.rows.extend(shard.rows);
}

pub(super) fn unite<T: PartialEq>(list: &mut Vec<T>, more: impl IntoIterator<Item = T>) {
    for item in more {
        if !list.contains(&item) {
            list.push(item);
        }
    }
}
