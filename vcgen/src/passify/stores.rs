//! Stores, and what they mean for the objects that are set.

use faultline_ir::{Expr, ExprKind, Place, PlaceKind, Supported, Type};
use faultline_logic::Term;

use super::{Passifier, scope};
use crate::encode::Scope;
use crate::leaves::choose;
use crate::memory::{Holder, Lvalue, Mark};

impl Passifier<'_> {
    pub(super) fn store(&mut self, place: &Place, source: &Expr) -> Supported<()> {
        let (lvalue, value) = (self.encoder.place(place, scope!(self))?, self.value(source)?);
        if let (PlaceKind::Variable(object), Type::Pointer(_), Some(_)) =
            (&place.kind, &place.ty, lvalue.root())
        {
            let limits = self.encoder.limits(source, scope!(self))?;
            self.flow.state.set_limits(Holder::Variable(*object), limits);
        }
        if self.encoder.tables.chunks.known.tracks_unset {
            self.mark_stored(&lvalue, source)?;
        }
        let (mut memory, reached) = (self.encoder.memory(), self.flow.reached());
        if self.flow.has_snapshot() {
            let written = memory.regions(&lvalue, &[], Term::TRUE, "");
            self.log.writes.extend(written.into_iter().map(|region| (reached, region)));
        }
        memory.store(&mut self.flow.state, reached, &lvalue, &value);
        Ok(())
    }

    /// A struct may be copied with members that are unset, and they stay so.
    fn mark_stored(&mut self, lvalue: &Lvalue, source: &Expr) -> Supported<()> {
        let copied = self.marks_of(source)?;
        let is_whole =
            !matches!(source.ty, Type::Struct(_)) || matches!(source.kind, ExprKind::Aggregate(_));
        let mut memory = self.encoder.memory();
        if !copied.is_some_and(|it| memory.copy_marks(&mut self.flow.state, lvalue, &it)) {
            let written = memory.regions(lvalue, &[], Term::TRUE, "");
            memory.mark(
                &mut self.flow.state,
                &written,
                if is_whole { Mark::Set } else { Mark::Unknown },
            );
        }
        Ok(())
    }

    /// For a struct that is read from somewhere, which of its scalars are set.
    pub(super) fn marks_of(&mut self, source: &Expr) -> Supported<Option<Vec<Term>>> {
        if !self.encoder.tables.chunks.known.tracks_unset || !matches!(source.ty, Type::Struct(_)) {
            return Ok(None);
        }
        Ok(match &source.kind {
            ExprKind::Load(from) if !matches!(from.whole().kind, PlaceKind::Value(_)) => {
                let from = self.encoder.place(from, scope!(self))?;
                self.encoder.memory().scalar_marks(&self.flow.state, &from)
            }
            ExprKind::Temp(temp) => self.flow.marks.get(temp).cloned(),
            ExprKind::Conditional(condition, a, b) => {
                match (self.marks_of(a)?, self.marks_of(b)?) {
                    (Some(a), Some(b)) => {
                        let condition = self.value(condition)?[0];
                        Some(choose(self.encoder.terms, condition, &a, &b))
                    }
                    _ => None,
                }
            }
            _ => None,
        })
    }
}
