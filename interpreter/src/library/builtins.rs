//! GCC's built-in functions on bits.

use crate::ErrorKind;
use crate::machine::Machine;

functions! { machine;
    "__builtin_popcount"(x: u32) => x.count_ones(),
    "__builtin_popcountl" | "__builtin_popcountll"(x: u64) => x.count_ones(),
    "__builtin_parity"(x: u32) => x.count_ones() % 2,
    "__builtin_parityl" | "__builtin_parityll"(x: u64) => x.count_ones() % 2,
    "__builtin_clz"(x: u32) => not_zero(machine, x.into()).leading_zeros() - 32,
    "__builtin_clzl" | "__builtin_clzll"(x: u64) => not_zero(machine, x).leading_zeros(),
    "__builtin_ctz"(x: u32) => not_zero(machine, x.into()).trailing_zeros().min(32),
    "__builtin_ctzl" | "__builtin_ctzll"(x: u64) => not_zero(machine, x).trailing_zeros(),
    "__builtin_ffs" | "ffs"(x: u32) => (x.trailing_zeros() + 1) % 33,
    "__builtin_ffsl" | "__builtin_ffsll" | "ffsl" | "ffsll"(x: u64) => {
        (x.trailing_zeros() + 1) % 65
    },
    "__builtin_bswap16"(x: u32) => u32::from((x as u16).swap_bytes()),
    "__builtin_bswap32"(x: u32) => x.swap_bytes(),
    "__builtin_bswap64"(x: u64) => x.swap_bytes(),
    "__builtin_signbit"(x: f64) => x.is_sign_negative(),
}

fn not_zero(machine: &mut Machine, bits: u64) -> u64 {
    if bits == 0 {
        machine
            .report(ErrorKind::Call, |_| "the leading or trailing zeros of 0 are counted".into());
    }
    bits
}
