//! Stores, and what they mean for the objects that are set.

use faultline_ir::{Expr, ExprKind, Place, PlaceKind, Supported, Type};
use faultline_logic::Term;

use super::{Passifier, scope};
use crate::encode::Scope;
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
        let copied = match (&source.kind, &source.ty) {
            (ExprKind::Load(from), Type::Struct(_)) => {
                Some(self.encoder.place(from, scope!(self))?)
            }
            _ => None,
        };
        let mut memory = self.encoder.memory();
        let written = memory.regions(lvalue, &[], Term::TRUE, "");
        let read = copied
            .map(|it| memory.regions(&it, &[], Term::TRUE, ""))
            .filter(|it| it.len() == written.len());
        let is_whole =
            !matches!(source.ty, Type::Struct(_)) || matches!(source.kind, ExprKind::Aggregate(_));
        let mark = |position: usize| match read.as_ref().map(|it| &it[position]) {
            Some(from) if from.binders.is_empty() => {
                Mark::Copied(memory.mark_of(&self.flow.state, from))
            }
            _ if is_whole => Mark::Set,
            _ => Mark::Unknown,
        };
        let marks: Vec<Mark> = (0..written.len()).map(mark).collect();
        for (region, mark) in written.chunks(1).zip(marks) {
            memory.mark(&mut self.flow.state, region, mark);
        }
        Ok(())
    }
}
