//! `stdlib.h`: memory, numbers from text, sorting and random numbers.

use faultline_ir::{FloatType, IntType};

use super::errno::Errno;
use super::numbers::{self, Parsed, is_space};
use super::object;
use super::random::Random;
use super::sort::Array;
use super::string::after;
use crate::ErrorKind;
use crate::machine::{Machine, Step};
use crate::memory::{Fill, Owner, Pointer};
use crate::value::{Scalar, Value};

/// A request for this many bytes fails on a real machine too, so a program may rely on that. A
/// smaller one that exceeds the run's limit ends the run.
const UNOBTAINABLE: u64 = 1 << 40;
const LONG: IntType = IntType { bits: 64, signed: true };

functions! { machine;
    "malloc"(size: u64) => malloc(machine, size)?,
    "aligned_alloc"(alignment: u64, size: u64) => malloc(machine, size)?,
    "calloc"(count: u64, size: u64) => allocate(machine, count.saturating_mul(size), Fill::Zero)?,
    "realloc"(block: Pointer, size: u64) => realloc(machine, block, size)?,
    "reallocarray"(block: Pointer, count: u64, size: u64) => {
        realloc(machine, block, count.saturating_mul(size))?
    },
    "free"(block: Pointer) => machine.free(block)?,

    "atoi"(text: Pointer) => decimal(machine, text, IntType::INT)?,
    "atol" | "atoll"(text: Pointer) => decimal(machine, text, LONG)?,
    "atof"(text: Pointer) => float(machine, text, Pointer::NULL, FloatType::Double)?,
    "strtol" | "strtoll" | "strtoimax"(text: Pointer, end: Pointer, base: u32) => {
        integer(machine, text, end, base, true)? as i64
    },
    "strtoul" | "strtoull" | "strtoumax"(text: Pointer, end: Pointer, base: u32) => {
        integer(machine, text, end, base, false)? as u64
    },
    "strtof"(text: Pointer, end: Pointer) => float(machine, text, end, FloatType::Single)?,
    "strtod"(text: Pointer, end: Pointer) => float(machine, text, end, FloatType::Double)?,
    "strtold"(text: Pointer, end: Pointer) => float(machine, text, end, FloatType::Extended)?,

    "abs"(x: i32) => absolute(machine, x.into(), IntType::INT),
    "labs" | "llabs" | "imaxabs"(x: i64) => absolute(machine, x.into(), LONG),
    "div"(x: i32, y: i32) => divide(machine, x.into(), y.into(), IntType::INT)?,
    "ldiv" | "lldiv" | "imaxdiv"(x: i64, y: i64) => divide(machine, x.into(), y.into(), LONG)?,

    "qsort"(base: Pointer, count: u64, size: u64, compare: Pointer) => {
        Array { base, count, size, compare, context: None }.sort(machine)?
    },
    "qsort_r"(base: Pointer, count: u64, size: u64, compare: Pointer, context: Value) => {
        Array { base, count, size, compare, context: Some(context) }.sort(machine)?
    },
    "bsearch"(key: Pointer, base: Pointer, count: u64, size: u64, compare: Pointer) => {
        Array { base, count, size, compare, context: None }.search(machine, key)?
    },

    "rand" | "random"() => machine.library.random.get_or_insert_with(|| Random::new(1)).draw(),
    "srand" | "srandom"(seed: u32) => {
        machine.library.random = Some(Random::new(seed));
        machine.charge(1000)?
    },
}

pub fn malloc(machine: &mut Machine, size: u64) -> Step<Pointer> {
    allocate(machine, size, Fill::Unset)
}

fn allocate(machine: &mut Machine, size: u64, fill: Fill) -> Step<Pointer> {
    machine.charge(30)?;
    if size >= UNOBTAINABLE {
        return Errno::NoMemory.with(machine, Pointer::NULL);
    }
    machine.allocate(size, Owner::Heap, fill)
}

pub fn realloc(machine: &mut Machine, block: Pointer, size: u64) -> Step<Pointer> {
    if block.is_null() {
        return malloc(machine, size);
    }
    let kept = machine.heap_size(block)?.min(size);
    if size == 0 {
        return machine.free(block).map(|()| Pointer::NULL);
    }
    let moved = malloc(machine, size)?;
    if !moved.is_null() {
        if machine.memory.try_move(moved, block).is_none() {
            machine.copy(moved, block, kept)?;
        }
        machine.free(block)?;
    }
    Ok(moved)
}

/// Parses the start of a text, which may be long or lack its end, and stores where that stopped.
fn parse<T>(
    machine: &mut Machine,
    text: Pointer,
    end: Pointer,
    parser: impl Fn(&[u8]) -> Parsed<T>,
) -> Step<T> {
    /// A parser looks at most this far past what it takes.
    const LOOKAHEAD: usize = 12;
    let mut most = 48;
    let parsed = loop {
        let bytes = (0..most).map_while(|at| machine.memory.peek(after(text, at)));
        let bytes: Vec<u8> = bytes.take_while(|&it| it != 0).collect();
        machine.charge(20 + 10 * bytes.len() as u64)?;
        let parsed = parser(&bytes);
        let seen = parsed.length.max(bytes.iter().take_while(|&&it| is_space(it)).count());
        if seen + LOOKAHEAD < most as usize {
            break parsed;
        }
        most *= 4;
    };
    machine.read(text, parsed.length as u64 + 1)?;
    if !end.is_null() {
        machine.store(end, Value::Pointer(after(text, parsed.length as u64)))?;
    }
    if parsed.out_of_range { Errno::Range.with(machine, parsed.value) } else { Ok(parsed.value) }
}

fn integer(
    machine: &mut Machine,
    text: Pointer,
    end: Pointer,
    base: u32,
    signed: bool,
) -> Step<i128> {
    if base == 1 || base > 36 {
        return Errno::Invalid.with(machine, 0);
    }
    parse(machine, text, end, |text| numbers::integer(text, base, signed))
}

fn float(machine: &mut Machine, text: Pointer, end: Pointer, ty: FloatType) -> Step<Value> {
    let cost = std::cell::Cell::new(0);
    let bits = parse(machine, text, end, |text| {
        let parsed = numbers::float(text, ty);
        cost.set(numbers::float_cost(&text[..parsed.length], ty));
        parsed
    })?;
    machine.charge(cost.get())?;
    Ok(Value::from_bits(bits, Scalar::Float(ty)))
}

/// `atoi` and its kin, for which a number out of range is undefined.
fn decimal(machine: &mut Machine, text: Pointer, ty: IntType) -> Step<Value> {
    let (value, fits) = parse(machine, text, Pointer::NULL, |text| {
        let Parsed { value, length, out_of_range } = numbers::integer(text, 10, true);
        Parsed { value: (value, !out_of_range && ty.holds(value)), length, out_of_range }
    })?;
    if !fits {
        machine.report(ErrorKind::Overflow, |_| {
            "the number in the text does not fit the result".into()
        });
    }
    Ok(Value::Int(ty.wrap(value), ty))
}

fn absolute(machine: &mut Machine, value: i128, ty: IntType) -> Value {
    if !ty.holds(value.abs()) {
        machine.report(ErrorKind::Overflow, |_| format!("the absolute value of {value} overflows"));
    }
    Value::Int(ty.wrap(value.abs()), ty)
}

fn divide(machine: &mut Machine, dividend: i128, divisor: i128, ty: IntType) -> Step<Value> {
    let Some(quotient) = dividend.checked_div(divisor).filter(|&it| ty.holds(it)) else {
        let message = if divisor == 0 { "division by zero" } else { "the quotient overflows" };
        return Err(machine.crash(ErrorKind::Division, message.into()));
    };
    let result = object(machine, "the result of `div`", |_| Ok(vec![0; 16]))?;
    let size = u64::from(ty.bits / 8);
    machine.store(result, Value::Int(quotient, ty))?;
    machine.store(after(result, size), Value::Int(dividend % divisor, ty))?;
    Ok(Value::Struct(result, 2 * size))
}
