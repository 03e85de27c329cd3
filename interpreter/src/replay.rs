//! Runs one function from a given state, with given values for all that its body leaves open.

use faultline_ir::{
    Datum, FunctionId, Goal, Havoc, Holder, Location, Origin, Scenario, Temp, Write,
};

use crate::code::{Class, Home};
use crate::drive::{Driver, Shared, with_driver};
use crate::execute::calls;
use crate::machine::{Machine, Step};
use crate::memory::{Fill, Owner, Pointer};
use crate::value::{Scalar, Value};
use crate::{Definition, Ending, ErrorKind, Executable, Limits, Outcome, formula};

/// What happens in a replay.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// A condition of the source, with its value.
    Decided(Origin, bool),
    Broken(Goal),
    /// A goal, or else an assumption, could not be evaluated.
    Undecided(Option<Goal>),
    /// A formula is undecided, and has read what lies outside every object.
    Strayed,
    Error(ErrorKind),
    Returned,
}

/// The part of the machine that only a replay has.
pub(crate) struct Replay<'a> {
    scenario: &'a Scenario,
    blocks: Vec<Pointer>,
    pub events: Vec<Event>,
    pub driver: Option<&'a dyn Shared>,
}

impl Executable {
    /// The program has to be compiled with [`Options::replay`](crate::Options::replay). The run ends
    /// as [`Ending::Excluded`] at a `Stop` and at an assumption that is false.
    pub fn replay(
        &self,
        function: FunctionId,
        scenario: &Scenario,
        limits: Limits,
    ) -> (Outcome, Vec<Event>) {
        self.drive(function, scenario, limits, None)
    }

    /// A replay with an oracle for the program's unknown values.
    pub fn replay_with(
        &self,
        function: FunctionId,
        scenario: &Scenario,
        limits: Limits,
        oracle: Option<crate::Oracle>,
    ) -> Outcome {
        self.outcome(limits, &[], |machine| {
            machine.oracle = oracle;
            start(machine, function, scenario, None)
        })
    }

    /// A replay in which the driver, if there is one, answers each `Choose`.
    pub fn drive(
        &self,
        function: FunctionId,
        scenario: &Scenario,
        limits: Limits,
        driver: Option<&mut dyn Driver>,
    ) -> (Outcome, Vec<Event>) {
        let driver = driver.map(std::cell::RefCell::new);
        let driver = driver.as_ref().map(|it| it as &dyn Shared);
        let mut events = Vec::new();
        let outcome = self.outcome(limits, &[], |machine| {
            let status = start(machine, function, scenario, driver);
            events = machine.replay.take().map_or(Vec::new(), |replay| replay.events);
            status
        });
        (outcome, events)
    }
}

fn start<'a>(
    machine: &mut Machine<'a>,
    function: FunctionId,
    scenario: &'a Scenario,
    driver: Option<&'a dyn Shared>,
) -> Step<i32> {
    let mut blocks = Vec::new();
    for extent in &scenario.blocks {
        blocks.push(machine.allocate(extent.size, Owner::Input, Fill::Zero)?);
        machine.memory.set_writable(blocks[blocks.len() - 1], extent.writable);
    }
    for variable in &scenario.cleared {
        machine.memory.clear(machine.executable.statics[variable.0 as usize]);
    }
    machine.replay = Some(Replay { scenario, blocks, events: Vec::new(), driver });
    let mut arguments = Vec::new();
    if let Definition::Routine(routine) = machine.executable.definition(function) {
        for parameter in &routine.parameters {
            arguments.push(match parameter.class {
                Class::Scalar(scalar) => Value::from_bits(0, scalar),
                Class::Aggregate(size) => {
                    Value::Struct(machine.allocate(size, Owner::Input, Fill::Zero)?, size)
                }
            });
        }
    }
    calls::call(machine, function, &arguments).map(|_| 0)
}

/// Sets what the scenario has for the entry, or for the `Allocate` at a position.
pub(crate) fn give(machine: &mut Machine, statement: Option<usize>) -> Step<()> {
    writes(machine, statement).iter().try_for_each(|it| write(machine, it, Pointer::NULL))
}

/// Sets the temporary of the statement at a position. Without a scenario, that is to zero.
pub(crate) fn choose(machine: &mut Machine, statement: usize, temp: Temp) -> Step<()> {
    let driven =
        with_driver(machine, |it, view| it.chooses().then(|| it.choose(statement, view))).flatten();
    let driven = driven.map(|it| it.ok_or(Ending::Excluded(machine.origin))).transpose()?;
    let Some(to) = machine.stack.top().routine.homes.temps[temp.0 as usize] else { return Ok(()) };
    if let (Some(value), Class::Scalar(scalar)) = (driven, to.class) {
        return calls::deliver(machine, to, Value::from_bits(value as u128, scalar));
    }
    let size = match to.class {
        Class::Scalar(scalar) => scalar.size() as u64,
        Class::Aggregate(size) => size,
    };
    let result = machine.allocate(size, Owner::Temporary, Fill::Zero)?;
    for part in writes(machine, Some(statement)).iter().filter(|it| it.to.holder == Holder::Result)
    {
        write(machine, part, result)?;
    }
    let value = match to.class {
        Class::Scalar(scalar) => machine.load(result, scalar)?,
        Class::Aggregate(size) => Value::Struct(result, size),
    };
    calls::deliver(machine, to, value)?;
    machine.memory.free(result);
    Ok(())
}

/// Does what the scenario says that a callee does, as far as that lies in the callee's frame.
pub(crate) fn havoc(machine: &mut Machine, statement: usize, havoc: &Havoc) -> Step<()> {
    if machine.replay.is_none() {
        return Err(machine.unsupported("running code that is known only by its contract"));
    }
    let all = writes(machine, Some(statement)).iter().filter(|it| it.to.holder != Holder::Result);
    let targets: Vec<Pointer> =
        all.clone().map(|it| pointer(machine, it.to, Pointer::NULL)).collect();
    let allowed = formula::may_hold(machine, &havoc.frame, &targets)?;
    for (part, _) in all.zip(allowed).filter(|it| it.1) {
        if machine.memory.live_block(pointer(machine, part.to, Pointer::NULL), None).is_none() {
            return Err(Ending::Excluded(machine.origin));
        }
        write(machine, part, Pointer::NULL)?;
    }
    if let Some(result) = havoc.result {
        choose(machine, statement, result)?;
    }
    formula::assume(machine, &havoc.ensures)
}

fn writes<'a>(machine: &Machine<'a>, statement: Option<usize>) -> &'a [Write] {
    let Some(Replay { scenario, .. }) = machine.replay else { return &[] };
    statement.map_or(&scenario.entry, |at| scenario.choices.get(&at).map_or(&[], Vec::as_slice))
}

/// What lies outside every object is left out.
fn write(machine: &mut Machine, Write { to, value }: &Write, result: Pointer) -> Step<()> {
    let (bits, scalar) = match *value {
        Datum::Integer(number, int) => (number as u128, Scalar::Int(int)),
        Datum::Function(id) => (Pointer::to_function(id).0.into(), Scalar::Pointer),
        Datum::Bits(number, field) => {
            return write_bits(machine, pointer(machine, *to, result), number, field);
        }
        Datum::Pointer(target) => (pointer(machine, target, result).0.into(), Scalar::Pointer),
    };
    let to = pointer(machine, *to, result);
    let block = machine.memory.live_block(to, None);
    let Some(range) = block.and_then(|it| it.range(to.offset(), scalar.size() as u64)) else {
        return Ok(());
    };
    let written = machine.memory.bytes_mut(to, range, &[]);
    let written = written.map(|bytes| bytes.copy_from_slice(&bits.to_le_bytes()[..scalar.size()]));
    written.map_err(|limit| machine.exceeded(limit))
}

fn write_bits(
    machine: &mut Machine,
    to: Pointer,
    number: i128,
    field: faultline_ir::BitField,
) -> Step<()> {
    let block = machine.memory.live_block(to, None);
    let Some(range) = block.and_then(|it| it.range(to.offset(), Value::bytes_of(field) as u64))
    else {
        return Ok(());
    };
    let [mask, bits] =
        [(1_i128 << field.width) - 1, number].map(|it| (it << field.shift).to_le_bytes());
    let written = machine.memory.bytes_mut(to, range, &[]).map(|bytes| {
        for (at, byte) in bytes.iter_mut().enumerate() {
            *byte = *byte & !mask[at] | bits[at] & mask[at];
        }
    });
    written.map_err(|limit| machine.exceeded(limit))
}

fn pointer(machine: &Machine, Location { holder, offset }: Location, result: Pointer) -> Pointer {
    let start = match holder {
        Holder::Null => Pointer::NULL,
        Holder::Result => result,
        Holder::Block(at) => machine.replay.as_ref().map_or(Pointer::NULL, |it| it.blocks[at]),
        Holder::Variable(object) => {
            match machine.stack.top().routine.homes.variables.get(&object) {
                Some(&Home::Memory(register)) => machine.stack.pointer(register),
                _ => machine.executable.statics[object.variable.0 as usize],
            }
        }
    };
    start.plus(offset)
}
