//! Objects and their parts: where they are, and reading and writing them.

use faultline_frontend::Span;
use faultline_frontend::typed::{Type, VarId};
use faultline_logic::{Interval, Term};

use super::layout::{self, Leaf};
use super::memory::{Chunk, Object, State};
use super::{Generator, Supported, Value, unsupported};

#[derive(Clone, Debug)]
pub(super) struct Lvalue {
    pub ty: Type,
    pub at: Address,
}

#[derive(Clone, Debug)]
pub(super) enum Address {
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

impl Generator<'_> {
    pub(super) fn variable(&mut self, variable: VarId) -> Lvalue {
        self.whole(self.object(variable))
    }

    pub(super) fn whole(&mut self, object: Object) -> Lvalue {
        let at = if self.foreseen.addressed.contains(&object.variable) {
            Address::Memory { block: self.block(object), offset: Term::ZERO }
        } else {
            Address::Variable { object, leaf: 0, indices: Vec::new() }
        };
        Lvalue { ty: self.program[object.variable].ty.clone(), at }
    }

    pub(super) fn pointee(&self, pointer: &[Term], ty: &Type) -> Lvalue {
        Lvalue { ty: ty.clone(), at: Address::Memory { block: pointer[0], offset: pointer[1] } }
    }

    /// A pointer moved by a number of objects of a type.
    pub(super) fn shift(&mut self, pointer: &[Term], by: Term, ty: &Type) -> Value {
        let distance = self.terms.scale(by, layout::cells(self.program, ty));
        vec![pointer[0], self.terms.add(pointer[1], distance)]
    }

    pub(super) fn element(&mut self, array: Lvalue, index: Term) -> Lvalue {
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

    pub(super) fn field(&mut self, whole: Lvalue, index: usize) -> Lvalue {
        let (ty, first, cell) = layout::field(self.program, &whole.ty, index);
        let at = match whole.at {
            Address::Variable { object, leaf, indices } => {
                Address::Variable { object, leaf: leaf + first, indices }
            }
            Address::Memory { block, offset } => {
                Address::Memory { block, offset: self.terms.offset(offset, cell) }
            }
            Address::Nowhere(value) => {
                Address::Nowhere(value[first..][..layout::leaves(self.program, ty).len()].to_vec())
            }
        };
        Lvalue { ty: ty.clone(), at }
    }

    pub(super) fn address_of(&mut self, lvalue: &Lvalue, span: Span) -> Supported<Value> {
        match lvalue.at {
            Address::Memory { block, offset } => Ok(vec![block, offset]),
            // The next run will have the variable in memory.
            Address::Variable { object, .. } => {
                self.seen.addressed.insert(object.variable);
                Ok(vec![self.block(object), Term::ZERO])
            }
            Address::Nowhere(_) => unsupported("the address of a value", span),
        }
    }

    /// The offset of a leaf's cell under some indices.
    pub(super) fn cell_offset(&mut self, offset: Term, leaf: &Leaf, indices: &[Term]) -> Term {
        let start = self.terms.offset(offset, leaf.cell);
        leaf.dimensions.iter().zip(indices).fold(start, |sum, (&(stride, _), &index)| {
            let distance = self.terms.scale(index, stride);
            self.terms.add(sum, distance)
        })
    }

    pub(super) fn load(&mut self, state: &State, lvalue: &Lvalue) -> Value {
        let leaves = layout::leaves(self.program, &lvalue.ty);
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

    /// Stores a value, and holds nobody to account for it.
    pub(super) fn put(&mut self, lvalue: &Lvalue, value: &[Term]) {
        for (position, (leaf, &value)) in
            layout::leaves(self.program, &lvalue.ty).iter().zip(value).enumerate()
        {
            let is_scalar_variable = leaf.dimensions.is_empty()
                && matches!(&lvalue.at, Address::Variable { indices, .. } if indices.is_empty());
            let value = if is_scalar_variable { value } else { self.typed_off_path(value, leaf) };
            let (chunk, indices, value) = match &lvalue.at {
                Address::Variable { object, leaf: first, indices } => {
                    (Chunk::Variable(*object, first + position), indices.clone(), value)
                }
                Address::Memory { block, offset } if leaf.dimensions.is_empty() => {
                    (Chunk::heap(leaf), vec![*block, self.cell_offset(*offset, leaf, &[])], value)
                }
                Address::Memory { block, offset } => {
                    (Chunk::heap(leaf), vec![*block], self.row_with(*block, *offset, leaf, value))
                }
                Address::Nowhere(_) => return,
            };
            let written = if indices.is_empty() {
                value
            } else {
                let old = self.current(&chunk);
                self.terms.write(old, &indices, value)
            };
            self.flow.state.set(chunk, written);
        }
    }

    /// Facts are applied to every array in a formula, on whichever path it was made. So a cell may
    /// not leave its type where a branch has kept the operation from overflowing.
    fn typed_off_path(&mut self, value: Term, leaf: &Leaf) -> Term {
        let range = layout::scalar_range(&leaf.scalar);
        if !self.could_mislead_facts(value, range) {
            return value;
        }
        let indices = self.terms.indices(leaf.dimensions.len());
        let cell = self.terms.read(value, &indices);
        let on_path =
            if self.setting.rte { self.terms.inside(cell, range) } else { self.flow.reached() };
        let cell = self.terms.ite(on_path, cell, Term::ZERO);
        self.terms.lambda(&indices, cell)
    }

    /// Facts speak of arrays whose cells lie in the range of their type.
    pub(super) fn could_mislead_facts(&self, value: Term, range: Interval) -> bool {
        let fits = |(low, high)| self.terms.interval(value).within(low, high);
        !self.program.facts.is_empty() && !range.low.zip(range.high).is_none_or(fits)
    }

    /// The cells of a block once an array has been stored in it.
    fn row_with(&mut self, block: Term, offset: Term, leaf: &Leaf, array: Term) -> Term {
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
        let (inside, heap) = (self.terms.all(inside), self.current(&Chunk::heap(leaf)));
        let (new, old) = (self.terms.read(array, &indices), self.terms.read(heap, &[block, cell]));
        let content = self.terms.ite(inside, new, old);
        self.terms.lambda(&[cell], content)
    }

    pub(super) fn within_length(&mut self, index: Term, length: Option<u64>) -> Term {
        self.terms.inside(
            index,
            Interval { low: Some(0), high: length.map(|length| i128::from(length) - 1) },
        )
    }

    /// Any value of a type.
    pub(super) fn fresh(&mut self, name: &str, ty: &Type) -> Value {
        let leaves = layout::leaves(self.program, ty);
        leaves
            .iter()
            .map(|leaf| self.terms.variable(name, leaf.sort(), layout::scalar_range(&leaf.scalar)))
            .collect()
    }

    pub(super) fn zero(&mut self, ty: &Type) -> Value {
        let zero = |leaf: &Leaf| {
            let indices = self.terms.indices(leaf.dimensions.len());
            self.terms.lambda(&indices, Term::ZERO)
        };
        layout::leaves(self.program, ty).iter().map(zero).collect()
    }

    pub(super) fn choose(&mut self, condition: Term, a: &[Term], b: &[Term]) -> Value {
        a.iter().zip(b).map(|(&a, &b)| self.terms.ite(condition, a, b)).collect()
    }

    pub(super) fn equal(&mut self, a: &[Term], b: &[Term], ty: &Type) -> Term {
        let mut parts = Vec::new();
        for (leaf, (&a, &b)) in layout::leaves(self.program, ty).iter().zip(a.iter().zip(b)) {
            let indices = self.terms.indices(leaf.dimensions.len());
            let inside = self.within_lengths(&indices, leaf);
            let (a, b) = (self.terms.read(a, &indices), self.terms.read(b, &indices));
            let same = self.terms.eq(a, b);
            let same = self.terms.implies(inside, same);
            parts.push(self.terms.forall(&indices, same));
        }
        self.terms.all(parts)
    }

    pub(super) fn within_lengths(&mut self, indices: &[Term], leaf: &Leaf) -> Term {
        let each: Vec<Term> = indices
            .iter()
            .zip(&leaf.dimensions)
            .map(|(&i, size)| self.within_length(i, size.1))
            .collect();
        self.terms.all(each)
    }
}
