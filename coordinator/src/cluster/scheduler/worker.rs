//! What the scheduler knows of one worker, and how far ahead of its solvers to feed it.

use std::collections::BTreeMap;
use std::time::Duration;

use super::{Report, TaskId};

/// Work to keep waiting behind each solver, which hides the round trip to the coordinator.
const LOOKAHEAD: Duration = Duration::from_millis(20);

/// The most tasks behind each solver, however quick they are.
const MAX_DEPTH: u32 = 32;

pub(super) struct Worker {
    slots: usize,
    /// Its tasks, with the tick at which each lease was last renewed.
    pub held: BTreeMap<TaskId, u64>,
    /// The tick of its last message.
    pub heard: u64,
    /// A moving average of its time for a task.
    pace: Duration,
}

impl Worker {
    pub(super) fn new(slots: usize, now: u64) -> Worker {
        Worker { slots, held: BTreeMap::new(), heard: now, pace: LOOKAHEAD / 4 }
    }

    pub(super) fn observe(&mut self, report: &Report) {
        // Capped, so that one slow task does not hide the quick ones after it for long.
        let slow = LOOKAHEAD * 2;
        self.pace = match report {
            Report::Finished(_, time) => (self.pace * 3 + slow.min(*time)) / 4,
            Report::HandedBack => slow,
        };
    }

    pub(super) fn idle_slots(&self) -> usize {
        self.slots.saturating_sub(self.held.len())
    }

    /// How many more tasks it may hold.
    pub(super) fn room(&self) -> usize {
        (self.slots + self.lookahead()).saturating_sub(self.held.len())
    }

    /// Not before half of the lookahead is used, so that tasks travel in batches.
    pub(super) fn wants_tasks(&self) -> bool {
        self.room() > self.lookahead() / 2
    }

    fn lookahead(&self) -> usize {
        let depth = LOOKAHEAD.as_nanos() / self.pace.max(LOOKAHEAD / MAX_DEPTH).as_nanos();
        self.slots * depth as usize
    }
}
