//! Seeded choices. The generator is SplitMix64, so that a seed means the same in every release.

pub(crate) struct Random(u64);

impl Random {
    /// Each `topic` has a stream of its own, which other topics do not disturb.
    pub fn new(seed: u64, topic: &str) -> Random {
        topic.bytes().fold(Random(seed), |mut so_far, byte| Random(so_far.next() ^ u64::from(byte)))
    }

    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    pub fn below(&mut self, end: usize) -> usize {
        (self.next() % end as u64) as usize
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}
