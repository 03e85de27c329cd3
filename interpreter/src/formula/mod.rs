//! Evaluates ACSL in a run. What a run cannot tell is undecided, which `None` stands for throughout.

mod evaluator;
mod frames;
mod quantifiers;
mod sets;
mod terms;

use evaluator::Evaluator;
use faultline_ir::{Check, Expr, StatementKind, Temp};
use frames::Footprint;
use terms::Term;

use crate::Ending;
use crate::execute::calls;
use crate::execute::stack::Extras;
use crate::machine::{Machine, Step};
use crate::memory::{Memory, Moment};
use crate::value::Value;

/// A saved state of one call.
pub(crate) struct Snapshot {
    moment: Moment,
    registers: Vec<u64>,
    /// How many blocks had been allocated.
    births: u64,
}

/// The value of a temporary that belongs to formulas.
pub(crate) enum Ghost {
    Term(Term),
    State(Snapshot),
    Frame(Footprint),
}

/// Does the statement at a position in the body of the innermost call.
pub(crate) fn specify(machine: &mut Machine, at: usize) -> Step<()> {
    let routine = machine.stack.top().routine;
    match &machine.executable.statements(routine.id)[at].kind {
        StatementKind::Assign(temp, formula) | StatementKind::Define(temp, formula) => {
            let term = evaluate(machine, |it| it.term(formula))?;
            set_ghost(machine, *temp, term.map(Ghost::Term));
        }
        StatementKind::Assume(formula) => {
            if evaluate(machine, |it| it.truth(formula))? == Some(false) {
                return Err(Ending::Excluded(machine.origin));
            }
        }
        StatementKind::Assert(Check::Goal(goal), formula) => {
            let goals = match evaluate(machine, |it| it.truth(formula))? {
                Some(true) => return Ok(()),
                Some(false) => &mut machine.broken,
                None => &mut machine.undecided,
            };
            if !goals.contains(goal) {
                goals.push(goal.clone());
            }
        }
        StatementKind::Choose(temp, _) => match routine.homes.temps[temp.0 as usize] {
            Some(to) => calls::deliver(machine, to, Value::int(0))?,
            None => set_ghost(machine, *temp, Some(Ghost::Term(Term::Integer(0)))),
        },
        StatementKind::Save(temp) => {
            let state = snapshot(machine);
            set_ghost(machine, *temp, Some(Ghost::State(state)));
        }
        StatementKind::Frame(temp, frame) => {
            let footprint = evaluate(machine, |it| frames::footprint(it, frame))?;
            set_ghost(machine, *temp, footprint.map(Ghost::Frame));
        }
        _ => return Err(machine.unsupported("running code that is known only by its contract")),
    }
    Ok(())
}

/// The value of a formula without which the run cannot go on.
pub(crate) fn needed_value(machine: &mut Machine, formula: &Expr) -> Step<Value> {
    let value = evaluate(machine, |it| it.term(formula)?.value())?;
    value.ok_or_else(|| machine.unsupported("code that depends on an undecided formula"))
}

pub(crate) fn save_pre(machine: &mut Machine) {
    machine.stack.extras().pre = Some(snapshot(machine));
}

/// Gives up the states of a call that has returned.
pub(crate) fn forget(memory: &mut Memory, extras: &Extras) {
    let saved = extras.ghosts.values().filter_map(|ghost| match ghost {
        Ghost::State(state) => Some(state),
        _ => None,
    });
    saved.chain(&extras.pre).for_each(|state| memory.forget(state.moment));
}

fn snapshot(machine: &mut Machine) -> Snapshot {
    let registers = machine.stack.registers().to_vec();
    machine.steps += 100 + registers.len() as u64;
    Snapshot { moment: machine.memory.save(), registers, births: machine.memory.births() }
}

fn set_ghost(machine: &mut Machine, temp: Temp, value: Option<Ghost>) {
    let ghosts = &mut machine.stack.extras().ghosts;
    let earlier = match value {
        Some(value) => ghosts.insert(temp, value),
        None => ghosts.remove(&temp),
    };
    if let Some(Ghost::State(state)) = earlier {
        machine.memory.forget(state.moment);
    }
}

fn evaluate<T>(
    machine: &mut Machine,
    find: impl FnOnce(&mut Evaluator) -> Option<T>,
) -> Step<Option<T>> {
    let mut evaluator = Evaluator::new(machine);
    let found = find(&mut evaluator);
    let steps = evaluator.steps();
    machine.charge(steps).map(|()| found)
}
