//! The memory model. The state of a program is one term for each chunk.
//!
//! A variable whose address is never taken is a chunk for each of its leaves. Everything else lies
//! in one heap for each scalar type, indexed by block and offset, as in WP's typed model. The types
//! whose objects a function sees under another type too share one heap of bytes instead.

mod access;
mod blocks;
mod bytes;
mod heaps;
mod marks;
mod places;
mod regions;
mod values;

use std::collections::BTreeMap;
use std::rc::Rc;

use faultline_ir::{Object, Overlaps, Program, Temp, Type, VarId};
use faultline_logic::{Interval, Sort, Term, Terms};
use rustc_hash::FxHashSet;

pub(crate) use blocks::FUNCTIONS;
pub(crate) use heaps::BYTES;
pub(crate) use marks::Mark;
pub(crate) use places::{Address, Lvalue};
pub(crate) use regions::{Forgotten, Region};

use crate::Value;
use crate::footprints::Footprints;
use crate::leaves::{self, Member, Part};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Chunk {
    Variable(Object, usize),
    Heap(Type, Part),
    /// The number of bytes in each block.
    Size,
    Writable,
    /// Whether a block is from `malloc`, and has not been freed.
    Dynamic,
    /// The lowest number that a block from `malloc` has had.
    Watermark,
    /// A heap as one field sees it, or with `None` as those do that have not been written. It lacks
    /// the writes to other fields, since two structs do not overlap in part.
    View(Type, Part, Option<Member>),
    /// For each cell of a variable or a heap, a [`Mark`].
    Marks(Box<Chunk>),
    /// The start, or with `true` the end, of the member that a pointer was made from.
    Limit(Holder, bool),
}

/// What holds a pointer whose limits are followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Holder {
    Temp(Temp),
    Variable(Object),
}

/// Where the chunks of a state that were never written come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Origin {
    /// The inputs of the function.
    #[default]
    Entry,
    /// The initializers of the globals.
    Start,
    /// Any state: free variables of its own.
    Arbitrary(u32),
    /// All states, in a fact: bound variables with the ranges of their types.
    Quantified(u32),
    /// The parameters of a logic function.
    Formal(u32),
}

#[derive(Clone, Default)]
pub(crate) struct State {
    origin: Origin,
    pub written: Rc<BTreeMap<Chunk, Term>>,
}

impl State {
    pub fn of(origin: Origin) -> State {
        State { origin, written: Rc::default() }
    }

    pub fn is_start(&self) -> bool {
        self.origin == Origin::Start
    }

    pub fn is(&self, other: &State) -> bool {
        Rc::ptr_eq(&self.written, &other.written)
    }

    pub fn set(&mut self, chunk: Chunk, term: Term) {
        Rc::make_mut(&mut self.written).insert(chunk, term);
    }

    /// Says whether it had been written.
    pub fn reset(&mut self, chunk: &Chunk) -> bool {
        self.written.contains_key(chunk) && Rc::make_mut(&mut self.written).remove(chunk).is_some()
    }

    pub fn limits(&self, holder: Holder) -> Option<[Term; 2]> {
        let [start, end] =
            [false, true].map(|is_end| self.written.get(&Chunk::Limit(holder, is_end)));
        Some([*start?, *end?])
    }

    pub fn set_limits(&mut self, holder: Holder, limits: Option<[Term; 2]>) {
        for is_end in [false, true] {
            match limits {
                Some(limits) => self.set(Chunk::Limit(holder, is_end), limits[usize::from(is_end)]),
                None => _ = self.reset(&Chunk::Limit(holder, is_end)),
            }
        }
    }
}

/// What all states have in common.
#[derive(Clone, Default)]
pub(crate) struct Chunks {
    initial: BTreeMap<(Origin, Chunk), Term>,
    origins: u32,
    /// What this passification has relied on, and what it has found.
    pub known: Rc<Footprints>,
    pub found: Footprints,
    pub usage: heaps::Usage,
    pub overlaps: Rc<Overlaps>,
    bytes: bytes::Tables,
    /// How many numbers for blocks from `malloc` have been handed out.
    dynamic_blocks: i128,
    /// What is true in every run, and is still to be assumed.
    pub truths: Vec<Term>,
    /// The runs of bytes that formulas have called valid, with the type of their objects. Only the first
    /// so many are those of the precondition.
    pub valid_runs: (Vec<([Term; 3], Type)>, usize),
    pub first_values: BTreeMap<VarId, Option<Value>>,
    /// Variables that stand for values that were never set.
    pub unset: FxHashSet<Term>,
    /// The binders for the indices of an array, so that equal regions look equal.
    dimensions: Vec<Term>,
    /// Code converts a pointer to an integer.
    pub shows_addresses: bool,
    pub overflow_checked: bool,
    pub has_holes: bool,
}

impl Chunks {
    pub fn new(
        found: Footprints,
        overlaps: Rc<Overlaps>,
        overflow_checked: bool,
        has_holes: bool,
    ) -> Chunks {
        let known = Rc::new(found.clone());
        Chunks { known, found, overlaps, overflow_checked, has_holes, ..Chunks::default() }
    }

    /// The footprints to start again with, if something was missed.
    pub fn missed(&self, program: &Program) -> Option<Footprints> {
        let mut larger = self.found.clone();
        larger.bytewise.extend(self.usage.punned(program, &self.overlaps));
        larger.heaps.iter_mut().for_each(|all| all.extend(self.heaps()));
        if larger.bytewise != self.known.bytewise {
            // Some of the heaps are no more.
            (larger.heaps, larger.reads) = Default::default();
        }
        (larger != *self.known).then_some(larger)
    }

    /// Whether something was missed that a replacement needs. It is then forgotten.
    pub fn take_missed(&mut self) -> bool {
        self.found.exposed.clone_from(&self.known.exposed);
        let missed = self.found != *self.known;
        if missed {
            self.found = (*self.known).clone();
        }
        missed
    }

    pub fn is_in_memory(&self, variable: VarId) -> bool {
        self.known.address_taken.contains(&variable)
    }

    pub fn take_address(&mut self, variable: VarId) {
        self.found.address_taken.insert(variable);
    }

    /// Whether a hole can give a value of this range any integer.
    pub fn is_unbounded_for_holes(&self, range: Interval) -> bool {
        self.has_holes
            && !self.overflow_checked
            && range.high.is_some()
            && range.low.is_some_and(|low| low <= i32::MIN.into())
    }

    pub fn new_origin(&mut self, kind: fn(u32) -> Origin) -> Origin {
        self.origins += 1;
        kind(self.origins)
    }

    /// The chunks that were read from an origin.
    pub fn read_from(&self, origin: Origin) -> impl Iterator<Item = (&Chunk, Term)> {
        self.initial
            .iter()
            .filter(move |entry| entry.0.0 == origin)
            .map(|entry| (&entry.0.1, *entry.1))
    }

    pub fn heaps(&self) -> impl Iterator<Item = Chunk> {
        self.initial
            .keys()
            .map(|key| key.1.clone())
            .filter(|chunk| matches!(chunk, Chunk::Heap(..)))
    }
}

pub(crate) struct Memory<'a> {
    pub program: &'a Program,
    pub terms: &'a mut Terms,
    pub chunks: &'a mut Chunks,
}

impl<'a> Memory<'a> {
    /// A name for the variables that stand for a chunk, with their sort and range.
    pub fn describe(&self, chunk: &Chunk) -> (&'a str, Sort, Interval) {
        match chunk {
            Chunk::Variable(object, leaf) => {
                let variable = &self.program[object.variable];
                let leaf = &leaves::leaves(self.program, &variable.ty)[*leaf];
                (&variable.name, leaf.sort(), leaf.range())
            }
            Chunk::Heap(ty, part) | Chunk::View(ty, part, _) => {
                ("heap", Sort::Array(2), part.range(ty))
            }
            Chunk::Size => ("size", Sort::Array(1), Interval::ALL),
            Chunk::Writable => ("writable", Sort::Array(1), Interval::ALL),
            Chunk::Dynamic => ("dynamic", Sort::Array(1), Interval::ALL),
            Chunk::Watermark | Chunk::Limit(..) => ("limit", Sort::Int, Interval::ALL),
            Chunk::Marks(of) => ("set", self.describe(of).1, Mark::ANY),
        }
    }

    fn holds_blocks(&self, chunk: &Chunk) -> bool {
        let Chunk::Variable(object, index) = chunk else {
            return matches!(chunk, Chunk::Heap(Type::Pointer(_), Part::Whole));
        };
        leaves::leaves(self.program, &self.program[object.variable].ty)[*index].is_block()
    }

    pub fn chunk(&mut self, state: &State, chunk: &Chunk) -> Term {
        if let Some(&term) = state.written.get(chunk) {
            return term;
        }
        let mut origin = state.origin;
        match chunk {
            Chunk::View(ty, part, Some(_)) => {
                return self.chunk(state, &Chunk::View(ty.clone(), *part, None));
            }
            Chunk::View(ty, part, None) => {
                return self.chunk(state, &Chunk::Heap(ty.clone(), *part));
            }
            Chunk::Limit(_, is_end) => {
                return self.terms.int(if *is_end { leaves::VAST } else { -leaves::VAST });
            }
            Chunk::Watermark if origin == Origin::Entry => return self.terms.int(blocks::DYNAMIC),
            Chunk::Variable(object, leaf) => {
                let is_unchanging = self.program.is_unchanging(object.variable);
                if let (true, Some(Some(value))) = (
                    is_unchanging || origin == Origin::Start,
                    self.chunks.first_values.get(&object.variable),
                ) {
                    return value[*leaf];
                }
                if is_unchanging && !matches!(origin, Origin::Formal(_)) {
                    origin = Origin::Entry;
                }
            }
            _ => {}
        }
        let key = (origin, chunk.clone());
        if let Some(&term) = self.chunks.initial.get(&key) {
            return term;
        }
        let (name, sort, range) = self.describe(chunk);
        let term = match origin {
            _ if let Chunk::Marks(of) = chunk
                && let Some(marks) = self.first_marks(of, origin) =>
            {
                marks
            }
            Origin::Entry if self.holds_blocks(chunk) => {
                self.terms.input(name, sort, Interval::NATURAL)
            }
            Origin::Entry | Origin::Start | Origin::Arbitrary(_) => {
                self.terms.input(name, sort, range)
            }
            Origin::Quantified(_) if sort.depth() > 0 => self.terms.bound_array(name, sort, range),
            Origin::Quantified(_) | Origin::Formal(_) => self.terms.bound(name, sort),
        };
        if origin == Origin::Entry
            || !matches!(chunk, Chunk::Marks(of) if matches!(**of, Chunk::Variable(..)))
        {
            self.chunks.initial.insert(key, term);
        }
        term
    }

    /// What the function was passed, or what a variable that never changes holds.
    pub fn argument(&mut self, variable: VarId) -> Value {
        let leaves = 0..leaves::count(self.program, &self.program[variable].ty);
        leaves
            .map(|leaf| self.chunk(&State::default(), &Chunk::Variable(variable.into(), leaf)))
            .collect()
    }

    pub fn choose_state(&mut self, condition: Term, a: &State, b: &State) -> State {
        let mut chosen = b.clone();
        if !a.is(b) {
            for chunk in
                a.written.keys().chain(b.written.keys().filter(|&c| !a.written.contains_key(c)))
            {
                let (in_a, in_b) = (self.chunk(a, chunk), self.chunk(b, chunk));
                // What an absent view stands for may change here.
                if in_a != in_b || matches!(chunk, Chunk::View(..)) {
                    chosen.set(chunk.clone(), self.terms.ite(condition, in_a, in_b));
                }
            }
        }
        chosen
    }
}
