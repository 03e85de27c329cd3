//! The state of a program, as one term for each chunk.
//!
//! A variable whose address is never taken is a chunk for each of its leaves. Everything else lies
//! in one heap for each scalar type, indexed by block and offset, as in WP's typed model. Block 0
//! is null, blocks of locals are negative, and no pointer that comes from outside is.

mod places;
mod regions;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use faultline_ir::{Object, Program, Storage, Type, VarId};
use faultline_logic::{Interval, Sort, Term, Terms};
use rustc_hash::FxHashSet;

pub(crate) use places::{Address, Lvalue};
pub(crate) use regions::{Forgotten, Region};

use crate::Value;
use crate::footprints::Footprints;
use crate::leaves::{self, Leaf};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Chunk {
    Variable(Object, usize),
    /// Of a scalar type. Pointers have a second one for their offsets.
    Heap(Type, bool),
    /// The number of cells in each block.
    Size,
    Writable,
}

impl Chunk {
    pub fn heap(leaf: &Leaf) -> Chunk {
        Chunk::Heap(leaf.scalar.clone(), leaf.is_offset)
    }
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
}

/// What all states have in common.
#[derive(Clone, Default)]
pub(crate) struct Chunks {
    initial: BTreeMap<(Origin, Chunk), Term>,
    origins: u32,
    /// What this passification has relied on, and what it has found.
    pub known: Rc<Footprints>,
    pub found: Footprints,
    pub first_values: BTreeMap<VarId, Option<Value>>,
    /// Variables that stand for values that were never set.
    pub unset: FxHashSet<Term>,
    /// The binders for the indices of an array, so that equal regions look equal.
    dimensions: Vec<Term>,
    overflow_checked: bool,
    pub has_holes: bool,
}

impl Chunks {
    pub fn new(found: Footprints, overflow_checked: bool, has_holes: bool) -> Chunks {
        let known = Rc::new(found.clone());
        Chunks { known, found, overflow_checked, has_holes, ..Chunks::default() }
    }

    /// The footprints to start again with, if something was missed.
    pub fn missed(&self) -> Option<Footprints> {
        let uses_other_heaps = |all: &BTreeSet<Chunk>| self.heaps().any(|it| !all.contains(&it));
        (self.found != *self.known || self.found.heaps.as_ref().is_some_and(uses_other_heaps)).then(
            || {
                let mut larger = self.found.clone();
                larger.heaps.iter_mut().for_each(|all| all.extend(self.heaps()));
                larger
            },
        )
    }

    /// Whether something was missed that a replacement needs. It is then forgotten.
    pub fn take_missed(&mut self) -> bool {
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

/// The typed memory model.
pub(crate) struct Memory<'a> {
    pub program: &'a Program,
    pub terms: &'a mut Terms,
    pub chunks: &'a mut Chunks,
}

impl<'a> Memory<'a> {
    pub fn block(&mut self, Object { variable, instance }: Object) -> Term {
        let number = 1
            + i128::from(variable.0)
            + i128::from(instance) * self.program.variables.len() as i128;
        self.terms.int(if self.program[variable].storage.is_automatic() { -number } else { number })
    }

    /// A name for the variables that stand for a chunk, with their sort and range.
    pub fn describe(&self, chunk: &Chunk) -> (&'a str, Sort, Interval) {
        match chunk {
            Chunk::Variable(object, leaf) => {
                let variable = &self.program[object.variable];
                let leaf = &leaves::leaves(self.program, &variable.ty)[*leaf];
                (&variable.name, leaf.sort(), leaves::scalar_range(&leaf.scalar))
            }
            Chunk::Heap(ty, _) => ("heap", Sort::Array(2), leaves::scalar_range(ty)),
            Chunk::Size => ("size", Sort::Array(1), Interval::ALL),
            Chunk::Writable => ("writable", Sort::Array(1), Interval::ALL),
        }
    }

    fn holds_blocks(&self, chunk: &Chunk) -> bool {
        let Chunk::Variable(object, index) = chunk else {
            return matches!(chunk, Chunk::Heap(Type::Pointer(_), false));
        };
        let leaf = &leaves::leaves(self.program, &self.program[object.variable].ty)[*index];
        matches!(leaf.scalar, Type::Pointer(_)) && !leaf.is_offset
    }

    pub fn chunk(&mut self, state: &State, chunk: &Chunk) -> Term {
        if let Some(&term) = state.written.get(chunk) {
            return term;
        }
        let key = (state.origin, chunk.clone());
        if let Some(&term) = self.chunks.initial.get(&key) {
            return term;
        }
        if let Chunk::Variable(object, leaf) = chunk
            && (state.origin == Origin::Start || self.program[object.variable].constant)
            && let Some(Some(value)) = self.chunks.first_values.get(&object.variable)
        {
            return value[*leaf];
        }
        let (name, sort, range) = self.describe(chunk);
        let term = match state.origin {
            Origin::Entry if self.holds_blocks(chunk) => {
                self.terms.input(name, sort, Interval::NATURAL)
            }
            Origin::Entry | Origin::Start | Origin::Arbitrary(_) => {
                self.terms.input(name, sort, range)
            }
            Origin::Quantified(_) if sort.depth() > 0 => self.terms.bound_array(name, sort, range),
            Origin::Quantified(_) | Origin::Formal(_) => self.terms.bound(name, sort),
        };
        self.chunks.initial.insert(key, term);
        term
    }

    /// What the function was passed.
    pub fn argument(&mut self, parameter: VarId) -> Value {
        let leaves = 0..leaves::leaves(self.program, &self.program[parameter].ty).len();
        let chunk = |leaf| Chunk::Variable(parameter.into(), leaf);
        leaves.map(|leaf| self.chunk(&State::default(), &chunk(leaf))).collect()
    }

    pub fn choose_state(&mut self, condition: Term, a: &State, b: &State) -> State {
        let mut chosen = b.clone();
        if !a.is(b) {
            for chunk in
                a.written.keys().chain(b.written.keys().filter(|&c| !a.written.contains_key(c)))
            {
                let (in_a, in_b) = (self.chunk(a, chunk), self.chunk(b, chunk));
                if in_a != in_b {
                    chosen.set(chunk.clone(), self.terms.ite(condition, in_a, in_b));
                }
            }
        }
        chosen
    }

    /// Brings a local or a parameter into being.
    pub fn allocate(&mut self, state: &mut State, object: Object, value: &[Term]) {
        if self.chunks.is_in_memory(object.variable) {
            self.set_alive(state, object, true);
        }
        let lvalue = self.variable(object);
        self.store(state, Term::TRUE, &lvalue, value);
    }

    pub fn free(&mut self, state: &mut State, object: Object) {
        if self.chunks.is_in_memory(object.variable) {
            return self.set_alive(state, object, false);
        }
        let written = Rc::make_mut(&mut state.written);
        for leaf in 0.. {
            if written.remove(&Chunk::Variable(object, leaf)).is_none() {
                break;
            }
        }
    }

    /// Gives an object in memory its cells, or takes them away.
    pub fn set_alive(&mut self, state: &mut State, object: Object, alive: bool) {
        let (variable, block) = (&self.program[object.variable], self.block(object));
        let cells = if alive { leaves::cells(self.program, &variable.ty) } else { 0 };
        let writable = !variable.constant && variable.storage != Storage::Literal;
        for (chunk, value) in [(Chunk::Size, cells), (Chunk::Writable, writable.into())] {
            if chunk != Chunk::Size || !matches!(variable.ty, Type::Array(_, None)) {
                let (table, value) = (self.chunk(state, &chunk), self.terms.int(value));
                state.set(chunk, self.terms.write(table, &[block], value));
            }
        }
    }

    /// The cells from `start` to just before `end` exist in the block.
    pub fn valid(
        &mut self,
        state: &State,
        block: Term,
        start: Term,
        end: Term,
        write: bool,
    ) -> Term {
        let sizes = self.chunk(state, &Chunk::Size);
        let size = self.terms.select(sizes, block);
        let mut parts = vec![
            self.terms.ne(block, Term::ZERO),
            self.terms.le(Term::ZERO, start),
            self.terms.le(end, size),
        ];
        if write {
            let flags = self.chunk(state, &Chunk::Writable);
            let flag = self.terms.select(flags, block);
            parts.push(self.terms.ne(flag, Term::ZERO));
        }
        self.terms.all(parts)
    }
}
