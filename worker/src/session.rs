//! One stay with a coordinator, from the hello to the end of the stream.

use std::sync::Arc;
use std::time::Duration;

use faultline_logic::{Context, ENCODING_VERSION, Limits, Obligation};
use faultline_proto::coordinator_client::CoordinatorClient;
use faultline_proto::coordinator_message::Body;
use faultline_proto::{
    Batch, CoordinatorMessage, Hello, Holding, MAX_COORDINATOR_MESSAGE, MAX_WORKER_MESSAGE,
    PROTOCOL_VERSION, Report, Reports, TOKEN_HEADER, WorkerMessage,
};
use rustc_hash::FxHashMap;
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tokio::time::{MissedTickBehavior, interval};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::transport::Channel;
use tonic::{Code, Request, Status, Streaming};

use crate::pool::{Lease, Pool};
use crate::{WorkerError, machine};

/// Heartbeats without a word from the coordinator, after which the connection counts as dead.
const SILENCE_LIMIT: u32 = 30;

/// Why a coordinator is not being served.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    /// It may come back.
    #[error("{0}")]
    Away(String),
    /// It will say the same to the same request.
    #[error("{0}")]
    Refused(String),
    /// This machine cannot solve.
    #[error("{0}")]
    Broken(WorkerError),
}

impl From<Status> for Failure {
    fn from(status: Status) -> Failure {
        match status.code() {
            Code::Unauthenticated | Code::FailedPrecondition | Code::Unimplemented => {
                Failure::Refused(format!(
                    "the coordinator refused this worker: {}",
                    status.message()
                ))
            }
            _ => Failure::Away(status.message().into()),
        }
    }
}

pub(crate) struct Session {
    inbound: Streaming<CoordinatorMessage>,
    outbound: UnboundedSender<WorkerMessage>,
    heartbeat: Duration,
    contexts: FxHashMap<u64, Arc<Context>>,
}

impl Session {
    /// Says hello. `None` means that the run is already done.
    pub(crate) async fn open(
        channel: Channel,
        token: Option<&str>,
        slots: usize,
    ) -> Result<Option<Session>, Failure> {
        let (outbound, messages) = unbounded_channel();
        let _ = outbound.send(hello(slots).into());
        let mut request = Request::new(UnboundedReceiverStream::new(messages));
        if let Some(token) = token {
            let invalid = |_| Failure::Refused("the token in the access file is damaged".into());
            request.metadata_mut().insert(TOKEN_HEADER, token.parse().map_err(invalid)?);
        }
        let mut client =
            CoordinatorClient::new(channel).max_decoding_message_size(MAX_COORDINATOR_MESSAGE);
        let mut inbound = client.work(request).await?.into_inner();
        match next(&mut inbound).await? {
            Body::Welcome(welcome) => {
                let heartbeat = Duration::from_millis(welcome.heartbeat_millis.max(1).into());
                Ok(Some(Session { inbound, outbound, heartbeat, contexts: FxHashMap::default() }))
            }
            Body::Done(_) => Ok(None),
            _ => Err(Failure::Away("the coordinator sent no welcome".into())),
        }
    }

    /// Solves until the run is done.
    pub(crate) async fn serve(&mut self, pool: &mut Pool) -> Result<(), Failure> {
        let mut beats = interval(self.heartbeat);
        // Beats missed while this process was frozen say nothing about the coordinator.
        beats.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let mut silence = 0;
        while silence < SILENCE_LIMIT {
            tokio::select! {
                body = next(&mut self.inbound) => {
                    silence = 0;
                    match body? {
                        Body::Batch(batch) => pool.add(self.unpack(batch)?),
                        Body::Done(_) => return Ok(()),
                        Body::Welcome(_) | Body::Heartbeat(_) => {}
                    }
                }
                reports = pool.reports() => self.report(reports.map_err(Failure::Broken)?),
                _ = beats.tick() => {
                    silence += 1;
                    self.send(Holding { tasks: pool.held() });
                }
            }
        }
        Err(Failure::Away("the coordinator has fallen silent".into()))
    }

    fn unpack(&mut self, batch: Batch) -> Result<Vec<(Lease, Obligation)>, Failure> {
        self.contexts.extend(batch.contexts.into_iter().map(|it| (it.id, Context::new(it.terms))));
        let tasks = batch.tasks.into_iter().map(|task| {
            let mut limits = Limits::default();
            limits.time = Duration::from_nanos(task.time_limit_nanos);
            limits.memory_mib = task.memory_limit_mib;
            let context = self.contexts.get(&task.context)?.clone();
            Some(((task.id, task.attempt), Obligation { context, query: task.query, limits }))
        });
        let tasks: Option<Vec<_>> = tasks.collect();
        for id in batch.forget {
            self.contexts.remove(&id);
        }
        tasks.ok_or_else(|| Failure::Away("a task came without its context".into()))
    }

    fn report(&self, reports: Vec<Report>) {
        let size: usize = reports.iter().map(|report| report.outcome().len()).sum();
        if size < MAX_WORKER_MESSAGE / 2 {
            return self.send(Reports { reports });
        }
        for report in reports {
            self.send(Reports { reports: vec![report] });
        }
    }

    fn send(&self, message: impl Into<WorkerMessage>) {
        // A broken connection shows, with its cause, on the inbound stream.
        let _ = self.outbound.send(message.into());
    }
}

async fn next(inbound: &mut Streaming<CoordinatorMessage>) -> Result<Body, Failure> {
    loop {
        let closed = || Failure::Away("the coordinator closed the connection".into());
        if let Some(body) = inbound.message().await?.ok_or_else(closed)?.body {
            return Ok(body);
        }
    }
}

fn hello(slots: usize) -> Hello {
    Hello {
        protocol_version: PROTOCOL_VERSION,
        encoding_version: ENCODING_VERSION,
        faultline_version: env!("CARGO_PKG_VERSION").into(),
        host: machine::host(),
        cpu: machine::cpu(),
        z3_version: crate::z3_version(),
        slots: slots.try_into().unwrap_or(u32::MAX),
    }
}
