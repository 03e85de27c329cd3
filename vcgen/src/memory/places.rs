//! Objects and their parts: where they are, and reading and writing them.

use faultline_ir::{Object, Type};
use faultline_logic::{Interval, Term};

use super::{Chunk, Memory, State};
use crate::Value;
use crate::leaves::{self, Leaf};

#[derive(Clone, Debug)]
pub(crate) struct Lvalue {
    pub ty: Type,
    pub at: Address,
}

#[derive(Clone, Debug)]
pub(crate) enum Address {
    /// Some leaves of a variable, from `leaf` on, under these indices.
    Variable {
        object: Object,
        leaf: usize,
        indices: Vec<Term>,
    },
    Memory {
        block: Term,
        offset: Term,
    },
    /// A value that is nowhere.
    Nowhere(Value),
}

impl Lvalue {
    pub fn behind(pointer: &[Term], ty: &Type) -> Lvalue {
        Lvalue { ty: ty.clone(), at: Address::Memory { block: pointer[0], offset: pointer[1] } }
    }
}

impl Memory<'_> {
    pub fn variable(&mut self, object: Object) -> Lvalue {
        let at = if self.chunks.is_in_memory(object.variable) {
            Address::Memory { block: self.block(object), offset: Term::ZERO }
        } else {
            Address::Variable { object, leaf: 0, indices: Vec::new() }
        };
        Lvalue { ty: self.program[object.variable].ty.clone(), at }
    }

    /// A pointer moved by a number of objects of a type.
    pub fn shift(&mut self, pointer: &[Term], by: Term, ty: &Type) -> Value {
        let distance = self.terms.scale(by, leaves::cells(self.program, ty));
        vec![pointer[0], self.terms.add(pointer[1], distance)]
    }

    pub fn element(&mut self, array: Lvalue, index: Term) -> Lvalue {
        let ty = array.ty.element().expect("an array").clone();
        let at = match array.at {
            Address::Variable { object, leaf, indices } => {
                Address::Variable { object, leaf, indices: [indices, vec![index]].concat() }
            }
            Address::Memory { block, offset } => {
                Address::Memory { block, offset: self.shift(&[block, offset], index, &ty)[1] }
            }
            Address::Nowhere(value) => Address::Nowhere(
                value.into_iter().map(|leaf| self.terms.select(leaf, index)).collect(),
            ),
        };
        Lvalue { ty, at }
    }

    pub fn field(&mut self, whole: Lvalue, index: usize) -> Option<Lvalue> {
        let (ty, first, cell) = leaves::field(self.program, &whole.ty, index)?;
        let at = match whole.at {
            Address::Variable { object, leaf, indices } => {
                Address::Variable { object, leaf: leaf + first, indices }
            }
            Address::Memory { block, offset } => {
                Address::Memory { block, offset: self.terms.offset(offset, cell) }
            }
            Address::Nowhere(value) => {
                Address::Nowhere(value[first..][..leaves::leaves(self.program, ty).len()].to_vec())
            }
        };
        Some(Lvalue { ty: ty.clone(), at })
    }

    pub fn address_of(&mut self, lvalue: &Lvalue) -> Option<Value> {
        match lvalue.at {
            Address::Memory { block, offset } => Some(vec![block, offset]),
            // The next run will have the variable in memory.
            Address::Variable { object, .. } => {
                self.chunks.take_address(object.variable);
                Some(vec![self.block(object), Term::ZERO])
            }
            Address::Nowhere(_) => None,
        }
    }

    /// The offset of a leaf's cell under some indices.
    pub fn cell_offset(&mut self, offset: Term, leaf: &Leaf, indices: &[Term]) -> Term {
        let start = self.terms.offset(offset, leaf.cell);
        leaf.dimensions.iter().zip(indices).fold(start, |sum, (&(stride, _), &index)| {
            let distance = self.terms.scale(index, stride);
            self.terms.add(sum, distance)
        })
    }

    pub fn load(&mut self, state: &State, lvalue: &Lvalue) -> Value {
        let leaves = leaves::leaves(self.program, &lvalue.ty);
        let load_leaf = |(position, leaf): (usize, &Leaf)| match &lvalue.at {
            Address::Variable { object, leaf: first, indices } => {
                let chunk = self.chunk(state, &Chunk::Variable(*object, first + position));
                self.terms.read(chunk, indices)
            }
            Address::Memory { block, offset } => {
                let (heap, indices) = (
                    self.chunk(state, &Chunk::heap(leaf)),
                    self.terms.indices(leaf.dimensions.len()),
                );
                let offset = self.cell_offset(*offset, leaf, &indices);
                let cell = self.terms.read(heap, &[*block, offset]);
                self.terms.lambda(&indices, cell)
            }
            Address::Nowhere(value) => value[position],
        };
        leaves.iter().enumerate().map(load_leaf).collect()
    }

    /// `reached` are the branches that lead to the store.
    pub fn store(&mut self, state: &mut State, reached: Term, lvalue: &Lvalue, value: &[Term]) {
        for (position, (leaf, &value)) in
            leaves::leaves(self.program, &lvalue.ty).iter().zip(value).enumerate()
        {
            let is_scalar_variable = leaf.dimensions.is_empty()
                && matches!(&lvalue.at, Address::Variable { indices, .. } if indices.is_empty());
            let value =
                if is_scalar_variable { value } else { self.typed_off_path(value, leaf, reached) };
            let (chunk, indices, value) = match &lvalue.at {
                Address::Variable { object, leaf: first, indices } => {
                    (Chunk::Variable(*object, first + position), indices.clone(), value)
                }
                Address::Memory { block, offset } if leaf.dimensions.is_empty() => {
                    (Chunk::heap(leaf), vec![*block, self.cell_offset(*offset, leaf, &[])], value)
                }
                Address::Memory { block, offset } => (
                    Chunk::heap(leaf),
                    vec![*block],
                    self.row_with(state, *block, *offset, leaf, value),
                ),
                Address::Nowhere(_) => return,
            };
            let written = if indices.is_empty() {
                value
            } else {
                let old = self.chunk(state, &chunk);
                self.terms.write(old, &indices, value)
            };
            state.set(chunk, written);
        }
    }

    /// Writes `count` objects: copies of those behind a pointer, or one integer in every cell.
    pub fn store_range(
        &mut self,
        state: &mut State,
        ty: &Type,
        to: &[Term],
        count: Term,
        source: &[Term],
    ) {
        let end = self.shift(to, count, ty)[1];
        let last = self.terms.offset(end, -1);
        for region in self.block_regions(ty, Some(to[0]), "") {
            let (cell, heap) = (region.binders[0], self.chunk(state, &region.chunk));
            let new = if let [block, offset] = *source {
                let distance = self.terms.sub(cell, to[1]);
                let from = self.terms.add(offset, distance);
                self.terms.read(heap, &[block, from])
            } else {
                source[0]
            };
            let inside = self.terms.between(Some(to[1]), cell, Some(last));
            let old = self.terms.read(heap, &[to[0], cell]);
            let content = self.terms.ite(inside, new, old);
            let row = self.terms.lambda(&[cell], content);
            state.set(region.chunk, self.terms.write(heap, &[to[0]], row));
        }
    }

    /// Facts are applied to every array in a formula, on whichever path it was made. So a cell may
    /// not leave its type where a branch has kept the operation from overflowing.
    fn typed_off_path(&mut self, value: Term, leaf: &Leaf, reached: Term) -> Term {
        let range = leaves::scalar_range(&leaf.scalar);
        if !self.could_mislead_facts(value, range) {
            return value;
        }
        let indices = self.terms.indices(leaf.dimensions.len());
        let cell = self.terms.read(value, &indices);
        let on_path =
            if self.chunks.overflow_checked { self.terms.inside(cell, range) } else { reached };
        let cell = self.terms.ite(on_path, cell, Term::ZERO);
        self.terms.lambda(&indices, cell)
    }

    /// Facts speak of arrays whose cells lie in the range of their type.
    pub fn could_mislead_facts(&self, value: Term, range: Interval) -> bool {
        let fits = |(low, high)| self.terms.interval(value).within(low, high);
        !self.program.facts.is_empty() && !range.low.zip(range.high).is_none_or(fits)
    }

    /// The cells of a block once an array has been stored in it.
    fn row_with(
        &mut self,
        state: &State,
        block: Term,
        offset: Term,
        leaf: &Leaf,
        array: Term,
    ) -> Term {
        let (cell, start) = (self.terms.indices(1)[0], self.cell_offset(offset, leaf, &[]));
        let (mut rest, mut indices, mut inside) =
            (self.terms.sub(cell, start), Vec::new(), Vec::new());
        for &(stride, length) in &leaf.dimensions {
            let stride = self.terms.int(stride);
            let index = self.terms.div(rest, stride);
            rest = self.terms.modulo(rest, stride);
            inside.push(self.within_length(index, length));
            indices.push(index);
        }
        inside.push(self.terms.eq(rest, Term::ZERO));
        let (inside, heap) = (self.terms.all(inside), self.chunk(state, &Chunk::heap(leaf)));
        let (new, old) = (self.terms.read(array, &indices), self.terms.read(heap, &[block, cell]));
        let content = self.terms.ite(inside, new, old);
        self.terms.lambda(&[cell], content)
    }

    pub fn within_length(&mut self, index: Term, length: Option<u64>) -> Term {
        self.terms.inside(
            index,
            Interval { low: Some(0), high: length.map(|length| i128::from(length) - 1) },
        )
    }

    /// Any value of a type.
    pub fn fresh(&mut self, name: &str, ty: &Type) -> Value {
        let leaves = leaves::leaves(self.program, ty);
        leaves
            .iter()
            .map(|leaf| self.terms.variable(name, leaf.sort(), leaves::scalar_range(&leaf.scalar)))
            .collect()
    }

    pub fn zero(&mut self, ty: &Type) -> Value {
        let zero = |leaf: &Leaf| {
            let indices = self.terms.indices(leaf.dimensions.len());
            self.terms.lambda(&indices, Term::ZERO)
        };
        leaves::leaves(self.program, ty).iter().map(zero).collect()
    }

    pub fn equal(&mut self, a: &[Term], b: &[Term], ty: &Type) -> Term {
        let mut parts = Vec::new();
        for (leaf, (&a, &b)) in leaves::leaves(self.program, ty).iter().zip(a.iter().zip(b)) {
            let indices = self.terms.indices(leaf.dimensions.len());
            let inside = self.within_lengths(&indices, leaf);
            let (a, b) = (self.terms.read(a, &indices), self.terms.read(b, &indices));
            let same = self.terms.eq(a, b);
            let same = self.terms.implies(inside, same);
            parts.push(self.terms.forall(&indices, same));
        }
        self.terms.all(parts)
    }

    pub fn within_lengths(&mut self, indices: &[Term], leaf: &Leaf) -> Term {
        let each: Vec<Term> = indices
            .iter()
            .zip(&leaf.dimensions)
            .map(|(&i, size)| self.within_length(i, size.1))
            .collect();
        self.terms.all(each)
    }
}
