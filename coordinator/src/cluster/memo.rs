//! The most recently used verdicts, within a budget of memory.

use faultline_logic::{Digest, Outcome, Verdict};
use rustc_hash::FxHashMap;

/// What an entry costs beside its answer, with the slack of a hash table.
const ENTRY_BYTES: usize = 192;

/// Two generations: when the young one is full, the old one is dropped whole.
pub(super) struct Memo {
    young: FxHashMap<Digest, Verdict>,
    old: FxHashMap<Digest, Verdict>,
    young_bytes: usize,
    budget: usize,
}

impl Memo {
    pub(super) fn new(budget: usize) -> Memo {
        Memo { young: FxHashMap::default(), old: FxHashMap::default(), young_bytes: 0, budget }
    }

    pub(super) fn get(&mut self, digest: Digest) -> Option<Verdict> {
        if let Some(verdict) = self.young.get(&digest) {
            return Some(verdict.clone());
        }
        let verdict = self.old.remove(&digest)?;
        self.insert(digest, verdict.clone());
        Some(verdict)
    }

    pub(super) fn insert(&mut self, digest: Digest, verdict: Verdict) {
        if self.young_bytes >= self.budget / 2 {
            self.old = std::mem::take(&mut self.young);
            self.young_bytes = 0;
        }
        self.young_bytes += match &verdict.outcome {
            Outcome::Answered(answer) => ENTRY_BYTES + answer.len(),
            Outcome::Undecided(_) => ENTRY_BYTES,
        };
        self.young.insert(digest, verdict);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cluster::testing::{digest, verdict};

    #[test]
    fn keeps_what_is_used_and_stays_within_its_budget() {
        let mut memo = Memo::new(20 * ENTRY_BYTES);
        for n in 0..200 {
            memo.insert(digest(n), verdict(n));
            assert_eq!(memo.get(digest(0)), Some(verdict(0)));
            assert!(memo.young.len() + memo.old.len() <= 20);
        }
        assert_eq!(memo.get(digest(1)), None);
        assert_eq!(memo.get(digest(199)), Some(verdict(199)));
    }
}
