//! The address-taken and footprint analysis.
//!
//! Passification has to know these from its start, and finds them out only on its way. So it is
//! run again until it has missed nothing.

use std::collections::{BTreeMap, BTreeSet};

use faultline_ir::{LogicId, VarId};

use crate::memory::Chunk;

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Footprints {
    /// The variables that live in memory because their address is taken.
    pub address_taken: BTreeSet<VarId>,
    /// The heaps in use, where something may write them all.
    pub heaps: Option<BTreeSet<Chunk>>,
    /// What a logic function reads, at which of its labels.
    pub reads: BTreeMap<LogicId, BTreeSet<(usize, Chunk)>>,
}
