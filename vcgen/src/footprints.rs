//! The address-taken and footprint analysis.
//!
//! Passification has to know these from its start, and finds them out only on its way. So it is
//! run again until it has missed nothing.

use std::collections::{BTreeMap, BTreeSet};

use faultline_ir::{LogicId, Type, VarId};

use crate::leaves::Member;
use crate::memory::Chunk;

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Footprints {
    /// The variables that live in memory because their address is taken.
    pub address_taken: BTreeSet<VarId>,
    /// The heaps in use, where something may write them all.
    pub heaps: Option<BTreeSet<Chunk>>,
    /// The scalar types that are kept as bytes, since their objects are seen under others too.
    pub bytewise: BTreeSet<Type>,
    /// The fields that a pointer to a scalar is made to.
    pub exposed: BTreeSet<Member>,
    /// Something asks whether an object is set.
    pub tracks_unset: bool,
    /// Blocks come from `malloc`, here or in a callee.
    pub allocates: bool,
    /// Blocks are freed, here or in a callee.
    pub frees: bool,
    /// What a logic function reads, at which of its labels.
    pub reads: BTreeMap<LogicId, BTreeSet<(usize, Chunk)>>,
}
