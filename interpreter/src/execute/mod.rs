//! Executes register code.

pub(crate) mod builtins;
pub(crate) mod calls;
mod fast;
mod operators;
pub(crate) mod ops;
pub(crate) mod stack;

use faultline_ir::BitField;

use crate::code::{Address, Class, Instruction, Operand};
use crate::machine::{Machine, Step};
use crate::memory::{Fill, Owner, Pointer};
use crate::value::{Scalar, Value};
use crate::{Ending, ErrorKind, arithmetic, formula, oracle, replay};

/// How many steps an instruction counts for outside the inner loop, and one on a `long double`.
const GENERAL: u64 = 4;
const SOFT_FLOAT: u64 = 40;

/// Runs the innermost call up to its return, and gives the operand that holds its result.
fn run(machine: &mut Machine) -> Step<Option<Operand>> {
    let depth = machine.stack.calls.len();
    loop {
        let (routine, at) = fast::run(machine, depth);
        machine.stack.top_mut().next = at + 1;
        machine.origin = routine.origins[at];
        machine.charge(GENERAL)?;
        match &routine.instructions[at] {
            Instruction::Call(call) => calls::enter(machine, call)?,
            Instruction::Return(result) if machine.stack.calls.len() == depth => {
                return Ok(*result);
            }
            Instruction::Return(result) => calls::leave(machine, *result)?,
            instruction => step(machine, instruction)?,
        }
    }
}

/// Does an instruction that stays in its function, with all that may go wrong.
fn step(machine: &mut Machine, instruction: &Instruction) -> Step<()> {
    let stack = &mut machine.stack;
    match *instruction {
        Instruction::Constant { to, bits } => stack.set_raw(to, bits),
        Instruction::Move { to, from } => stack.set_raw(to, stack.raw(from)),
        Instruction::Binary { op, to, left, right } => {
            let (a, b) = (stack.get(left), stack.get(right));
            machine.charge(if let Value::Extended(_) = a { SOFT_FLOAT } else { 2 * GENERAL })?;
            let (result, error) = arithmetic::binary(op, a, b);
            let Some(result) = result else {
                let kind = error.unwrap_or(ErrorKind::Division);
                return Err(machine.crash(kind, arithmetic::complaint(kind, op, a, b)));
            };
            machine.stack.set(Operand { register: to, ..left }, result);
            if let Some(kind) = error {
                machine.report(kind, |_| arithmetic::complaint(kind, op, a, b));
            }
        }
        Instruction::Convert { to, from } => {
            let value = stack.get(from);
            if let Class::Scalar(scalar @ Scalar::Int(int)) = to.class
                && !arithmetic::converts(value, scalar)
            {
                machine.report(ErrorKind::Overflow, |_| {
                    format!("{:e} does not fit in `{}`", value.as_f64(), arithmetic::spell(int))
                });
            }
            machine.charge(SOFT_FLOAT)?;
            calls::deliver(machine, to, value)?;
        }
        Instruction::Difference { to, left, right } => {
            let (a, b) = (stack.pointer(left), stack.pointer(right));
            stack.set_raw(to, a.0.wrapping_sub(b.0));
            if a.key() != b.key() {
                let message = "pointers into different objects are subtracted";
                machine.report(ErrorKind::Pointer, |_| message.into());
            }
        }
        Instruction::ArraySize { to, length, element, is_declared } => {
            let length = stack.raw(length) as i64;
            stack.set_raw(to, (length.max(0) as u64).saturating_mul(stack.raw(element)));
            if is_declared && length <= 0 {
                machine.report(ErrorKind::Length, |_| format!("an array has the length {length}"));
            }
        }
        Instruction::Locate { to, ref at } => {
            let pointer = locate(machine, at);
            machine.stack.set_raw(to, pointer.0);
        }
        Instruction::Load { to, ref at, bits } => {
            let from = locate(machine, at);
            let value = match (to.class, bits) {
                (Class::Scalar(scalar), Some(bits)) => load_bits(machine, from, scalar, bits)?,
                (Class::Scalar(scalar), None) => machine.load(from, scalar)?,
                (Class::Aggregate(size), _) => Value::Struct(from, size),
            };
            machine.stack.set(to, value);
        }
        Instruction::Store { from, ref at, bits } => {
            let (value, to) = (stack.get(from), locate(machine, at));
            match bits {
                Some(bits) => store_bits(machine, to, value, bits)?,
                None => machine.store(to, value)?,
            }
        }
        Instruction::Copy { to, from, size } => {
            let (to, from, size) = (stack.pointer(to), stack.pointer(from), stack.raw(size));
            machine.copy(to, from, size)?;
        }
        Instruction::Fill { to, byte, size } => {
            let (to, byte, size) = (stack.pointer(to), stack.raw(byte), stack.raw(size));
            machine.fill(to, byte as u8, size)?;
        }
        Instruction::Allocate { to, size, owner } => {
            let (earlier, size) = (stack.pointer(to), stack.raw(size));
            if earlier.is_null() || owner != Owner::Temporary {
                machine.memory.free(earlier);
                let block = machine.allocate(size, owner, Fill::Unset)?;
                machine.stack.set_raw(to, block.0);
            }
        }
        Instruction::Free(register) => {
            machine.memory.free(stack.pointer(register));
            stack.set_raw(register, 0);
        }
        Instruction::Protect { block, writable } => {
            machine.memory.set_writable(stack.pointer(block), writable);
        }
        Instruction::Jump(target) => stack.top_mut().next = target as usize,
        Instruction::Branch { op, left, right, when, target } => {
            if arithmetic::compare(op, stack.get(left), stack.get(right)) == when {
                stack.top_mut().next = target as usize;
            }
        }
        Instruction::Stop => return Err(Ending::Excluded(machine.origin)),
        Instruction::Unsupported(ref note) => return Err(Ending::Unsupported((**note).clone())),
        Instruction::Unsequenced => machine.report(ErrorKind::Unsequenced, |_| {
            "a variable is changed and used again with no sequence point between".into()
        }),
        Instruction::Specify(statement) => formula::specify(machine, statement)?,
        Instruction::Evaluate { to, ref formula } => {
            let value = formula::needed_value(machine, formula)?;
            calls::deliver(machine, to, value)?;
        }
        Instruction::Consult(to) => {
            let value = oracle::consult(machine)?;
            calls::deliver(machine, to, value)?;
        }
        Instruction::SavePre => formula::save_pre(machine),
        Instruction::Give(statement) => replay::give(machine, statement)?,
        Instruction::Note(ref event) => machine.note(|| (**event).clone()),
        Instruction::Cover(ref statements) => {
            machine.covered.insert((stack.top().routine.id, statements.clone()));
            machine.steps -= GENERAL + fast::CALL;
        }
        Instruction::Call(_) | Instruction::Return(_) => unreachable!("`run` does these"),
    }
    Ok(())
}

fn locate(machine: &mut Machine, at: &Address) -> Pointer {
    let [index, scale, length] =
        [at.index, at.scale, at.length].map(|it| machine.stack.raw(it) as i64);
    if let Some(array) = &at.array
        && !(0..length.saturating_add(array.allows_end.into())).contains(&index)
    {
        machine.report(ErrorKind::Bounds, |_| {
            format!(
                "index {index} is out of the bounds of {}, whose length is {length}",
                array.name
            )
        });
    }
    machine.stack.pointer(at.base).plus(index.saturating_mul(scale))
}

fn load_bits(machine: &mut Machine, from: Pointer, scalar: Scalar, field: BitField) -> Step<Value> {
    let bytes = machine.read(from, Value::bytes_of(field) as u64)?;
    Ok(Value::from_field(&bytes, scalar, field))
}

/// All bytes that the field touches count as set afterwards.
fn store_bits(machine: &mut Machine, to: Pointer, value: Value, field: BitField) -> Step<()> {
    let size = Value::bytes_of(field);
    let mut bytes = [0; 16];
    for (at, byte) in (0..).zip(&mut bytes[..size]) {
        *byte = machine.memory.peek(to.plus(at)).unwrap_or(0);
    }
    let mask = ((1 << field.width) - 1) << field.shift;
    let merged = u128::from_le_bytes(bytes) & !mask | value.bits() << field.shift & mask;
    machine.write(to, &merged.to_le_bytes()[..size])
}
