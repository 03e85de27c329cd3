//! The types of C on an LP64 machine with a signed `char`, and those that ACSL adds.

use super::StructId;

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

    /// As a message names it.
    pub(crate) fn spell(&self, struct_name: &dyn Fn(StructId) -> String) -> String {
        match self {
            Type::Void => "void".into(),
            Type::Int(IntType::BOOL) => "_Bool".into(),
            Type::Int(IntType { bits, signed }) => {
                let size = match bits {
                    8 => "char",
                    16 => "short",
                    32 => "int",
                    _ => "long",
                };
                format!("{}{size}", if *signed { "" } else { "unsigned " })
            }
            Type::Pointer(target) => {
                let star = if matches!(**target, Type::Pointer(_)) { "*" } else { " *" };
                target.spell(struct_name) + star
            }
            Type::Array(element, length) => {
                let length = length.map(|length| length.to_string()).unwrap_or_default();
                let element = element.spell(struct_name);
                let (base, inner) = element.split_at(element.find('[').unwrap_or(element.len()));
                format!("{base}[{length}]{inner}")
            }
            Type::Struct(id) => format!("struct {}", struct_name(*id)).trim_end().into(),
            Type::Integer => "integer".into(),
            Type::Boolean => "boolean".into(),
            Type::Unsupported(name) => name.clone(),
        }
    }
}

/// An integer or enum type. `_Bool` is unsigned with one bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct IntType {
    pub bits: u8,
    pub signed: bool,
}

impl IntType {
    pub const BOOL: IntType = IntType { bits: 1, signed: false };
    pub const INT: IntType = IntType { bits: 32, signed: true };

    pub fn lowest(self) -> i128 {
        if self.signed { -(1 << (self.bits - 1)) } else { 0 }
    }

    pub fn highest(self) -> i128 {
        (1 << (self.bits - u8::from(self.signed))) - 1
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Struct {
    pub name: String,
    /// Empty for a struct that is never completed.
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Field {
    pub name: String,
    pub ty: Type,
}
