//! Runs each tool of a config on each version of its suites.

mod config;
mod folder;
mod meter;
mod pool;
mod shard;
mod status;
mod times;
mod trial;

use std::collections::BTreeMap;
use std::num::NonZeroU32;
use std::path::Path;
use std::time::Duration;

use faultline_frontend::LoadError;
use faultline_logic::Stopped;

pub use config::{PublishedFigures, ReportSettings};
pub use meter::Asked;
pub use pool::SweepProgress;
#[cfg(test)]
pub(crate) use pool::versions_at_once;
pub use shard::Shard;
pub use status::{StatusFile, SweepState, SweepStatus};
pub use trial::Trial;

use crate::cluster::has_locks;
use crate::suite::{Suite, Version};
use crate::tool::{self, Tool, ToolFacts};
use crate::yaml::Document;
use crate::{Cluster, ClusterOptions};

/// What the command line adds to a config.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SweepOptions {
    /// Run only these: tools of the config, or built-in methods. Empty means the config's.
    pub tools: Vec<String>,
    pub no_repair: bool,
    /// For each obligation, where a tool sets none of its own.
    pub timeout: Option<Duration>,
    pub shard: Option<Shard>,
}

/// A config with its suites, read and checked.
pub struct Sweep {
    name: String,
    text: String,
    suites: Vec<Suite>,
    tools: Vec<Tool>,
    published: Vec<PublishedFigures>,
    /// Set when the sweep is for timing.
    repeat: Option<NonZeroU32>,
    workers: config::Workers,
    report: ReportSettings,
    shard: Option<Shard>,
}

impl Sweep {
    /// Reads the config at `path`. No version is loaded yet.
    pub fn plan(path: &Path, options: &SweepOptions) -> Result<Sweep, LoadError> {
        let document = Document::read(path)?;
        let config: config::Config = document.parse()?;
        let mut suites = config.suites(&document)?;
        if let Some(time) = options.timeout.or(document.seconds(&config.timeout)?) {
            suites.iter_mut().for_each(|suite| suite.options.limits.time = time);
        }
        let time_budget = document.seconds(&config.time_budget)?;
        suites.iter_mut().for_each(|suite| suite.options.time_budget = time_budget);
        let stem = || path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Sweep {
            suites,
            tools: tool::choose(&document, &config.tools.0, &options.tools, options.no_repair)?,
            published: config.published(&document)?,
            name: config.name.unwrap_or_else(stem),
            text: document.text,
            repeat: config.repeat,
            workers: config.workers,
            report: config.report,
            shard: options.shard,
        })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The config as it was written.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn tools(&self) -> Vec<&str> {
        self.tools.iter().map(|tool| tool.name.as_str()).collect()
    }

    /// In the order of [`Sweep::tools`].
    pub fn tool_facts(&self) -> Vec<ToolFacts> {
        self.tools.iter().map(|tool| tool.facts(self.repeat.is_some())).collect()
    }

    pub fn report(&self) -> &ReportSettings {
        &self.report
    }

    pub fn published(&self) -> &[PublishedFigures] {
        &self.published
    }

    /// How many [`Trial`]s a whole run gives.
    pub fn trials(&self) -> usize {
        self.versions().count() * self.tools.len() * self.repeats() as usize
    }

    /// The settings that bound each tool's search on each suite.
    pub fn limits(&self) -> BTreeMap<String, String> {
        let pairs = self.suites.iter().flat_map(|suite| self.tools.iter().map(move |t| (suite, t)));
        pairs
            .map(|(suite, tool)| (format!("{} on {}", tool.name, suite.name), tool.limits(suite)))
            .collect()
    }

    /// Whether the config asks Slurm for workers.
    pub fn uses_slurm(&self) -> bool {
        self.workers.slurm.is_some()
    }

    /// Takes the run folder `out`, unless it holds something else.
    pub fn claim(&self, out: &Path) -> Result<(), Stopped> {
        let suites = self.suites.iter().map(|suite| suite.name.clone()).collect();
        folder::claim(out, suites, self.shard).map_err(Stopped)
    }

    /// Claims the run folder `out`, and starts the workers.
    pub fn start(&self, out: &Path, mut options: ClusterOptions) -> Result<Cluster, Stopped> {
        self.claim(out)?;
        // Where there are locks, the store's is the surer guard.
        if SweepStatus::is_running_in(out) && !has_locks(out) {
            return Err(Stopped(format!("{} is in use by another sweep", out.display())));
        }
        options.allow_commands |= self.tool_facts().iter().any(|tool| tool.is_external);
        options.run_dir = Some(out.into());
        options.slurm = options.slurm.or_else(|| self.workers.slurm.clone());
        options.advertise = options.advertise.or_else(|| self.workers.advertise.clone());
        Cluster::start(options)
    }

    fn repeats(&self) -> u32 {
        self.repeat.map_or(1, NonZeroU32::get)
    }

    /// Those of this shard.
    fn versions(&self) -> impl Iterator<Item = (&Suite, &Version)> {
        let all = self.suites.iter().flat_map(|it| it.versions.iter().map(move |v| (it, v)));
        let held = |position| self.shard.is_none_or(|shard| shard.holds(position));
        all.enumerate().filter(move |&(position, _)| held(position)).map(|(_, pair)| pair)
    }
}
