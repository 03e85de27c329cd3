//! `memcpy`, `memmove` and `memset`, on whole objects of one type.

use faultline_frontend::Span;
use faultline_frontend::typed::{Expr, ExprKind, Type};
use faultline_logic::Term;

use super::{Generator, GoalId, Supported, Value, layout, unsupported};
use crate::{GoalKind, walk};

impl Generator<'_> {
    pub(super) fn byte_function(
        &mut self,
        name: &str,
        arguments: &[Expr],
        values: &[Value],
        span: Span,
    ) -> Supported<Value> {
        let ([target, source, _], [to, from, bytes]) = (arguments, values) else {
            return unsupported("this call", span);
        };
        let element = target.ty.element().unwrap_or(&Type::Void);
        let Some((size, _)) = layout::bytes(self.program, element) else {
            return unsupported(&format!("`{name}` on objects of this type"), span);
        };
        let filler = match (name, element) {
            ("memset", Type::Int(int)) if int.bits == 8 => Some(self.wrap(from[0], *int)),
            ("memset", _)
                if from[0] == Term::ZERO
                    || matches!(walk::bare(source).kind, ExprKind::Constant(0)) =>
            {
                Some(Term::ZERO)
            }
            ("memset", _) => {
                return unsupported("`memset` of wider objects with a byte other than 0", span);
            }
            _ if source.ty == target.ty => None,
            _ => return unsupported(&format!("`{name}` between different types"), span),
        };
        let (size, state) = (self.terms.int(size.into()), self.flow.state.clone());
        let (count, spare) = (self.terms.div(bytes[0], size), self.terms.modulo(bytes[0], size));
        let (end, nothing) = (self.shift(to, count, element)[1], self.terms.le(count, Term::ZERO));

        let mut needed = vec![self.valid(&state, to[0], to[1], end, true)];
        if filler.is_none() {
            let source_end = self.shift(from, count, element)[1];
            needed.push(self.valid(&state, from[0], from[1], source_end, false));
            if name == "memcpy" {
                needed.push(self.apart([to[0], to[1], end], [from[0], from[1], source_end]));
            }
        } else if self.terms.as_int(from[0]).is_none() && filler == Some(Term::ZERO) {
            needed.push(self.terms.eq(from[0], Term::ZERO));
        }
        let (needed, whole) = (self.terms.all(needed), self.terms.eq(spare, Term::ZERO));
        let needed = self.terms.or(nothing, needed);
        let claim = self.terms.and(whole, needed);
        self.prove(GoalId { site: Some(span), ..GoalId::new(GoalKind::Requires, span) }, claim);
        self.assume(claim);

        for region in self.block_regions(element, Some(to[0]), name) {
            let (cell, heap) = (region.binders[0], self.current(&region.chunk));
            let last = self.terms.offset(end, -1);
            let guard = self.terms.between(Some(to[1]), cell, Some(last));
            let new = filler.unwrap_or_else(|| {
                let distance = self.terms.sub(cell, to[1]);
                let origin = self.terms.add(from[1], distance);
                self.terms.read(heap, &[from[0], origin])
            });
            let old = self.terms.read(heap, &[to[0], cell]);
            let content = self.terms.ite(guard, new, old);
            let row = self.terms.lambda(&[cell], content);
            self.flow.state.set(region.chunk.clone(), self.terms.write(heap, &[to[0]], row));
        }
        let (position, last) = (self.terms.indices(1), self.terms.offset(count, -1));
        let (each, among) = (
            self.shift(to, position[0], element),
            self.terms.between(Some(Term::ZERO), position[0], Some(last)),
        );
        let written = self.regions(&self.pointee(&each, element), &position, among, name);
        self.account_for(&written);
        Ok(to.clone())
    }
}
