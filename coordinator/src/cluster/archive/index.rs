//! Small numbers by the [`prefix`](super::prefix) of an obligation, for millions of obligations.

use std::sync::Arc;

use rustc_hash::FxHashMap;

/// A table needs its old and its new memory while it grows, so there are many small ones.
const TABLES: usize = 64;

/// A key of bytes has no alignment, which saves a quarter of each entry.
pub(in crate::cluster) struct Index([FxHashMap<[u8; 8], u32>; TABLES]);

impl Default for Index {
    fn default() -> Index {
        Index(std::array::from_fn(|_| FxHashMap::default()))
    }
}

impl Index {
    pub fn get(&self, prefix: u64) -> Option<u32> {
        self.0[prefix as usize % TABLES].get(&prefix.to_le_bytes()).copied()
    }

    pub fn insert(&mut self, prefix: u64, number: u32) {
        self.0[prefix as usize % TABLES].insert(prefix.to_le_bytes(), number);
    }
}

/// The name of the worker that solved each obligation.
#[derive(Default)]
pub(in crate::cluster) struct Origins {
    names: Vec<Arc<str>>,
    numbers: FxHashMap<Arc<str>, u32>,
    solved_by: Index,
}

impl Origins {
    pub fn add(&mut self, worker: &Arc<str>, prefixes: impl IntoIterator<Item = u64>) {
        let number = *self.numbers.entry(worker.clone()).or_insert_with(|| {
            self.names.push(worker.clone());
            self.names.len() as u32 - 1
        });
        prefixes.into_iter().for_each(|prefix| self.solved_by.insert(prefix, number));
    }

    pub fn get(&self, prefix: u64) -> Option<Arc<str>> {
        Some(self.names[self.solved_by.get(prefix)? as usize].clone())
    }
}
