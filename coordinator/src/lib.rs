//! Loads suites, schedules their proof obligations on workers and records the verdicts.

mod cluster;

pub use cluster::{Cluster, ClusterOptions, ClusterProgress, SlurmSettings, WorkerInfo};
