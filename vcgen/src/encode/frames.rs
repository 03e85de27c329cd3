//! Frames as regions of cells.

use std::rc::Rc;

use faultline_ir::{self as ir, Frame, Object, Objects, Place, PlaceKind, Supported, Type};
use faultline_logic::Term;

use super::{Content, Encoder, Scope};
use crate::memory::{Address, BYTES, Chunk, Region};

/// The value of a frame.
#[derive(Clone, Default)]
pub(crate) struct Cells {
    pub regions: Vec<Region>,
    /// It holds all locals too.
    pub locals: bool,
    /// And the variables from this one on among the allocations, as they are when it is used.
    pub allocated_since: Option<usize>,
    /// And the blocks from `malloc` that lie below this one.
    pub watermark: Option<Term>,
}

/// What the statements so far have done, on whichever path.
#[derive(Default)]
pub(crate) struct Log {
    /// Each with the branches that lead to it.
    pub writes: Vec<(Term, Region)>,
    pub allocations: Vec<Object>,
}

/// Only a jump can go around the statement that saves a frame or its state.
fn skipped<T>() -> Supported<T> {
    ir::unsupported("a jump into a statement with a contract", ir::Origin::NONE)
}

impl Encoder<'_> {
    pub fn frame(&mut self, frame: &Frame, scope: &Scope<'_>) -> Supported<Rc<Cells>> {
        let mut cells = Cells::default();
        match frame {
            Frame::Regions(regions) => {
                regions.iter().try_for_each(|region| self.add_region(&mut cells, region, scope))?;
                cells.regions.dedup();
            }
            Frame::Saved(temp) => {
                let Content::Frame(saved) =
                    scope.temp(*temp, ir::Origin::NONE).or_else(|_| skipped())?
                else {
                    unreachable!("no frame")
                };
                return Ok(saved.clone());
            }
            Frame::WrittenSince(temp) => {
                let first = scope.snapshot(*temp, ir::Origin::NONE).or_else(|_| skipped())?.writes;
                for (reached, region) in scope.log.iter().flat_map(|log| &log.writes[first..]) {
                    let guard = self.terms.and(*reached, region.guard);
                    cells.regions.push(Region { guard, ..region.clone() });
                }
            }
            Frame::Narrowed { frame, to, when } => {
                cells = Rc::unwrap_or_clone(self.frame(frame, scope)?);
                let (allowed, when) =
                    (self.frame(&Frame::Saved(*to), scope)?, self.scalar(when, scope)?);
                for region in &mut cells.regions {
                    let admitted = self.admits(&allowed, region);
                    let admitted = self.terms.implies(when, admitted);
                    region.guard = self.terms.and(region.guard, admitted);
                }
            }
        }
        Ok(Rc::new(cells))
    }

    fn add_region(
        &mut self,
        cells: &mut Cells,
        region: &ir::Region,
        scope: &Scope<'_>,
    ) -> Supported<()> {
        let name = &*region.name;
        let mut regions = match &region.objects {
            Objects::Place(place) => self.regions_of(place, name, scope)?,
            Objects::Variable(object) => {
                self.place(&Place::variable(self.program, *object), scope)?;
                self.memory().variable_regions(*object, name)
            }
            Objects::Block(ty, pointer) => {
                let block = pointer.as_ref().map(|it| self.scalar(it, scope)).transpose()?;
                self.memory().block_regions(ty, block, name)
            }
            Objects::Memory => self.memory().block_regions(&Type::Void, None, name),
            Objects::Locals => {
                cells.locals = true;
                Vec::new()
            }
            Objects::AllocatedSince(temp) => {
                let snapshot = scope.snapshot(*temp, ir::Origin::NONE).or_else(|_| skipped())?;
                cells.allocated_since = Some(snapshot.allocations);
                cells.watermark = self
                    .tables
                    .chunks
                    .known
                    .allocates
                    .then(|| self.memory().chunk(&snapshot.state, &Chunk::Watermark));
                Vec::new()
            }
        };
        if let Some(when) = &region.when {
            let when = self.scalar(when, scope)?;
            regions.iter_mut().for_each(|region| region.guard = self.terms.and(region.guard, when));
        }
        cells.regions.extend(regions);
        Ok(())
    }

    fn regions_of(
        &mut self,
        place: &Place,
        name: &str,
        scope: &Scope<'_>,
    ) -> Supported<Vec<Region>> {
        let (lvalue, ranges) = self.collecting_ranges(|encoder| encoder.place(place, scope))?;
        let is_bytewise = matches!(lvalue.at, Address::Memory { .. })
            && self.memory().heaps_of(&lvalue.ty).contains(&BYTES);
        let has_variable_size = self.times_lengths(Term::ONE, &place.ty, scope)? != Term::ONE;
        match &place.kind {
            PlaceKind::Variable(object) if has_variable_size => {
                return Ok(self.memory().variable_regions(*object, name));
            }
            _ if has_variable_size => {
                return ir::unsupported(
                    "a row of a variable-length array as a location",
                    place.origin,
                );
            }
            // A clause would allow for the neighbours in its bytes too. What a store writes has no name.
            _ if lvalue.bits.is_some()
                && !name.is_empty()
                && (is_bytewise || matches!(lvalue.at, Address::InUnion(..))) =>
            {
                return ir::unsupported(
                    "a bit-field as a location, in an object that is seen under another type too,",
                    place.origin,
                );
            }
            PlaceKind::Deref(pointers) if is_bytewise && !ranges.is_empty() => {
                if let [run] = &self.runs(pointers, scope)?[..]
                    && run.binders.is_empty()
                {
                    return Ok(self.memory().run_regions(&place.ty, run.run, run.guard, name));
                }
            }
            _ => {}
        }
        let (binders, guard) = self.range_guard(&ranges);
        Ok(self.memory().regions(&lvalue, &binders, guard, name))
    }

    pub(super) fn subset(
        &mut self,
        inner: &Frame,
        outer: &Frame,
        scope: &Scope<'_>,
    ) -> Supported<Term> {
        let (inner, mut outer) = (self.frame(inner, scope)?, self.frame(outer, scope)?);
        if let Some((first, log)) = outer.allocated_since.zip(scope.log) {
            for &object in &log.allocations[first..] {
                Rc::make_mut(&mut outer).regions.extend(self.memory().variable_regions(object, ""));
            }
        }
        let mut claims = Vec::new();
        for region in inner.regions.iter().filter(|region| !outer.regions.contains(region)) {
            let admitted = self.admits(&outer, region);
            let each = self.terms.implies(region.guard, admitted);
            claims.push(self.terms.forall(&region.binders, each));
        }
        Ok(self.terms.all(claims))
    }

    /// Whether a frame holds the cell that a region's indices name.
    fn admits(&mut self, allowed: &Cells, region: &Region) -> Term {
        let local = match region.chunk {
            Chunk::Heap(..) if let Some(lowest) = allowed.watermark => {
                self.terms.lt(region.indices[0], lowest)
            }
            _ if !allowed.locals => Term::FALSE,
            Chunk::Variable(object, _) if self.program[object.variable].storage.is_automatic() => {
                return Term::TRUE;
            }
            Chunk::Heap(..) => self.terms.lt(region.indices[0], Term::ZERO),
            _ => Term::FALSE,
        };
        let listed = self.memory().admits(&allowed.regions, region);
        self.terms.or(local, listed)
    }
}
