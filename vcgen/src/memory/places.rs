//! Objects and their parts: where they are.

use faultline_ir::{BitField, Object, Type};
use faultline_logic::Term;

use super::Memory;
use crate::Value;
use crate::leaves::{self, Leaf, Member, Part};

#[derive(Clone, Debug)]
pub(crate) struct Lvalue {
    pub ty: Type,
    pub at: Address,
    pub bits: Option<BitField>,
}

#[derive(Clone, Debug)]
pub(crate) enum Address {
    /// Some leaves of a variable, from `leaf` on, under these indices.
    Variable { object: Object, leaf: usize, indices: Vec<Term> },
    /// The offset is in bytes, and the member is the innermost one that it was reached through.
    Memory { block: Term, offset: Term, member: Option<Member> },
    /// A value that is nowhere.
    Nowhere(Value),
    /// So many bytes into a union that is not in memory.
    InUnion(Box<Lvalue>, Term),
}

impl Lvalue {
    pub fn new(ty: &Type, at: Address) -> Lvalue {
        Lvalue { ty: ty.clone(), at, bits: None }
    }

    /// The variable that it is part of, unless that is in memory.
    pub fn root(&self) -> Option<Object> {
        match &self.at {
            Address::Variable { object, .. } => Some(*object),
            Address::InUnion(whole, _) => whole.root(),
            _ => None,
        }
    }
}

impl Memory<'_> {
    pub fn variable(&mut self, object: Object) -> Lvalue {
        let (program, id) = (self.program, object.variable);
        if program.aliasing.escaping.contains(&id) && !program.is_unchanging(id) {
            self.chunks.take_address(id);
        }
        if !self.chunks.is_in_memory(id) {
            return self.outside_memory(object);
        }
        let block = self.block(object);
        self.behind(&[block, Term::ZERO], &program[id].ty)
    }

    pub fn outside_memory(&self, object: Object) -> Lvalue {
        Lvalue::new(
            &self.program[object.variable].ty,
            Address::Variable { object, leaf: 0, indices: Vec::new() },
        )
    }

    pub fn behind(&mut self, pointer: &[Term], ty: &Type) -> Lvalue {
        let offset = self.in_bytes(pointer[1], ty);
        Lvalue::new(ty, Address::Memory { block: pointer[0], offset, member: None })
    }

    /// The offset of a pointer to this type.
    pub fn in_bytes(&mut self, offset: Term, ty: &Type) -> Term {
        let unit = self.unit(ty);
        self.terms.scale(offset, unit)
    }

    /// The inverse of [`Memory::in_bytes`].
    pub fn in_units(&mut self, bytes: Term, ty: &Type) -> Term {
        let unit = self.unit(ty);
        self.divided(bytes, unit)
    }

    /// By how much the offset of a pointer grows from one object to the next.
    pub fn stride(&mut self, ty: &Type) -> i128 {
        (leaves::size(self.program, ty) / self.unit(ty)).max(1)
    }

    /// A pointer moved by a number of objects of a type.
    pub fn shift(&mut self, pointer: &[Term], by: Term, ty: &Type) -> Value {
        let stride = self.stride(ty);
        let distance = self.terms.scale(by, stride);
        vec![pointer[0], self.terms.add(pointer[1], distance)]
    }

    pub fn element(&mut self, array: Lvalue, index: Term) -> Lvalue {
        let ty = array.ty.element().expect("an array");
        let mut moved = |offset| {
            let distance = self.terms.scale(index, leaves::size(self.program, ty));
            self.terms.add(offset, distance)
        };
        let at = match array.at {
            Address::Variable { object, leaf, indices } => {
                Address::Variable { object, leaf, indices: [indices, vec![index]].concat() }
            }
            Address::Memory { block, offset, member } => {
                Address::Memory { block, offset: moved(offset), member }
            }
            Address::InUnion(whole, offset) => Address::InUnion(whole, moved(offset)),
            Address::Nowhere(value) => Address::Nowhere(
                value.into_iter().map(|leaf| self.terms.select(leaf, index)).collect(),
            ),
        };
        Lvalue::new(ty, at)
    }

    pub fn field(&mut self, whole: Lvalue, index: usize) -> Lvalue {
        let Type::Struct(id) = whole.ty else { unreachable!("only a struct has fields") };
        let (program, member) = (self.program, (id, index));
        let (field, start) = (&program[id].fields[index], leaves::offset(program, member));
        let at = match whole.at {
            Address::Memory { block, offset, .. } => {
                if program[id].is_union {
                    self.name_member(member);
                }
                Address::Memory {
                    block,
                    offset: self.terms.offset(offset, start),
                    member: Some(member),
                }
            }
            Address::InUnion(outer, offset) => {
                Address::InUnion(outer, self.terms.offset(offset, start))
            }
            _ if program[id].is_union => Address::InUnion(Box::new(whole), Term::ZERO),
            Address::Variable { object, leaf, indices } => Address::Variable {
                object,
                leaf: leaf + leaves::first_leaf(program, member),
                indices,
            },
            Address::Nowhere(value) => Address::Nowhere(
                value[leaves::first_leaf(program, member)..][..leaves::count(program, &field.ty)]
                    .to_vec(),
            ),
        };
        Lvalue { ty: field.ty.clone(), at, bits: field.bits }
    }

    /// With `escapes`, the pointer may be used to read or write.
    pub fn address_of(&mut self, lvalue: &Lvalue, escapes: bool) -> Option<Value> {
        if let Address::Memory { block, offset, member } = lvalue.at {
            let is_scalar = !matches!(lvalue.ty.innermost(), Type::Struct(_));
            self.chunks.found.exposed.extend(member.filter(|_| escapes && is_scalar));
            return Some(vec![block, self.in_units(offset, &lvalue.ty)]);
        }
        // The next run will have the variable in memory.
        let object = lvalue.root()?;
        self.chunks.take_address(object.variable);
        Some(vec![self.block(object), Term::ZERO])
    }

    pub(super) fn leaves_of(&self, lvalue: &Lvalue) -> Vec<Leaf> {
        let mut leaves = leaves::leaves(self.program, &lvalue.ty);
        for leaf in &mut leaves {
            if lvalue.bits.is_some() {
                leaf.part = Part::of(lvalue.bits);
            }
            if let Address::Memory { member, .. } = lvalue.at {
                leaf.member = leaf.member.or(member);
            }
        }
        leaves
    }

    /// The offset in bytes of a leaf's scalar under some indices.
    pub(super) fn offset_of(&mut self, offset: Term, leaf: &Leaf, indices: &[Term]) -> Term {
        let start = self.terms.offset(offset, leaf.start);
        leaf.dimensions.iter().zip(indices).fold(start, |sum, (&(stride, _), &index)| {
            let distance = self.terms.scale(index, stride);
            self.terms.add(sum, distance)
        })
    }
}
