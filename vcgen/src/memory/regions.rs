//! Sets of cells, as `assigns` clauses and writes name them.

use faultline_ir::{Object, Type};
use faultline_logic::{Interval, Sort, Term};

use super::{Address, Chunk, Lvalue, Memory, State};
use crate::leaves;

/// The cells of a chunk at `indices`, for all values of `binders` that meet the guard.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Region {
    pub chunk: Chunk,
    pub indices: Vec<Term>,
    pub binders: Vec<Term>,
    pub guard: Term,
    /// What the user calls it.
    pub name: String,
}

/// New variables for forgotten cells, one for each region in turn.
pub(crate) type Forgotten = Vec<(String, Term)>;

impl Memory<'_> {
    /// The regions of an object, or with binders of a set of objects.
    pub fn regions(
        &mut self,
        lvalue: &Lvalue,
        binders: &[Term],
        guard: Term,
        name: &str,
    ) -> Vec<Region> {
        let mut regions = Vec::new();
        for (position, leaf) in leaves::leaves(self.program, &lvalue.ty).iter().enumerate() {
            let inner: Vec<Term> =
                (0..leaf.dimensions.len()).map(|depth| self.dimension_binder(depth)).collect();
            let (chunk, indices) = match &lvalue.at {
                Address::Variable { object, leaf: first, indices } => {
                    (Chunk::Variable(*object, first + position), [&indices[..], &inner].concat())
                }
                Address::Memory { block, offset } => {
                    (Chunk::heap(leaf), vec![*block, self.cell_offset(*offset, leaf, &inner)])
                }
                Address::Nowhere(_) => continue,
            };
            let inside = self.within_lengths(&inner, leaf);
            let guard = self.terms.and(guard, inside);
            regions.push(Region {
                chunk,
                indices,
                binders: [binders, &inner].concat(),
                guard,
                name: name.into(),
            });
        }
        regions
    }

    fn dimension_binder(&mut self, depth: usize) -> Term {
        let missing = (depth + 1).saturating_sub(self.chunks.dimensions.len());
        self.chunks.dimensions.extend(self.terms.indices(missing));
        self.chunks.dimensions[depth]
    }

    pub fn variable_regions(&mut self, object: Object, name: &str) -> Vec<Region> {
        let ty = &self.program[object.variable].ty;
        if self.chunks.is_in_memory(object.variable) {
            let block = self.block(object);
            return self.block_regions(ty, Some(block), name);
        }
        let leaves = 0..leaves::leaves(self.program, ty).len();
        leaves.map(|leaf| self.region_under(Chunk::Variable(object, leaf), &[], name)).collect()
    }

    /// All objects of a type in one block, or in any.
    pub fn block_regions(&mut self, ty: &Type, block: Option<Term>, name: &str) -> Vec<Region> {
        let mut heaps: Vec<Chunk> =
            leaves::leaves(self.program, ty).iter().map(Chunk::heap).collect();
        // What lies behind a `void *` or an incomplete type can be written too.
        if heaps.is_empty() {
            heaps.push(Chunk::Heap(Type::Void, false));
        }
        heaps.sort();
        heaps.dedup();
        heaps.into_iter().map(|heap| self.region_under(heap, block.as_slice(), name)).collect()
    }

    /// All that pointers can reach.
    pub fn all_regions(&mut self, name: &str) -> Vec<Region> {
        let heaps = self.chunks.found.heaps.get_or_insert_default().clone();
        heaps.into_iter().map(|heap| self.region_under(heap, &[], name)).collect()
    }

    /// All of a chunk that lies under the given first indices.
    fn region_under(&mut self, chunk: Chunk, first: &[Term], name: &str) -> Region {
        let binders: Vec<Term> = (first.len()..self.describe(&chunk).1.depth())
            .map(|depth| self.dimension_binder(depth))
            .collect();
        Region {
            chunk,
            indices: [first, &binders].concat(),
            binders,
            guard: Term::TRUE,
            name: name.into(),
        }
    }

    /// Whether a region holds the cell of its chunk at these indices.
    fn holds(&mut self, region: &Region, indices: &[Term]) -> Term {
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
            let varies = |index: &Term| {
                region.binders.iter().any(|&binder| self.terms.mentions(*index, binder))
            };
            let fixed = region.indices.iter().take_while(|index| !varies(index)).count();
            let (outer, sort) =
                (&region.indices[..fixed], Sort::nested(region.indices.len() - fixed));
            if forgotten.get(position).is_none_or(|known| self.terms.sort(known.1) != sort) {
                let range = self.describe(&region.chunk).2;
                forgotten.truncate(position);
                let (new, fits) = self.forget(&region.name, sort, range, old);
                forgotten.push((region.name.clone(), new));
                in_range.push(fits);
            }
            let inner = self.terms.indices(sort.depth());
            let cell = [outer, &inner].concat();
            let (inside, new) =
                (self.holds(region, &cell), self.terms.read(forgotten[position].1, &inner));
            let content = if inside == Term::TRUE {
                forgotten[position].1
            } else {
                let kept = self.terms.read(old, &cell);
                let content = self.terms.ite(inside, new, kept);
                self.terms.lambda(&inner, content)
            };
            state.set(region.chunk.clone(), self.terms.write(old, outer, content));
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
