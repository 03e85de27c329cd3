//! Verdicts on disk: the run's store, the cache that runs share, and the thread that writes both.

mod backlog;
mod cache;
mod database;
mod index;
mod store;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use faultline_logic::{Digest, Stopped, Verdict};

pub(super) use backlog::Backlog;
use cache::Cache;
pub(crate) use database::has_locks;
pub(super) use index::Origins;
use store::Store;
pub(super) use store::prefix;

use super::WorkerInfo;
use super::hub::Hub;
use super::ledger::Question;

pub(super) enum Record {
    /// An obligation, its verdict, and the version of z3 that gave it.
    Verdict(Digest, Verdict, Arc<str>),
    Worker(WorkerInfo),
    /// A worker's name, and the [`prefix`] of each obligation that it has just solved.
    Origin(Arc<str>, Vec<u64>),
}

/// What earlier attempts at this run have left.
#[derive(Default)]
pub(super) struct Earlier {
    pub workers: Vec<WorkerInfo>,
    /// `None` without a run folder.
    pub origins: Option<Origins>,
}

pub(super) struct Archive {
    store: Option<Store>,
    cache: Option<Cache>,
    pub backlog: Arc<Backlog>,
}

impl Archive {
    /// `None` if there is nothing to keep.
    pub(super) fn open(
        run_dir: Option<&Path>,
        cache: Option<&Path>,
    ) -> Result<Option<Archive>, Stopped> {
        let store = run_dir.map(Store::open).transpose()?;
        let cache = cache.map(Cache::open).transpose()?;
        let is_needed = store.is_some() || cache.is_some();
        Ok(is_needed.then(|| Archive { store, cache, backlog: Arc::default() }))
    }

    pub(super) fn earlier(&self) -> Result<Earlier, Stopped> {
        let Some(store) = &self.store else { return Ok(Earlier::default()) };
        Ok(Earlier { workers: store.workers()?, origins: Some(store.origins()?) })
    }

    /// Fills in the verdicts that memory, the store or the cache has, in that order.
    pub(super) fn recall(&self, hub: &Hub, questions: &mut [Question]) -> Result<(), Stopped> {
        self.backlog.wait_for_room();
        hub.recall(questions);
        let mut open: Vec<_> = questions.iter_mut().filter(|it| it.known.is_none()).collect();
        if let Some(store) = &self.store {
            for question in &mut open {
                question.known = store.get(question.digest).map_err(|error| hub.fail(error.0))?;
            }
            open.retain(|question| question.known.is_none());
        }
        let Some(cache) = self.cache.as_ref().filter(|_| !open.is_empty()) else { return Ok(()) };
        // Only the workers know which z3 this run is about.
        let solvers = hub.solvers()?;
        let digests: Vec<Digest> = open.iter().map(|question| question.digest).collect();
        for (index, verdict, solver) in cache.get(&digests, &solvers) {
            hub.adopt(digests[index], &verdict, solver);
            open[index].known = Some(verdict);
        }
        Ok(())
    }

    /// Commits the backlog as it grows, until it is closed.
    pub(super) fn write_behind(&self) -> Result<(), Stopped> {
        while let Some(records) = self.backlog.take() {
            if let Some(store) = &self.store {
                store.append(&records).inspect_err(|_| self.backlog.close())?;
            }
            if let Some(cache) = &self.cache {
                cache.add(&records);
            }
        }
        Ok(())
    }
}
