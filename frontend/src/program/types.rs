//! The types of C, and those that ACSL adds.

use super::StructId;
use super::mirror::{View, mirror};
use crate::typed;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Type {
    Void,
    Int(IntType),
    Pointer(Box<Type>),
    /// The length is absent where no declaration gives it.
    Array(Box<Type>, Option<u64>),
    Struct(StructId),
    /// ACSL's unbounded `integer`.
    Integer,
    /// ACSL's `boolean`, and the type of a predicate.
    Boolean,
    /// A float, union or function type, by name. No expression or term has it.
    Unsupported(String),
}

impl Type {
    pub const INT: Type = Type::Int(IntType::INT);

    /// What a pointer points to, or an array holds.
    pub fn element(&self) -> Option<&Type> {
        match self {
            Type::Pointer(element) | Type::Array(element, _) => Some(element),
            _ => None,
        }
    }
}

impl View<Type> for typed::Type {
    fn view(&self, program: &typed::Program) -> Option<Type> {
        Some(match self {
            Self::Void => Type::Void,
            Self::Int(int) => Type::Int(int.view(program)?),
            Self::Pointer(target) => Type::Pointer(target.view(program)?),
            Self::Array(element, length) => Type::Array(element.view(program)?, *length),
            Self::Struct(id) if !program[*id].is_union => Type::Struct(id.view(program)?),
            Self::Integer => Type::Integer,
            Self::Boolean => Type::Boolean,
            Self::VariableArray(..) => Type::Unsupported("variable-length array".into()),
            other => Type::Unsupported(program.spell(other)),
        })
    }
}

/// The type of an expression, a place or a term.
pub(super) fn of_value(ty: &typed::Type, program: &typed::Program) -> Option<Type> {
    ty.view(program).filter(|it| !matches!(it, Type::Unsupported(_)))
}

mirror! {
    /// An integer or enum type. `_Bool` is unsigned with one bit.
    #[derive(Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
    struct IntType {
        bits: u8,
        signed: bool,
    }

    #[non_exhaustive]
    struct Struct {
        name: String,
        /// Empty for a struct that is never completed.
        fields: Vec<Field>,
    }

    #[non_exhaustive]
    struct Field {
        name: String,
        ty: Type { field_type },
    }
}

fn field_type(field: &typed::Field, program: &typed::Program) -> Option<Type> {
    match field.bits {
        Some(_) => Some(Type::Unsupported("bit-field".into())),
        None => field.ty.view(program),
    }
}

impl IntType {
    pub const BOOL: IntType = IntType { bits: 1, signed: false };
    pub const INT: IntType = IntType { bits: 32, signed: true };

    pub fn lowest(self) -> i128 {
        typed::IntType { bits: self.bits, signed: self.signed }.lowest()
    }

    pub fn highest(self) -> i128 {
        typed::IntType { bits: self.bits, signed: self.signed }.highest()
    }
}
