//! The types of C, and those that ACSL adds.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::{Layout, StructId, VarId};

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Type {
    Void,
    Int(IntType),
    Float(FloatType),
    Pointer(Box<Type>),
    /// The length is absent where no declaration gives it.
    Array(Box<Type>, Option<u64>),
    /// The length is the value of an `unsigned long` local, which is set where the type is declared.
    VariableArray(Box<Type>, VarId),
    /// A struct or a union.
    Struct(StructId),
    /// Only ever the target of a pointer. A call's own types say what it passes and expects.
    Function,
    /// ACSL's unbounded `integer`.
    Integer,
    /// ACSL's `real`.
    Real,
    /// A truth value.
    Boolean,
    /// A type such as `_Complex`, by name. No expression has it.
    Unsupported(String),
    /// A list, a set or a type that annotations declare, by number and name. Lowering makes it `integer`.
    Abstract(u32, String),
}

impl Type {
    pub const INT: Type = Type::Int(IntType::INT);
    pub const BYTE: Type = Type::Int(IntType { bits: 8, signed: false });

    /// What a pointer points to, or an array holds.
    pub fn element(&self) -> Option<&Type> {
        match self {
            Type::Pointer(element) | Type::Array(element, _) | Type::VariableArray(element, _) => {
                Some(element)
            }
            _ => None,
        }
    }

    pub fn pointer(&self) -> Type {
        Type::Pointer(Box::new(self.clone()))
    }

    /// The type without the arrays around it.
    pub fn innermost(&self) -> &Type {
        match self {
            Type::Array(inner, _) | Type::VariableArray(inner, _) => inner.innermost(),
            _ => self,
        }
    }

    /// Whether C lets it stand for the bytes of any object.
    pub fn is_character(&self) -> bool {
        matches!(self, Type::Int(IntType { bits: 8, .. }))
    }

    /// Itself and its members at any depth, without the arrays around them.
    pub fn parts<'a>(&'a self, structs: &'a [Struct]) -> BTreeSet<&'a Type> {
        let (mut found, mut pending) = (BTreeSet::new(), vec![self]);
        while let Some(part) = pending.pop().map(Type::innermost) {
            if let (true, Type::Struct(id)) = (found.insert(part), part) {
                pending.extend(structs[id.0 as usize].fields.iter().map(|field| &field.ty));
            }
        }
        found
    }

    /// The numbers and pointers among its parts.
    pub fn scalars<'a>(&'a self, structs: &'a [Struct]) -> impl Iterator<Item = &'a Type> {
        self.parts(structs)
            .into_iter()
            .filter(|it| matches!(it, Type::Int(_) | Type::Float(_) | Type::Pointer(_)))
    }

    /// Whether a repair sees an object of this type as one value that it cannot look into.
    pub fn is_opaque(&self, structs: &[Struct]) -> bool {
        match self {
            Type::Struct(id) => structs[id.0 as usize].is_union,
            Type::Float(_) | Type::VariableArray(..) | Type::Function | Type::Unsupported(_) => {
                true
            }
            _ => false,
        }
    }

    /// As a message names it. `record` gives the whole name of a struct or union.
    pub fn spell(&self, record: &dyn Fn(StructId) -> String) -> String {
        let array = |element: &Type, length: String| {
            let element = element.spell(record);
            let (base, inner) = element.split_at(element.find('[').unwrap_or(element.len()));
            format!("{base}[{length}]{inner}")
        };
        match self {
            Type::Void => "void".into(),
            Type::Int(IntType::BOOL) => "_Bool".into(),
            Type::Int(IntType { bits, signed }) => {
                let size = match bits {
                    8 => "char",
                    16 => "short",
                    32 => "int",
                    64 => "long",
                    _ => "__int128",
                };
                format!("{}{size}", if *signed { "" } else { "unsigned " })
            }
            Type::Float(FloatType::Single) => "float".into(),
            Type::Float(FloatType::Double) => "double".into(),
            Type::Float(FloatType::Extended) => "long double".into(),
            Type::Pointer(target) => {
                let star = if matches!(**target, Type::Pointer(_)) { "*" } else { " *" };
                target.spell(record) + star
            }
            Type::Array(element, length) => {
                array(element, length.map(|length| length.to_string()).unwrap_or_default())
            }
            Type::VariableArray(element, _) => array(element, "*".into()),
            Type::Struct(id) => record(*id),
            Type::Function => "function".into(),
            Type::Integer => "integer".into(),
            Type::Real => "real".into(),
            Type::Boolean => "boolean".into(),
            Type::Unsupported(name) | Type::Abstract(_, name) => name.clone(),
        }
    }
}

/// An integer or enum type. `_Bool` is unsigned with one bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum FloatType {
    Single,
    Double,
    /// The x87's 80 bits, stored in 16 bytes.
    Extended,
}

/// A struct or a union.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Struct {
    pub name: String,
    pub is_union: bool,
    /// Empty for one that is never completed.
    pub fields: Vec<Field>,
    /// Absent if it is never completed, or if its layout is not known.
    pub layout: Option<Layout>,
}

impl Struct {
    /// With its keyword.
    pub fn spell(&self) -> String {
        format!("{} {}", if self.is_union { "union" } else { "struct" }, self.name)
            .trim_end()
            .into()
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Field {
    pub name: String,
    pub ty: Type,
    /// In bytes.
    pub offset: u64,
    pub bits: Option<BitField>,
}

/// The `width` bits that start `shift` bits above the lowest of the byte at the field's offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BitField {
    /// Less than 8.
    pub shift: u8,
    pub width: u8,
}
