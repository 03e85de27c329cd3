//! The inner loop. It does the common instructions for as long as nothing is wrong with them, and
//! leaves all else to [`super::step`], which says what each instruction means.

use faultline_ir::{BinaryOp, FloatType, IntType};

use crate::code::{Address, Class, Instruction, Operand, Register};
use crate::memory::{Memory, Pointer};
use crate::value::Scalar;

/// The loop sees so many of a call's registers, which spares it every check of their bounds.
pub(crate) const WINDOW: usize = 1024;

/// A register in the window.
type R = u16;

#[derive(Clone, Copy, Debug)]
pub(crate) struct At {
    base: R,
    index: R,
    scale: R,
    length: R,
}

/// The fast form of an instruction. The result comes first, and a jump's target last.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Op {
    General,
    Constant(R, u64),
    Move(R, R),
    AddInt(R, R, R),
    SubInt(R, R, R),
    MulInt(R, R, R),
    AddLong(R, R, R),
    /// A pure function that gives nothing where the instruction has an error.
    Apply(R, R, R, fn(u64, u64) -> Option<u64>),
    Locate(R, At),
    LoadChar(R, At),
    LoadShort(R, At),
    LoadInt(R, At),
    Load8(R, At),
    Load16(R, At),
    Load32(R, At),
    Load64(R, At),
    Store8(R, At),
    Store16(R, At),
    Store32(R, At),
    Store64(R, At),
    Jump(u32),
    IfEqual(R, R, u32),
    IfUnequal(R, R, u32),
    IfLess(R, R, u32),
    IfAtMost(R, R, u32),
    If(R, R, bool, fn(u64, u64) -> bool, u32),
}

fn r(register: Register) -> Option<R> {
    ((register as usize) < WINDOW).then_some(register as R)
}

fn at(address: &Address) -> Option<At> {
    let Address { base, index, scale, length, .. } = *address;
    Some(At { base: r(base)?, index: r(index)?, scale: r(scale)?, length: r(length)? })
}

fn scalar(operand: Operand) -> Option<Scalar> {
    if let Class::Scalar(scalar) = operand.class { Some(scalar) } else { None }
}

impl Op {
    pub fn of(instruction: &Instruction) -> Op {
        Op::select(instruction).unwrap_or(Op::General)
    }

    fn select(instruction: &Instruction) -> Option<Op> {
        use super::operators;
        Some(match *instruction {
            Instruction::Constant { to, bits } => Op::Constant(r(to)?, bits),
            Instruction::Move { to, from } => Op::Move(r(to)?, r(from)?),
            Instruction::Binary { op, to, left, right } => {
                let (to, a, b) = (r(to)?, r(left.register)?, r(right.register)?);
                match (op, scalar(left)?) {
                    (BinaryOp::Add, Scalar::INT) => Op::AddInt(to, a, b),
                    (BinaryOp::Sub, Scalar::INT) => Op::SubInt(to, a, b),
                    (BinaryOp::Mul, Scalar::INT) => Op::MulInt(to, a, b),
                    (BinaryOp::Add, Scalar::LONG) => Op::AddLong(to, a, b),
                    (_, scalar) => Op::Apply(to, a, b, operators::binary(op, scalar)?),
                }
            }
            Instruction::Convert { to, from } => {
                let convert = operators::conversion(scalar(from)?, scalar(to)?)?;
                Op::Apply(r(to.register)?, r(from.register)?, 0, convert)
            }
            Instruction::Difference { to, left, right } => {
                Op::Apply(r(to)?, r(left)?, r(right)?, |a, b| {
                    (Pointer(a).key() == Pointer(b).key()).then_some(a.wrapping_sub(b))
                })
            }
            Instruction::ArraySize { to, length, element, .. } => {
                Op::Apply(r(to)?, r(length)?, r(element)?, |a, b| {
                    a.checked_mul(b).filter(|_| a as i64 > 0)
                })
            }
            Instruction::Locate { to, at: ref address } => Op::Locate(r(to)?, at(address)?),
            Instruction::Load { to, at: ref address, bits: None } => {
                let is_signed = matches!(scalar(to)?, Scalar::Int(IntType { signed: true, .. }));
                let load = match (scalar(to)?.size(), is_signed) {
                    (1, true) => Op::LoadChar,
                    (2, true) => Op::LoadShort,
                    (4, true) => Op::LoadInt,
                    (1, false) => Op::Load8,
                    (2, false) => Op::Load16,
                    (4, false) => Op::Load32,
                    (8, _) => Op::Load64,
                    _ => return None,
                };
                load(r(to.register)?, at(address)?)
            }
            Instruction::Store { from, at: ref address, bits: None } => {
                let store = match scalar(from)?.size() {
                    1 => Op::Store8,
                    2 => Op::Store16,
                    4 => Op::Store32,
                    8 => Op::Store64,
                    _ => return None,
                };
                store(r(from.register)?, at(address)?)
            }
            Instruction::Jump(target) => Op::Jump(target),
            Instruction::Branch { op, left, right, when, target } => {
                let (a, b) = (r(left.register)?, r(right.register)?);
                let scalar = scalar(left).filter(|&it| it != Scalar::Float(FloatType::Extended))?;
                if matches!(scalar, Scalar::Float(_) | Scalar::SIZE | Scalar::Pointer)
                    && (matches!(scalar, Scalar::Float(_))
                        || !matches!(op, BinaryOp::Eq | BinaryOp::Ne))
                {
                    return Some(Op::If(a, b, when, operators::comparison(op, scalar)?, target));
                }
                match (op, when) {
                    (BinaryOp::Eq, true) | (BinaryOp::Ne, false) => Op::IfEqual(a, b, target),
                    (BinaryOp::Ne, true) | (BinaryOp::Eq, false) => Op::IfUnequal(a, b, target),
                    (BinaryOp::Lt, true) | (BinaryOp::Ge, false) => Op::IfLess(a, b, target),
                    (BinaryOp::Gt, true) | (BinaryOp::Le, false) => Op::IfLess(b, a, target),
                    (BinaryOp::Le, true) | (BinaryOp::Gt, false) => Op::IfAtMost(a, b, target),
                    _ => Op::IfAtMost(b, a, target),
                }
            }
            _ => return None,
        })
    }
}

/// Runs from `start` up to an instruction that it cannot do, or until it has taken more than `most`
/// steps. Gives that instruction's position, and the steps.
pub(super) fn run(
    ops: &[Op],
    mut start: usize,
    registers: &mut [u64; WINDOW],
    memory: &mut Memory,
    most: u64,
) -> (usize, u64) {
    let (mut next, mut steps) = (start, 0);
    macro_rules! register {
        ($register:expr) => {
            registers[usize::from($register) % WINDOW]
        };
    }
    macro_rules! or_leave {
        ($option:expr) => {
            match $option {
                Some(value) => value,
                None => break,
            }
        };
    }
    macro_rules! checked {
        ($to:expr, $a:expr, $b:expr, $ty:ty, $operator:ident) => {
            register!($to) =
                or_leave!((register!($a) as $ty).$operator(register!($b) as $ty)) as u64
        };
    }
    /// The pointer `base`, and how many bytes from it the address lies.
    macro_rules! address {
        ($at:expr) => {{
            let index = register!($at.index);
            or_leave!((index < register!($at.length)).then_some(()));
            let distance = or_leave!((index as i64).checked_mul(register!($at.scale) as i64));
            (Pointer(register!($at.base)), distance)
        }};
    }
    macro_rules! load {
        ($to:expr, $at:expr, $ty:ty) => {{
            let (base, distance) = address!($at);
            let bytes = memory.try_load(base, base.offset().wrapping_add(distance) as usize);
            register!($to) = <$ty>::from_le_bytes(or_leave!(bytes)) as u64;
        }};
    }
    macro_rules! store {
        ($from:expr, $at:expr, $ty:ty) => {{
            let ((base, distance), bytes) =
                (address!($at), (register!($from) as $ty).to_le_bytes());
            or_leave!(memory.try_store(base, base.offset().wrapping_add(distance) as usize, bytes));
        }};
    }
    // Steps are counted only at jumps, by the distance from the last.
    macro_rules! jump_if {
        ($condition:expr, $target:expr) => {
            if $condition {
                steps += (next + 1 - start) as u64;
                (start, next) = ($target as usize, $target as usize);
                if steps > most {
                    break;
                }
                continue;
            }
        };
    }
    loop {
        match ops[next] {
            Op::General => break,
            Op::Constant(to, bits) => register!(to) = bits,
            Op::Move(to, from) => register!(to) = register!(from),
            Op::AddInt(to, a, b) => checked!(to, a, b, i32, checked_add),
            Op::SubInt(to, a, b) => checked!(to, a, b, i32, checked_sub),
            Op::MulInt(to, a, b) => checked!(to, a, b, i32, checked_mul),
            Op::AddLong(to, a, b) => checked!(to, a, b, i64, checked_add),
            Op::Apply(to, a, b, apply) => {
                register!(to) = or_leave!(apply(register!(a), register!(b)))
            }
            Op::Locate(to, at) => {
                let (base, distance) = address!(at);
                register!(to) = base.plus(distance).0;
            }
            Op::LoadChar(to, at) => load!(to, at, i8),
            Op::LoadShort(to, at) => load!(to, at, i16),
            Op::LoadInt(to, at) => load!(to, at, i32),
            Op::Load8(to, at) => load!(to, at, u8),
            Op::Load16(to, at) => load!(to, at, u16),
            Op::Load32(to, at) => load!(to, at, u32),
            Op::Load64(to, at) => load!(to, at, i64),
            Op::Store8(from, at) => store!(from, at, u8),
            Op::Store16(from, at) => store!(from, at, u16),
            Op::Store32(from, at) => store!(from, at, u32),
            Op::Store64(from, at) => store!(from, at, i64),
            Op::Jump(target) => jump_if!(true, target),
            Op::IfEqual(a, b, target) => jump_if!(register!(a) == register!(b), target),
            Op::IfUnequal(a, b, target) => jump_if!(register!(a) != register!(b), target),
            Op::IfLess(a, b, target) => {
                jump_if!((register!(a) as i64) < register!(b) as i64, target)
            }
            Op::IfAtMost(a, b, target) => {
                jump_if!(register!(a) as i64 <= register!(b) as i64, target)
            }
            Op::If(a, b, when, test, target) => {
                jump_if!(test(register!(a), register!(b)) == when, target);
            }
        }
        next += 1;
    }
    (next, steps + (next - start) as u64)
}
