//! Gets obligations decided by workers, here or on other machines, and keeps their verdicts.
//!
//! `scheduler` and `ledger` are plain state machines. `hub` puts them behind a lock, between the
//! threads that ask and the connections of `service`. `local`, `listener` and `slurm` bring in
//! workers, and `archive` keeps verdicts on disk.

mod archive;
mod commands;
mod dump;
mod hub;
mod ledger;
mod listener;
mod local;
mod memo;
mod options;
mod scheduler;
mod service;
mod slurm;
mod status;
#[cfg(test)]
mod testing;
mod wire;

use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use faultline_logic::{Digest, Obligation, Outcome, Prover, Stopped, Undecided, Verdict};
use tokio::runtime::Runtime;
use tokio::task::JoinSet;
use tokio::time::{MissedTickBehavior, timeout};

use archive::Archive;
pub(crate) use archive::has_locks;
use commands::Fallback;
use dump::Dump;
use hub::{End, Hub};
use ledger::Question;
use listener::Listener;
use local::LocalWorker;
pub use options::ClusterOptions;
use scheduler::LEASE_TICKS;
use slurm::Slurm;
pub use slurm::SlurmSettings;
pub use status::{ClusterProgress, ConnectedWorker, WorkerInfo};

/// How long workers get at the end to hear that the run is done.
const FAREWELL_LIMIT: Duration = Duration::from_secs(1);

/// A [`Prover`] that streams obligations to workers over gRPC.
///
/// Dropping it without [`Cluster::shutdown`] is an interruption. Its methods block, so they are not
/// for use inside an async runtime.
pub struct Cluster {
    hub: Arc<Hub>,
    archive: Option<Arc<Archive>>,
    dump: Option<Dump>,
    /// Only where workers can be elsewhere.
    fallback: Option<Fallback>,
    /// `None` after the shutdown.
    running: Mutex<Option<Running>>,
}

struct Running {
    runtime: Runtime,
    /// Each completes once the run has ended and its workers are gone.
    supervisors: JoinSet<()>,
    listener: Option<Listener>,
    writer: Option<thread::JoinHandle<Result<(), Stopped>>>,
}

impl Cluster {
    /// Locks the run folder and starts the workers, without waiting for them to join.
    pub fn start(options: ClusterOptions) -> Result<Cluster, Stopped> {
        let listen = options.address_to_listen_on()?;
        let archive = Archive::open(options.run_dir.as_deref(), options.cache.as_deref())?;
        let archive = archive.map(Arc::new);
        let earlier =
            archive.as_ref().map_or(Ok(Default::default()), |archive| archive.earlier())?;
        let hub = Arc::new(Hub::new(earlier, archive.as_ref().map(|it| it.backlog.clone())));
        let dump = options.dump_smt.as_deref().map(Dump::create).transpose().map_err(Stopped)?;

        let no_threads = |error| Stopped(format!("cannot start the coordinator: {error}"));
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let runtime = tokio::runtime::Builder::new_multi_thread()
            .worker_threads(if listen.is_some() { cores.min(4) } else { 1 })
            .enable_all()
            .build()
            .map_err(no_threads)?;
        let writer = archive.clone().map(|archive| {
            let hub = hub.clone();
            let write = move || archive.write_behind().map_err(|error| hub.fail(error.0));
            thread::Builder::new().name("verdict writer".into()).spawn(write)
        });
        let writer = writer.transpose().map_err(no_threads)?;

        let mut running = Running { runtime, supervisors: JoinSet::new(), listener: None, writer };
        let started = running.start_workers(&hub, &options, listen);
        // On a failure, dropping the cluster ends whatever has been started.
        let fallback = listen.map(|_| Fallback::new(&options));
        let cluster = Cluster { hub, archive, dump, fallback, running: Mutex::new(Some(running)) };
        started.map(|()| cluster)
    }

    pub fn progress(&self) -> ClusterProgress {
        self.hub.progress()
    }

    /// The distinct workers that have joined, earlier attempts in the same run folder included.
    pub fn workers(&self) -> Vec<WorkerInfo> {
        self.hub.worker_infos()
    }

    pub(crate) fn connected_workers(&self) -> Vec<ConnectedWorker> {
        self.hub.connected_workers()
    }

    /// The state of the Slurm jobs at the last look.
    pub(crate) fn slurm_queue(&self) -> Option<String> {
        self.hub.queue()
    }

    /// The worker that gave each of these verdicts, in any attempt at this run.
    pub(crate) fn solved_by(&self, digests: &[Digest]) -> Vec<Option<Arc<str>>> {
        self.hub.solved_by(digests)
    }

    /// Interrupts the run: every pending and later `decide` fails, and Slurm jobs are cancelled.
    ///
    /// It returns at once. [`Cluster::shutdown`] waits for all that to be over.
    pub fn stop(&self) {
        self.hub.fail("interrupted");
        self.fallback.iter().filter_map(Fallback::started).for_each(|cluster| cluster.stop());
    }

    /// Dismisses the workers and commits the last verdicts. Fails if those could not be stored.
    ///
    /// The run folder stays locked until the cluster is dropped.
    pub fn shutdown(&self) -> Result<(), Stopped> {
        let end = self.hub.end(End::Complete);
        self.fallback.iter().filter_map(Fallback::started).try_for_each(|it| it.shutdown())?;
        let mut slot = self.running.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        let Some(Running { runtime, mut supervisors, listener, writer }) = slot.take() else {
            return Ok(());
        };
        if let Some(archive) = &self.archive {
            archive.backlog.close();
        }
        if let (End::Complete, Some(listener)) = (end, listener) {
            listener.mark_finished();
        }
        runtime.block_on(async {
            let mut connected = self.hub.connected();
            let farewell = timeout(FAREWELL_LIMIT, connected.wait_for(|&count| count == 0));
            tokio::join!(farewell, async { while supervisors.join_next().await.is_some() {} }).1
        });
        let panicked = |_| Stopped("the thread that stores verdicts panicked".into());
        writer.map_or(Ok(()), |writer| writer.join().map_err(panicked)?)
    }
}

impl Running {
    fn start_workers(
        &mut self,
        hub: &Arc<Hub>,
        options: &ClusterOptions,
        listen: Option<&str>,
    ) -> Result<(), Stopped> {
        let _context = self.runtime.enter();
        let heartbeat = (options.lease / LEASE_TICKS).max(Duration::from_millis(1));
        tokio::spawn(keep_time(hub.clone(), heartbeat));
        if let (Some(listen), Some(run_dir)) = (listen, &options.run_dir) {
            let advertise = options.advertise.as_deref();
            let listener = Listener::start(hub, heartbeat, listen, advertise, run_dir)?;
            let access_file = &self.listener.insert(listener).access_file;
            if let Some(settings) = options.slurm.clone() {
                let start = Slurm::start(hub.clone(), settings, options, access_file);
                self.supervisors.spawn(self.runtime.block_on(start).map_err(Stopped)?.supervise());
            }
        }
        if options.jobs > 0 {
            // It is started from a thread of the runtime, and dies with that thread.
            let (hub, executable, jobs) = (hub.clone(), options.executable.clone(), options.jobs);
            self.supervisors.spawn(LocalWorker { hub, executable, jobs, heartbeat }.supervise());
        }
        Ok(())
    }
}

async fn keep_time(hub: Arc<Hub>, heartbeat: Duration) {
    let mut ticks = tokio::time::interval(heartbeat);
    ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
    loop {
        ticks.tick().await;
        hub.tick();
    }
}

impl Prover for Cluster {
    fn decide(&self, obligations: Vec<Obligation>) -> Result<Vec<Verdict>, Stopped> {
        if let Some(dump) = &self.dump {
            dump.write(&obligations, |more| self.ask(more)).map_err(|it| self.hub.fail(it.0))?;
        }
        self.ask(obligations)
    }

    fn wants_names(&self) -> bool {
        self.dump.is_some()
    }

    fn name(&self, obligation: &Obligation, goal: &str) {
        self.dump.iter().for_each(|dump| dump.name(obligation, goal));
    }
}

impl Cluster {
    fn ask(&self, obligations: Vec<Obligation>) -> Result<Vec<Verdict>, Stopped> {
        tracing::debug!("a round of {} obligations", obligations.len());
        let mut questions = Vec::with_capacity(obligations.len());
        for obligation in obligations {
            let digest = obligation.digest();
            questions.push(Question { known: too_large(&obligation), obligation, digest });
        }
        if let Some(archive) = &self.archive {
            archive.recall(&self.hub, &mut questions)?;
        }
        self.hub.ask(questions)
    }
}

/// The verdict on an obligation that no message can carry.
fn too_large(obligation: &Obligation) -> Option<Verdict> {
    (obligation.context.bytes().len() + obligation.query.len() > wire::MAX_OBLIGATION).then(|| {
        let cause = Undecided::Rejected(format!("it is over {} MiB", wire::MAX_OBLIGATION >> 20));
        Verdict { outcome: Outcome::Undecided(cause), time: Duration::ZERO, cached: false }
    })
}

impl Drop for Cluster {
    fn drop(&mut self) {
        self.stop();
        if let Err(error) = self.shutdown() {
            tracing::debug!("{error}");
        }
    }
}
