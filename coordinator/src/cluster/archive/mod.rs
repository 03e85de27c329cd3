//! Verdicts on disk: the run's store, the cache that runs share, and the thread that writes both.

mod backlog;
mod cache;
mod database;
mod store;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use faultline_logic::{Digest, Stopped, Verdict};

pub(super) use backlog::Backlog;
use cache::Cache;
use store::Store;

use super::WorkerInfo;
use super::hub::Hub;
use super::ledger::Question;

pub(super) enum Record {
    /// An obligation, its verdict, and the version of z3 that gave it.
    Verdict(Digest, Verdict, Arc<str>),
    Worker(WorkerInfo),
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

    /// The workers of earlier attempts at this run.
    pub(super) fn workers(&self) -> Result<Vec<WorkerInfo>, Stopped> {
        self.store.as_ref().map_or(Ok(Vec::new()), Store::workers)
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
