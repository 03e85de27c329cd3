//! Gets obligations decided by workers, here or on other machines, and keeps their verdicts.

mod options;
mod slurm;
mod status;

use faultline_logic::{Obligation, Prover, Stopped, Verdict};

pub use options::ClusterOptions;
pub use slurm::SlurmSettings;
pub use status::{ClusterProgress, WorkerInfo};

/// A [`Prover`] that streams obligations to workers over gRPC.
///
/// Dropping it ends the local workers and cancels the Slurm jobs.
pub struct Cluster(());

impl Cluster {
    /// Locks the run folder and starts the workers, without waiting for them to join.
    pub fn start(_options: ClusterOptions) -> Result<Cluster, Stopped> {
        Err(Stopped("workers cannot be started yet".into()))
    }

    pub fn progress(&self) -> ClusterProgress {
        ClusterProgress::default()
    }

    /// The distinct workers that have joined, earlier attempts in the same run folder included.
    pub fn workers(&self) -> Vec<WorkerInfo> {
        Vec::new()
    }

    /// Interrupts the run: every pending and later `decide` fails, and Slurm jobs are cancelled.
    pub fn stop(&self) {}

    /// Dismisses the workers and commits the last verdicts. Fails if those could not be stored.
    ///
    /// The run folder stays locked until the cluster is dropped.
    pub fn shutdown(&self) -> Result<(), Stopped> {
        Ok(())
    }
}

impl Prover for Cluster {
    fn decide(&self, _obligations: Vec<Obligation>) -> Result<Vec<Verdict>, Stopped> {
        Err(Stopped("workers cannot be started yet".into()))
    }
}
