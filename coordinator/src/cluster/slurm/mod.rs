//! Keeps workers running as Slurm jobs.

mod commands;
mod queue;
mod settings;

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use tokio::time::{Instant, sleep};

use commands::Commands;
use queue::{Array, Job};
pub use settings::SlurmSettings;

use super::ClusterOptions;
use super::hub::Hub;

/// Sites frown on frequent `squeue`, so the pause between two looks grows while nothing happens.
const SHORTEST_PAUSE: Duration = Duration::from_secs(2);
const LONGEST_PAUSE: Duration = Duration::from_secs(120);

/// Arrays in a row whose workers all end without joining, after which the run stops.
const BARREN_LIMIT: u32 = 3;

/// Looks in a row that find no job that can ever start, after which the run stops. The reason of a
/// job for several partitions is that of the one tried last.
const HOPELESS_LIMIT: u32 = 2;

/// How long to wait at the end for cancelled jobs to leave the queue.
const DRAIN_LIMIT: Duration = Duration::from_secs(10);

pub(super) struct Slurm {
    hub: Arc<Hub>,
    commands: Commands,
    count: usize,
    has_local_worker: bool,
    /// The arrays that may still have jobs, and the last one submitted.
    arrays: BTreeSet<Array>,
    newest: Array,
    /// How often a worker had joined when the last array was submitted, until that array is judged.
    joins: Option<u64>,
    barren: u32,
    hopeless: u32,
}

impl Slurm {
    /// Submits the first workers.
    pub(super) async fn start(
        hub: Arc<Hub>,
        settings: SlurmSettings,
        options: &ClusterOptions,
        access_file: &Path,
    ) -> Result<Slurm, String> {
        let count = settings.count.get() as usize;
        let commands = Commands::new(settings, options, access_file)
            .map_err(|error| format!("cannot prepare the Slurm jobs: {error}"))?;
        let (arrays, newest, joins, barren, hopeless) = Default::default();
        let has_local_worker = options.jobs > 0;
        let mut slurm = Slurm {
            hub,
            commands,
            count,
            has_local_worker,
            arrays,
            newest,
            joins,
            barren,
            hopeless,
        };
        // A killed attempt at this run leaves its jobs, perhaps with other settings. If Slurm is out
        // of reach, `sbatch` is about to say so.
        let _ = slurm.cancel_all().await;
        if let Err(cause) = slurm.submit(count).await {
            // The failure that counts is the first.
            let _ = slurm.cancel_all().await;
            return Err(cause);
        }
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
            if (1..HOPELESS_LIMIT).contains(&self.hopeless) {
                pause = SHORTEST_PAUSE;
            }
        }
        if let Err(cause) = self.withdraw().await {
            let name = self.commands.job_name();
            tracing::warn!("Slurm jobs may be left; try `scancel --name {name}`: {cause}");
        }
    }

    async fn submit(&mut self, mut count: usize) -> Result<(), String> {
        let joins = self.hub.joins();
        while count > 0 && !self.hub.has_ended() {
            let (array, size) = self.commands.submit(count, &self.arrays).await?;
            tracing::info!("submitted Slurm job array {} for {size} workers", array.id);
            self.arrays.insert(array.clone());
            (self.newest, self.joins, count) = (array, Some(joins), count - size);
        }
        Ok(())
    }

    async fn replace(&mut self) -> Result<(), String> {
        let mut jobs = self.commands.jobs().await?;
        self.arrays = jobs.iter().map(|job| job.array.clone()).collect();
        jobs.retain(|job| !job.is_ending());
        self.hub.set_queue(queue::describe(&jobs));
        self.judge_reasons(&jobs);
        let alive = jobs.len();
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

    fn judge_reasons(&mut self, jobs: &[Job]) {
        let is_hopeless = !jobs.is_empty() && jobs.iter().all(Job::can_never_start);
        self.hopeless = if is_hopeless { self.hopeless + 1 } else { 0 };
        let message = format!(
            "Slurm will never start the workers: {}; change `workers: slurm` in the config",
            queue::describe(jobs)
        );
        let is_alone = !self.has_local_worker && self.hub.progress().workers == 0;
        if self.hopeless >= HOPELESS_LIMIT && is_alone {
            self.hub.fail(message);
        } else if self.hopeless == HOPELESS_LIMIT {
            tracing::warn!("{message}");
        }
    }

    /// An `sbatch` that timed out or printed nothing may still have submitted its array, so the
    /// queue is searched too. One cluster that is down does not keep the others' jobs alive.
    async fn cancel_all(&mut self) -> Result<(), String> {
        let mut result = Ok(());
        for cluster in self.commands.clusters() {
            let queued = self.commands.jobs_on(&cluster).await.into_iter().flatten();
            self.arrays.extend(queued.map(|job| job.array));
            result = result.and(self.commands.cancel(&cluster, &self.arrays).await);
        }
        result
    }

    async fn withdraw(&mut self) -> Result<(), String> {
        self.cancel_all().await?;
        let deadline = Instant::now() + DRAIN_LIMIT;
        let mut pause = Duration::from_millis(100);
        while !self.commands.jobs().await?.is_empty() && Instant::now() + pause < deadline {
            sleep(pause).await;
            pause *= 2;
        }
        Ok(())
    }
}
