//! Converts between the coordinator's types and the messages on one connection.

use std::collections::VecDeque;
use std::task::{Poll, ready};
use std::time::Duration;

use faultline_logic::{Context, Digest, Obligation};
use faultline_proto as proto;
use rustc_hash::FxHashMap;
use tokio::sync::mpsc::UnboundedReceiver;
use tokio_stream::Stream;
use tonic::Status;

use super::scheduler::{Lease, Report, TaskId};

/// A batch is closed once it has this many bytes.
const BATCH_BYTES: usize = 1 << 20;

/// The largest context and query together. With a full batch before it, it still fits a message.
pub(super) const MAX_OBLIGATION: usize = proto::MAX_COORDINATOR_MESSAGE / 2;

/// What a worker keeps of contexts. A small one counts as a thousandth of it.
const KEPT_BYTES: usize = 64 << 20;

pub(super) enum Order {
    Welcome { heartbeat: Duration },
    Solve(Vec<(Lease, Obligation)>),
    Heartbeat,
    Done,
    Refuse(Status),
}

/// The stream to one worker.
pub(super) struct Outbound {
    orders: UnboundedReceiver<Order>,
    unsent: VecDeque<(Lease, Obligation)>,
    /// The contexts that the worker has.
    ids: FxHashMap<Digest, u64>,
    /// The same, oldest first, with their weights.
    kept: VecDeque<(Digest, usize)>,
    kept_bytes: usize,
    last_id: u64,
}

impl Outbound {
    pub(super) fn new(orders: UnboundedReceiver<Order>) -> Outbound {
        let (unsent, ids, kept) = Default::default();
        Outbound { orders, unsent, ids, kept, kept_bytes: 0, last_id: 0 }
    }

    fn next_batch(&mut self) -> proto::Batch {
        let mut batch = proto::Batch::default();
        let mut bytes = 0;
        while bytes < BATCH_BYTES
            && let Some((lease, Obligation { context, query, limits })) = self.unsent.pop_front()
        {
            let id = self.ids.get(&context.digest()).copied().unwrap_or_else(|| {
                bytes += context.bytes().len();
                self.introduce(&context, &mut batch)
            });
            bytes += query.len();
            batch.tasks.push(proto::Task {
                id: lease.task.0,
                attempt: lease.attempt,
                context: id,
                query,
                time_limit_nanos: limits.time.as_nanos().try_into().unwrap_or(u64::MAX),
                memory_limit_mib: limits.memory_mib,
            });
        }
        // The newest stays even if it is over the budget alone: its other tasks are about to come.
        while self.kept_bytes > KEPT_BYTES
            && self.kept.len() > 1
            && let Some((digest, weight)) = self.kept.pop_front()
        {
            self.kept_bytes -= weight;
            batch.forget.extend(self.ids.remove(&digest));
        }
        batch
    }

    fn introduce(&mut self, context: &Context, batch: &mut proto::Batch) -> u64 {
        self.last_id += 1;
        let weight = context.bytes().len().max(KEPT_BYTES / 1024);
        self.ids.insert(context.digest(), self.last_id);
        self.kept.push_back((context.digest(), weight));
        self.kept_bytes += weight;
        batch.contexts.push(proto::Context { id: self.last_id, terms: context.bytes().into() });
        self.last_id
    }
}

impl Stream for Outbound {
    type Item = Result<proto::CoordinatorMessage, Status>;

    fn poll_next(
        mut self: std::pin::Pin<&mut Self>,
        context: &mut std::task::Context<'_>,
    ) -> Poll<Option<Self::Item>> {
        while self.unsent.is_empty() {
            let Some(order) = ready!(self.orders.poll_recv(context)) else {
                return Poll::Ready(None);
            };
            return Poll::Ready(Some(match order {
                Order::Solve(tasks) => {
                    self.unsent = tasks.into();
                    continue;
                }
                Order::Welcome { heartbeat } => {
                    let heartbeat_millis = heartbeat.as_millis().try_into().unwrap_or(u32::MAX);
                    Ok(proto::Welcome { heartbeat_millis }.into())
                }
                Order::Heartbeat => Ok(proto::Heartbeat {}.into()),
                Order::Done => Ok(proto::Done {}.into()),
                Order::Refuse(status) => Err(status),
            }));
        }
        Poll::Ready(Some(Ok(self.next_batch().into())))
    }
}

pub(super) fn read_report(report: proto::Report) -> Result<(Lease, Report), Status> {
    let lease = Lease { task: TaskId(report.task), attempt: report.attempt };
    let Some(outcome) = report.outcome else { return Ok((lease, Report::HandedBack)) };
    let outcome = postcard::from_bytes(&outcome).map_err(|error| {
        Status::failed_precondition(format!("an outcome is unreadable: {error}"))
    })?;
    Ok((lease, Report::Finished(outcome, Duration::from_nanos(report.solver_nanos))))
}

#[cfg(test)]
mod tests {
    use faultline_logic::Limits;

    use super::*;

    /// The batches that carry one task for each of these contexts.
    fn batches(contexts: impl IntoIterator<Item = Vec<u8>>) -> Vec<proto::Batch> {
        let mut outbound = Outbound::new(tokio::sync::mpsc::unbounded_channel().1);
        let send = |bytes| {
            let (context, limits) = (Context::new(bytes), Limits::default());
            let lease = Lease { task: TaskId(0), attempt: 0 };
            outbound.unsent.push_back((lease, Obligation { context, query: vec![], limits }));
            outbound.next_batch()
        };
        contexts.into_iter().map(send).collect()
    }

    #[test]
    fn a_context_travels_once() {
        let batches = batches([vec![1], vec![2], vec![1], vec![2]]);
        let sent: Vec<_> =
            batches.iter().map(|it| (it.contexts.len(), it.tasks[0].context)).collect();
        assert_eq!(sent, [(1, 1), (1, 2), (0, 1), (0, 2)]);
    }

    #[test]
    fn a_worker_has_each_context_that_it_needs_and_a_bounded_number() {
        let context = |n: u32| (n * n % 3001).to_le_bytes().to_vec();
        let mut kept = FxHashMap::default();
        for (n, batch) in (0..).zip(batches((0..5000).map(context))) {
            kept.extend(batch.contexts.into_iter().map(|it| (it.id, it.terms)));
            assert_eq!(kept[&batch.tasks[0].context], context(n));
            kept.retain(|id, _| !batch.forget.contains(id));
            assert!(kept.len() <= 1024);
        }
    }
}
