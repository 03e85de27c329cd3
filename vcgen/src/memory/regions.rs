//! Sets of cells, as `assigns` clauses and writes name them.

use std::collections::BTreeSet;

use faultline_ir::{Object, Type};
use faultline_logic::{Interval, Sort, Term};

use super::{Address, BYTES, Chunk, Holder, Lvalue, Memory, State};
use crate::leaves::{self, Leaf, Member, Part};

/// An object with more leaves is one run of cells in each heap, so that its frame stays small.
const MOST_LEAVES: usize = 24;

/// The cells of a chunk at `indices`, for all values of `binders` that meet the guard.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Region {
    pub chunk: Chunk,
    pub indices: Vec<Term>,
    pub binders: Vec<Term>,
    pub guard: Term,
    /// The field that all the cells belong to.
    pub member: Option<Member>,
    /// What the user calls it.
    pub name: String,
}

/// New variables for forgotten cells, one for each region in turn.
pub(crate) type Forgotten = Vec<(String, Term)>;

impl Memory<'_> {
    /// The regions of an object, or with binders of a set of objects. They may hold padding.
    pub fn regions(
        &mut self,
        lvalue: &Lvalue,
        binders: &[Term],
        guard: Term,
        name: &str,
    ) -> Vec<Region> {
        match lvalue.at {
            Address::Memory { block, offset, .. }
                if binders.is_empty()
                    && leaves::count(self.program, &lvalue.ty) > MOST_LEAVES
                    && !matches!(lvalue.ty, Type::Array(_, None)) =>
            {
                let end = self.terms.offset(offset, leaves::size(self.program, &lvalue.ty));
                self.run_regions(&lvalue.ty, [block, offset, end], guard, name)
            }
            _ => self.exact_regions(lvalue, binders, guard, name),
        }
    }

    /// The cells within some bytes of a block, which hold objects of a type.
    pub fn run_regions(
        &mut self,
        ty: &Type,
        [block, start, end]: [Term; 3],
        guard: Term,
        name: &str,
    ) -> Vec<Region> {
        let mut regions = Vec::new();
        for heap in self.heaps_of(ty) {
            let (step, region) = (self.step(&heap), self.region_under(heap, &[block], name));
            let [start, end] = [start, end].map(|it| self.divided(it, step));
            let last = self.terms.offset(end, -1);
            let inside = self.terms.between(Some(start), region.binders[0], Some(last));
            regions.push(Region { guard: self.terms.and(guard, inside), ..region });
        }
        regions
    }

    pub fn exact_regions(
        &mut self,
        lvalue: &Lvalue,
        binders: &[Term],
        guard: Term,
        name: &str,
    ) -> Vec<Region> {
        if let Address::InUnion(whole, offset) = &lvalue.at {
            let size = self
                .leaves_of(lvalue)
                .first()
                .filter(|_| lvalue.bits.is_some())
                .map(|it| it.width(self.program));
            let last = self
                .terms
                .offset(*offset, size.unwrap_or(leaves::size(self.program, &lvalue.ty)) - 1);
            let mut regions = self.exact_regions(whole, binders, guard, name);
            for region in &mut regions {
                let inside = self.terms.between(
                    Some(*offset),
                    region.indices[region.indices.len() - 1],
                    Some(last),
                );
                region.guard = self.terms.and(region.guard, inside);
            }
            return regions;
        }
        let mut regions = Vec::new();
        for (position, leaf) in self.leaves_of(lvalue).into_iter().enumerate() {
            let parts = match &lvalue.at {
                Address::Variable { object, leaf: first, .. } => {
                    vec![(Chunk::Variable(*object, first + position), leaf)]
                }
                Address::Memory { .. } => self.cells_of(leaf),
                _ => Vec::new(),
            };
            for (chunk, leaf) in parts {
                let inner: Vec<Term> =
                    (0..leaf.dimensions.len()).map(|depth| self.dimension_binder(depth)).collect();
                let (indices, member) = match &lvalue.at {
                    Address::Memory { block, offset, .. } => {
                        let (offset, step) =
                            (self.offset_of(*offset, &leaf, &inner), self.step(&chunk));
                        (vec![*block, self.divided(offset, step)], leaf.member)
                    }
                    Address::Variable { indices, .. } => ([&indices[..], &inner].concat(), None),
                    _ => continue,
                };
                let inside = self.within_lengths(&inner, &leaf);
                let (binders, guard) = ([binders, &inner].concat(), self.terms.and(guard, inside));
                regions.push(Region { chunk, indices, binders, guard, member, name: name.into() });
            }
        }
        regions
    }

    /// Each heap that a leaf lies in, and the leaf as an array of that heap's cells.
    fn cells_of(&mut self, mut leaf: Leaf) -> Vec<(Chunk, Leaf)> {
        let mut heaps = BTreeSet::new();
        self.add_heaps(&leaf, &mut heaps);
        let bytes = match leaf.part {
            Part::Byte => {
                leaf.member = None;
                leaf.dimensions.pop();
                leaves::size(self.program, &leaf.scalar)
            }
            _ if heaps.contains(&BYTES) => leaf.width(self.program),
            _ => return heaps.into_iter().map(|heap| (heap, leaf.clone())).collect(),
        };
        // Neighbours without a gap are one run.
        let count = leaf.dimensions.pop_if(|last| last.0 == bytes).map_or(Some(1), |last| last.1);
        let cells = |heap: Chunk| {
            let (step, mut leaf) = (self.step(&heap), leaf.clone());
            leaf.dimensions
                .push((step, count.map(|count| count.saturating_mul((bytes / step) as u64))));
            (heap, leaf)
        };
        heaps.into_iter().map(cells).collect()
    }

    fn dimension_binder(&mut self, depth: usize) -> Term {
        let missing = (depth + 1).saturating_sub(self.chunks.dimensions.len());
        self.chunks.dimensions.extend(self.terms.indices(missing));
        self.chunks.dimensions[depth]
    }

    pub fn variable_regions(&mut self, object: Object, name: &str) -> Vec<Region> {
        let ty = &self.program[object.variable].ty;
        if let Address::Memory { block, .. } = self.variable(object).at {
            return self
                .heaps_of(ty)
                .into_iter()
                .map(|heap| self.region_under(heap, &[block], name))
                .collect();
        }
        (0..leaves::count(self.program, ty))
            .map(|leaf| self.region_under(Chunk::Variable(object, leaf), &[], name))
            .collect()
    }

    /// All objects of a type in one block, or in any. `void` and an incomplete type stand for all.
    pub fn block_regions(&mut self, ty: &Type, block: Option<Term>, name: &str) -> Vec<Region> {
        self.chunks.usage.in_blocks.extend(ty.scalars(&self.program.structs).cloned());
        let heaps = Some(self.heaps_of(ty))
            .filter(|it| !it.is_empty())
            .unwrap_or_else(|| self.every_heap());
        heaps.into_iter().map(|heap| self.region_under(heap, block.as_slice(), name)).collect()
    }

    /// The first indices of a region, which do not depend on its binders.
    pub(super) fn fixed_indices<'r>(&self, region: &'r Region) -> &'r [Term] {
        let varies =
            |index: &Term| region.binders.iter().any(|&binder| self.terms.mentions(*index, binder));
        &region.indices[..region.indices.iter().take_while(|index| !varies(index)).count()]
    }

    /// All of a chunk that lies under the given first indices.
    pub(super) fn region_under(&mut self, chunk: Chunk, first: &[Term], name: &str) -> Region {
        let binders: Vec<Term> = (first.len()..self.describe(&chunk).1.depth())
            .map(|depth| self.dimension_binder(depth))
            .collect();
        Region {
            chunk,
            indices: [first, &binders].concat(),
            binders,
            guard: Term::TRUE,
            member: None,
            name: name.into(),
        }
    }

    /// Whether a region holds the cell of its chunk at these indices.
    pub(super) fn holds(&mut self, region: &Region, indices: &[Term]) -> Term {
        // The indices may mention the very binders of the region.
        let renaming: Vec<(Term, Term)> =
            region.binders.iter().map(|&binder| (binder, self.terms.twin(binder))).collect();
        let own =
            self.terms.substitute_all(&[&region.indices[..], &[region.guard]].concat(), &renaming);
        let mut parts: Vec<Term> =
            own.iter().zip(indices).map(|(&own, &index)| self.terms.eq(own, index)).collect();
        parts.push(own[indices.len()]);
        let (body, binders) =
            (self.terms.all(parts), renaming.iter().map(|pair| pair.1).collect::<Vec<_>>());
        self.terms.exists(&binders, body)
    }

    /// Whether one of the allowed regions holds the cell that a region's indices name.
    pub fn admits(&mut self, allowed: &[Region], region: &Region) -> Term {
        let same_chunk = allowed.iter().filter(|allowed| allowed.chunk == region.chunk);
        let cases: Vec<Term> =
            same_chunk.map(|allowed| self.holds(allowed, &region.indices)).collect();
        self.terms.any(cases)
    }

    /// Gives the cells of the regions new values. It takes the variables that `forgotten` already
    /// has, and adds those that it lacks. Returns what may be assumed of them.
    pub fn havoc(
        &mut self,
        state: &mut State,
        regions: &[Region],
        forgotten: &mut Forgotten,
    ) -> Term {
        let mut in_range = Vec::new();
        for (position, region) in regions.iter().enumerate() {
            let old = self.chunk(state, &region.chunk);
            let outer = self.fixed_indices(region);
            let sort = Sort::nested(region.indices.len() - outer.len());
            if let Chunk::Variable(object, _) = region.chunk {
                state.set_limits(Holder::Variable(object), None);
            }
            if let [block, ..] = *outer {
                self.note_access(&region.chunk, block, region.member.is_none(), true);
            }
            if forgotten.get(position).is_none_or(|known| self.terms.sort(known.1) != sort) {
                let range = if self.holds_blocks(&region.chunk) {
                    self.existing_blocks()
                } else {
                    self.describe(&region.chunk).2
                };
                forgotten.truncate(position);
                let (new, fits) = self.forget(&region.name, sort, range, old);
                forgotten.push((region.name.clone(), new));
                in_range.push(fits);
            }
            let inner = self.terms.indices(sort.depth());
            let cell = [outer, &inner].concat();
            let (inside, new) =
                (self.holds(region, &cell), self.terms.read(forgotten[position].1, &inner));
            self.update(state, &region.chunk, region.member, |memory, old| {
                let content = if inside == Term::TRUE {
                    forgotten[position].1
                } else {
                    let kept = memory.terms.read(old, &cell);
                    let content = memory.terms.ite(inside, new, kept);
                    memory.terms.lambda(&inner, content)
                };
                memory.terms.write(old, outer, content)
            });
        }
        self.terms.all(in_range)
    }

    fn forget(&mut self, name: &str, sort: Sort, range: Interval, old: Term) -> (Term, Term) {
        // A hole can put any integer into a signed variable. To take it as in range afterwards
        // would be a contradiction, by which the hole could prove anything.
        let fitted = if sort == Sort::Int
            && self.terms.sort(old) == Sort::Int
            && self.chunks.is_unbounded_for_holes(range)
        {
            self.terms.inside(old, range)
        } else {
            Term::TRUE
        };
        let new = self.terms.variable(
            name,
            sort,
            if fitted == Term::TRUE { range } else { Interval::ALL },
        );
        if self.chunks.unset.contains(&old) {
            self.chunks.unset.insert(new);
        }
        if fitted == Term::TRUE {
            return (new, Term::TRUE);
        }
        let fits = self.terms.inside(new, range);
        (new, self.terms.implies(fitted, fits))
    }
}
