//! What a cluster is started with.

use std::path::PathBuf;
use std::time::Duration;

use faultline_logic::Stopped;

use super::SlurmSettings;

/// Where the workers come from, and where the verdicts go.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClusterOptions {
    /// The `faultline` binary. It is started as `worker --access FILE --jobs N`, here and by Slurm.
    pub executable: PathBuf,
    /// Solver processes on this machine. Zero needs `listen` or `slurm`.
    pub jobs: usize,
    /// `HOST:PORT` on which to accept workers, over TLS. Port 0 picks a free one. Needs `run_dir`.
    pub listen: Option<String>,
    /// `HOST` or `HOST:PORT` that workers dial, where that is not the address listened on.
    pub advertise: Option<String>,
    /// The run folder. The cluster keeps `verdicts.sqlite` (and its journal), `access.json` and
    /// `slurm/` there, and holds it against other clusters for as long as it lives.
    pub run_dir: Option<PathBuf>,
    /// A file of verdicts that runs share.
    pub cache: Option<PathBuf>,
    /// A folder that gets each obligation as an SMT-LIB script.
    pub dump_smt: Option<PathBuf>,
    /// Workers to ask Slurm for. Needs `run_dir`. Without `listen`, all interfaces are listened on.
    pub slurm: Option<SlurmSettings>,
    /// Whether Slurm's workers are started with `--allow-commands`, to run external tools.
    pub allow_commands: bool,
    /// How long a worker may stay silent before its work is given out again.
    pub lease: Duration,
}

impl ClusterOptions {
    /// `jobs` solvers on this machine, and nothing on disk.
    pub fn new(executable: impl Into<PathBuf>, jobs: usize) -> ClusterOptions {
        ClusterOptions {
            executable: executable.into(),
            jobs,
            listen: None,
            advertise: None,
            run_dir: None,
            cache: None,
            dump_smt: None,
            slurm: None,
            allow_commands: false,
            lease: Duration::from_secs(10),
        }
    }

    /// Fails on options that could never get an obligation decided.
    pub(super) fn address_to_listen_on(&self) -> Result<Option<&str>, Stopped> {
        let address = self.listen.as_deref().or(self.slurm.as_ref().map(|_| "0.0.0.0:0"));
        let refusal = match address {
            None if self.jobs == 0 => {
                "with 0 jobs there is no worker: raise --jobs, or let workers in with --listen"
            }
            Some(_) if self.run_dir.is_none() => "workers from elsewhere need a run folder",
            _ => return Ok(address),
        };
        Err(Stopped(refusal.into()))
    }
}
