//! What some code may write.

use faultline_frontend::typed::{Contract, Expr, ExprKind, Place, PlaceKind, Term, TermKind, Type};

use faultline_ir::Writes;

use crate::walk;

/// Adds what a piece of the typed program writes.
pub(super) trait Footprint {
    fn place(&mut self, place: &Place);
    fn part(&mut self, place: &Place, written: &Type);
    fn through(&mut self, pointer: &Expr, written: &Type);
    fn contract(&mut self, contract: &Contract);
    fn term(&mut self, location: &Term, written: &Type);
}

impl Footprint for Writes {
    fn place(&mut self, place: &Place) {
        self.part(place, &place.ty);
    }

    fn part(&mut self, place: &Place, written: &Type) {
        match &walk::whole(place).kind {
            PlaceKind::Variable(variable) => self.variables.extend([*variable]),
            PlaceKind::Deref(pointer) | PlaceKind::Offset(pointer, _) => {
                self.through(pointer, written)
            }
            _ => {}
        }
    }

    fn through(&mut self, pointer: &Expr, written: &Type) {
        match &pointer.kind {
            ExprKind::AddressOf(place) | ExprKind::Decay(place) => self.part(place, written),
            ExprKind::Binary(_, a, b) => {
                self.through(if a.ty == pointer.ty { a } else { b }, written)
            }
            ExprKind::Read(Place { kind: PlaceKind::Variable(root), .. }) => {
                self.memory.insert((written.clone(), Some(*root)));
            }
            _ => self.memory.extend([(written.clone(), None)]),
        }
    }

    fn contract(&mut self, contract: &Contract) {
        let clauses = contract.behaviors.iter().filter_map(|behavior| behavior.assigns.as_ref());
        for location in clauses.flat_map(|assigns| &assigns.locations) {
            self.term(location, &location.ty);
        }
    }

    fn term(&mut self, location: &Term, written: &Type) {
        match &location.kind {
            TermKind::Variable(variable) => self.variables.extend([*variable]),
            TermKind::Element(whole, _) | TermKind::Field(whole, _) => self.term(whole, written),
            TermKind::Union(members) => {
                members.iter().for_each(|member| self.term(member, &member.ty))
            }
            TermKind::Deref(pointer) => {
                let mut pointer = &**pointer;
                while let TermKind::Binary(_, inner, _) = &pointer.kind {
                    pointer = inner;
                }
                match &pointer.kind {
                    TermKind::AddressOf(inner) | TermKind::Decay(inner) => {
                        self.term(inner, written)
                    }
                    TermKind::Variable(root) => {
                        self.memory.extend([(written.clone(), Some(*root))])
                    }
                    _ => self.memory.extend([(written.clone(), None)]),
                }
            }
            _ => self.everything = true,
        }
    }
}
