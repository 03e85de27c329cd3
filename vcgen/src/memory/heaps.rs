//! Which heap holds a scalar, and in what steps pointers and heaps count.
//!
//! The offset of a pointer counts in units of its target's alignment, and so does the index of a
//! heap. `p[i]` is then the cell `offset + i`, which a solver can match against a quantifier.

use std::collections::{BTreeMap, BTreeSet};

use faultline_ir::{Overlaps, Program, StructId, Type};
use faultline_logic::Term;

use super::{Chunk, Memory, State};
use crate::leaves::{self, Leaf, Member, Part};

/// The heap of all types that are kept as bytes.
pub(crate) const BYTES: Chunk = Chunk::Heap(Type::Void, Part::Byte);

/// What a function has done with memory.
#[derive(Clone, Default)]
pub(crate) struct Usage {
    scalars: BTreeSet<Type>,
    /// The members of unions in memory that were named.
    members: BTreeMap<StructId, BTreeSet<usize>>,
    /// What a frame has covered in a whole block, which may be a member of any union.
    pub(super) in_blocks: BTreeSet<Type>,
    /// Outside the function's own locals: each scalar type, and whether it was reached by a plain
    /// pointer, and whether it was written.
    pub shared: BTreeMap<Type, (bool, bool)>,
    units: BTreeMap<StructId, i128>,
}

impl Usage {
    /// The scalar types of which two may lie in the same bytes.
    pub(super) fn punned(&self, program: &Program, overlaps: &Overlaps) -> BTreeSet<Type> {
        let cast = overlaps
            .pairs
            .iter()
            .filter(|(a, b)| self.scalars.contains(a) && self.scalars.contains(b));
        let mut found: BTreeSet<Type> = cast.flat_map(|(a, b)| [a.clone(), b.clone()]).collect();
        for (&id, named) in &self.members {
            let is_touched = |index: &usize| {
                named.contains(index)
                    || program[id].fields[*index]
                        .ty
                        .scalars(&program.structs)
                        .any(|it| self.in_blocks.contains(it))
            };
            let touched: Vec<usize> = (0..program[id].fields.len()).filter(is_touched).collect();
            let leaves: Vec<(usize, Leaf)> = touched
                .iter()
                .flat_map(|&at| {
                    leaves::of_field(program, (id, at)).into_iter().map(move |leaf| (at, leaf))
                })
                .collect();
            let end = |leaf: &Leaf| {
                leaf.dimensions
                    .first()
                    .map_or(leaf.width(program), |it| it.0 * it.1.map_or(1, i128::from))
                    + leaf.start
            };
            for ((own, a), (other, b)) in
                leaves.iter().flat_map(|a| leaves.iter().map(move |b| (a, b)))
            {
                let is_alike = a.scalar == b.scalar
                    && (a.part == b.part && a.part != Part::Byte
                        || matches!(a.scalar, Type::Pointer(_)));
                if own != other && !is_alike && a.start < end(b) && b.start < end(a) {
                    found.extend(a.scalar.scalars(&program.structs).cloned());
                }
            }
        }
        found
    }
}

impl Memory<'_> {
    pub fn keep_as_bytes(&mut self, ty: &Type) {
        self.chunks.found.bytewise.extend(ty.scalars(&self.program.structs).cloned());
    }

    pub(super) fn name_member(&mut self, (id, index): Member) {
        self.chunks.usage.members.entry(id).or_default().insert(index);
    }

    pub fn heap(&mut self, leaf: &Leaf) -> Chunk {
        if !self.chunks.usage.scalars.contains(&leaf.scalar) {
            self.chunks.usage.scalars.insert(leaf.scalar.clone());
        }
        if leaf.part == Part::Byte || self.chunks.known.bytewise.contains(&leaf.scalar) {
            BYTES
        } else {
            Chunk::Heap(leaf.scalar.clone(), leaf.part)
        }
    }

    /// All heaps that hold some part of such an object, whichever member of a union is in use.
    pub fn heaps_of(&mut self, ty: &Type) -> BTreeSet<Chunk> {
        let mut found = BTreeSet::new();
        for leaf in leaves::leaves(self.program, ty) {
            self.add_heaps(&leaf, &mut found);
        }
        found
    }

    pub(super) fn add_heaps(&mut self, leaf: &Leaf, found: &mut BTreeSet<Chunk>) {
        found.insert(self.heap(leaf));
        if let (Part::Byte, &Type::Struct(id)) = (leaf.part, &leaf.scalar) {
            for index in 0..self.program[id].fields.len() {
                leaves::of_field(self.program, (id, index))
                    .iter()
                    .for_each(|inner| self.add_heaps(inner, found));
            }
        }
    }

    /// All that are in use.
    pub fn every_heap(&mut self) -> BTreeSet<Chunk> {
        let all = self.chunks.found.heaps.get_or_insert_default();
        all.iter().cloned().chain([BYTES]).collect()
    }

    /// The bytes of one cell.
    pub fn step(&self, heap: &Chunk) -> i128 {
        match heap {
            Chunk::Heap(ty, Part::Whole | Part::Offset) => leaves::align(self.program, ty),
            _ => 1,
        }
    }

    /// The bytes that the offset of a pointer to this type counts in.
    pub fn unit(&mut self, ty: &Type) -> i128 {
        let (program, ty) = (self.program, ty.innermost());
        let Type::Struct(id) = *ty else {
            return if self.chunks.known.bytewise.contains(ty) {
                1
            } else {
                leaves::align(program, ty)
            };
        };
        if let Some(&unit) = self.chunks.usage.units.get(&id) {
            return unit;
        }
        let natural = |ty: &Type| {
            ty.scalars(&program.structs).map(|it| leaves::align(program, it)).max().unwrap_or(1)
        };
        let is_packed = |part: &&Type| {
            matches!(part, Type::Struct(id) if program[*id].layout.is_some_and(|layout| {
                let mut whole = program[*id].fields.iter().filter(|it| it.bits.is_none());
                i128::from(layout.align) < natural(part) || whole.any(|it| i128::from(it.offset) % natural(&it.ty) != 0)
            }))
        };
        if ty.parts(&program.structs).iter().any(is_packed) {
            self.keep_as_bytes(ty);
        }
        let unit = ty.scalars(&program.structs).map(|it| self.unit(it)).max().unwrap_or(1);
        self.chunks.usage.units.insert(id, unit);
        unit
    }

    /// In units of `by` bytes. The caller knows it to be a multiple.
    pub(super) fn divided(&mut self, bytes: Term, by: i128) -> Term {
        let by = self.terms.int(by);
        self.terms.div(bytes, by)
    }

    /// The field, if it can have a view of the heap. One that a plain pointer is made to cannot, nor
    /// can any where a logic function is given the whole heap.
    pub(super) fn viewer(&self, heap: &Chunk, member: Option<Member>) -> Option<Member> {
        let known = &self.chunks.known;
        member.filter(|member| {
            *heap != BYTES
                && !self.chunks.overlaps.overlaid.contains(&member.0)
                && !known.exposed.contains(member)
                && !known.reads.values().flatten().any(|read| read.1 == *heap)
        })
    }

    pub(super) fn view(&mut self, state: &State, heap: &Chunk, member: Option<Member>) -> Term {
        match (heap, self.viewer(heap, member)) {
            (Chunk::Heap(ty, part), Some(member)) => {
                self.chunk(state, &Chunk::View(ty.clone(), *part, Some(member)))
            }
            _ => self.chunk(state, heap),
        }
    }

    /// Changes a chunk, and those of its views that see a write to this field.
    pub fn update(
        &mut self,
        state: &mut State,
        chunk: &Chunk,
        member: Option<Member>,
        mut change: impl FnMut(&mut Self, Term) -> Term,
    ) {
        let mut seeing = vec![chunk.clone()];
        if let Chunk::Heap(ty, part) = chunk {
            let view = |member| Chunk::View(ty.clone(), *part, member);
            match self.viewer(chunk, member) {
                Some(member) => {
                    state.set(view(None), self.chunk(state, &view(None)));
                    seeing.push(view(Some(member)));
                }
                None => {
                    let later = state.written.range(view(None)..).map(|entry| entry.0);
                    seeing.extend(
                        later
                            .take_while(
                                |it| matches!(it, Chunk::View(a, b, _) if (a, b) == (ty, part)),
                            )
                            .cloned(),
                    );
                }
            }
        }
        let olds: Vec<Term> = seeing.iter().map(|it| self.chunk(state, it)).collect();
        let mut changed = BTreeMap::new();
        for (chunk, old) in seeing.into_iter().zip(olds) {
            state.set(chunk, *changed.entry(old).or_insert_with(|| change(self, old)));
        }
    }

    /// Notes an access, for the assumption that objects of different types are apart.
    pub(super) fn note_access(&mut self, heap: &Chunk, block: Term, is_plain: bool, writes: bool) {
        if let (Chunk::Heap(ty, Part::Whole), false) =
            (heap, self.terms.interval(block).at_most(-1))
        {
            let noted = self.chunks.usage.shared.entry(ty.clone()).or_default();
            *noted = (noted.0 || is_plain && self.terms.as_int(block).is_none(), noted.1 || writes);
        }
    }
}
