//! The sizes and alignments of types, as GCC has them.

use std::ops::{Deref, DerefMut};

use serde::{Deserialize, Serialize};

use crate::{BitField, FloatType, Processor, Struct, Target, Type};

/// The structs of a program, with the machine that they are laid out for.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Structs {
    all: Vec<Struct>,
    pub target: Target,
}

impl Deref for Structs {
    type Target = Vec<Struct>;
    fn deref(&self) -> &Vec<Struct> {
        &self.all
    }
}

impl DerefMut for Structs {
    fn deref_mut(&mut self) -> &mut Vec<Struct> {
        &mut self.all
    }
}

/// In bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Layout {
    pub size: u64,
    pub align: u64,
}

impl Type {
    /// Nothing for a type that is incomplete, too large, or of variable length.
    pub fn layout(&self, structs: &Structs) -> Option<Layout> {
        let (word, most_align) = (structs.target.word, structs.target.most_align());
        let scalar = |size: u64| Some(Layout { size, align: size.min(most_align) });
        match self {
            Type::Int(int) => scalar(int.bits.div_ceil(8).into()),
            Type::Float(FloatType::Single) => scalar(4),
            Type::Float(FloatType::Double) => scalar(8),
            Type::Float(FloatType::Extended) => scalar(if word == 4 { 12 } else { 16 }),
            Type::Pointer(_) => scalar(word.into()),
            Type::Array(element, length) => {
                let element = element.layout(structs)?;
                Some(Layout { size: element.size.checked_mul((*length)?)?, ..element })
            }
            Type::Struct(id) => structs[id.0 as usize].layout,
            _ => None,
        }
    }
}

/// Lays out the members of a struct or union, one after the other.
pub struct Packer {
    is_union: bool,
    /// No member is aligned more strictly, as under `#pragma pack`.
    most_align: Option<u64>,
    /// A bit-field without a name aligns the whole too.
    padding_aligns: bool,
    bits: u128,
    align: u64,
    known: bool,
}

impl Packer {
    pub fn new(target: Target, is_union: bool, most_align: Option<u64>) -> Packer {
        let padding_aligns = target.processor == Processor::Arm;
        Packer { is_union, most_align, padding_aligns, bits: 0, align: 1, known: true }
    }

    /// Gives the member's offset in bytes.
    pub fn place(&mut self, member: Option<Layout>) -> u64 {
        self.known &= member.is_some();
        let Some(Layout { size, align }) = member else { return 0 };
        let align = self.limited(align);
        let start = self.next().next_multiple_of(8 * u128::from(align));
        self.bits = self.bits.max(start + 8 * u128::from(size));
        self.align = self.align.max(align);
        (start / 8) as u64
    }

    /// Unless it is packed, a bit-field never straddles a `unit` of its declared type.
    pub fn place_bits(&mut self, unit: Layout, width: u8, named: bool) -> (u64, BitField) {
        let (unit_bits, mut start) = (8 * u128::from(unit.align), self.next());
        let straddles = start % unit_bits + u128::from(width) > 8 * u128::from(unit.size);
        if width == 0 || (straddles && self.most_align.is_none()) {
            start = start.next_multiple_of(unit_bits);
        }
        self.bits = self.bits.max(start + u128::from(width));
        if named || self.padding_aligns {
            self.align = self.align.max(self.limited(unit.align));
        }
        ((start / 8) as u64, BitField { shift: (start % 8) as u8, width })
    }

    pub fn finish(&self) -> Option<Layout> {
        let size = self.bits.div_ceil(8).next_multiple_of(self.align.into()).try_into().ok()?;
        self.known.then_some(Layout { size, align: self.align })
    }

    fn next(&self) -> u128 {
        if self.is_union { 0 } else { self.bits }
    }

    fn limited(&self, align: u64) -> u64 {
        self.most_align.map_or(align, |most| align.min(most))
    }
}
