//! The `workers: {slurm: ...}` part of a config.

use std::num::NonZeroU32;

use serde::{Deserialize, Deserializer, Serialize};

/// The jobs to ask Slurm for. What is left out takes the cluster's default.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SlurmSettings {
    /// Workers to keep running.
    pub count: NonZeroU32,
    /// CPUs, and so solvers, of each worker.
    pub cpus: NonZeroU32,
    /// Memory of each worker, as `sbatch --mem` takes it.
    #[serde(deserialize_with = "word")]
    pub memory: Option<String>,
    /// Time limit of each job, as `sbatch --time` takes it.
    #[serde(alias = "time_limit", deserialize_with = "word")]
    pub time: Option<String>,
    #[serde(deserialize_with = "word")]
    pub partition: Option<String>,
    #[serde(deserialize_with = "word")]
    pub account: Option<String>,
    /// More arguments for `sbatch`, one to an entry. No shell reads them.
    pub extra_args: Vec<String>,
}

impl Default for SlurmSettings {
    fn default() -> SlurmSettings {
        SlurmSettings {
            count: NonZeroU32::MIN,
            cpus: NonZeroU32::MIN,
            memory: None,
            time: None,
            partition: None,
            account: None,
            extra_args: Vec::new(),
        }
    }
}

/// People write `time: 30` and `account: 4711` without quotes.
fn word<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected text or a whole number")]
    enum Word {
        Text(String),
        Number(u64),
    }
    Ok(Option::<Word>::deserialize(deserializer)?.map(|word| match word {
        Word::Text(text) => text,
        Word::Number(number) => number.to_string(),
    }))
}
