//! A block: the bytes of one object, and which of them are set.

use std::ops::Range;

use faultline_ir::VarId;

/// What a block is the memory of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Owner {
    /// The blocks of null and of the functions.
    Nobody,
    Static(VarId),
    /// A variable that is declared and defined nowhere. It has no bytes.
    Extern(VarId),
    Local(VarId),
    /// What a call holds without a name: a struct's value, further arguments, or `alloca`.
    Temporary,
    /// From `malloc` and its kin.
    Heap,
    /// What a replayed function is handed.
    Input,
    /// What lasts for the whole run, such as `errno` or `argv`, as a message names it.
    Library(&'static str),
}

impl Owner {
    pub fn is_on_stack(self) -> bool {
        matches!(self, Owner::Local(_) | Owner::Temporary)
    }
}

/// What a new block holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fill {
    Zero,
    Unset,
}

#[derive(Clone, Debug)]
pub(crate) struct Block {
    /// It changes when the block is freed, so that no pointer matches it any more.
    pub(super) key: u32,
    pub size: u32,
    pub owner: Owner,
    pub live: bool,
    pub writable: bool,
    pub(super) fill: Fill,
    /// How many blocks were allocated before it.
    pub born: u64,
    /// Only as far as the run has touched it, so that a large array costs nothing to start with.
    pub(super) bytes: Vec<u8>,
    /// 1 for each of `bytes` that is set. It is empty in a block that starts as zeros.
    pub(super) set: Vec<u8>,
}

impl Block {
    pub(super) const EMPTY: Block = Block {
        key: 0,
        size: 0,
        owner: Owner::Nobody,
        live: false,
        writable: false,
        fill: Fill::Zero,
        born: 0,
        bytes: Vec::new(),
        set: Vec::new(),
    };

    /// The bytes from an offset on, if they all lie in the block.
    pub fn range(&self, offset: i64, size: u64) -> Option<Range<usize>> {
        let start = u64::try_from(offset).ok()?;
        let end = start.checked_add(size).filter(|&end| end <= self.size.into())?;
        Some(start as usize..end as usize)
    }

    /// Nothing if it is unset.
    pub fn byte(&self, at: usize) -> Option<u8> {
        let is_set = self.fill == Fill::Zero || self.set.get(at) == Some(&1);
        is_set.then(|| self.bytes.get(at).copied().unwrap_or(0))
    }

    /// The memory of the host that holds its contents.
    pub(super) fn held(&self) -> u64 {
        (self.bytes.capacity() + self.set.capacity()) as u64
    }

    pub(super) fn extend_to(&mut self, length: usize) {
        extend(&mut self.bytes, length);
        if self.fill == Fill::Unset {
            extend(&mut self.set, length);
        }
    }

    /// From now on, bytes of it may be unset.
    pub(super) fn track_unset(&mut self) {
        if self.fill == Fill::Zero {
            self.set = vec![1; self.size as usize];
            self.fill = Fill::Unset;
            extend(&mut self.bytes, self.size as usize);
        }
    }
}

const PAGE: usize = 4096;

fn extend(bytes: &mut Vec<u8>, length: usize) {
    if length <= bytes.capacity().max(bytes.len() + PAGE) {
        bytes.resize(length, 0);
    } else {
        // The system hands out zeroed pages without touching them, which `resize` would.
        let mut longer = vec![0; length];
        longer[..bytes.len()].copy_from_slice(bytes);
        *bytes = longer;
    }
}
