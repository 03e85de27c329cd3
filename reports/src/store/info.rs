//! How a run was made.

use std::collections::BTreeMap;
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::ToolInfo;
use crate::{Layout, Published};

/// A run's provenance, and the published figures to show beside it. Start from the default, which
/// is dated now, and set what is known.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct RunInfo {
    /// The report's title, such as the config's name.
    pub name: String,
    #[serde(with = "rfc3339")]
    pub started: SystemTime,
    /// The wall time of the whole sweep.
    pub seconds: Option<f64>,
    pub faultline_version: String,
    /// Such as `z3 4.8.12`.
    pub solver_versions: Vec<String>,
    /// The settings that bound the search, by name. A comparison warns where they differ.
    pub limits: BTreeMap<String, String>,
    /// A hash of each input, by a name that is the same on every machine, such as `suite/version`.
    pub inputs: BTreeMap<String, String>,
    pub shard: Option<Shard>,
    /// The text of the config. Shards belong together only if theirs is the same.
    pub config: String,
    pub workers: Vec<Worker>,
    /// The order of the tools in tables and figures. The first is plotted against each other.
    pub tools: Vec<String>,
    pub published: Vec<Published>,
    /// By the tools' names in the results.
    pub tool_info: BTreeMap<String, ToolInfo>,
    /// Tells the run from others in a history, as does `commit`.
    pub label: Option<String>,
    pub commit: Option<String>,
    pub layout: Layout,
}

impl Default for RunInfo {
    fn default() -> Self {
        RunInfo {
            name: String::new(),
            started: SystemTime::now(),
            seconds: None,
            faultline_version: String::new(),
            solver_versions: Vec::new(),
            limits: BTreeMap::new(),
            inputs: BTreeMap::new(),
            shard: None,
            config: String::new(),
            workers: Vec::new(),
            tools: Vec::new(),
            published: Vec::new(),
            tool_info: BTreeMap::new(),
            label: None,
            commit: None,
            layout: Layout::default(),
        }
    }
}

impl RunInfo {
    /// The start, to the minute and in UTC: `2026-01-31 09:30`.
    pub(crate) fn date(&self) -> String {
        humantime::format_rfc3339(self.started).to_string()[..16].replace('T', " ")
    }
}

/// Part `index` of a sweep that was split in `count`. The first part is 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Shard {
    pub index: u32,
    pub count: u32,
}

impl Shard {
    pub fn new(index: u32, count: u32) -> Self {
        Shard { index, count }
    }
}

/// A worker that took part in a run.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Worker {
    pub host: String,
    pub cpu: String,
    pub solver: String,
}

impl Worker {
    pub fn new(host: impl Into<String>, cpu: impl Into<String>, solver: impl Into<String>) -> Self {
        Worker { host: host.into(), cpu: cpu.into(), solver: solver.into() }
    }
}

mod rfc3339 {
    use std::time::{SystemTime, UNIX_EPOCH};

    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub fn serialize<S: Serializer>(time: &SystemTime, to: S) -> Result<S::Ok, S::Error> {
        to.collect_str(&humantime::format_rfc3339_millis(UNIX_EPOCH.max(*time)))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<SystemTime, D::Error> {
        humantime::parse_rfc3339_weak(&String::deserialize(from)?).map_err(D::Error::custom)
    }
}
