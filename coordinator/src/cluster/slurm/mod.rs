//! Keeps workers running as Slurm jobs.

mod commands;
mod settings;

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use tokio::time::{Instant, sleep};

use commands::Commands;
pub use settings::SlurmSettings;

use super::hub::Hub;

/// Sites frown on frequent `squeue`, so the pause between two looks grows while nothing happens.
const SHORTEST_PAUSE: Duration = Duration::from_secs(2);
const LONGEST_PAUSE: Duration = Duration::from_secs(120);

/// Arrays in a row whose workers all end without joining, after which the run stops.
const BARREN_LIMIT: u32 = 3;

/// How long to wait at the end for cancelled jobs to leave the queue.
const DRAIN_LIMIT: Duration = Duration::from_secs(10);

pub(super) struct Slurm {
    hub: Arc<Hub>,
    commands: Commands,
    count: usize,
    /// The arrays that may still have jobs, and the last one submitted.
    arrays: BTreeSet<String>,
    newest: String,
    /// How often a worker had joined when the last array was submitted, until that array is judged.
    joins: Option<u64>,
    barren: u32,
}

impl Slurm {
    /// Submits the first array.
    pub(super) async fn start(
        hub: Arc<Hub>,
        settings: SlurmSettings,
        executable: &Path,
        access_file: &Path,
    ) -> Result<Slurm, String> {
        let count = settings.count.get() as usize;
        let commands = Commands::new(settings, executable, access_file)
            .map_err(|error| format!("cannot prepare the Slurm jobs: {error}"))?;
        // A killed attempt at this run leaves its jobs, perhaps with other settings. If Slurm is out
        // of reach, `sbatch` is about to say so.
        if let Ok(jobs) = commands.jobs().await {
            let _ = commands.cancel(&jobs.into_iter().map(|job| job.array).collect()).await;
        }
        let (arrays, newest) = Default::default();
        let mut slurm = Slurm { hub, commands, count, arrays, newest, joins: None, barren: 0 };
        slurm.submit(count).await?;
        Ok(slurm)
    }

    /// Replaces the jobs that end. Completes when the run has ended and the jobs are cancelled.
    pub(super) async fn supervise(mut self) {
        let mut connected = self.hub.connected();
        let mut pause = SHORTEST_PAUSE;
        loop {
            let wake = async {
                sleep(SHORTEST_PAUSE).await;
                tokio::time::timeout(pause - SHORTEST_PAUSE, connected.changed()).await.is_ok()
            };
            tokio::select! {
                biased;
                () = self.hub.ended() => break,
                changed = wake => {
                    pause = if changed { SHORTEST_PAUSE } else { LONGEST_PAUSE.min(pause * 2) };
                }
            }
            // Never cut short: an array that was submitted must be known, so that it is cancelled.
            // Slurm's controller may be down for a while, which is no reason to end a long run.
            if let Err(cause) = self.replace().await {
                tracing::warn!("cannot replace Slurm workers for now: {cause}");
            }
        }
        if let Err(cause) = self.withdraw().await {
            let arrays = Vec::from_iter(self.arrays).join(" ");
            tracing::warn!("Slurm jobs may be left; try `scancel {arrays}`: {cause}");
        }
    }

    async fn submit(&mut self, count: usize) -> Result<(), String> {
        let joins = self.hub.joins();
        self.newest = self.commands.submit(count).await?;
        self.joins = Some(joins);
        self.arrays.insert(self.newest.clone());
        tracing::info!("submitted Slurm job array {} for {count} workers", self.newest);
        Ok(())
    }

    async fn replace(&mut self) -> Result<(), String> {
        let jobs = self.commands.jobs().await?;
        let alive = jobs.iter().filter(|job| !job.is_ending).count();
        self.arrays = jobs.into_iter().map(|job| job.array).collect();
        if alive >= self.count || self.hub.has_ended() {
            return Ok(());
        }
        if let Some(joins) = self.joins.take() {
            self.barren = if self.hub.joins() > joins { 0 } else { self.barren + 1 };
        }
        if self.barren >= BARREN_LIMIT {
            let words = self.commands.last_words(&self.newest);
            let message = format!("Slurm workers keep ending before they join: {words}");
            if alive == 0 && self.hub.progress().workers == 0 {
                self.hub.fail(message);
                return Ok(());
            }
            tracing::warn!("{message}");
        }
        self.submit(self.count - alive).await
    }

    async fn withdraw(&mut self) -> Result<(), String> {
        // An `sbatch` that timed out may still have submitted its array.
        self.arrays.extend(self.commands.jobs().await.into_iter().flatten().map(|job| job.array));
        self.commands.cancel(&self.arrays).await?;
        let deadline = Instant::now() + DRAIN_LIMIT;
        let mut pause = Duration::from_millis(100);
        while !self.commands.jobs().await?.is_empty() && Instant::now() + pause < deadline {
            sleep(pause).await;
            pause *= 2;
        }
        Ok(())
    }
}
