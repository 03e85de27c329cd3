//! Memory: blocks of bytes, with sizes and lifetimes. [`crate::access`] checks a program's use of it.

mod block;
mod history;
mod pointer;

use std::collections::BTreeMap;
use std::ops::Range;

pub(crate) use block::{Block, Fill, Owner};
use history::History;
pub(crate) use history::Moment;
pub(crate) use pointer::Pointer;

use crate::Limit;

/// The lower bits of a key are a slot. The upper count how often the slot has been reused.
const SLOTS: u32 = 1 << 24;
/// The size of the largest block. It leaves offsets beyond it that are out of bounds.
pub(crate) const LARGEST: u64 = (1 << 31) - (1 << 20);
/// A block up to this size is held whole, and its slot keeps the buffer for the next.
const SMALL: usize = 512;
/// What the host spends on a slot, and on an entry of a map.
const SLOT: u64 = size_of::<Block>() as u64 + 48;
const ENTRY: u64 = 64;

#[derive(Clone, Debug)]
pub(crate) struct Memory {
    blocks: Vec<Block>,
    vacant: Vec<u32>,
    /// What was written just outside a block. A compiled program would find it there again.
    strays: BTreeMap<Pointer, u8>,
    history: History,
    births: u64,
    /// The bytes of the host in use, which may not exceed `limit`.
    held: u64,
    pub limit: u64,
    /// The sizes of the live blocks of these kinds.
    heap: u64,
    pub stack: u64,
}

impl Memory {
    pub fn new(limit: u64) -> Memory {
        Memory {
            blocks: vec![Block::EMPTY, Block { key: pointer::CODE, ..Block::EMPTY }],
            vacant: Vec::new(),
            strays: BTreeMap::new(),
            history: History::default(),
            births: 0,
            held: 0,
            limit,
            heap: 0,
            stack: 0,
        }
    }

    pub fn allocate(&mut self, size: u64, owner: Owner, fill: Fill) -> Result<Pointer, Limit> {
        if size > LARGEST || owner == Owner::Heap && self.heap + size > self.limit {
            return Err(Limit::Memory);
        }
        let slot = match self.vacant.pop() {
            Some(slot) => slot as usize,
            None if self.blocks.len() == SLOTS as usize => return Err(Limit::Memory),
            None => {
                self.hold(SLOT)?;
                self.blocks.push(Block { key: self.blocks.len() as u32, ..Block::EMPTY });
                self.blocks.len() - 1
            }
        };
        self.heap += if owner == Owner::Heap { size } else { 0 };
        self.stack += if owner.is_on_stack() { size } else { 0 };
        let block = &mut self.blocks[slot];
        (block.size, block.owner, block.fill, block.born) = (size as u32, owner, fill, self.births);
        (block.live, block.writable) = (true, true);
        self.births += 1;
        block.bytes.clear();
        block.set.clear();
        let pointer = Pointer::to_block(block.key);
        if size <= SMALL as u64 {
            self.touch(slot, size as usize)?;
        }
        Ok(pointer)
    }

    /// Does nothing unless the block is live.
    pub fn free(&mut self, pointer: Pointer) {
        let Some(block) = self.blocks.get_mut(slot(pointer)) else { return };
        if !block.live || block.key != pointer.key() {
            return;
        }
        if let Some(changes) = self.history.recorder(block) {
            let copy = block.clone();
            self.held += copy.held();
            changes.freed.insert(block.key, copy);
        }
        self.heap -= if block.owner == Owner::Heap { block.size.into() } else { 0 };
        self.stack -= if block.owner.is_on_stack() { block.size.into() } else { 0 };
        (block.live, block.key) = (false, block.key.wrapping_add(SLOTS));
        if block.bytes.capacity() > SMALL {
            self.held = self.held.saturating_sub(block.held());
            (block.bytes, block.set) = (Vec::new(), Vec::new());
        }
        self.vacant.push(slot(pointer) as u32);
    }

    /// The block of a pointer. One that has been freed is known until its slot is reused.
    pub fn block(&self, pointer: Pointer) -> Option<&Block> {
        let block = self.blocks.get(slot(pointer))?;
        let key = if block.live { pointer.key() } else { pointer.key().wrapping_add(SLOTS) };
        (block.key == key && block.owner != Owner::Nobody).then_some(block)
    }

    pub fn held(&self) -> u64 {
        self.held
    }

    /// How many blocks have been allocated.
    pub fn births(&self) -> u64 {
        self.births
    }

    /// Whether the pointer may once have had a block.
    pub fn has_slot(&self, pointer: Pointer) -> bool {
        self.blocks.get(slot(pointer)).is_some_and(|block| block.owner != Owner::Nobody)
    }

    pub fn set_writable(&mut self, pointer: Pointer, writable: bool) {
        if self.block(pointer).is_some() {
            self.blocks[slot(pointer)].writable = writable;
        }
    }

    /// Makes all of a static block zero.
    pub fn clear(&mut self, pointer: Pointer) {
        self.blocks[slot(pointer)].bytes.fill(0);
    }

    /// Hands the contents of a live block to a new and larger one without copying them, unless a
    /// saved state needs them where they are.
    pub fn try_move(&mut self, to: Pointer, from: Pointer) -> Option<()> {
        let [to, from] = self.blocks.get_disjoint_mut([slot(to), slot(from)]).ok()?;
        (self.history.is_empty() && to.size >= from.size && to.fill == from.fill).then(|| {
            std::mem::swap(&mut to.bytes, &mut from.bytes);
            std::mem::swap(&mut to.set, &mut from.set);
        })
    }

    /// The bytes at an offset in the block of `base`, if nothing is wrong or left to do.
    #[inline(always)]
    pub fn try_load<const N: usize>(&self, base: Pointer, offset: usize) -> Option<[u8; N]> {
        let block = self.blocks.get(slot(base)).filter(|block| block.key == base.key())?;
        let range = offset..offset.checked_add(N)?;
        let bytes = block.bytes.get(range.clone())?.try_into().ok()?;
        block.set.get(range).is_none_or(|set| set == [1; N]).then_some(bytes)
    }

    /// The counterpart of [`Memory::try_load`].
    #[inline(always)]
    pub fn try_store<const N: usize>(
        &mut self,
        base: Pointer,
        offset: usize,
        bytes: [u8; N],
    ) -> Option<()> {
        let block = self.blocks.get_mut(slot(base))?;
        if block.key != base.key() || !block.writable || !self.history.is_empty() {
            return None;
        }
        let range = offset..offset.checked_add(N)?;
        block.bytes.get_mut(range.clone())?.copy_from_slice(&bytes);
        if let Some(set) = block.set.get_mut(range) {
            set.copy_from_slice(&[1; N]);
        }
        Some(())
    }

    /// A range of a live block, with its marks of what is set, which are absent if all is.
    pub fn bytes(&mut self, at: Pointer, range: Range<usize>) -> Result<(&[u8], &[u8]), Limit> {
        self.touch(slot(at), range.end)?;
        let block = &self.blocks[slot(at)];
        Ok((&block.bytes[range.clone()], block.set.get(range).unwrap_or_default()))
    }

    /// The same, to be overwritten. `set` marks which bytes will be set, or is empty for all.
    pub fn bytes_mut(
        &mut self,
        at: Pointer,
        range: Range<usize>,
        set: &[u8],
    ) -> Result<&mut [u8], Limit> {
        self.touch(slot(at), range.end)?;
        self.record(at.start(), range.clone())?;
        if set.contains(&0) && self.blocks[slot(at)].fill == Fill::Zero {
            let block = &self.blocks[slot(at)];
            self.hold((2 * u64::from(block.size)).saturating_sub(block.held()))?;
            self.blocks[slot(at)].track_unset();
        }
        let block = &mut self.blocks[slot(at)];
        match block.set.get_mut(range.clone()) {
            Some(marks) if set.is_empty() => marks.fill(1),
            Some(marks) => marks.copy_from_slice(set),
            None => {}
        }
        Ok(&mut block.bytes[range])
    }

    /// Any byte, also outside a block or in a freed one. Nothing if it is unset.
    pub fn peek(&self, at: Pointer) -> Option<u8> {
        let block = self.block(at)?;
        match block.range(at.offset(), 1) {
            Some(range) => block.byte(range.start),
            None => self.strays.get(&at).copied(),
        }
    }

    /// The counterpart of [`Memory::peek`]. What goes to a freed block is lost.
    pub fn poke(&mut self, at: Pointer, byte: u8) -> Result<(), Limit> {
        let Some(block) = self.block(at).filter(|block| block.live) else { return Ok(()) };
        match block.range(at.offset(), 1) {
            Some(range) => self.bytes_mut(at, range, &[])?[0] = byte,
            None if self.strays.insert(at, byte).is_none() => self.hold(ENTRY)?,
            None => {}
        }
        Ok(())
    }

    /// Keeps the present state until it is forgotten.
    pub fn save(&mut self) -> Moment {
        self.history.save(self.births)
    }

    pub fn forget(&mut self, moment: Moment) {
        self.held = self.held.saturating_sub(self.history.forget(moment));
    }

    /// The block of a pointer, if it is live now or in a saved state.
    pub fn live_block(&self, pointer: Pointer, when: Option<Moment>) -> Option<&Block> {
        let now = self.block(pointer).filter(|block| block.live);
        let Some(moment) = when else { return now };
        let changes = self.history.since(moment);
        let block = changes.iter().find_map(|it| it.freed.get(&pointer.key())).or(now)?;
        (block.born < changes.first()?.births).then_some(block)
    }

    /// What a byte was in a saved state, if it has been written since.
    pub fn overwritten(&self, at: Pointer, moment: Moment) -> Option<Option<u8>> {
        self.history.since(moment).iter().find_map(|it| Some(it.bytes.get(&at)?.0))
    }

    /// The bytes that have been written since a state, in the blocks that were live in it.
    pub fn written_since(&self, moment: Moment) -> impl Iterator<Item = Pointer> {
        let written = self.history.since(moment).iter().flat_map(|it| it.bytes.keys().copied());
        written.filter(move |&at| self.live_block(at, Some(moment)).is_some())
    }

    fn record(&mut self, start: Pointer, range: Range<usize>) -> Result<(), Limit> {
        let block = &self.blocks[slot(start)];
        let Some(changes) = self.history.recorder(block) else { return Ok(()) };
        if self.held + range.len() as u64 * ENTRY > self.limit {
            return Err(Limit::Memory);
        }
        let known = changes.bytes.len();
        for at in range {
            changes.bytes.entry(start.plus(at as i64)).or_insert((block.byte(at), block.born));
        }
        self.held += (changes.bytes.len() - known) as u64 * ENTRY;
        Ok(())
    }

    /// Sees to it that a block holds its bytes up to an offset.
    #[inline]
    fn touch(&mut self, slot: usize, end: usize) -> Result<(), Limit> {
        let block = &self.blocks[slot];
        if end > block.bytes.len() {
            let length = end.max(2 * block.bytes.len()).max(SMALL).min(block.size as usize);
            let copies = if block.fill == Fill::Unset { 2 } else { 1 };
            let others = self.held.saturating_sub(block.held());
            if others + copies * length as u64 > self.limit {
                return Err(Limit::Memory);
            }
            self.blocks[slot].extend_to(length);
            self.held = others + self.blocks[slot].held();
        }
        Ok(())
    }

    fn hold(&mut self, bytes: u64) -> Result<(), Limit> {
        self.held += bytes;
        if self.held > self.limit { Err(Limit::Memory) } else { Ok(()) }
    }
}

#[inline(always)]
fn slot(pointer: Pointer) -> usize {
    (pointer.key() % SLOTS) as usize
}
