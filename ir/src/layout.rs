//! The sizes and alignments of types, as the System V ABI for x86-64 has them.

use crate::{FloatType, Struct, Type};

/// In bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub size: u64,
    pub align: u64,
}

impl Type {
    /// Nothing for a type that is incomplete, too large, or of variable length.
    pub fn layout(&self, structs: &[Struct]) -> Option<Layout> {
        let scalar = |size| Some(Layout { size, align: size });
        match self {
            Type::Int(int) => scalar(int.bits.div_ceil(8).into()),
            Type::Float(FloatType::Single) => scalar(4),
            Type::Float(FloatType::Double) | Type::Pointer(_) => scalar(8),
            Type::Float(FloatType::Extended) => scalar(16),
            Type::Array(element, length) => {
                let element = element.layout(structs)?;
                Some(Layout { size: element.size.checked_mul((*length)?)?, ..element })
            }
            Type::Struct(id) => structs[id.0 as usize].layout,
            _ => None,
        }
    }
}
