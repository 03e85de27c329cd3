//! What a worker is started with.

use std::path::PathBuf;
use std::time::Duration;

/// Whom a worker serves, and with how many solvers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WorkerOptions {
    /// The `faultline` binary. Each solver process is started as its `solver` subcommand.
    pub executable: PathBuf,
    /// The sweep's `access.json`. With `-`, standard input is a socket to the coordinator.
    pub access: PathBuf,
    /// Solver processes.
    pub jobs: usize,
    /// How long to keep trying while the coordinator is away, or its access file is not there.
    pub patience: Duration,
    /// Run the external tools of the sweep's config, which may be any command, as this user.
    pub allow_commands: bool,
}

impl WorkerOptions {
    /// One solver for each available CPU, and patience for longer than NFS hides a new file.
    pub fn new(executable: impl Into<PathBuf>, access: impl Into<PathBuf>) -> WorkerOptions {
        WorkerOptions {
            executable: executable.into(),
            access: access.into(),
            jobs: std::thread::available_parallelism().map_or(1, usize::from),
            patience: Duration::from_secs(90),
            allow_commands: false,
        }
    }
}
