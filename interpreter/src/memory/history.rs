//! Earlier states of memory, for ACSL's labels and frames.

use rustc_hash::FxHashMap;

use super::{Block, Pointer};

/// Names a saved state. Later ones are greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Moment(u64);

/// What has changed between a saved state and the next, in the blocks that it knows.
#[derive(Clone, Debug)]
pub(super) struct Changes {
    moment: Moment,
    /// How many blocks had been allocated.
    pub births: u64,
    /// What each written byte was before, and when its block was born.
    pub bytes: FxHashMap<Pointer, (Option<u8>, u64)>,
    pub freed: FxHashMap<u32, Block>,
}

/// Only the newest state records a change, so the cost of a write does not grow with their number.
#[derive(Clone, Debug, Default)]
pub(super) struct History {
    states: Vec<Changes>,
    moments: u64,
}

impl History {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.states.is_empty()
    }

    pub fn save(&mut self, births: u64) -> Moment {
        self.moments += 1;
        let moment = Moment(self.moments);
        let (bytes, freed) = Default::default();
        self.states.push(Changes { moment, births, bytes, freed });
        moment
    }

    /// Where a change of the block is to be recorded, if any state knows it.
    pub fn recorder(&mut self, block: &Block) -> Option<&mut Changes> {
        self.states.last_mut().filter(|newest| block.born < newest.births)
    }

    /// The changes from a state up to now, oldest first.
    pub fn since(&self, moment: Moment) -> &[Changes] {
        &self.states[self.states.partition_point(|state| state.moment < moment)..]
    }

    /// Hands a state's changes to the one before it. Gives the bytes of the host that this frees.
    pub fn forget(&mut self, moment: Moment) -> u64 {
        let Ok(at) = self.states.binary_search_by_key(&moment, |state| state.moment) else {
            return 0;
        };
        let gone = self.states.remove(at);
        let mut earlier = at.checked_sub(1).map(|at| &mut self.states[at]);
        let mut released = 0;
        for (pointer, old @ (_, born)) in gone.bytes {
            match &mut earlier {
                Some(it) if born < it.births && !it.bytes.contains_key(&pointer) => {
                    it.bytes.insert(pointer, old);
                }
                _ => released += super::ENTRY,
            }
        }
        for (key, block) in gone.freed {
            match &mut earlier {
                Some(it) if block.born < it.births => drop(it.freed.insert(key, block)),
                _ => released += block.held(),
            }
        }
        released
    }
}
