//! Blocks: their numbers, sizes and lifetimes.
//!
//! Block 0 is null. Variables with static storage count up from it and locals down, so no pointer
//! that comes from outside is negative. Far below lie the blocks from `malloc`, whose numbers are
//! never used again, and far above the functions.

use faultline_ir::{Lifetimes, Object, Storage, Type};
use faultline_logic::{Interval, Sort, Term};

use super::{Chunk, Holder, Mark, Memory, Origin, Region, State};
use crate::leaves;

pub(super) const DYNAMIC: i128 = -(1 << 40);
pub(crate) const FUNCTIONS: i128 = 1 << 40;

/// The numbers that are set aside for the blocks that a call or a loop may allocate.
const RESERVED: i128 = 1 << 64;

impl Memory<'_> {
    pub fn block(&mut self, Object { variable, instance }: Object) -> Term {
        let number = 1
            + i128::from(variable.0)
            + i128::from(instance) * self.program.variables.len() as i128;
        self.terms.int(if self.program[variable].storage.is_automatic() { -number } else { number })
    }

    /// Brings a local or a parameter into being. `count` is the product of its variable lengths.
    pub fn allocate(&mut self, state: &mut State, object: Object, count: Term, value: &[Term]) {
        if self.chunks.is_in_memory(object.variable) {
            for (chunk, entry) in self.description(object, count) {
                self.set_entry(state, chunk, object, entry);
            }
        }
        let lvalue = self.variable(object);
        self.store(state, Term::TRUE, &lvalue, value);
    }

    pub fn free(&mut self, state: &mut State, object: Object) {
        state.set_limits(Holder::Variable(object), None);
        if self.chunks.is_in_memory(object.variable) {
            return self.set_entry(state, Chunk::Size, object, Term::ZERO);
        }
        for chunk in (0..).map(|leaf| Chunk::Variable(object, leaf)) {
            if !state.reset(&chunk) {
                break;
            }
            state.reset(&Chunk::Marks(Box::new(chunk)));
        }
    }

    /// What the tables of blocks say of a variable that is alive.
    pub fn description(&mut self, object: Object, count: Term) -> Vec<(Chunk, Term)> {
        let variable = &self.program[object.variable];
        let writable = !variable.constant && variable.storage != Storage::Literal;
        let size = self.terms.scale(count, leaves::size(self.program, &variable.ty));
        let size = (!matches!(variable.ty, Type::Array(_, None))).then_some((Chunk::Size, size));
        size.into_iter().chain([(Chunk::Writable, self.terms.int(writable.into()))]).collect()
    }

    pub fn set_entry(&mut self, state: &mut State, table: Chunk, object: Object, entry: Term) {
        let block = self.block(object);
        self.write_entry(state, table, block, entry);
    }

    fn write_entry(&mut self, state: &mut State, table: Chunk, block: Term, entry: Term) {
        self.update(state, &table, None, |memory, old| memory.terms.write(old, &[block], entry));
    }

    pub fn entry(&mut self, state: &State, table: Chunk, block: Term) -> Term {
        let table = self.chunk(state, &table);
        self.terms.select(table, block)
    }

    /// The bytes from `start` to just before `end` exist in the block.
    pub fn valid(&mut self, state: &State, [block, start, end]: [Term; 3], write: bool) -> Term {
        let size = self.entry(state, Chunk::Size, block);
        let mut parts = vec![
            self.terms.ne(block, Term::ZERO),
            self.terms.le(Term::ZERO, start),
            self.terms.le(end, size),
        ];
        if write {
            let flag = self.entry(state, Chunk::Writable, block);
            parts.push(self.terms.ne(flag, Term::ZERO));
        }
        self.terms.all(parts)
    }

    /// Whether a block is from `malloc`, and has not been freed.
    pub fn is_live(&mut self, state: &State, block: Term) -> Term {
        let is_variable =
            self.terms.inside(block, Interval::new(DYNAMIC, self.program.variables.len() as i128));
        let flag = self.entry(state, Chunk::Dynamic, block);
        let is_dead = self.terms.eq(flag, Term::ZERO);
        let is_other = self.terms.or(is_variable, is_dead);
        self.terms.not(is_other)
    }

    /// Whether the function has freed a block, or has left its scope.
    pub fn has_ended(&mut self, state: &State, block: Term) -> Term {
        if state.origin != Origin::Entry {
            return Term::FALSE;
        }
        let [now, first] = [state, &State::default()].map(|it| self.entry(it, Chunk::Size, block));
        let existed = [self.terms.lt(block, Term::ZERO), self.terms.ne(first, Term::ZERO)];
        let (is_gone, existed) = (self.terms.eq(now, Term::ZERO), self.terms.any(existed));
        self.terms.and(is_gone, existed)
    }

    /// What the address of a block is a multiple of.
    pub(super) fn alignment(&self, block: Term) -> i128 {
        match self.terms.as_int(block) {
            Some(..DYNAMIC) => 8,
            Some(number) if (1..=self.program.variables.len() as i128).contains(&number.abs()) => {
                let ty = self.program.variables[number.unsigned_abs() as usize - 1].ty.innermost();
                ty.layout(&self.program.structs).map_or(1, |it| it.align.into())
            }
            _ => 1,
        }
    }

    /// Whether a block is yet to come from `malloc`.
    pub fn is_unborn(&mut self, state: &State, block: Term) -> Term {
        let lowest = self.chunk(state, &Chunk::Watermark);
        self.terms.lt(block, lowest)
    }

    /// The blocks that a pointer can lead to so far.
    pub(super) fn existing_blocks(&self) -> Interval {
        Interval {
            low: self.chunks.known.allocates.then_some(DYNAMIC - self.chunks.dynamic_blocks),
            high: None,
        }
    }

    fn reserve(&mut self, state: &mut State, count: i128) -> Interval {
        self.chunks.found.allocates = true;
        self.chunks.dynamic_blocks += count;
        let lowest = DYNAMIC - self.chunks.dynamic_blocks;
        state.set(Chunk::Watermark, self.terms.int(lowest));
        Interval::new(lowest, lowest + count - 1)
    }

    /// A new block of so many bytes, all unset.
    pub fn malloc(&mut self, state: &mut State, size: Term) -> Term {
        let number = self.reserve(state, 1).low.expect("bounded");
        let block = self.terms.int(number);
        for (table, entry) in
            [(Chunk::Size, size), (Chunk::Writable, Term::ONE), (Chunk::Dynamic, Term::ONE)]
        {
            self.write_entry(state, table, block, entry);
        }
        block
    }

    pub fn clear_block(&mut self, state: &mut State, block: Term) {
        let zeros = self.filled(1, Term::ZERO);
        for heap in self.every_heap() {
            self.write_entry(state, heap, block, zeros);
        }
        let regions = self.block_regions(&Type::Void, Some(block), "");
        self.mark(state, &regions, Mark::Set);
    }

    /// Copies what one block holds to the start of another.
    pub fn copy_block(&mut self, state: &mut State, from: Term, to: Term) {
        let (size, exists) =
            (self.entry(state, Chunk::Size, from), self.terms.ne(from, Term::ZERO));
        for heap in self.every_heap() {
            let cell = self.terms.indices(1)[0];
            let start = self.terms.scale(cell, self.step(&heap));
            let inside = self.terms.lt(start, size);
            let inside = self.terms.and(exists, inside);
            let marks =
                self.chunks.known.tracks_unset.then(|| Chunk::Marks(Box::new(heap.clone())));
            for chunk in marks.into_iter().chain([heap]) {
                self.update(state, &chunk, None, |memory, array| {
                    let [copied, own] =
                        [from, to].map(|block| memory.terms.read(array, &[block, cell]));
                    let content = memory.terms.ite(inside, copied, own);
                    let row = memory.terms.lambda(&[cell], content);
                    memory.terms.write(array, &[to], row)
                });
            }
        }
    }

    /// That of the null block changes nothing that can be seen.
    pub fn free_block(&mut self, state: &mut State, block: Term) {
        self.chunks.found.frees = true;
        [Chunk::Size, Chunk::Dynamic]
            .into_iter()
            .for_each(|table| self.write_entry(state, table, block, Term::ZERO));
    }

    /// Any live block from `malloc` may have been freed, and any number of new ones may have come.
    pub fn forget_lifetimes(&mut self, state: &mut State, lifetimes: Lifetimes) {
        let block = self.terms.indices(1)[0];
        if lifetimes.frees {
            self.chunks.found.frees = true;
            let freed = self.terms.variable("freed", Sort::Array(1), Interval::ALL);
            let freed = self.terms.select(freed, block);
            let (freed, is_live) = (self.terms.ne(freed, Term::ZERO), self.is_live(state, block));
            let is_gone = self.terms.and(is_live, freed);
            for table in [Chunk::Size, Chunk::Dynamic] {
                let old = self.entry(state, table.clone(), block);
                let entry = self.terms.ite(is_gone, Term::ZERO, old);
                state.set(table, self.terms.lambda(&[block], entry));
            }
        }
        if lifetimes.allocates {
            let numbers = self.reserve(state, RESERVED);
            let mut regions = self.block_regions(&Type::Void, None, "new memory");
            let is_new = |memory: &mut Self, region: Region| Region {
                guard: memory.terms.inside(region.indices[0], numbers),
                ..region
            };
            regions = regions.into_iter().map(|it| is_new(self, it)).collect();
            self.mark(state, &regions, Mark::MaybeByCall);
            for table in [Chunk::Size, Chunk::Writable, Chunk::Dynamic] {
                let whole = self.region_under(table, &[], "new memory");
                regions.push(is_new(self, whole));
            }
            self.havoc(state, &regions, &mut Vec::new());
        }
    }
}
