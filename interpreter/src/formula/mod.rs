//! Evaluates ACSL in a run. What a run cannot tell is undecided, which `None` stands for throughout.

mod evaluator;
mod frames;
mod quantifiers;
mod sets;
mod terms;

use evaluator::Evaluator;
use faultline_ir::{BinderId, Check, Expr, Frame, Goal, StatementKind, Temp};
use frames::Footprint;
use terms::Term;

use crate::execute::stack::Extras;
use crate::machine::{Machine, Step};
use crate::memory::{Memory, Moment, Pointer};
use crate::value::Value;
use crate::{Ending, Event, Reading, drive, replay};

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
    match &machine.executable.statements(machine.stack.top().routine.id)[at].kind {
        StatementKind::Assign(temp, formula) | StatementKind::Define(temp, formula) => {
            let term = evaluate(machine, |it| it.term(formula))?;
            set_ghost(machine, *temp, term.map(Ghost::Term));
        }
        StatementKind::Assume(formula) => assume(machine, formula)?,
        StatementKind::Assert(Check::Goal(goal), formula) => {
            let (goals, event): (_, fn(Goal) -> Event) =
                match evaluate(machine, |it| it.truth(formula))? {
                    Some(true) => return Ok(()),
                    Some(false) => (&mut machine.broken, Event::Broken),
                    None => (&mut machine.undecided, |goal| Event::Undecided(Some(goal))),
                };
            if !goals.contains(goal) {
                goals.push(goal.clone());
                if machine.broken.last() == Some(goal) {
                    drive::with_driver(machine, |driver, view| driver.broken(at, view));
                }
                machine.note(|| event(goal.clone()));
            }
        }
        StatementKind::Choose(temp, _) => replay::choose(machine, at, *temp)?,
        StatementKind::Havoc(havoc) => replay::havoc(machine, at, havoc)?,
        StatementKind::Save(temp) => {
            let state = snapshot(machine);
            set_ghost(machine, *temp, Some(Ghost::State(state)));
        }
        StatementKind::Frame(temp, frame) => {
            let footprint = evaluate(machine, |it| frames::footprint(it, frame))?;
            set_ghost(machine, *temp, footprint.map(Ghost::Frame));
        }
        _ => unreachable!("it is compiled to other instructions"),
    }
    Ok(())
}

pub(crate) fn assume(machine: &mut Machine, formula: &Expr) -> Step<()> {
    match evaluate(machine, |it| it.truth(formula))? {
        Some(true) => {}
        Some(false) => return Err(Ending::Excluded(machine.origin)),
        None => machine.note(|| Event::Undecided(None)),
    }
    Ok(())
}

/// For each of some bytes, false if it surely lies outside a frame.
pub(crate) fn may_hold(machine: &mut Machine, frame: &Frame, bytes: &[Pointer]) -> Step<Vec<bool>> {
    let held = evaluate(machine, |it| {
        let footprint = frames::footprint(it, frame)?;
        Some(bytes.iter().map(|&byte| footprint.may_hold(it, byte)).collect())
    })?;
    Ok(held.unwrap_or_else(|| {
        machine.note(|| Event::Undecided(None));
        vec![true; bytes.len()]
    }))
}

/// The value of a formula without which the run cannot go on.
pub(crate) fn needed_value(machine: &mut Machine, formula: &Expr) -> Step<Value> {
    let value = evaluate(machine, |it| it.term(formula)?.value())?;
    value.ok_or_else(|| machine.unsupported("code that depends on an undecided formula"))
}

/// The value of a term, if little effort gives it.
pub(crate) fn glance(machine: &Machine, term: &Expr, bound: &[(BinderId, i128)]) -> Reading {
    let mut evaluator = Evaluator::hasty(machine);
    evaluator.bound.extend(bound.iter().map(|&(id, value)| (id, Some(Term::Integer(value)))));
    match evaluator.integer(term) {
        Some(value) => Reading::Integer(value),
        None if evaluator.has_strayed => Reading::Strays,
        None => Reading::Undecided,
    }
}

pub(crate) fn address(machine: &Machine, term: &Expr) -> Option<Pointer> {
    Evaluator::hasty(machine).pointer(term)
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
    if found.is_none() && evaluator.has_strayed {
        machine.note(|| Event::Strayed);
    }
    machine.charge(steps).map(|()| found)
}
