//! A sweep's progress: a bar on a terminal, and elsewhere a plain line now and then.

use std::time::{Duration, Instant};

use faultline_coordinator::{SweepProgress, SweepStatus};
use indicatif::{HumanCount, HumanDuration, ProgressBar};

use crate::terminal::{self, count};

const BETWEEN_DRAWINGS: Duration = Duration::from_millis(100);
/// Lines come often at first, and then seldom enough for a log of days.
const BETWEEN_LINES: std::ops::Range<Duration> = Duration::from_secs(5)..Duration::from_secs(300);

pub struct Progress {
    total: usize,
    bar: Option<ProgressBar>,
    started: Instant,
    shown: Instant,
}

impl Progress {
    pub fn new(total: usize) -> Progress {
        let bar = terminal::bar("[{bar:16}] {wide_msg}", total as u64);
        Progress { total, bar, started: Instant::now(), shown: Instant::now() }
    }

    pub fn show(&mut self, now: SweepProgress, status: &SweepStatus) {
        let elapsed = self.started.elapsed();
        let pause = match self.bar {
            Some(_) => BETWEEN_DRAWINGS,
            None => (elapsed / 10).clamp(BETWEEN_LINES.start, BETWEEN_LINES.end),
        };
        if self.shown.elapsed() < pause && now.trials_done < self.total {
            return;
        }
        self.shown = Instant::now();
        let line = self.line(now, status, elapsed);
        match &self.bar {
            Some(bar) => {
                bar.set_position(now.trials_done as u64);
                bar.set_message(line);
            }
            None => terminal::say(&line),
        }
    }

    fn line(&self, now: SweepProgress, status: &SweepStatus, elapsed: Duration) -> String {
        let (done, total, cluster) = (now.trials_done, self.total, now.cluster);
        let time = match status.seconds_left {
            _ if done == total => format!(" in {:.1} s", elapsed.as_secs_f64()),
            Some(left) => format!(", {:#} left", HumanDuration(Duration::from_secs_f64(left))),
            None => String::new(),
        };
        let queue = status.slurm.as_ref().filter(|_| cluster.workers == 0);
        let queue = queue.map(|queue| format!(" (Slurm: {queue})")).unwrap_or_default();
        let solved = cluster.done.saturating_sub(cluster.reused);
        format!(
            "{done}/{total} done{time}; {}{queue}, {} in flight, {:.0}/s; obligations: {} solved, {} reused",
            count(cluster.workers as usize, "worker"),
            cluster.in_flight,
            solved as f64 / elapsed.as_secs_f64().max(0.001),
            HumanCount(solved),
            HumanCount(cluster.reused),
        )
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
