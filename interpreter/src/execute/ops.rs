//! The fast forms of instructions, for [`super::fast`].

use faultline_ir::{BinaryOp, FloatType, IntType};

use crate::code::{Address, Class, Instruction, Operand, Register};
use crate::memory::Pointer;
use crate::value::Scalar;

/// The inner loop sees so many of a call's registers, which spares it every check of their bounds.
pub(crate) const WINDOW: usize = 1024;

/// A register in the window.
type R = u16;

#[derive(Clone, Copy, Debug)]
pub(crate) struct At {
    pub base: R,
    pub index: R,
    pub scale: R,
    pub length: R,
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
