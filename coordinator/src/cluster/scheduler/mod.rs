//! Decides which worker holds which task. It has no clock, socket or thread: events go in as calls.
//!
//! A task is in the queue or held by one worker, until its one verdict takes it out. Whatever a
//! worker says may come late, twice or never.

#[cfg(test)]
mod scaling;
#[cfg(test)]
mod simulation;
#[cfg(test)]
mod tests;
mod worker;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::time::Duration;

use faultline_logic::{Outcome, Undecided, Verdict};
use rustc_hash::FxHashMap;

use worker::Worker;

/// Ticks that a worker, or its word on a task, may be missing.
pub(super) const LEASE_TICKS: u32 = 10;

/// Solvers that a task may crash before that is its verdict.
const CRASH_LIMIT: u8 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct TaskId(pub u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct WorkerId(u64);

/// One giving-out of a task.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Lease {
    pub task: TaskId,
    pub attempt: u32,
}

/// What a worker says about a lease.
#[derive(Clone, Debug)]
pub(super) enum Report {
    Finished(Outcome, Duration),
    /// It waited behind slow tasks, and was not started.
    HandedBack,
}

struct Task<T> {
    payload: T,
    holder: Option<WorkerId>,
    attempt: u32,
    crashes: u8,
}

pub(super) struct Scheduler<T> {
    tasks: FxHashMap<TaskId, Task<T>>,
    /// Each task without a holder, once. Tasks that a late verdict has settled stay until popped.
    queue: VecDeque<TaskId>,
    workers: BTreeMap<WorkerId, Worker>,
    /// The workers with a solver that has nothing to do.
    idle: BTreeSet<WorkerId>,
    /// The workers that are running out of tasks to start next.
    wanting_tasks: BTreeSet<WorkerId>,
    in_flight: usize,
    ticks: u64,
    last_id: u64,
}

impl<T> Scheduler<T> {
    pub(super) fn new() -> Scheduler<T> {
        Scheduler {
            tasks: FxHashMap::default(),
            queue: VecDeque::new(),
            workers: BTreeMap::new(),
            idle: BTreeSet::new(),
            wanting_tasks: BTreeSet::new(),
            in_flight: 0,
            ticks: 0,
            last_id: 0,
        }
    }

    pub(super) fn in_flight(&self) -> usize {
        self.in_flight
    }

    pub(super) fn queued(&self) -> usize {
        self.tasks.len() - self.in_flight
    }

    pub(super) fn payload(&mut self, task: TaskId) -> Option<&mut T> {
        self.tasks.get_mut(&task).map(|task| &mut task.payload)
    }

    pub(super) fn submit(&mut self, payload: T) -> TaskId {
        self.last_id += 1;
        let id = TaskId(self.last_id);
        self.tasks.insert(id, Task { payload, holder: None, attempt: 0, crashes: 0 });
        self.queue.push_back(id);
        id
    }

    pub(super) fn join(&mut self, slots: usize) -> WorkerId {
        self.last_id += 1;
        let id = WorkerId(self.last_id);
        self.workers.insert(id, Worker::new(slots, self.ticks));
        self.classify(id);
        id
    }

    /// Takes back all that the worker holds. Its tasks are not blamed: nodes are lost for no reason.
    pub(super) fn leave(&mut self, id: WorkerId) {
        let Some(worker) = self.workers.remove(&id) else { return };
        self.classify(id);
        for &task in worker.held.keys().rev() {
            self.requeue(task);
        }
    }

    pub(super) fn heartbeat(&mut self, id: WorkerId, holding: impl IntoIterator<Item = TaskId>) {
        let Some(worker) = self.workers.get_mut(&id) else { return };
        worker.heard = self.ticks;
        for task in holding {
            worker.held.entry(task).and_modify(|renewed| *renewed = self.ticks);
        }
    }

    /// Gives the task's payload and verdict if this report settles it, which happens only once.
    pub(super) fn report(
        &mut self,
        from: WorkerId,
        lease: Lease,
        report: Report,
    ) -> Option<(T, Verdict)> {
        if let Some(worker) = self.workers.get_mut(&from) {
            worker.heard = self.ticks;
            worker.observe(&report);
            self.classify(from);
        }
        let task = self.tasks.get_mut(&lease.task)?;
        // An answer is good from anyone. A failure counts only from the lease that is running.
        let is_current = task.holder == Some(from) && task.attempt == lease.attempt;
        let (outcome, time) = match report {
            Report::Finished(Outcome::Undecided(Undecided::Crashed(_)), _) | Report::HandedBack
                if !is_current =>
            {
                return None;
            }
            Report::Finished(Outcome::Undecided(Undecided::Crashed(_)), _)
                if task.crashes + 1 < CRASH_LIMIT =>
            {
                task.crashes += 1;
                self.requeue(lease.task);
                return None;
            }
            Report::HandedBack => {
                self.requeue(lease.task);
                return None;
            }
            Report::Finished(outcome, time) => (outcome, time),
        };
        self.release(lease.task);
        let task = self.tasks.remove(&lease.task)?;
        Some((task.payload, Verdict { outcome, time, cached: false }))
    }

    /// Ends the leases that have run out, and gives the workers that were dropped for silence.
    ///
    /// Time is the number of calls, so a coordinator that was itself frozen blames no worker.
    pub(super) fn tick(&mut self) -> Vec<WorkerId> {
        self.ticks += 1;
        let Some(oldest) = self.ticks.checked_sub(LEASE_TICKS.into()) else { return Vec::new() };
        let silent = self.workers.iter().filter(|(_, worker)| worker.heard < oldest);
        let silent: Vec<WorkerId> = silent.map(|(&id, _)| id).collect();
        for &id in &silent {
            self.leave(id);
        }
        let held = self.workers.values().flat_map(|worker| worker.held.iter().rev());
        let expired = held.filter(|&(_, &renewed)| renewed < oldest).map(|(&task, _)| task);
        for task in expired.collect::<Vec<_>>() {
            self.requeue(task);
        }
        silent
    }

    /// Gives out queued tasks: first one to each idle solver, then even shares to start next.
    pub(super) fn assign(&mut self) -> BTreeMap<WorkerId, Vec<Lease>> {
        let mut batches = BTreeMap::new();
        while self.queued() > 0
            && let Some(&id) = self.idle.first()
        {
            self.lease_out(id, self.workers[&id].idle_slots(), batches.entry(id).or_default());
        }
        if self.queued() > 0 && !self.wanting_tasks.is_empty() {
            let share = self.queued().div_ceil(self.wanting_tasks.len());
            let fed = self.wanting_tasks.iter().copied().take(self.queued().div_ceil(share));
            for id in fed.collect::<Vec<_>>() {
                let count = self.workers[&id].room().min(share);
                self.lease_out(id, count, batches.entry(id).or_default());
            }
        }
        batches
    }

    fn lease_out(&mut self, id: WorkerId, count: usize, batch: &mut Vec<Lease>) {
        let worker =
            self.workers.get_mut(&id).expect("only present workers are idle or want tasks");
        let full = batch.len() + count;
        while batch.len() < full
            && let Some(next) = self.queue.pop_front()
        {
            let Some(task) = self.tasks.get_mut(&next) else { continue };
            task.holder = Some(id);
            task.attempt = task.attempt.wrapping_add(1);
            worker.held.insert(next, self.ticks);
            self.in_flight += 1;
            batch.push(Lease { task: next, attempt: task.attempt });
        }
        self.classify(id);
    }

    /// To the front, since its caller has waited longest.
    fn requeue(&mut self, task: TaskId) {
        if self.release(task) {
            self.queue.push_front(task);
        }
    }

    /// Whether the task had a holder.
    fn release(&mut self, id: TaskId) -> bool {
        let Some(holder) = self.tasks.get_mut(&id).and_then(|task| task.holder.take()) else {
            return false;
        };
        self.in_flight -= 1;
        if let Some(worker) = self.workers.get_mut(&holder) {
            worker.held.remove(&id);
            self.classify(holder);
        }
        true
    }

    fn classify(&mut self, id: WorkerId) {
        let worker = self.workers.get(&id);
        let is_idle = worker.is_some_and(|worker| worker.idle_slots() > 0);
        let wants_tasks = worker.is_some_and(Worker::wants_tasks);
        for (set, belongs) in [(&mut self.idle, is_idle), (&mut self.wanting_tasks, wants_tasks)] {
            if belongs {
                set.insert(id);
            } else {
                set.remove(&id);
            }
        }
    }
}
