//! The variables with static storage, as every run finds them.

use faultline_ir::*;

use crate::execute::calls;
use crate::machine::{Machine, Step};
use crate::memory::{Fill, Memory, Owner, Pointer};
use crate::value::Scalar;
use crate::{Ending, Executable, Limit, Limits, Options, compile, library};

/// Stands for the code that sets their first values.
pub(crate) const INITIALIZER: FunctionId = FunctionId(u32::MAX);

/// The size that a replay gives to an array which is only declared, and without a length.
const UNSIZED: u64 = 1 << 30;

/// Gives each its block. All other variables get null.
pub(crate) fn allocate(program: &Program, options: Options) -> (Vec<Pointer>, Step<Memory>) {
    let mut memory = Memory::new(Limits::default().memory);
    let mut failure = None;
    let blocks = program.variable_ids().map(|id| {
        let variable = &program[id];
        if variable.storage.is_automatic() {
            return Pointer::NULL;
        }
        let is_defined =
            variable.initializer.is_some() || library::variable(&variable.name).is_some();
        let (size, owner) = match variable.ty.layout(&program.structs) {
            Some(layout) if is_defined => (layout.size, Owner::Static(id)),
            // A scenario says what it holds.
            layout if options.replay => (layout.map_or(UNSIZED, |it| it.size), Owner::Static(id)),
            _ => (0, Owner::Extern(id)),
        };
        memory.allocate(size, owner, Fill::Zero).unwrap_or_else(|limit: Limit| {
            failure = Some(Ending::Exceeded(limit, variable.origin));
            Pointer::NULL
        })
    });
    (blocks.collect(), failure.map_or(Ok(memory), Err))
}

/// Runs the initializers in the memory of [`allocate`], and protects the constants.
pub(crate) fn initialize(executable: &Executable, memory: Memory) -> Step<Memory> {
    let program = &executable.program;
    // A pointer takes 8 bytes here, and the library has a `long` of 8. A replay calls none of it.
    if program.structs.target.word != 8 && (!executable.options.replay || stores_pointers(program))
    {
        let message = "running a program for a 32-bit machine is not supported".into();
        return Err(Ending::Unsupported(Note { message, origin: Origin::NONE }));
    }
    let defined: Vec<(VarId, Pointer)> =
        (program.variable_ids().zip(executable.statics.iter().copied()))
            .filter(|&(id, at)| memory.block(at).is_some_and(|it| it.owner == Owner::Static(id)))
            .collect();
    let stores = defined.iter().filter_map(|&(id, _)| {
        let Variable { ty, origin, initializer, .. } = &program[id];
        let place = Place { kind: PlaceKind::Variable(id.into()), ty: ty.clone(), origin: *origin };
        Some(Statement { kind: StatementKind::Store(place, initializer.clone()?), origin: *origin })
    });
    let body = Body { statements: stores.collect(), ..Body::default() };
    let routine =
        compile::routine(executable, INITIALIZER, &[], &body).map_err(Ending::Unsupported)?;

    let mut machine = Machine::new(executable, memory, Limits::default(), &[]);
    calls::call_routine(&mut machine, &routine, &[])?;
    for (id, at) in defined {
        let variable = &program[id];
        if variable.initializer.is_none()
            && let Some((value, scalar)) =
                library::variable(&variable.name).zip(Scalar::of(&variable.ty))
        {
            machine.store(at, value.convert(scalar))?;
        }
        machine.memory.set_writable(at, !variable.constant && variable.storage != Storage::Literal);
    }
    Ok(machine.memory)
}

fn stores_pointers(program: &Program) -> bool {
    fn holds_pointer(ty: &Type) -> bool {
        matches!(ty, Type::Pointer(_)) || ty.element().is_some_and(holds_pointer)
    }
    let mut fields = program.structs.iter().flat_map(|it| &it.fields);
    fields.any(|field| holds_pointer(&field.ty))
        || program.variables.iter().any(|it| match it.storage.is_automatic() {
            true => it.ty.element().is_some_and(holds_pointer),
            false => holds_pointer(&it.ty),
        })
}
