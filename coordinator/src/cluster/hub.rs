//! The state that callers and connections share.
//!
//! Each event takes the lock, changes the ledger and sends out what became assignable, all on the
//! thread that brought the event. No I/O happens under the lock.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Condvar, Mutex, MutexGuard};

use faultline_logic::{Digest, Stopped, Verdict};
use rustc_hash::FxHashMap;
use tokio::sync::{mpsc, oneshot, watch};

use super::archive::{Backlog, Earlier, Origins, Record, prefix};
use super::ledger::{Ledger, Question};
use super::scheduler::{Lease, Report, TaskId, WorkerId};
use super::wire::Order;
use super::{ClusterProgress, ConnectedWorker, WorkerInfo};

#[derive(Clone)]
pub(super) enum End {
    /// Workers exit.
    Complete,
    /// Workers on other machines wait for the run to be resumed.
    Stopped(Stopped),
}

struct Link {
    orders: mpsc::UnboundedSender<Order>,
    name: Arc<str>,
    slots: u32,
    solved: u64,
    solver: Arc<str>,
    /// Dropped with the link, which tells the connection that it is over.
    _presence: oneshot::Sender<()>,
}

/// A connection's side of a [`Link`].
pub(super) struct LinkEnd {
    pub id: WorkerId,
    pub dropped: oneshot::Receiver<()>,
}

struct State {
    ledger: Ledger,
    links: FxHashMap<WorkerId, Link>,
    worker_infos: BTreeSet<WorkerInfo>,
    /// The z3 versions of the workers that have joined since the start.
    solvers: BTreeSet<Arc<str>>,
    joins: u64,
    /// Kept only for a run with a folder.
    origins: Option<Origins>,
    queue: Option<String>,
    end: Option<End>,
}

pub(super) struct Hub {
    state: Mutex<State>,
    /// Signalled when a worker joins and when the run ends.
    changed: Condvar,
    ended: watch::Sender<bool>,
    connected: watch::Sender<usize>,
    backlog: Option<Arc<Backlog>>,
}

impl Hub {
    pub(super) fn new(earlier: Earlier, backlog: Option<Arc<Backlog>>) -> Hub {
        Hub {
            state: Mutex::new(State {
                ledger: Ledger::new(),
                links: FxHashMap::default(),
                worker_infos: earlier.workers.into_iter().collect(),
                solvers: BTreeSet::new(),
                joins: 0,
                origins: earlier.origins,
                queue: None,
                end: None,
            }),
            changed: Condvar::new(),
            ended: watch::Sender::new(false),
            connected: watch::Sender::new(0),
            backlog,
        }
    }

    /// Fills in the verdicts that are at hand in memory.
    pub(super) fn recall(&self, questions: &mut [Question]) {
        let mut state = self.lock();
        for question in questions.iter_mut().filter(|question| question.known.is_none()) {
            question.known = state.ledger.memo.get(question.digest);
        }
    }

    /// Makes a verdict from the cache one of this run.
    pub(super) fn adopt(&self, digest: Digest, verdict: &Verdict, solver: &Arc<str>) {
        let mut state = self.lock();
        if state.ledger.memo.get(digest).is_none() {
            state.ledger.memo.insert(digest, verdict.clone());
            self.record([Record::Verdict(digest, verdict.clone(), solver.clone())]);
        }
    }

    /// Blocks until each question has its verdict.
    pub(super) fn ask(&self, questions: Vec<Question>) -> Result<Vec<Verdict>, Stopped> {
        let mut state = self.lock();
        state.check()?;
        let reply = state.ledger.ask(questions);
        state.dispatch();
        drop(state);
        reply.recv().map_err(|_| self.lock().check().expect_err("only the end abandons a call"))
    }

    /// The z3 versions of this run's workers. Blocks until the first has joined.
    pub(super) fn solvers(&self) -> Result<Vec<Arc<str>>, Stopped> {
        let waiting = |state: &mut State| state.solvers.is_empty() && state.end.is_none();
        let state = self.changed.wait_while(self.lock(), waiting).expect("no holder panics");
        state.check()?;
        Ok(state.solvers.iter().cloned().collect())
    }

    pub(super) fn join(
        &self,
        worker: WorkerInfo,
        orders: mpsc::UnboundedSender<Order>,
    ) -> Result<LinkEnd, End> {
        let mut state = self.lock();
        if let Some(end) = &state.end {
            return Err(end.clone());
        }
        let id = state.ledger.scheduler.join(worker.slots as usize);
        let (_presence, dropped) = oneshot::channel();
        let solver: Arc<str> = worker.z3_version.as_str().into();
        state.solvers.insert(solver.clone());
        state.joins += 1;
        let (name, slots) = (format!("{}/{}", worker.host, state.joins).into(), worker.slots);
        state.links.insert(id, Link { orders, name, slots, solved: 0, solver, _presence });
        if state.worker_infos.insert(worker.clone()) {
            self.record([Record::Worker(worker)]);
        }
        self.connected.send_replace(state.links.len());
        self.changed.notify_all();
        state.dispatch();
        Ok(LinkEnd { id, dropped })
    }

    pub(super) fn leave(&self, id: WorkerId) {
        let mut state = self.lock();
        state.links.remove(&id);
        state.ledger.scheduler.leave(id);
        self.connected.send_replace(state.links.len());
        state.dispatch();
    }

    pub(super) fn heartbeat(&self, id: WorkerId, holding: Vec<u64>) {
        self.lock().ledger.scheduler.heartbeat(id, holding.into_iter().map(TaskId));
    }

    pub(super) fn report(&self, id: WorkerId, reports: Vec<(Lease, Report)>) {
        let state = &mut *self.lock();
        let Some(link) = state.links.get_mut(&id) else { return };
        link.solved +=
            reports.iter().filter(|it| matches!(it.1, Report::Finished(..))).count() as u64;
        let new = reports.into_iter().filter_map(|(lease, it)| state.ledger.report(id, lease, it));
        let new: Vec<(Digest, Verdict)> = new.collect();
        if let Some(origins) = &mut state.origins {
            let prefixes: Vec<u64> = new.iter().map(|(digest, _)| prefix(*digest)).collect();
            origins.add(&link.name, prefixes.iter().copied());
            self.record((!new.is_empty()).then(|| Record::Origin(link.name.clone(), prefixes)));
        }
        self.record(new.into_iter().map(|it| Record::Verdict(it.0, it.1, link.solver.clone())));
        state.dispatch();
    }

    pub(super) fn tick(&self) {
        let mut state = self.lock();
        for silent in state.ledger.scheduler.tick() {
            state.links.remove(&silent);
        }
        state.broadcast(|| Order::Heartbeat);
        state.dispatch();
    }

    /// Ends the run, unless it has ended, and gives the end that counts.
    pub(super) fn end(&self, end: End) -> End {
        let mut state = self.lock();
        let end = state.end.get_or_insert(end).clone();
        state.ledger.abandon();
        match end {
            End::Complete => state.broadcast(|| Order::Done),
            End::Stopped(_) => state.links.clear(),
        }
        self.changed.notify_all();
        self.ended.send_replace(true);
        end
    }

    /// Ends the run for a cause, and gives that cause as an error.
    pub(super) fn fail(&self, cause: impl Into<String>) -> Stopped {
        let stopped = Stopped(cause.into());
        self.end(End::Stopped(stopped.clone()));
        stopped
    }

    pub(super) fn has_ended(&self) -> bool {
        self.lock().end.is_some()
    }

    pub(super) async fn ended(&self) {
        let _ = self.ended.subscribe().wait_for(|&ended| ended).await;
    }

    /// Follows the number of connected workers.
    pub(super) fn connected(&self) -> watch::Receiver<usize> {
        self.connected.subscribe()
    }

    /// How often a worker has joined.
    pub(super) fn joins(&self) -> u64 {
        self.lock().joins
    }

    pub(super) fn worker_infos(&self) -> Vec<WorkerInfo> {
        self.lock().worker_infos.iter().cloned().collect()
    }

    pub(super) fn connected_workers(&self) -> Vec<ConnectedWorker> {
        let state = self.lock();
        let links: BTreeMap<_, _> = state.links.iter().collect();
        let worker = |&Link { ref name, slots, solved, .. }| ConnectedWorker {
            name: name.to_string(),
            slots,
            solved,
        };
        links.into_values().map(worker).collect()
    }

    pub(super) fn solved_by(&self, digests: &[Digest]) -> Vec<Option<Arc<str>>> {
        let state = self.lock();
        digests.iter().map(|&it| state.origins.as_ref()?.get(prefix(it))).collect()
    }

    pub(super) fn set_queue(&self, queue: String) {
        self.lock().queue = Some(queue).filter(|queue| !queue.is_empty());
    }

    pub(super) fn queue(&self) -> Option<String> {
        self.lock().queue.clone()
    }

    pub(super) fn progress(&self) -> ClusterProgress {
        let state = self.lock();
        ClusterProgress {
            done: state.ledger.done,
            reused: state.ledger.reused,
            in_flight: state.ledger.scheduler.in_flight() as u64,
            queued: state.ledger.scheduler.queued() as u64,
            workers: state.links.len() as u64,
            slots: state.links.values().map(|link| u64::from(link.slots)).sum(),
            lost: state.joins - state.links.len() as u64,
        }
    }

    fn record(&self, records: impl IntoIterator<Item = Record>) {
        if let Some(backlog) = &self.backlog {
            backlog.push(records);
        }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().expect("no holder panics")
    }
}

// A send fails only on a connection that is closing, and `Hub::leave` then takes its work back.
impl State {
    fn check(&self) -> Result<(), Stopped> {
        match &self.end {
            None => Ok(()),
            Some(End::Complete) => Err(Stopped("the cluster has been shut down".into())),
            Some(End::Stopped(stopped)) => Err(stopped.clone()),
        }
    }

    fn dispatch(&mut self) {
        if self.end.is_none() {
            for (id, tasks) in self.ledger.assign() {
                let _ = self.links[&id].orders.send(Order::Solve(tasks));
            }
        }
    }

    fn broadcast(&self, order: impl Fn() -> Order) {
        for link in self.links.values() {
            let _ = link.orders.send(order());
        }
    }
}
