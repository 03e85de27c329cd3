//! Sets of cells, as `assigns` clauses and writes name them.

use faultline_logic::{Interval, Sort, Term};

use super::memory::{Chunk, State};
use super::places::{Address, Lvalue};
use super::{Generator, layout};

/// The cells of a chunk at `indices`, for all values of `binders` that meet the guard.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Region {
    pub chunk: Chunk,
    pub indices: Vec<Term>,
    pub binders: Vec<Term>,
    pub guard: Term,
    /// What the user calls it.
    pub name: String,
}

/// New variables for forgotten cells, one for each region in turn.
pub(super) type Forgotten = Vec<(String, Term)>;

impl Generator<'_> {
    /// The regions of an object, or with binders of a set of objects.
    pub(super) fn regions(
        &mut self,
        lvalue: &Lvalue,
        binders: &[Term],
        guard: Term,
        name: &str,
    ) -> Vec<Region> {
        let mut regions = Vec::new();
        for (position, leaf) in layout::leaves(self.program, &lvalue.ty).iter().enumerate() {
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
    pub(super) fn admits(&mut self, allowed: &[Region], region: &Region) -> Term {
        let same_chunk = allowed.iter().filter(|allowed| allowed.chunk == region.chunk);
        let cases: Vec<Term> =
            same_chunk.map(|allowed| self.holds(allowed, &region.indices)).collect();
        self.terms.any(cases)
    }

    /// `claim` holds of every cell of the region.
    pub(super) fn throughout(&mut self, region: &Region, claim: Term) -> Term {
        let each = self.terms.implies(region.guard, claim);
        self.terms.forall(&region.binders, each)
    }

    /// Gives the cells of the regions new values. It takes the variables that `forgotten` already
    /// has, and adds those that it lacks.
    pub(super) fn havoc(
        &mut self,
        state: &mut State,
        regions: &[Region],
        forgotten: &mut Forgotten,
    ) {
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
                forgotten.push((region.name.clone(), self.forget(&region.name, sort, range, old)));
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
    }

    fn forget(&mut self, name: &str, sort: Sort, range: Interval, old: Term) -> Term {
        // A hole can put any integer into a signed variable. To take it as in range afterwards
        // would be a contradiction, by which the hole could prove anything.
        let fitted = if sort == Sort::Int
            && self.terms.sort(old) == Sort::Int
            && self.is_unbounded_for_holes(range)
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
        if fitted != Term::TRUE {
            let fits = self.terms.inside(new, range);
            let still = self.terms.implies(fitted, fits);
            self.assume(still);
        }
        if self.holes.unset.contains(&old) {
            self.holes.unset.insert(new);
        }
        new
    }
}
