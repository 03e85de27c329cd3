//! Calls and returns.

use faultline_ir::FunctionId;

use super::builtins;
use crate::code::{Call, Callee, Class, Instruction, Operand, Routine};
use crate::machine::{Machine, Step};
use crate::memory::Pointer;
use crate::value::{Scalar, Value};
use crate::{Definition, Ending, ErrorKind, Limit, formula};

/// How deep the library and the program may call each other, which takes the host's stack.
const NESTING: u32 = 64;
/// The steps that a call of the library counts for, besides those that it charges.
const LIBRARY: u64 = 16;

pub(crate) fn target(machine: &mut Machine, pointer: Pointer) -> Step<FunctionId> {
    let known = pointer.function().filter(|id| (id.0 as usize) < machine.program.functions.len());
    known.ok_or_else(|| {
        let what = if pointer.is_null() { "a null pointer" } else { "a pointer to no function" };
        machine.crash(ErrorKind::Pointer, format!("call through {what}"))
    })
}

/// Runs a function to its end. The result is `Void` if it gives none, or gives a struct.
pub(crate) fn call(machine: &mut Machine, id: FunctionId, arguments: &[Value]) -> Step<Value> {
    if machine.stack.nesting == NESTING {
        return Err(machine.exceeded(Limit::Stack));
    }
    machine.charge(LIBRARY)?;
    machine.stack.nesting += 1;
    let result = match machine.executable.definition(id) {
        Definition::Routine(routine) => call_routine(machine, routine, arguments),
        Definition::Library(function) => function(machine, arguments),
        missing => Err(unsupported(machine, id, missing)),
    };
    machine.stack.nesting -= 1;
    result
}

pub(crate) fn call_routine<'a>(
    machine: &mut Machine<'a>,
    routine: &'a Routine,
    arguments: &[Value],
) -> Step<Value> {
    let site = machine.origin;
    push(machine, routine, &[])?;
    pass(machine, routine, arguments)?;
    let result = super::run(machine)?.map(|operand| machine.stack.get(operand));
    pop(machine);
    machine.origin = site;
    Ok(result.filter(|value| value.scalar().is_some()).unwrap_or(Value::Void))
}

#[inline]
pub(super) fn enter(machine: &mut Machine, call: &Call) -> Step<()> {
    let id = match call.callee {
        Callee::Direct(id) => id,
        Callee::Indirect(register) => target(machine, machine.stack.pointer(register))?,
    };
    let definition = machine.executable.definition(id);
    machine.stack.top_mut().plain_result = None;
    if let Definition::Routine(routine) = definition
        && !routine.is_variadic
        && call.arguments.len() == routine.parameters.len()
        && call.arguments.iter().zip(&routine.parameters).all(|(a, b)| is_plain(*a, *b))
    {
        return push(machine, routine, &call.arguments);
    }
    let arguments: Vec<Value> = call.arguments.iter().map(|&it| machine.stack.get(it)).collect();
    machine.charge(LIBRARY + arguments.len() as u64)?;
    match definition {
        Definition::Routine(routine) => {
            push(machine, routine, &[])?;
            pass(machine, routine, &arguments)
        }
        Definition::Library(function) => {
            let value = function(machine, &arguments)?;
            call.result.map_or(Ok(()), |to| deliver(machine, to, value))
        }
        missing => Err(unsupported(machine, id, missing)),
    }
}

/// Returns to a call in the program.
#[inline]
pub(super) fn leave(machine: &mut Machine, result: Option<Operand>) -> Step<()> {
    let [.., caller, callee] = machine.stack.calls.as_slice() else {
        unreachable!("it has a caller")
    };
    let (routine, at, callee) = (caller.routine, caller.next - 1, callee.routine);
    let Instruction::Call(call) = &routine.instructions[at] else { unreachable!("it was called") };
    match (result, call.result) {
        (_, None) => pop(machine),
        (Some(from), Some(to)) if is_plain(from, to) && matches!(to.class, Class::Scalar(_)) => {
            let bits = machine.stack.raw(from.register);
            pop(machine);
            machine.stack.set_raw(to.register, bits);
        }
        (_, Some(to)) => {
            let value = result.map_or(Value::Void, |from| machine.stack.get(from));
            // A struct is copied before its block is freed.
            let dying = detach(machine);
            machine.origin = routine.origins[at];
            if result.is_none() {
                machine.report(ErrorKind::Unset, |it| {
                    format!(
                        "the result of `{}` is used, but it returns none",
                        it.program[callee.id].name
                    )
                });
            }
            deliver(machine, to, value)?;
            dying.into_iter().for_each(|block| machine.memory.free(block));
        }
    }
    Ok(())
}

/// Converts a value to the class of an operand, and puts it there.
pub(crate) fn deliver(machine: &mut Machine, to: Operand, value: Value) -> Step<()> {
    match (to.class, value) {
        (Class::Scalar(scalar), _) => machine.stack.set(to, value.convert(scalar)),
        (Class::Aggregate(size), Value::Struct(from, given)) => {
            machine.copy(machine.stack.pointer(to.register), from, size.min(given))?;
        }
        (Class::Aggregate(size), _) => machine.fill(machine.stack.pointer(to.register), 0, size)?,
    }
    Ok(())
}

/// Whether copying one register passes the value.
#[inline]
fn is_plain(from: Operand, to: Operand) -> bool {
    from.class == to.class && to.class.registers() == 1
}

fn unsupported(machine: &Machine, id: FunctionId, definition: &Definition) -> Ending {
    match definition {
        Definition::Unsupported(note) => Ending::Unsupported(note.clone()),
        _ => machine
            .unsupported(&format!("a call of `{}`, which has no body,", machine.program[id].name)),
    }
}

/// Sets the parameters of the innermost call from arguments of any number and type.
fn pass(machine: &mut Machine, routine: &Routine, arguments: &[Value]) -> Step<()> {
    let program = machine.program;
    for (at, &parameter) in routine.parameters.iter().enumerate() {
        let given = arguments.get(at).copied();
        let is_float = |scalar| matches!(scalar, Scalar::Float(_));
        let fits = match (parameter.class, given) {
            (Class::Aggregate(size), Some(Value::Struct(_, given))) => size == given,
            (Class::Scalar(scalar), Some(given)) => {
                given.scalar().map(is_float) == Some(is_float(scalar))
            }
            _ => false,
        };
        let name = &program[routine.id].name;
        let message = || match given {
            Some(_) => format!("argument {} of `{name}` has the wrong type", at + 1),
            None => format!("`{name}` is called with too few arguments"),
        };
        let value = given.unwrap_or(Value::Void);
        match parameter.class {
            Class::Aggregate(_) if !fits => return Err(machine.crash(ErrorKind::Call, message())),
            Class::Aggregate(_) => machine.stack.set(parameter, value),
            Class::Scalar(scalar) => machine.stack.set(parameter, value.convert(scalar)),
        }
        if !fits {
            machine.report(ErrorKind::Call, |_| message());
        }
    }
    if routine.is_variadic {
        builtins::keep_further(machine, arguments.get(routine.parameters.len()..).unwrap_or(&[]))?;
    }
    Ok(())
}

#[inline]
fn push<'a>(machine: &mut Machine<'a>, routine: &'a Routine, arguments: &[Operand]) -> Step<()> {
    machine.memory.stack += routine.frame_size();
    if machine.memory.stack > machine.limits.stack {
        return Err(machine.exceeded(Limit::Stack));
    }
    machine.steps += routine.registers.len() as u64 / 8;
    machine.stack.push(routine, machine.memory.births(), arguments);
    Ok(())
}

#[inline]
fn pop(machine: &mut Machine) {
    detach(machine).into_iter().for_each(|block| machine.memory.free(block));
}

/// Closes the innermost call, and gives the blocks that are left to free.
#[inline]
fn detach(machine: &mut Machine) -> Vec<Pointer> {
    let routine = machine.stack.top().routine;
    let owned = routine.owned.iter().map(|&register| machine.stack.pointer(register));
    let mut blocks: Vec<Pointer> = owned.filter(|block| !block.is_null()).collect();
    machine.memory.stack -= routine.frame_size();
    if let Some(extras) = machine.stack.pop() {
        formula::forget(&mut machine.memory, &extras);
        blocks.extend(extras.blocks);
    }
    blocks
}
