//! What some code may write.

use faultline_frontend::typed::{
    Contract, Expr, ExprKind, Place, PlaceKind, Program, Term, TermKind, Type,
};

use faultline_ir::Writes;

use crate::walk;

/// Adds what a piece of the typed program writes.
pub(super) trait Footprint {
    fn place(&mut self, program: &Program, place: &Place);
    fn part(&mut self, place: &Place, written: &Type);
    fn through(&mut self, pointer: &Expr, written: &Type);
    fn contract(&mut self, program: &Program, contract: &Contract);
    fn term(&mut self, program: &Program, location: &Term, written: &Type);
}

impl Footprint for Writes {
    fn place(&mut self, program: &Program, place: &Place) {
        match &place.kind {
            PlaceKind::Field(whole, index) if is_bit_field(program, &whole.ty, *index) => {
                self.part(whole, &whole.ty)
            }
            _ => self.part(place, &place.ty),
        }
    }

    fn part(&mut self, place: &Place, written: &Type) {
        match &walk::whole(place).kind {
            PlaceKind::Variable(variable) | PlaceKind::Literal(variable, _) => {
                self.variables.extend([*variable])
            }
            PlaceKind::Deref(pointer) | PlaceKind::Offset(pointer, _) => {
                self.through(pointer, written)
            }
            _ => {}
        }
    }

    fn through(&mut self, pointer: &Expr, written: &Type) {
        match &pointer.kind {
            ExprKind::AddressOf(place) | ExprKind::Decay(place) => self.part(place, written),
            ExprKind::Convert { operand, .. } if matches!(operand.ty, Type::Pointer(_)) => {
                self.through(operand, written)
            }
            ExprKind::Binary(_, a, b) => {
                self.through(if a.ty == pointer.ty { a } else { b }, written)
            }
            ExprKind::Read(Place { kind: PlaceKind::Variable(root), .. }) => {
                self.memory.insert((written.clone(), Some(*root)));
            }
            _ => self.memory.extend([(written.clone(), None)]),
        }
    }

    fn contract(&mut self, program: &Program, contract: &Contract) {
        let clauses = contract.behaviors.iter().filter_map(|behavior| behavior.assigns.as_ref());
        for location in clauses.flat_map(|assigns| &assigns.locations) {
            self.term(program, location, &location.ty);
        }
    }

    fn term(&mut self, program: &Program, location: &Term, written: &Type) {
        match &location.kind {
            TermKind::Variable(variable) => self.variables.extend([*variable]),
            TermKind::Field(whole, index) if is_bit_field(program, &whole.ty, *index) => {
                self.term(program, whole, &whole.ty)
            }
            TermKind::Element(whole, _) | TermKind::Field(whole, _) => {
                self.term(program, whole, written)
            }
            TermKind::Union(members) => {
                members.iter().for_each(|member| self.term(program, member, &member.ty))
            }
            TermKind::Deref(pointer) => {
                let mut pointer = &**pointer;
                while let TermKind::Binary(_, inner, _) | TermKind::Cast(inner) = &pointer.kind {
                    pointer = inner;
                }
                match &pointer.kind {
                    TermKind::AddressOf(inner) | TermKind::Decay(inner) => {
                        self.term(program, inner, written)
                    }
                    TermKind::Variable(root) if matches!(pointer.ty, Type::Pointer(_)) => {
                        self.memory.extend([(written.clone(), Some(*root))])
                    }
                    _ => self.memory.extend([(written.clone(), None)]),
                }
            }
            _ => self.everything = true,
        }
    }
}

/// Such a field is written as a part of its struct, since no pointer of its own type leads to it.
fn is_bit_field(program: &Program, whole: &Type, index: usize) -> bool {
    matches!(whole, Type::Struct(id) if program[*id].fields[index].bits.is_some())
}
