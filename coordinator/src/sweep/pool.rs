//! Keeps enough versions in progress to keep the workers busy.

use std::path::Path;
use std::sync::Mutex;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread;
use std::time::{Duration, Instant};

use faultline_logic::Stopped;

use super::Sweep;
use super::times::Times;
use super::trial::{Run, Trial};
use crate::{Cluster, ClusterProgress};

const TICK: Duration = Duration::from_millis(20);
/// While one version waits for its verdicts, another is read and makes its obligations.
const VERSIONS_PER_SOLVER: u64 = 2;
/// Each holds a program in memory.
const MOST_VERSIONS: u64 = 1024;
/// As much as the main thread has: either may drop a program, which recurses over its tree.
const STACK_BYTES: usize = 8 << 20;

/// The counts of one moment of a sweep.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SweepProgress {
    /// Of [`Sweep::trials`].
    pub trials_done: usize,
    pub cluster: ClusterProgress,
}

impl Sweep {
    /// Runs the sweep on the cluster that [`Sweep::start`] gave for `out`.
    ///
    /// Each trial goes to `record` as it ends, in no fixed order. `watch` is called many times a
    /// second. An error from either stops the sweep, and the same call later continues it.
    pub fn run(
        &self,
        out: &Path,
        cluster: &Cluster,
        mut record: impl FnMut(Trial) -> Result<(), Stopped>,
        mut watch: impl FnMut(SweepProgress) -> Result<(), Stopped>,
    ) -> Result<(), Stopped> {
        let times = Times::open(out)
            .map_err(|error| Stopped(format!("cannot write to {}: {error}", out.display())))?;
        let run = Run::new(self, cluster, times);
        let versions: Vec<_> = self.versions().collect();
        let (total, most_threads) = (self.trials(), versions.len() as u64);
        let waiting = Mutex::new(versions.into_iter());
        let next = || waiting.lock().expect("taking a version does not panic").next();

        thread::scope(|scope| {
            let (sender, finished) = sync_channel(16);
            let work = |sender: SyncSender<_>| {
                while let Some((suite, version)) = next() {
                    if !run.trials(suite, version).all(|trial| sender.send(trial).is_ok()) {
                        break;
                    }
                }
            };
            let mut supervise = || {
                let (mut threads, mut trials_done, mut last_look) = (0, 0, Instant::now());
                while trials_done < total {
                    let now = cluster.progress();
                    let since = std::mem::replace(&mut last_look, Instant::now()).elapsed();
                    if now.slots == 0 && now.queued > 0 {
                        run.note_no_workers(since);
                    }
                    while threads < self.threads_for(now.slots).min(most_threads) {
                        let sender = sender.clone();
                        let builder = thread::Builder::new().stack_size(STACK_BYTES);
                        match builder.spawn_scoped(scope, move || work(sender)) {
                            Ok(_) => threads += 1,
                            Err(_) if threads > 0 => break,
                            Err(error) => return Err(Stopped(format!("no thread: {error}"))),
                        }
                    }
                    watch(SweepProgress { trials_done, cluster: now })?;
                    if let Ok(trial) = finished.recv_timeout(TICK) {
                        record(trial?)?;
                        trials_done += 1;
                    }
                }
                watch(SweepProgress { trials_done, cluster: cluster.progress() })
            };
            let result = supervise();
            if result.is_err() {
                cluster.stop();
            }
            // Threads that wait to hand over a trial end when the channel does.
            drop(finished);
            result
        })
    }

    /// For timing, no version queues behind another.
    fn threads_for(&self, solvers: u64) -> u64 {
        versions_at_once(solvers).min(if self.repeat.is_some() { solvers.max(1) } else { u64::MAX })
    }
}

pub(crate) fn versions_at_once(solvers: u64) -> u64 {
    (solvers.max(1) * VERSIONS_PER_SOLVER).min(MOST_VERSIONS)
}
