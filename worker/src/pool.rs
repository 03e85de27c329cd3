//! A worker's solver processes, and the tasks that wait for them.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use faultline_logic::{Digest, Obligation, Outcome, Undecided};
use faultline_proto::Report;
use faultline_proto::command::CONTEXT as COMMAND;
use rustc_hash::FxHashMap;
use tokio::sync::watch;
use tokio::task::JoinSet;
use tokio::time::{Instant, sleep};

use crate::solver_process::{Reply, SolverProcess};
use crate::{WorkerError, command};

/// Solvers that start before there is work. A short run on a large machine never needs the others.
const EAGER_SOLVERS: usize = 4;

const START_ATTEMPTS: u32 = 3;

/// A task that has waited this long behind slow ones is handed back, for a worker that is free.
const MAX_WAIT: Duration = Duration::from_millis(100);

/// A task and its attempt.
pub(crate) type Lease = (u64, u32);

struct Waiting {
    lease: Lease,
    obligation: Obligation,
    deadline: Instant,
}

/// What a slot gives back when its task is over.
type Finished = (Lease, Option<SolverProcess>, Result<Reply, WorkerError>);

pub(crate) struct Pool {
    executable: Arc<Path>,
    slots: usize,
    allows_commands: bool,
    idle: Vec<SolverProcess>,
    waiting: VecDeque<Waiting>,
    running: JoinSet<Finished>,
    /// The context of each running task.
    started: FxHashMap<Lease, Digest>,
    cancel: watch::Sender<()>,
}

impl Pool {
    pub(crate) fn new(executable: &Path, slots: usize, allows_commands: bool) -> Pool {
        // A failure shows again, and is reported, when a task needs the solver.
        let eager = (0..slots.min(EAGER_SOLVERS)).flat_map(|_| SolverProcess::spawn(executable));
        Pool {
            executable: executable.into(),
            slots,
            allows_commands,
            idle: eager.collect(),
            waiting: VecDeque::new(),
            running: JoinSet::new(),
            started: FxHashMap::default(),
            cancel: watch::Sender::new(()),
        }
    }

    pub(crate) fn add(&mut self, tasks: Vec<(Lease, Obligation)>) {
        let deadline = Instant::now() + MAX_WAIT;
        let waiting = |(lease, obligation)| Waiting { lease, obligation, deadline };
        self.waiting.extend(tasks.into_iter().map(waiting));
        self.fill_slots();
    }

    /// The tasks that are running or waiting.
    pub(crate) fn held(&self) -> Vec<u64> {
        let waiting = self.waiting.iter().map(|task| &task.lease);
        self.started.keys().chain(waiting).map(|&(task, _)| task).collect()
    }

    /// Waits until there is something to report. Nothing is lost if the wait is cancelled.
    pub(crate) async fn reports(&mut self) -> Result<Vec<Report>, WorkerError> {
        let deadline = self.waiting.front().map(|task| task.deadline);
        let mut next = tokio::select! {
            biased;
            Some(finished) = self.running.join_next() => Some(finished),
            () = async { match deadline {
                Some(deadline) => tokio::time::sleep_until(deadline).await,
                None => std::future::pending().await,
            }} => None,
        };
        let mut reports = Vec::new();
        while let Some(finished) = next {
            let (lease, solver, reply) =
                finished.map_err(|error| WorkerError(format!("a solver slot failed: {error}")))?;
            self.started.remove(&lease);
            self.idle.extend(solver);
            reports.push(report(lease, Some(reply?)));
            next = self.running.try_join_next();
        }
        self.fill_slots();
        let now = Instant::now();
        let overdue = self.waiting.iter().take_while(|task| task.deadline <= now).count();
        reports.extend(self.waiting.drain(..overdue).map(|task| report(task.lease, None)));
        Ok(reports)
    }

    /// Drops all tasks, and waits until every solver process is gone.
    pub(crate) async fn close(mut self) {
        self.cancel.send_replace(());
        while let Some(finished) = self.running.join_next().await {
            self.idle.extend(finished.ok().and_then(|(_, solver, _)| solver));
        }
        self.idle.into_iter().map(SolverProcess::end).collect::<JoinSet<()>>().join_all().await;
    }

    fn fill_slots(&mut self) {
        while self.running.len() < self.slots
            && let Some((Waiting { lease, obligation, .. }, mut solver)) = self.next_pair()
        {
            self.started.insert(lease, obligation.context.digest());
            let (executable, mut cancel) = (self.executable.clone(), self.cancel.subscribe());
            let allows_commands = self.allows_commands;
            self.running.spawn(async move {
                let work = async {
                    match obligation.context.bytes() {
                        COMMAND => Ok(command::answer(&obligation, allows_commands).await),
                        _ => decide(&executable, &mut solver, &obligation).await,
                    }
                };
                let reply = tokio::select! {
                    reply = work => reply,
                    _ = cancel.changed() => Err(WorkerError("the task was dropped".into())),
                };
                (lease, solver, reply)
            });
        }
    }

    /// Decoding a context can cost more than a query, so a solver stays with the one that it has,
    /// and otherwise turns to one that no other solver is working on.
    fn next_pair(&mut self) -> Option<(Waiting, Option<SolverProcess>)> {
        let contexts = || self.waiting.iter().map(|task| task.obligation.context.digest());
        let warm = contexts().enumerate().find_map(|(task, context)| {
            Some((task, self.idle.iter().position(|solver| solver.context() == Some(context))?))
        });
        if let Some((task, solver)) = warm {
            return Some((self.waiting.remove(task)?, Some(self.idle.remove(solver))));
        }
        let untouched = contexts().position(|new| self.started.values().all(|&old| old != new));
        Some((self.waiting.remove(untouched.unwrap_or(0))?, self.idle.pop()))
    }
}

async fn decide(
    executable: &Path,
    slot: &mut Option<SolverProcess>,
    obligation: &Obligation,
) -> Result<Reply, WorkerError> {
    let mut failed_starts = 0;
    loop {
        let solver = match ready(executable, slot).await {
            Ok(solver) => solver,
            Err(cause) => {
                *slot = None;
                failed_starts += 1;
                if failed_starts == START_ATTEMPTS {
                    let executable = executable.display();
                    return Err(WorkerError(format!(
                        "cannot start `{executable} solver`: {cause}"
                    )));
                }
                sleep(Duration::from_millis(50)).await;
                continue;
            }
        };
        let was_fresh = solver.is_fresh();
        let reply = solver.decide(obligation).await;
        // What earlier obligations left in the process must not count against this one.
        let out_of_memory = reply.0 == Outcome::Undecided(Undecided::MemoryLimit);
        if let Some(spent) = slot.take_if(|solver| solver.is_spent() || out_of_memory) {
            spent.end().await;
        }
        if was_fresh || !out_of_memory {
            return Ok(reply);
        }
    }
}

async fn ready<'a>(
    executable: &Path,
    slot: &'a mut Option<SolverProcess>,
) -> Result<&'a mut SolverProcess, String> {
    let solver = match slot {
        Some(solver) => solver,
        None => slot.insert(SolverProcess::spawn(executable).map_err(|error| error.to_string())?),
    };
    solver.ready().await?;
    Ok(solver)
}

fn report((task, attempt): Lease, reply: Option<Reply>) -> Report {
    let (outcome, time) = reply.unzip();
    Report {
        task,
        attempt,
        outcome: outcome.map(|it| postcard::to_stdvec(&it).expect("an outcome is plain data")),
        solver_nanos: time.map_or(0, |time| time.as_nanos() as u64),
    }
}
