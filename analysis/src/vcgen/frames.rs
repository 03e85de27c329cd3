//! Frames: what code may write, as declared or as inferred, and holding it to that.

use faultline_frontend::typed::{Assigns, Storage, TermKind, Type, VarId};
use faultline_logic::Term;

use super::memory::Chunk;
use super::places::Lvalue;
use super::regions::Region;
use super::spec::Scope;
use super::{Generator, Supported, Value, layout};
use crate::effects::Writes;
use crate::walk;

impl Generator<'_> {
    pub(super) fn declared_frame(
        &mut self,
        assigns: &Assigns,
        scope: &Scope,
    ) -> Supported<Vec<Region>> {
        let (mut regions, mut pending) =
            (Vec::new(), assigns.locations.iter().rev().collect::<Vec<_>>());
        while let Some(location) = pending.pop() {
            if let TermKind::Union(members) = &location.kind {
                pending.extend(members.iter().rev());
                continue;
            }
            let (lvalue, ranges) =
                self.collecting_ranges(|generator| generator.location(location, scope))?;
            let (binders, guard) = self.range_guard(&ranges);
            regions.extend(self.regions(
                &lvalue,
                &binders,
                guard,
                self.program.sources.text(location.span),
            ));
        }
        Ok(regions)
    }

    /// The regions that cover some writes. `pointer` gives the value of a variable that names a block.
    pub(super) fn inferred_frame(
        &mut self,
        writes: &Writes,
        pointer: impl Fn(&mut Self, VarId) -> Option<Value>,
    ) -> Vec<Region> {
        let (program, mut regions) = (self.program, Vec::new());
        let mut variables = writes.variables.clone();
        if writes.everything {
            let all = walk::variables(program);
            variables.extend(all.filter(|&v| {
                matches!(program[v].storage, Storage::Global | Storage::StaticLocal)
                    && !program[v].constant
            }));
            for heap in self.seen.heaps.get_or_insert_default().clone() {
                regions.push(self.region_under(heap, &[], "memory"));
            }
        }
        for variable in variables {
            let (object, about) = (self.object(variable), &program[variable]);
            for (position, leaf) in layout::leaves(program, &about.ty).iter().enumerate() {
                regions.push(if self.foreseen.addressed.contains(&variable) {
                    let block = self.block(object);
                    self.region_under(Chunk::heap(leaf), &[block], &about.name)
                } else {
                    self.region_under(Chunk::Variable(object, position), &[], &about.name)
                });
            }
        }
        for (ty, root) in &writes.memory {
            let root = root.filter(|root| !self.foreseen.addressed.contains(root));
            let block = root.and_then(|root| pointer(self, root)).map(|pointer| pointer[0]);
            let name = root.map_or("memory".into(), |root| format!("{}[..]", program[root].name));
            regions.extend(self.block_regions(ty, block, &name));
        }
        regions.dedup();
        regions
    }

    /// All objects of a type in one block, or in any.
    pub(super) fn block_regions(
        &mut self,
        ty: &Type,
        block: Option<Term>,
        name: &str,
    ) -> Vec<Region> {
        let mut heaps: Vec<Chunk> =
            layout::leaves(self.program, ty).iter().map(Chunk::heap).collect();
        // What lies behind a `void *` or an incomplete type can be written too.
        if heaps.is_empty() {
            heaps.push(Chunk::Heap(Type::Void, false));
        }
        heaps.sort();
        heaps.dedup();
        heaps.into_iter().map(|heap| self.region_under(heap, block.as_slice(), name)).collect()
    }

    /// An assignment.
    pub(super) fn store(&mut self, lvalue: &Lvalue, value: &[Term]) {
        let regions = self.regions(lvalue, &[], Term::TRUE, "");
        self.account_for(&regions);
        self.put(lvalue, value);
    }

    /// Checks writes against the function's `assigns` clauses, and notes them for the open loops.
    pub(super) fn account_for(&mut self, regions: &[Region]) {
        for region in regions {
            for (id, applies, allowed) in self.own.frames.clone().iter() {
                let admitted = self.function_admits(allowed, region);
                let claim = self.throughout(region, admitted);
                let claim = self.terms.implies(*applies, claim);
                self.prove(id.clone(), claim);
            }
            self.writes.push((self.flow.reached(), region.clone()));
        }
    }

    /// A function may always write its own locals.
    fn function_admits(&mut self, allowed: &[Region], region: &Region) -> Term {
        let local = match region.chunk {
            Chunk::Variable(object, _) if object.depth > 0 => return Term::TRUE,
            Chunk::Heap(..) => self.terms.lt(region.indices[0], Term::ZERO),
            _ => Term::FALSE,
        };
        let listed = self.admits(allowed, region);
        self.terms.or(local, listed)
    }

    /// Every write is held to the function's own frame, so an inferred one need not go beyond it.
    pub(super) fn narrow_to_own_frame(&mut self, regions: &mut [Region]) {
        for (_, applies, allowed) in self.own.frames.clone().iter() {
            for region in regions.iter_mut() {
                let admitted = self.function_admits(allowed, region);
                let admitted = self.terms.implies(*applies, admitted);
                region.guard = self.terms.and(region.guard, admitted);
            }
        }
    }

    /// The writes from the `first` on lie in the allowed regions, or in the variables that were
    /// declared from `first_declared` on.
    pub(super) fn writes_within(
        &mut self,
        allowed: &[Region],
        first: usize,
        first_declared: usize,
    ) -> Term {
        let mut allowed = allowed.to_vec();
        let declared = self.declared[first_declared..].to_vec();
        for object in declared {
            let ty = &self.program[object.variable].ty;
            if self.foreseen.addressed.contains(&object.variable) {
                let block = self.block(object);
                allowed.extend(self.block_regions(ty, Some(block), ""));
            } else {
                let leaves = 0..layout::leaves(self.program, ty).len();
                allowed.extend(
                    leaves
                        .map(|leaf| self.region_under(Chunk::Variable(object, leaf), &[], ""))
                        .collect::<Vec<_>>(),
                );
            }
        }
        let mut claims = Vec::new();
        let writes = self.writes[first..].to_vec();
        for (reached, region) in writes {
            let admitted = self.admits(&allowed, &region);
            let claim = self.throughout(&region, admitted);
            claims.push(self.terms.implies(reached, claim));
        }
        self.terms.all(claims)
    }
}
