//! What some code may write.

use std::collections::BTreeSet;

use faultline_frontend::typed::{
    Contract, Expr, ExprKind, Place, PlaceKind, Term, TermKind, Type, VarId,
};

use crate::walk;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Writes {
    pub variables: BTreeSet<VarId>,
    /// Objects of a type behind a pointer, with the variable that points into their block if known.
    pub memory: BTreeSet<(Type, Option<VarId>)>,
    pub everything: bool,
}

impl Writes {
    pub(super) fn place(&mut self, place: &Place) {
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

    pub(super) fn through(&mut self, pointer: &Expr, written: &Type) {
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

    pub(super) fn contract(&mut self, contract: &Contract) {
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
