//! Ranges in terms, and the predicates on sets of pointers.

use std::collections::BTreeMap;

use faultline_ir::{Expr, ExprKind, Origin, Supported, Type, unsupported};
use faultline_logic::{Sort, Term};

use super::{Encoder, Scope};
use crate::leaves;
use crate::memory::Chunk;

/// A bound variable that stands for any member of a range.
#[derive(Clone, Copy)]
pub(super) struct Range {
    member: Term,
    low: Option<Term>,
    high: Option<Term>,
}

/// Binders are used again, so that a clause read twice in like states gives equal regions.
#[derive(Clone, Default)]
pub(super) struct Ranges {
    collected: Option<Vec<Range>>,
    members: BTreeMap<(Origin, usize), Term>,
}

/// Runs of cells: `[block, start, end]` for all values of the binders that meet the guard.
struct Runs {
    run: [Term; 3],
    binders: Vec<Term>,
    guard: Term,
    element: Type,
}

impl Encoder<'_> {
    pub(super) fn collecting_ranges<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Supported<T>,
    ) -> Supported<(T, Vec<Range>)> {
        let outer = self.tables.ranges.collected.replace(Vec::new());
        let result = read(self);
        let collected = std::mem::replace(&mut self.tables.ranges.collected, outer);
        Ok((result?, collected.unwrap_or_default()))
    }

    pub(super) fn range_member(
        &mut self,
        origin: Origin,
        low: Option<Term>,
        high: Option<Term>,
    ) -> Supported<Term> {
        let Some(collected) = &mut self.tables.ranges.collected else {
            return unsupported("a range here", origin);
        };
        let member = *self
            .tables
            .ranges
            .members
            .entry((origin, collected.len()))
            .or_insert_with(|| self.terms.bound("member", Sort::Int));
        collected.push(Range { member, low, high });
        Ok(member)
    }

    pub(super) fn range_guard(&mut self, ranges: &[Range]) -> (Vec<Term>, Term) {
        let guards: Vec<Term> = ranges
            .iter()
            .map(|range| self.terms.between(range.low, range.member, range.high))
            .collect();
        (ranges.iter().map(|range| range.member).collect(), self.terms.all(guards))
    }

    /// The cells that a set of pointers points to. A range of neighbours is one run, with no binder.
    fn runs(&mut self, set: &Expr, scope: &Scope<'_>) -> Supported<Vec<Runs>> {
        if let ExprKind::Union(members) = &set.kind {
            let each = members.iter().map(|member| self.runs(member, scope));
            return Ok(each.collect::<Supported<Vec<_>>>()?.into_iter().flatten().collect());
        }
        let (pointer, ranges) = self.collecting_ranges(|encoder| encoder.value(set, scope))?;
        let element = set.ty.element().cloned().unwrap_or(Type::Void);
        let (block, start, cells) = (pointer[0], pointer[1], leaves::cells(self.program, &element));
        let end = self.terms.offset(start, cells);
        if let [Range { member, low: Some(low), high: Some(high) }] = ranges[..]
            && !self.terms.mentions(block, member)
        {
            let next = self.terms.offset(member, 1);
            if self.terms.substitute(start, &[(member, next)]) == end {
                let (start, end) = (
                    self.terms.substitute(start, &[(member, low)]),
                    self.terms.substitute(end, &[(member, high)]),
                );
                return Ok(vec![Runs {
                    run: [block, start, end],
                    binders: Vec::new(),
                    guard: self.terms.le(low, high),
                    element,
                }]);
            }
        }
        let (binders, guard) = self.range_guard(&ranges);
        let renaming: Vec<(Term, Term)> =
            binders.iter().map(|&binder| (binder, self.terms.twin(binder))).collect();
        let own = self.terms.substitute_all(&[block, start, end, guard], &renaming);
        let binders = renaming.iter().map(|pair| pair.1).collect();
        Ok(vec![Runs { run: [own[0], own[1], own[2]], binders, guard: own[3], element }])
    }

    pub(super) fn all_valid(
        &mut self,
        set: &Expr,
        write: bool,
        scope: &Scope<'_>,
    ) -> Supported<Term> {
        let mut claims = Vec::new();
        for Runs { run: [block, start, end], binders, guard, .. } in self.runs(set, scope)? {
            let valid = self.memory().valid(&scope.here, block, start, end, write);
            let each = self.terms.implies(guard, valid);
            claims.push(self.terms.forall(&binders, each));
        }
        Ok(self.terms.all(claims))
    }

    pub(super) fn separated(&mut self, sets: &[Expr], scope: &Scope<'_>) -> Supported<Term> {
        let (mut earlier, mut claims): (Vec<Runs>, _) = (Vec::new(), Vec::new());
        for set in sets {
            let runs = self.runs(set, scope)?;
            for (a, b) in earlier.iter().flat_map(|a| runs.iter().map(move |b| (a, b))) {
                // Objects with no scalar type in common lie in different heaps.
                let [own, other] = [a, b].map(|runs| {
                    leaves::leaves(self.program, &runs.element)
                        .iter()
                        .filter(|leaf| !leaf.scalar.is_opaque(&self.program.structs))
                        .map(Chunk::heap)
                        .collect::<Vec<_>>()
                });
                if own.is_empty() || other.is_empty() || own.iter().any(|heap| other.contains(heap))
                {
                    let (both, apart) =
                        (self.terms.and(a.guard, b.guard), self.apart(a.run, b.run));
                    let each = self.terms.implies(both, apart);
                    claims.push(self.terms.forall(&[&a.binders[..], &b.binders].concat(), each));
                }
            }
            earlier.extend(runs);
        }
        Ok(self.terms.all(claims))
    }

    /// Two runs of cells, each `[block, start, end]`, have none in common.
    fn apart(&mut self, a: [Term; 3], b: [Term; 3]) -> Term {
        let cases =
            [self.terms.ne(a[0], b[0]), self.terms.le(a[2], b[1]), self.terms.le(b[2], a[1])];
        self.terms.any(cases)
    }
}
