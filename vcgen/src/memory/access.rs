//! Reading and writing objects.

use faultline_ir::Type;
use faultline_logic::{Interval, Term};

use super::{Address, BYTES, Chunk, Lvalue, Memory, State};
use crate::leaves::{self, Leaf, Part};
use crate::{Value, integers};

/// Cells under some first indices of an array, each of which stands for `step` bytes.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub array: Term,
    pub outer: &'a [Term],
    pub step: i128,
    pub holds_bytes: bool,
}

impl Row<'_> {
    pub fn of_union(array: Term) -> Row<'static> {
        Row { array, outer: &[], step: 1, holds_bytes: true }
    }
}

impl Memory<'_> {
    pub fn load(&mut self, state: &State, lvalue: &Lvalue) -> Value {
        let leaves = self.leaves_of(lvalue);
        let load_leaf = |(position, leaf): (usize, &Leaf)| match &lvalue.at {
            Address::Variable { object, leaf: first, indices } => {
                let chunk = self.chunk(state, &Chunk::Variable(*object, first + position));
                self.terms.read(chunk, indices)
            }
            Address::Memory { block, offset, .. } => {
                let heap = self.accessed_heap(leaf, *block, false);
                let (array, step) = (self.view(state, &heap, leaf.member), self.step(&heap));
                self.read_leaf(
                    Row { array, outer: &[*block], step, holds_bytes: heap == BYTES },
                    *offset,
                    leaf,
                )
            }
            Address::InUnion(whole, offset) => {
                let bytes = self.load(state, whole)[0];
                self.read_leaf(Row::of_union(bytes), *offset, leaf)
            }
            Address::Nowhere(value) => value[position],
        };
        leaves.iter().enumerate().map(load_leaf).collect()
    }

    fn accessed_heap(&mut self, leaf: &Leaf, block: Term, writes: bool) -> Chunk {
        if leaf.part == Part::Byte {
            self.keep_as_bytes(&leaf.scalar);
        }
        let heap = self.heap(leaf);
        self.note_access(&heap, block, leaf.member.is_none(), writes);
        heap
    }

    fn read_leaf(&mut self, row: Row<'_>, offset: Term, leaf: &Leaf) -> Term {
        let indices = self.terms.indices(leaf.dimensions.len());
        let offset = self.offset_of(offset, leaf, &indices);
        let cell =
            if row.holds_bytes { self.unpack(row, offset, leaf) } else { self.cell(row, offset) };
        self.terms.lambda(&indices, cell)
    }

    pub(super) fn cell(&mut self, row: Row<'_>, offset: Term) -> Term {
        let index = self.divided(offset, row.step);
        self.terms.read(row.array, &[row.outer, &[index]].concat())
    }

    /// `reached` are the branches that lead to the store.
    pub fn store(&mut self, state: &mut State, reached: Term, lvalue: &Lvalue, value: &[Term]) {
        if let Address::InUnion(whole, offset) = &lvalue.at {
            let bytes = self.load(state, whole)[0];
            let bytes = self.bytes_with(bytes, *offset, lvalue, value);
            return self.store(state, reached, whole, &[bytes]);
        }
        let (leaves, mut value) = (self.leaves_of(lvalue), self.narrowed(lvalue, value));
        for (position, leaf) in leaves.iter().enumerate() {
            let is_scalar_variable = leaf.dimensions.is_empty()
                && matches!(&lvalue.at, Address::Variable { indices, .. } if indices.is_empty());
            if !is_scalar_variable {
                value[position] = self.typed_off_path(value[position], leaf, reached);
            }
            match &lvalue.at {
                Address::Variable { object, leaf: first, indices } => {
                    let chunk = Chunk::Variable(*object, first + position);
                    let old = if indices.is_empty() {
                        value[position]
                    } else {
                        self.chunk(state, &chunk)
                    };
                    state.set(chunk, self.terms.write(old, indices, value[position]));
                }
                Address::Memory { block, offset, .. } => {
                    let heap = self.accessed_heap(leaf, *block, true);
                    let (step, holds_bytes) = (self.step(&heap), heap == BYTES);
                    self.update(state, &heap, leaf.member, |memory, array| {
                        memory.write_leaf(
                            Row { array, outer: &[*block], step, holds_bytes },
                            *offset,
                            leaf,
                            &value[position..],
                        )
                    });
                }
                Address::Nowhere(_) | Address::InUnion(..) => {}
            }
        }
    }

    /// What a bit-field keeps of a value.
    fn narrowed(&mut self, lvalue: &Lvalue, value: &[Term]) -> Value {
        match lvalue.bits.and_then(|_| Part::of(lvalue.bits).int(&lvalue.ty)) {
            Some(int) => vec![integers::truncate(self.terms, value[0], int)],
            None => value.to_vec(),
        }
    }

    /// The bytes of a union once an object in it has a new value.
    fn bytes_with(
        &mut self,
        mut bytes: Term,
        offset: Term,
        object: &Lvalue,
        value: &[Term],
    ) -> Term {
        for (position, leaf) in self.leaves_of(object).iter().enumerate() {
            bytes = self.write_leaf(Row::of_union(bytes), offset, leaf, &value[position..]);
        }
        bytes
    }

    /// A struct or union with a new value in one field.
    pub fn with_field(
        &mut self,
        ty: &Type,
        mut whole: Value,
        index: usize,
        value: &[Term],
    ) -> Value {
        let Type::Struct(id) = *ty else { unreachable!("only a struct has fields") };
        let field = self.field(Lvalue::new(ty, Address::Nowhere(whole.clone())), index);
        if self.program[id].is_union {
            return vec![self.bytes_with(whole[0], Term::ZERO, &field, value)];
        }
        whole[leaves::first_leaf(self.program, (id, index))..][..value.len()]
            .copy_from_slice(&self.narrowed(&field, value));
        whole
    }

    /// The array once a leaf has been stored. `values` start with the leaf's own.
    fn write_leaf(&mut self, row: Row<'_>, offset: Term, leaf: &Leaf, values: &[Term]) -> Term {
        let (start, values) =
            (self.offset_of(offset, leaf, &[]), &values[..1 + usize::from(leaf.is_block())]);
        if row.holds_bytes && leaf.part == Part::Offset {
            return row.array;
        }
        let first = self.divided(start, row.step);
        if leaf.dimensions.is_empty() {
            let cells =
                if row.holds_bytes { self.pack(row, start, leaf, values) } else { vec![values[0]] };
            return (0..).zip(cells).fold(row.array, |array, (distance, cell)| {
                let index = self.terms.offset(first, distance);
                self.terms.write(array, &[row.outer, &[index]].concat(), cell)
            });
        }
        let cell = self.terms.indices(1)[0];
        let (mut rest, mut indices, mut inside) =
            (self.terms.sub(cell, first), Vec::new(), Vec::new());
        for &(stride, length) in &leaf.dimensions {
            let stride = self.terms.int((stride / row.step).max(1));
            let index = self.terms.div(rest, stride);
            rest = self.terms.modulo(rest, stride);
            inside.push(self.within_length(index, length));
            indices.push(index);
        }
        let values: Value = values.iter().map(|&array| self.terms.read(array, &indices)).collect();
        let own = self.terms.sub(cell, rest);
        let cells =
            if row.holds_bytes { self.pack(row, own, leaf, &values) } else { vec![values[0]] };
        let (inside, mut content) =
            (self.terms.all(inside), self.terms.read(row.array, &[row.outer, &[cell]].concat()));
        for (distance, new) in (0..).zip(cells) {
            let distance = self.terms.int(distance);
            let is_here = self.terms.eq(rest, distance);
            let is_here = self.terms.and(inside, is_here);
            content = self.terms.ite(is_here, new, content);
        }
        let cells = self.terms.lambda(&[cell], content);
        self.terms.write(row.array, row.outer, cells)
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
        let offsets =
            [to[1], end, source[source.len() - 1]].map(|offset| self.in_bytes(offset, ty));
        for heap in self.heaps_of(ty) {
            let step = self.step(&heap);
            let [start, end, from] = offsets.map(|offset| self.divided(offset, step));
            let (cell, last) = (self.terms.indices(1)[0], self.terms.offset(end, -1));
            let new = if let [block, _] = *source {
                let (distance, array) = (self.terms.sub(cell, start), self.chunk(state, &heap));
                let from = self.terms.add(from, distance);
                self.terms.read(array, &[block, from])
            } else {
                let Chunk::Heap(scalar, part) = &heap else { unreachable!("a heap") };
                part.int(scalar)
                    .map_or(source[0], |int| integers::truncate(self.terms, source[0], int))
            };
            let inside = self.terms.between(Some(start), cell, Some(last));
            self.update(state, &heap, None, |memory, array| {
                let old = memory.terms.read(array, &[to[0], cell]);
                let content = memory.terms.ite(inside, new, old);
                let row = memory.terms.lambda(&[cell], content);
                memory.terms.write(array, &[to[0]], row)
            });
        }
    }

    /// Facts are applied to every array in a formula, on whichever path it was made. So a cell may
    /// not leave its type where a branch has kept the operation from overflowing.
    fn typed_off_path(&mut self, value: Term, leaf: &Leaf, reached: Term) -> Term {
        if !self.could_mislead_facts(value, leaf.range()) {
            return value;
        }
        let indices = self.terms.indices(leaf.dimensions.len());
        let cell = self.terms.read(value, &indices);
        let on_path = if self.chunks.overflow_checked {
            self.terms.inside(cell, leaf.range())
        } else {
            reached
        };
        let cell = self.terms.ite(on_path, cell, Term::ZERO);
        self.terms.lambda(&indices, cell)
    }

    /// Facts speak of arrays whose cells lie in the range of their type.
    pub fn could_mislead_facts(&self, value: Term, range: Interval) -> bool {
        let fits = |(low, high)| self.terms.interval(value).within(low, high);
        !self.program.facts.is_empty() && !range.low.zip(range.high).is_none_or(fits)
    }
}
