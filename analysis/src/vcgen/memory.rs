//! The state of a program, as one term for each chunk.
//!
//! A variable whose address is never taken is a chunk for each of its leaves. Everything else lies
//! in one heap for each scalar type, indexed by block and offset, as in WP's typed model. Block 0
//! is null, blocks of locals are negative, and no pointer that comes from outside is.

use std::collections::BTreeMap;
use std::rc::Rc;

use faultline_frontend::typed::{Storage, Type, VarId};
use faultline_logic::{Interval, Sort, Term};

use super::layout::{self, Leaf};
use super::{Generator, Supported};
use crate::walk;

/// A variable in one activation. Globals are in none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Object {
    pub variable: VarId,
    pub depth: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Chunk {
    Variable(Object, usize),
    /// A leaf of the value that the activation at this depth returns.
    Result(usize, usize),
    /// Of a scalar type. Pointers have a second one for their offsets.
    Heap(Type, bool),
    /// The number of cells in each block.
    Size,
    Writable,
    /// The results of operations that C leaves undefined, by operation and operands.
    Unspecified,
}

impl Chunk {
    pub fn heap(leaf: &Leaf) -> Chunk {
        Chunk::Heap(leaf.scalar.clone(), leaf.is_offset)
    }
}

/// Where the chunks of a state that were never written come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Origin {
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
pub(super) struct State {
    origin: Origin,
    pub written: Rc<BTreeMap<Chunk, Term>>,
}

impl State {
    pub fn of(origin: Origin) -> State {
        State { origin, written: Rc::default() }
    }

    pub fn set(&mut self, chunk: Chunk, term: Term) {
        Rc::make_mut(&mut self.written).insert(chunk, term);
    }
}

#[derive(Clone, Default)]
pub(super) struct Memory {
    initial: BTreeMap<(Origin, Chunk), Term>,
    origins: u32,
}

impl Memory {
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

impl Generator<'_> {
    pub(super) fn object(&self, variable: VarId) -> Object {
        let depth = if self.is_local(variable) { self.stack.len() } else { 0 };
        Object { variable, depth }
    }

    pub(super) fn is_local(&self, variable: VarId) -> bool {
        walk::is_local(self.program, variable)
    }

    pub(super) fn block(&mut self, object: Object) -> Term {
        let number = 1
            + i128::from(object.variable.0)
            + (object.depth * self.program.variables.len()) as i128;
        self.terms.int(if object.depth == 0 { number } else { -number })
    }

    /// A name for the variables that stand for a chunk, with their sort and range.
    pub(super) fn describe(&self, chunk: &Chunk) -> (&str, Sort, Interval) {
        let of_leaf = |name, ty: &Type, index: usize| {
            let leaf = &layout::leaves(self.program, ty)[index];
            (name, leaf.sort(), layout::scalar_range(&leaf.scalar))
        };
        match chunk {
            Chunk::Variable(object, leaf) => {
                let variable = &self.program[object.variable];
                of_leaf(&*variable.name, &variable.ty, *leaf)
            }
            Chunk::Result(depth, leaf) => {
                of_leaf("result", &self.program[self.stack[depth - 1].function].result, *leaf)
            }
            Chunk::Heap(ty, _) => ("heap", Sort::Array(2), layout::scalar_range(ty)),
            Chunk::Size => ("size", Sort::Array(1), Interval::ALL),
            Chunk::Writable => ("writable", Sort::Array(1), Interval::ALL),
            Chunk::Unspecified => ("unspecified", Sort::Array(3), Interval::ALL),
        }
    }

    fn holds_blocks(&self, chunk: &Chunk) -> bool {
        let Chunk::Variable(object, index) = chunk else {
            return matches!(chunk, Chunk::Heap(Type::Pointer(_), false));
        };
        let leaf = &layout::leaves(self.program, &self.program[object.variable].ty)[*index];
        matches!(leaf.scalar, Type::Pointer(_)) && !leaf.is_offset
    }

    pub(super) fn chunk(&mut self, state: &State, chunk: &Chunk) -> Term {
        if let Some(&term) = state.written.get(chunk) {
            return term;
        }
        let key = (state.origin, chunk.clone());
        if let Some(&term) = self.memory.initial.get(&key) {
            return term;
        }
        if let Chunk::Variable(object, leaf) = chunk
            && (state.origin == Origin::Start || self.program[object.variable].constant)
            && let Ok(Some(value)) = self.first_value(object.variable)
        {
            return value[*leaf];
        }
        let (name, sort, range) = self.describe(chunk);
        let name = name.to_owned();
        let term = match state.origin {
            Origin::Entry if self.holds_blocks(chunk) => {
                self.terms.input(&name, sort, Interval::NATURAL)
            }
            Origin::Entry | Origin::Start | Origin::Arbitrary(_) => {
                self.terms.input(&name, sort, range)
            }
            Origin::Quantified(_) if sort.depth() > 0 => self.terms.bound_array(&name, sort, range),
            Origin::Quantified(_) | Origin::Formal(_) => self.terms.bound(&name, sort),
        };
        self.memory.initial.insert(key, term);
        term
    }

    pub(super) fn current(&mut self, chunk: &Chunk) -> Term {
        self.chunk(&self.flow.state.clone(), chunk)
    }

    /// What a variable with static storage holds when the program starts, if that is known.
    pub(super) fn first_value(&mut self, variable: VarId) -> Supported<Option<Vec<Term>>> {
        let variable = &self.program[variable];
        let Some(initializer) = variable.provable_initializer() else { return Ok(None) };
        let flow = std::mem::take(&mut self.flow);
        let value = self.initial_value(&variable.ty, initializer);
        self.flow = flow;
        value.map(Some)
    }

    /// The state in which the program starts.
    pub(super) fn start_state(&mut self) -> Supported<State> {
        let here = std::mem::replace(&mut self.flow.state, State::of(Origin::Start));
        for variable in self.foreseen.addressed.clone() {
            if let Some(value) = self.first_value(variable)? {
                let lvalue = self.variable(variable);
                self.put(&lvalue, &value);
            }
        }
        Ok(std::mem::replace(&mut self.flow.state, here))
    }

    /// A result that C leaves open. The same operands give the same.
    pub(super) fn unspecified(&mut self, operation: i128, a: Term, b: Term) -> Term {
        let (table, operation) =
            (self.chunk(&State::default(), &Chunk::Unspecified), self.terms.int(operation));
        self.terms.read(table, &[operation, a, b])
    }

    pub(super) fn choose_state(&mut self, condition: Term, a: &State, b: &State) -> State {
        let mut chosen = b.clone();
        if !Rc::ptr_eq(&a.written, &b.written) {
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

    /// Gives an object in memory its cells, or takes them away.
    pub(super) fn allocate(&mut self, state: &mut State, object: Object, alive: bool) {
        let (variable, block) = (&self.program[object.variable], self.block(object));
        let cells = if alive { layout::cells(self.program, &variable.ty) } else { 0 };
        let writable = !variable.constant && variable.storage != Storage::Literal;
        for (chunk, value) in [(Chunk::Size, cells), (Chunk::Writable, writable.into())] {
            if chunk != Chunk::Size || !matches!(variable.ty, Type::Array(_, None)) {
                let (table, value) = (self.chunk(state, &chunk), self.terms.int(value));
                state.set(chunk, self.terms.write(table, &[block], value));
            }
        }
    }

    /// The cells from `start` to just before `end` exist in the block.
    pub(super) fn valid(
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
