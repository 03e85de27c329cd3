//! Cuts loops at their invariants: one arbitrary iteration stands for all.
//!
//! The head forgets what the loop may write and assumes the invariants, and the way back ends.
//! [`assert_invariants`](super::assert_invariants) has to come first, or they go unproved.

use super::contracts::{forget_lifetimes, inferred_frame};
use super::loop_lifetimes::loop_lifetimes;
use super::loops::require_structured;
use crate::{
    Body, Cause, Expr, ExprKind, Frame, Goal, GoalKind, Havoc, Loop, Object, Objects, Place, Probe,
    Program, Region, Role, StatementKind, Supported, Temp, Type, VarId,
};

pub fn cut_loops(program: &Program, mut body: Body) -> Supported<Body> {
    require_structured(&body)?;
    let mut open = Vec::new();
    let statements = body.take();
    let mut lifetimes = loop_lifetimes(program, &statements).into_iter();
    for statement in statements {
        match statement.kind {
            StatementKind::Loop(repeat) => {
                forget_lifetimes(
                    &mut body,
                    lifetimes.next().expect("one for each loop"),
                    repeat.head,
                );
                let kept = forget(program, &mut body, &repeat);
                for clause in repeat.invariants.iter().filter(|it| it.role != Role::Check) {
                    body.assume(clause.claim());
                }
                open.push((repeat, statement.origin, kept));
            }
            StatementKind::Repeat => {
                let (repeat, origin, kept) = open.pop().expect("loops nest");
                if repeat.variant.is_none() {
                    if repeat.ghost {
                        body.assert(Goal::ghost_terminates(repeat.head), Expr::boolean(false));
                    }
                    body.push(StatementKind::Probe(Probe::OpenLoop(repeat.head)), origin);
                }
                body.add(StatementKind::Probe(Probe::Iterated));
                if let Some((assigns, (frame, head))) = repeat.assigns.zip(kept) {
                    let goal = Goal::new(GoalKind::LoopAssigns, assigns.origin);
                    check_frame(&mut body, goal, assigns.regions, frame, head);
                }
                body.add(StatementKind::Stop);
            }
            _ => body.statements.push(statement),
        }
    }
    Ok(body)
}

/// Moves to the head of an arbitrary iteration. Under `loop assigns`, gives the frame and the state
/// there.
fn forget(program: &Program, body: &mut Body, repeat: &Loop) -> Option<(Temp, Temp)> {
    let havoc = |body: &mut Body, regions, cause| {
        let (frame, ensures) = (Frame::Regions(regions), Expr::boolean(true));
        let havoc = Havoc { frame, counted: None, result: None, ensures, cause };
        body.push(StatementKind::Havoc(Box::new(havoc)), repeat.head);
    };
    let Some(assigns) = &repeat.assigns else {
        let object = |variable: VarId| {
            let is_local = program[variable].storage.is_automatic();
            Object { variable, instance: if is_local { repeat.instance } else { 0 } }
        };
        let value = |variable| Some(Place::variable(program, object(variable)).load());
        havoc(body, inferred_frame(program, &repeat.writes, object, value), Cause::Loop);
        return None;
    };
    let frame = body.temp(Type::Void);
    havoc(body, assigns.regions.clone(), Cause::LoopAssigns(assigns.origin, frame));
    Some((frame, body.save()))
}

/// The clause is read at the next head. The frame of earlier iterations counts as written, as it
/// may not shrink.
fn check_frame(body: &mut Body, goal: Goal, mut regions: Vec<Region>, earlier: Temp, head: Temp) {
    regions.push(Region::new(Objects::AllocatedSince(head), ""));
    let allowed = body.temp(Type::Void);
    body.add(StatementKind::Frame(allowed, Frame::Regions(regions)));
    let within =
        |frame| Expr::formula(ExprKind::Subset(Box::new(frame), Frame::Saved(allowed).into()));
    body.assert(goal, within(Frame::Saved(earlier)).and(within(Frame::WrittenSince(head))));
}
