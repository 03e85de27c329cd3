//! A function against its own contract: the precondition is assumed, and the rest is asserted.

use super::clauses::{assert_behavior_sets, assert_outcome, goal_of, note_admitted};
use super::instance::Instance;
use super::termination::must_terminate;
use crate::passes::single_exit::single_exit;
use crate::passes::tidy;
use crate::{
    Body, Cause, Expr, ExprKind, Frame, FunctionId, Goal, GoalKind, Objects, Probe, Program,
    Region, Role, Statement, StatementKind, Supported, Temp, Type,
};

/// An `assigns` clause.
struct Allowance {
    goal: Goal,
    applies: Expr,
    frame: Temp,
}

/// It comes after the passes that make havocs of calls and loops.
pub fn check_contract(program: &Program, id: FunctionId, mut body: Body) -> Supported<Body> {
    let (function, statements) = (&program[id], body.take());
    let mut own = Instance::own(program, function, function.contract()?).decided(&mut body);
    for (_, clause, claim) in own.clauses(|behavior| &behavior.requires) {
        if clause.role != Role::Check {
            body.assume(claim);
        }
        if clause.role == Role::Admit {
            note_admitted(&mut body, clause);
        }
    }
    body.add(StatementKind::Probe(Probe::Admitted));
    assert_behavior_sets(&mut body, &own);
    let allowances = declare_goals(&mut body, &own);

    let entry = body.take();
    for mut statement in statements {
        if let StatementKind::Probe(Probe::OpenLoop(head)) = statement.kind {
            must_terminate(&mut body, &own, head, || Expr::boolean(false));
        }
        hold_to_frames(program, &mut body, &mut statement, &allowances);
        body.statements.push(statement);
    }
    let statements = std::mem::replace(&mut body.statements, entry);
    let result = (function.result != Type::Void).then(|| body.temp(function.result.clone()));
    single_exit(&mut body, statements, result);

    body.add(StatementKind::Probe(Probe::Returned(result)));
    own.result = result.map(|result| body.read(result));
    assert_outcome(&mut body, &own, GoalKind::Ensures, |behavior| &behavior.ensures);
    body.add(StatementKind::Stop);
    Ok(tidy(body))
}

/// The clauses that the body is checked against as it goes are goals, even if nothing bears on them.
fn declare_goals(body: &mut Body, own: &Instance<'_>) -> Vec<Allowance> {
    let mut allowances = Vec::new();
    for (behavior, applies) in own.behaviors() {
        if let Some(assigns) = &behavior.assigns {
            let name = behavior.name.clone();
            let goal = Goal { name, ..Goal::new(GoalKind::Assigns, assigns.origin) };
            body.assert(goal.clone(), Expr::boolean(true));
            let (mut regions, frame) = (own.regions(assigns), body.temp(Type::Void));
            regions.push(Region::new(Objects::Locals, ""));
            body.add(StatementKind::Frame(frame, Frame::Regions(regions)));
            allowances.push(Allowance { goal, applies: applies.clone(), frame });
        }
        for clause in behavior.exits.iter().filter(|clause| clause.role != Role::Admit) {
            body.assert(goal_of(GoalKind::Exits, clause, behavior), Expr::boolean(true));
        }
    }
    if let Some(clause) = &own.contract.terminates {
        body.assert(Goal::new(GoalKind::Terminates, clause.origin), Expr::boolean(true));
    }
    allowances
}

fn hold_to_frames(program: &Program, body: &mut Body, write: &mut Statement, all: &[Allowance]) {
    let only = |place| Frame::Regions(vec![Region::new(Objects::Place(place), "")]);
    for Allowance { goal, applies, frame: allowed } in all {
        let written = match &mut write.kind {
            StatementKind::Store(place, _) => match place.root() {
                Some(object) if program[object.variable].storage.is_automatic() => return,
                _ => only(place.clone()),
            },
            StatementKind::StoreRange(store) => only(store.written()),
            StatementKind::Havoc(havoc) => match havoc.cause {
                Cause::Call(_) | Cause::UnknownCall => {
                    havoc.counted.as_ref().unwrap_or(&havoc.frame).clone()
                }
                // Every write is held to the clause, so an inferred frame need not go beyond it.
                Cause::Loop => {
                    let frame = Box::new(havoc.frame.clone());
                    havoc.frame = Frame::Narrowed { frame, to: *allowed, when: applies.clone() };
                    continue;
                }
                Cause::LoopAssigns(..) | Cause::Exit | Cause::Lifetimes(_) => return,
            },
            _ => return,
        };
        let within = ExprKind::Subset(Box::new(written), Box::new(Frame::Saved(*allowed)));
        body.assert(goal.clone(), applies.clone().implies(Expr::formula(within)));
    }
}
