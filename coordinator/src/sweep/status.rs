//! `status.json`: how a sweep stands, for a reader in another terminal or on another machine.

use std::collections::VecDeque;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

use serde::{Deserialize, Serialize};

use super::SweepProgress;
use crate::Cluster;
use crate::cluster::ConnectedWorker;

const NAME: &str = "status.json";
const BETWEEN_WRITES: Duration = Duration::from_secs(1);
/// A sweep on another machine that has not written for this long is gone. NFS may show a file that
/// is a minute old.
const LONGEST_SILENCE: u64 = 150;
/// The time left follows from the pace of about this last stretch.
const PACE_WINDOW: Duration = Duration::from_secs(300);
const FAILURES_KEPT: usize = 5;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum SweepState {
    #[default]
    Running,
    Finished,
    Interrupted,
    /// It stopped for a `cause`.
    Failed,
    /// Its process is gone, and left no word.
    Killed,
}

/// How a sweep stood when it last wrote.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SweepStatus {
    pub state: SweepState,
    pub cause: Option<String>,
    pub host: String,
    pub pid: u32,
    /// Tells the process from a later one with its number.
    process_start: Option<u64>,
    /// In seconds since 1970.
    pub updated: u64,
    pub seconds: f64,
    pub seconds_left: Option<f64>,
    /// Runs of one tool on one version.
    pub trials: usize,
    pub trials_done: usize,
    /// Trials that ended in an error.
    pub failures: usize,
    pub last_failures: VecDeque<String>,
    pub obligations_solved: u64,
    pub obligations_reused: u64,
    pub obligations_in_flight: u64,
    pub obligations_queued: u64,
    pub workers: Vec<ConnectedWorker>,
    pub workers_lost: u64,
    /// The state of the Slurm jobs, with their reasons for waiting.
    pub slurm: Option<String>,
}

impl SweepStatus {
    /// `None` if no sweep has written one in `folder`.
    pub fn read(folder: &Path) -> io::Result<Option<SweepStatus>> {
        let mut status: SweepStatus = match fs::read(folder.join(NAME)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            bytes => serde_json::from_slice(&bytes?)?,
        };
        let is_alive = match status.process_start {
            Some(start) if status.host == host() => process_start(status.pid) == Some(start),
            _ => status.age() <= LONGEST_SILENCE,
        };
        if status.state == SweepState::Running && !is_alive {
            (status.state, status.seconds_left) = (SweepState::Killed, None);
        }
        Ok(Some(status))
    }

    /// Whether a sweep lives in `folder`, as far as its status tells.
    pub fn is_running_in(folder: &Path) -> bool {
        matches!(
            SweepStatus::read(folder),
            Ok(Some(SweepStatus { state: SweepState::Running, .. }))
        )
    }

    /// Seconds since it was written.
    pub fn age(&self) -> u64 {
        now().saturating_sub(self.updated)
    }
}

/// Keeps the status of a running sweep in its folder.
pub struct StatusFile {
    path: PathBuf,
    status: SweepStatus,
    started: Instant,
    /// When it was written, with the trials that were done then.
    writes: VecDeque<(Instant, usize)>,
}

impl StatusFile {
    /// Nothing is written yet, since the folder may prove to be another sweep's.
    pub fn new(folder: &Path, trials: usize) -> StatusFile {
        let pid = std::process::id();
        let process_start = process_start(pid);
        let status = SweepStatus { host: host(), pid, process_start, trials, ..Default::default() };
        let (started, writes) = (Instant::now(), VecDeque::new());
        StatusFile { path: folder.join(NAME), status, started, writes }
    }

    pub fn add_failure(&mut self, message: &str) {
        self.status.failures += 1;
        self.status.last_failures.push_back(message.chars().take(300).collect());
        if self.status.last_failures.len() > FAILURES_KEPT {
            self.status.last_failures.pop_front();
        }
    }

    /// Call it as often as `watch` is called. It writes about once a second.
    pub fn update(&mut self, progress: SweepProgress, cluster: &Cluster) -> &SweepStatus {
        let (status, counts) = (&mut self.status, progress.cluster);
        (status.trials_done, status.workers_lost) = (progress.trials_done, counts.lost);
        status.obligations_solved = counts.done.saturating_sub(counts.reused);
        status.obligations_reused = counts.reused;
        (status.obligations_in_flight, status.obligations_queued) =
            (counts.in_flight, counts.queued);
        status.seconds = self.started.elapsed().as_secs_f64();
        let is_due = self.writes.back().is_none_or(|(at, _)| at.elapsed() >= BETWEEN_WRITES);
        if is_due || status.trials_done == status.trials {
            (status.workers, status.slurm) = (cluster.connected_workers(), cluster.slurm_queue());
            // Neither a wait for workers nor what was resumed meanwhile tells the pace.
            if counts.workers == 0 {
                self.writes.clear();
            }
            self.writes.push_back((Instant::now(), progress.trials_done));
            self.status.seconds_left = self.seconds_left();
            self.write();
        }
        &self.status
    }

    pub fn end(mut self, state: SweepState, cause: Option<String>) {
        let status = &mut self.status;
        (status.state, status.cause, status.seconds_left) = (state, cause, None);
        status.seconds = self.started.elapsed().as_secs_f64();
        self.write();
    }

    fn seconds_left(&mut self) -> Option<f64> {
        let (now, done) = *self.writes.back()?;
        while self.writes.get(1).is_some_and(|&(at, then)| now - at > PACE_WINDOW && then < done) {
            self.writes.pop_front();
        }
        let (since, before) = *self.writes.front()?;
        let left = (self.status.trials - done) as f64;
        (done > before).then(|| (now - since).as_secs_f64() * left / (done - before) as f64)
    }

    /// A status that cannot be written is no reason to stop. A full disk shows in the verdicts.
    fn write(&mut self) {
        self.status.updated = now();
        let draft = self.path.with_added_extension("part");
        let json = serde_json::to_string_pretty(&self.status).expect("a status is plain data");
        let written = fs::write(&draft, json + "\n").and_then(|()| fs::rename(&draft, &self.path));
        if let Err(error) = written {
            tracing::debug!("cannot write {}: {error}", self.path.display());
        }
    }
}

fn now() -> u64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_secs())
}

fn host() -> String {
    hostname::get().unwrap_or_default().to_string_lossy().into_owned()
}

/// When a living process started, in clock ticks since the boot.
fn process_start(pid: u32) -> Option<u64> {
    let stat = fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
    let mut fields = stat.rsplit(')').next()?.split_whitespace();
    fields.next().filter(|state| *state != "Z")?;
    fields.nth(18)?.parse().ok()
}
