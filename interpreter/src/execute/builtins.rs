//! The functions that work on their caller's frame: `alloca`, and those behind `stdarg.h`.

use crate::ErrorKind;
use crate::library::Function;
use crate::machine::{Machine, Step};
use crate::memory::{Fill, Owner, Pointer};
use crate::value::{Scalar, Value};

/// A `va_list` points into a block that has a slot of this size for each argument, and one of zeros.
const SLOT: i64 = 16;

pub(crate) fn function(name: &str) -> Option<Function> {
    Some(match name {
        "alloca" | "__builtin_alloca" => |machine, arguments| {
            let size = argument(arguments, 0).as_i64() as u64;
            temporary(machine, size, Fill::Unset).map(Value::Pointer)
        },
        "__builtin_va_start" => |machine, arguments| {
            let first =
                machine.stack.calls.last().and_then(|it| it.extras.as_ref()?.further.as_ref());
            let first = Value::Pointer(first.map_or(Pointer::NULL, |(block, _)| *block));
            machine.store(argument(arguments, 0).as_pointer(), first).map(|()| Value::Void)
        },
        "__builtin_va_end" => |_, _| Ok(Value::Void),
        "__builtin_va_copy" => |machine, arguments| {
            let list = machine.load(argument(arguments, 1).as_pointer(), Scalar::Pointer)?;
            machine.store(argument(arguments, 0).as_pointer(), list).map(|()| Value::Void)
        },
        "__builtin_va_arg" => next,
        _ => return None,
    })
}

fn argument(arguments: &[Value], at: usize) -> Value {
    arguments.get(at).copied().unwrap_or(Value::Void)
}

/// A block that lives until the innermost call returns.
fn temporary(machine: &mut Machine, size: u64, fill: Fill) -> Step<Pointer> {
    let block = machine.allocate(size, Owner::Temporary, fill)?;
    if !machine.stack.calls.is_empty() {
        machine.stack.extras().blocks.push(block);
    }
    Ok(block)
}

/// Keeps the arguments beyond the parameters of the innermost call.
pub(super) fn keep_further(machine: &mut Machine, arguments: &[Value]) -> Step<()> {
    let slots = temporary(machine, SLOT as u64 * (arguments.len() as u64 + 1), Fill::Zero)?;
    let mut kept = arguments.to_vec();
    for (at, value) in (0..).zip(&mut kept) {
        if let Value::Struct(from, size) = value {
            let copy = temporary(machine, *size, Fill::Unset)?;
            machine.copy(copy, std::mem::replace(from, copy), *size)?;
        } else {
            machine.store(slots.plus(at * SLOT), *value)?;
        }
    }
    machine.stack.extras().further = Some((slots, kept));
    Ok(())
}

/// The arguments that a `va_list` has not yet given out.
pub(crate) fn remaining<'m>(machine: &'m mut Machine, list: Pointer) -> Step<&'m [Value]> {
    let born = machine.memory.live_block(list, None).map_or(0, |block| block.born);
    let owner = machine.stack.calls.partition_point(|call| call.births <= born).saturating_sub(1);
    let holds_list = |machine: &Machine| {
        let (block, _) = machine.stack.calls.get(owner)?.extras.as_ref()?.further.as_ref()?;
        (*block == list.start()).then_some(())
    };
    if holds_list(machine).is_none() {
        return Err(
            machine.crash(ErrorKind::Call, "a `va_list` is used that is not started".into())
        );
    }
    let further = machine.stack.calls[owner].extras.as_ref().and_then(|it| it.further.as_ref());
    Ok(further.and_then(|(_, all)| all.get((list.offset() / SLOT) as usize..)).unwrap_or_default())
}

/// `__builtin_va_arg(&list, size)`.
fn next(machine: &mut Machine, arguments: &[Value]) -> Step<Value> {
    let (variable, size) = (argument(arguments, 0).as_pointer(), argument(arguments, 1).as_i64());
    let slot = machine.load(variable, Scalar::Pointer)?.as_pointer();
    let Some(&value) = remaining(machine, slot)?.first() else {
        machine.report(ErrorKind::Call, |_| "`va_arg` finds no further argument".into());
        return Ok(Value::Pointer(slot));
    };
    let (at, given) = match value {
        Value::Struct(copy, size) => (copy, size as usize),
        _ => (slot, value.scalar().map_or(0, |it| it.size().next_power_of_two())),
    };
    if given as i64 != size {
        machine.report(ErrorKind::Call, |_| "`va_arg` is given the wrong type".into());
    }
    machine.store(variable, Value::Pointer(slot.plus(SLOT)))?;
    Ok(Value::Pointer(at))
}
