//! What a cluster tells about itself.

use serde::{Deserialize, Serialize};

/// The counts of one moment, since the cluster started.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClusterProgress {
    /// Obligations that have their verdict, the reused ones included.
    pub done: u64,
    /// Obligations settled by an identical one, by the run's store or by the cache.
    pub reused: u64,
    /// Obligations that workers hold.
    pub in_flight: u64,
    /// Obligations that wait for a worker.
    pub queued: u64,
    /// Connected workers. The local solvers belong to one.
    pub workers: u64,
    /// Solver processes of the connected workers.
    pub slots: u64,
    /// Workers that have left or fallen silent.
    pub lost: u64,
}

/// A worker that is connected now.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ConnectedWorker {
    /// Its host, and a number that counts the workers as they join: `node7/12`.
    pub name: String,
    /// Its solver processes.
    pub slots: u32,
    pub solved: u64,
}

/// A worker that took part in the run.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WorkerInfo {
    pub host: String,
    pub cpu: String,
    pub z3_version: String,
    pub faultline_version: String,
    /// Its solver processes.
    pub slots: u32,
}
