//! The gRPC service: admits a worker, and carries its messages to the hub.

use std::sync::Arc;
use std::time::Duration;

use faultline_logic::ENCODING_VERSION;
use faultline_proto::coordinator_server::{Coordinator, CoordinatorServer};
use faultline_proto::worker_message::Body;
use faultline_proto::{Hello, MAX_WORKER_MESSAGE, PROTOCOL_VERSION, TOKEN_HEADER, WorkerMessage};
use tokio::sync::{mpsc, watch};
use tokio::time::timeout;
use tonic::{Code, Request, Response, Status, Streaming};

use super::WorkerInfo;
use super::hub::{End, Hub};
use super::scheduler::WorkerId;
use super::wire::{Order, Outbound, read_report};

const HELLO_LIMIT: Duration = Duration::from_secs(30);
const MAX_SLOTS: u32 = 4096;

/// Where the one worker of a private connection stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Presence {
    Expected,
    Joined,
    Gone,
}

pub(super) enum Admission {
    /// Whoever shows the token with this hash.
    Token(blake3::Hash),
    /// The child process that holds the other end of the socket.
    Child(watch::Sender<Presence>),
}

pub(super) struct Service {
    pub hub: Arc<Hub>,
    pub heartbeat: Duration,
    pub admission: Admission,
}

impl Service {
    pub(super) fn into_server(self) -> CoordinatorServer<Service> {
        CoordinatorServer::new(self).max_decoding_message_size(MAX_WORKER_MESSAGE)
    }

    async fn admit(
        &self,
        request: Request<Streaming<WorkerMessage>>,
    ) -> Result<(WorkerInfo, Streaming<WorkerMessage>), Status> {
        // Before any message is read. The comparison of two hashes takes constant time.
        if let Admission::Token(expected) = self.admission {
            let token = request.metadata().get(TOKEN_HEADER);
            if token.map(|token| blake3::hash(token.as_bytes())) != Some(expected) {
                return Err(Status::unauthenticated("its token is not that of this run"));
            }
        }
        let mut inbound = request.into_inner();
        let late = |_| Status::deadline_exceeded("no hello came");
        let first = timeout(HELLO_LIMIT, inbound.message()).await.map_err(late)??;
        match first.and_then(|message| message.body) {
            Some(Body::Hello(hello)) => Ok((identify(hello)?, inbound)),
            _ => Err(Status::failed_precondition("its first message is not a hello")),
        }
    }
}

#[tonic::async_trait]
impl Coordinator for Service {
    type WorkStream = Outbound;

    async fn work(
        &self,
        request: Request<Streaming<WorkerMessage>>,
    ) -> Result<Response<Outbound>, Status> {
        let (worker, inbound) = self.admit(request).await.inspect_err(|status| {
            tracing::warn!("refused a worker: {}", status.message());
        })?;
        let (orders, outbound) = mpsc::unbounded_channel();
        let _ = orders.send(Order::Welcome { heartbeat: self.heartbeat });
        let host = worker.host.clone();
        let link = match self.hub.join(worker, orders.clone()) {
            Ok(link) => link,
            Err(End::Stopped(stopped)) => return Err(Status::unavailable(stopped.0)),
            Err(End::Complete) => {
                let _ = orders.send(Order::Done);
                return Ok(Response::new(Outbound::new(outbound)));
            }
        };
        let presence = match &self.admission {
            Admission::Child(presence) => presence.clone(),
            Admission::Token(_) => watch::Sender::new(Presence::Expected),
        };
        presence.send_replace(Presence::Joined);
        let hub = self.hub.clone();
        tokio::spawn(async move {
            tokio::select! {
                biased;
                _ = link.dropped => if !hub.has_ended() {
                    tracing::warn!("a worker on {host} is silent; its work is given out again");
                },
                result = relay(&hub, link.id, inbound) => if let Err(status) = result {
                    if matches!(status.code(), Code::OutOfRange | Code::FailedPrecondition) {
                        tracing::warn!("dropped a worker on {host}: {}", status.message());
                    }
                    let _ = orders.send(Order::Refuse(status));
                },
            }
            hub.leave(link.id);
            presence.send_replace(Presence::Gone);
        });
        Ok(Response::new(Outbound::new(outbound)))
    }
}

async fn relay(
    hub: &Hub,
    id: WorkerId,
    mut inbound: Streaming<WorkerMessage>,
) -> Result<(), Status> {
    while let Some(message) = inbound.message().await? {
        match message.body {
            Some(Body::Reports(it)) => {
                hub.report(id, it.reports.into_iter().map(read_report).collect::<Result<_, _>>()?);
            }
            Some(Body::Holding(holding)) => hub.heartbeat(id, holding.tasks),
            Some(Body::Hello(_)) | None => {}
        }
    }
    Ok(())
}

fn identify(hello: Hello) -> Result<WorkerInfo, Status> {
    // These go into terminals and reports.
    let plain = |text: &str| text.chars().filter(|c| !c.is_control()).take(200).collect::<String>();
    let faultline_version = plain(&hello.faultline_version);
    let (protocol, encoding) = (hello.protocol_version, hello.encoding_version);
    if (protocol, encoding) != (PROTOCOL_VERSION, ENCODING_VERSION) {
        return Err(Status::failed_precondition(format!(
            "it is faultline {faultline_version} with protocol version {protocol}.{encoding}, and \
             the coordinator is faultline {} with protocol version \
             {PROTOCOL_VERSION}.{ENCODING_VERSION}: use the same release on both sides",
            env!("CARGO_PKG_VERSION")
        )));
    }
    let slots = hello.slots;
    if !(1..=MAX_SLOTS).contains(&slots) {
        let message = format!("it has {slots} jobs, and a worker may have 1 to {MAX_SLOTS}");
        return Err(Status::failed_precondition(message));
    }
    let (host, cpu, z3_version) = (plain(&hello.host), plain(&hello.cpu), plain(&hello.z3_version));
    Ok(WorkerInfo { host, cpu, z3_version, faultline_version, slots })
}
