//! What a worker is started with.

use std::path::PathBuf;
use std::time::Duration;

/// Whom a worker serves, and with how many solvers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WorkerOptions {
    /// The `faultline` binary. Each solver process is started as its `solver` subcommand.
    pub executable: PathBuf,
    /// The range's `access.json`. With `-`, standard input is a socket to the coordinator.
    pub access: PathBuf,
    /// Solver processes.
    pub jobs: usize,
    /// How long to keep trying while the coordinator is away.
    pub patience: Duration,
}

impl WorkerOptions {
    /// One solver for each available CPU, and a minute of patience.
    pub fn new(executable: impl Into<PathBuf>, access: impl Into<PathBuf>) -> WorkerOptions {
        WorkerOptions {
            executable: executable.into(),
            access: access.into(),
            jobs: std::thread::available_parallelism().map_or(1, usize::from),
            patience: Duration::from_secs(60),
        }
    }
}
