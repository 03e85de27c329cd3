//! Ranges in terms, and the predicates on sets of pointers.

use std::collections::BTreeMap;

use faultline_ir::{Expr, ExprKind, Origin, Supported, Type, unsupported};
use faultline_logic::{Sort, Term};

use super::{Encoder, Scope};
use crate::leaves;
use crate::memory::Address;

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

/// Runs of bytes: `[block, start, end]` for all values of the binders that meet the guard.
pub(super) struct Runs {
    pub run: [Term; 3],
    pub binders: Vec<Term>,
    pub guard: Term,
    element: Type,
    /// Of the member that the pointers were made from.
    limits: Option<[Term; 2]>,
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

    /// The bytes that a set of pointers points to. A range of neighbours is one run, with no binder.
    pub(super) fn runs(&mut self, set: &Expr, scope: &Scope<'_>) -> Supported<Vec<Runs>> {
        if let ExprKind::Union(members) = &set.kind {
            let each = members.iter().map(|member| self.runs(member, scope));
            return Ok(each.collect::<Supported<Vec<_>>>()?.into_iter().flatten().collect());
        }
        let element = set.ty.element().cloned().unwrap_or(Type::Void);
        let (pointer, ranges) =
            self.collecting_ranges(|encoder| encoder.unused_pointer(set, scope))?;
        let (limits, own_ranges) = self.collecting_ranges(|encoder| encoder.limits(set, scope))?;
        let limits = limits.filter(|_| own_ranges.is_empty());
        let Address::Memory { block, offset: start, .. } =
            self.memory().behind(&pointer, &element).at
        else {
            unreachable!("it is behind a pointer")
        };
        let size = self.terms.int(leaves::size(self.program, &element));
        let size = self.times_lengths(size, &element, scope)?;
        let end = self.terms.add(start, size);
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
                    limits,
                }]);
            }
        }
        let (binders, guard) = self.range_guard(&ranges);
        let renaming: Vec<(Term, Term)> =
            binders.iter().map(|&binder| (binder, self.terms.twin(binder))).collect();
        let own = self.terms.substitute_all(&[block, start, end, guard], &renaming);
        let binders = renaming.iter().map(|pair| pair.1).collect();
        Ok(vec![Runs { run: [own[0], own[1], own[2]], binders, guard: own[3], element, limits }])
    }

    /// The value of a pointer that nothing is read or written through.
    fn unused_pointer(&mut self, pointer: &Expr, scope: &Scope<'_>) -> Supported<Vec<Term>> {
        match &pointer.kind {
            ExprKind::Address(place) => self.address(place, scope, false),
            _ => self.value(pointer, scope),
        }
    }

    pub(super) fn all_valid(
        &mut self,
        set: &Expr,
        write: bool,
        scope: &Scope<'_>,
    ) -> Supported<Term> {
        let mut claims = Vec::new();
        for Runs { run, binders, guard, limits, element } in self.runs(set, scope)? {
            if run.iter().all(|&it| self.terms.is_closed(it)) {
                self.tables.chunks.valid_runs.0.push((run, element));
            }
            let mut valid = self.memory().valid(&scope.here, run, write);
            if let Some([start, end]) = limits {
                let parts = [valid, self.terms.le(start, run[1]), self.terms.le(run[2], end)];
                valid = self.terms.all(parts);
            }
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
                if self.may_overlap(&a.element, &b.element) {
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

    /// Objects with no heap in common are apart, unless a cast or a union says otherwise. Where
    /// blocks are freed, it also matters whether they are in one.
    fn may_overlap(&mut self, a: &Type, b: &Type) -> bool {
        let [own, other] = [a, b].map(|ty| self.memory().heaps_of(ty));
        self.tables.chunks.known.frees
            || own.is_empty()
            || other.is_empty()
            || !own.is_disjoint(&other)
    }

    /// Two runs of bytes, each `[block, start, end]`, have none in common.
    fn apart(&mut self, a: [Term; 3], b: [Term; 3]) -> Term {
        let cases =
            [self.terms.ne(a[0], b[0]), self.terms.le(a[2], b[1]), self.terms.le(b[2], a[1])];
        self.terms.any(cases)
    }
}
