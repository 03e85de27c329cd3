//! Who waits for which verdict. Identical obligations share one task.

use std::collections::BTreeMap;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use faultline_logic::{Digest, Obligation, Verdict};
use rustc_hash::FxHashMap;

use super::commands::is_command;
use super::memo::Memo;
use super::scheduler::{Lease, Report, Scheduler, TaskId, WorkerId};

const MEMO_BYTES: usize = 32 << 20;

/// One call of `decide`.
struct Call {
    verdicts: Vec<Option<Verdict>>,
    missing: usize,
    reply: SyncSender<Vec<Verdict>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct CallId(u64);

pub(super) struct Pending {
    obligation: Obligation,
    digest: Digest,
    /// Each call that asked for it, with the position at which it did.
    waiters: Vec<(CallId, usize)>,
}

/// An obligation, and its verdict if one is known from before.
pub(super) struct Question {
    pub obligation: Obligation,
    pub digest: Digest,
    pub known: Option<Verdict>,
}

pub(super) struct Ledger {
    pub scheduler: Scheduler<Pending>,
    pub memo: Memo,
    pub done: u64,
    pub reused: u64,
    tasks: FxHashMap<Digest, TaskId>,
    calls: FxHashMap<CallId, Call>,
    last_call: u64,
}

impl Ledger {
    pub(super) fn new() -> Ledger {
        Ledger {
            scheduler: Scheduler::new(),
            memo: Memo::new(MEMO_BYTES),
            done: 0,
            reused: 0,
            tasks: FxHashMap::default(),
            calls: FxHashMap::default(),
            last_call: 0,
        }
    }

    /// The receiver gets all the verdicts, in order, or is disconnected by [`Ledger::abandon`].
    pub(super) fn ask(&mut self, questions: Vec<Question>) -> Receiver<Vec<Verdict>> {
        self.last_call += 1;
        let id = CallId(self.last_call);
        let (reply, receiver) = sync_channel(1);
        let mut call = Call { verdicts: Vec::with_capacity(questions.len()), missing: 0, reply };
        for (position, Question { obligation, digest, known }) in questions.into_iter().enumerate()
        {
            let known = self.memo.get(digest).or(known);
            if known.is_some() {
                self.done += 1;
                self.reused += 1;
            } else {
                call.missing += 1;
                let new = || self.scheduler.submit(Pending { obligation, digest, waiters: vec![] });
                let task = *self.tasks.entry(digest).or_insert_with(new);
                let pending = self.scheduler.payload(task).expect("settled tasks are removed");
                pending.waiters.push((id, position));
            }
            call.verdicts.push(known);
        }
        self.calls.insert(id, call);
        self.reply_if_complete(id);
        receiver
    }

    pub(super) fn assign(&mut self) -> BTreeMap<WorkerId, Vec<(Lease, Obligation)>> {
        let batches = self.scheduler.assign().into_iter();
        let mut fill =
            |lease: Lease| Some((lease, self.scheduler.payload(lease.task)?.obligation.clone()));
        batches
            .map(|(id, leases)| (id, leases.into_iter().filter_map(&mut fill).collect()))
            .collect()
    }

    /// Gives the verdict if the report brings a new one. The result of a command is none to keep.
    pub(super) fn report(
        &mut self,
        from: WorkerId,
        lease: Lease,
        report: Report,
    ) -> Option<(Digest, Verdict)> {
        let (Pending { digest, waiters, obligation }, verdict) =
            self.scheduler.report(from, lease, report)?;
        self.tasks.remove(&digest);
        self.done += waiters.len() as u64;
        self.reused += waiters.len() as u64 - 1;
        for (id, position) in waiters {
            let Some(call) = self.calls.get_mut(&id) else { continue };
            call.verdicts[position] = Some(verdict.clone());
            call.missing -= 1;
            self.reply_if_complete(id);
        }
        if is_command(&obligation) {
            return None;
        }
        self.memo.insert(digest, verdict.clone());
        Some((digest, verdict))
    }

    /// Lets every waiting call go without its verdicts.
    pub(super) fn abandon(&mut self) {
        self.calls.clear();
    }

    fn reply_if_complete(&mut self, id: CallId) {
        if self.calls[&id].missing == 0
            && let Some(call) = self.calls.remove(&id)
        {
            let _ = call.reply.send(call.verdicts.into_iter().flatten().collect());
        }
    }
}
