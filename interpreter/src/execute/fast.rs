//! The inner loop. It does the common instructions for as long as nothing is wrong with them, and
//! leaves all else to [`super::step`] and [`super::calls`], which say what each instruction means.

use super::ops::{Op, WINDOW};
use crate::Definition;
use crate::code::{Call, Callee, Instruction, Register, Routine};
use crate::machine::Machine;
use crate::memory::{Memory, Pointer};

/// The steps that a call or a return counts for.
pub(super) const CALL: u64 = 6;

/// Gives the instruction that is to be done next. It does not return from the call at `depth`.
pub(super) fn run<'a>(machine: &mut Machine<'a>, depth: usize) -> (&'a Routine, usize) {
    let (mut routine, mut start) = (machine.stack.top().routine, machine.stack.top().next);
    loop {
        let most = machine.limits.steps.saturating_sub(machine.steps);
        let (at, steps) =
            run_within(&routine.ops, start, machine.stack.window(), &mut machine.memory, most);
        machine.steps = machine.steps.saturating_add(steps + CALL);
        let moved = match &routine.instructions[at] {
            _ if steps > most => None,
            Instruction::Call(call) if call.is_plain => enter(machine, call, at),
            Instruction::Return(result)
                if routine.owned.is_empty() && machine.stack.calls.len() > depth =>
            {
                leave(machine, routine, result.map(|it| it.register))
            }
            _ => None,
        };
        let Some(moved) = moved else { return (routine, at) };
        (routine, start) = moved;
    }
}

#[inline(always)]
fn enter<'a>(machine: &mut Machine<'a>, call: &Call, at: usize) -> Option<(&'a Routine, usize)> {
    let Callee::Direct(id) = call.callee else { return None };
    let Definition::Routine(callee) = machine.executable.definition(id) else { return None };
    let stack = machine.memory.stack + callee.frame_size();
    if callee.is_variadic || stack > machine.limits.stack || machine.steps > machine.limits.steps {
        return None;
    }
    machine.memory.stack = stack;
    machine.steps += callee.registers.len() as u64 / 8;
    let caller = machine.stack.top_mut();
    (caller.next, caller.plain_result) = (at + 1, Some(call.result.map(|it| it.register)));
    machine.stack.push(callee, machine.memory.births(), &call.arguments);
    Some((callee, 0))
}

#[inline(always)]
fn leave<'a>(
    machine: &mut Machine<'a>,
    routine: &Routine,
    result: Option<Register>,
) -> Option<(&'a Routine, usize)> {
    let [.., caller, callee] = machine.stack.calls.as_slice() else { return None };
    let (moved, to) =
        ((caller.routine, caller.next), caller.plain_result.filter(|_| callee.extras.is_none())?);
    let delivery = match to {
        Some(to) => Some((to, machine.stack.raw(result?))),
        None => None,
    };
    machine.memory.stack -= routine.frame_size();
    machine.stack.pop();
    if let Some((to, bits)) = delivery {
        machine.stack.set_raw(to, bits);
    }
    Some(moved)
}

/// Runs from `start` up to an instruction that it cannot do, or until it has taken more than `most`
/// steps. Gives that instruction's position, and the steps.
#[inline(always)]
fn run_within(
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
