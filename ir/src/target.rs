//! The machine that a program is compiled for.

use serde::{Deserialize, Serialize};

use crate::{FloatType, IntType};

/// All of them are little-endian, with an `int` of 32 bits and a `long long` of 64.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Target {
    pub processor: Processor,
    /// The bytes of a pointer, and of a `long`.
    pub word: u8,
    pub char_is_signed: bool,
    /// An enum has the smallest type that holds its values.
    pub short_enums: bool,
    pub short_wchar: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Processor {
    X86,
    Arm,
}

impl Default for Target {
    fn default() -> Target {
        Target::new(Processor::X86, 8)
    }
}

impl Target {
    /// As the System V ABI or the AAPCS has it for Linux.
    pub fn new(processor: Processor, word: u8) -> Target {
        let char_is_signed = processor == Processor::X86;
        Target { processor, word, char_is_signed, short_enums: false, short_wchar: false }
    }

    pub fn char(self) -> IntType {
        IntType { bits: 8, signed: self.char_is_signed }
    }

    /// Also `ptrdiff_t`.
    pub fn long(self) -> IntType {
        IntType { bits: 8 * self.word, signed: true }
    }

    pub fn size(self) -> IntType {
        IntType { signed: false, ..self.long() }
    }

    pub fn wchar(self) -> IntType {
        match self.short_wchar {
            true => IntType { bits: 16, signed: false },
            false => IntType { bits: 32, signed: self.processor == Processor::X86 },
        }
    }

    /// Nothing where it has 128 bits, a format that is not modelled.
    pub fn long_double(self) -> Option<FloatType> {
        match (self.processor, self.word) {
            (Processor::X86, _) => Some(FloatType::Extended),
            (Processor::Arm, 4) => Some(FloatType::Double),
            (Processor::Arm, _) => None,
        }
    }

    /// No scalar is aligned more strictly.
    pub(crate) fn most_align(self) -> u64 {
        if (self.processor, self.word) == (Processor::X86, 4) { 4 } else { 16 }
    }
}
