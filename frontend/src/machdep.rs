//! The machines that a user can name.

use std::str::FromStr;

use faultline_ir::{Processor, Target};

/// The sizes and signs of C's types, under the name that Frama-C gives this setting.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Machdep {
    /// 64-bit `long` and pointers, and a signed `char`.
    #[default]
    X86_64,
    /// 32-bit `long` and pointers, and a signed `char`.
    X86_32,
    /// 64-bit `long` and pointers, and an unsigned `char`.
    Arm64,
    /// 32-bit `long` and pointers, and an unsigned `char`.
    Arm32,
}

impl FromStr for Machdep {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Machdep, Self::Err> {
        match name.strip_prefix("gcc_").unwrap_or(name) {
            "x86_64" => Ok(Machdep::X86_64),
            "x86_32" | "i386" => Ok(Machdep::X86_32),
            "arm_64" | "arm64" | "aarch64" => Ok(Machdep::Arm64),
            "arm_32" | "arm32" | "arm" => Ok(Machdep::Arm32),
            _ => Err("the machines are x86_64, x86_32, arm_64 and arm_32"),
        }
    }
}

impl Machdep {
    /// As `--machdep` takes it.
    pub fn name(self) -> &'static str {
        match self {
            Machdep::X86_64 => "x86_64",
            Machdep::X86_32 => "x86_32",
            Machdep::Arm64 => "arm_64",
            Machdep::Arm32 => "arm_32",
        }
    }

    pub(crate) fn target(self) -> Target {
        match self {
            Machdep::X86_64 => Target::new(Processor::X86, 8),
            Machdep::X86_32 => Target::new(Processor::X86, 4),
            Machdep::Arm64 => Target::new(Processor::Arm, 8),
            Machdep::Arm32 => Target::new(Processor::Arm, 4),
        }
    }
}
