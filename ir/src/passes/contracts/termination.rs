//! Whether a function ends.

use super::calls::Site;
use super::instance::{Instance, at_start};
use crate::{
    BinaryOp, Body, Expr, ExprKind, FunctionId, Goal, GoalKind, Measure, Origin, Program, State,
    StatementKind,
};

pub(super) fn check_termination(body: &mut Body, site: &Site<'_>, ghost: bool) {
    let Site { program, caller, callee, origin, own, ref instance } = *site;
    let measure = own.contract.decreases.as_ref();
    if ghost && program.may_exit(callee) {
        body.assert(Goal::ghost_terminates(origin), Expr::boolean(false));
    }
    if measure.is_none() && own.contract.terminates.is_none() && !ghost {
        return;
    }
    let recursive = program.calls.reachable(callee).contains(&caller);
    if let Some(measure) = measure.filter(|_| recursive) {
        let falls = match &instance.contract.decreases {
            Some(its) if its.relation == measure.relation => {
                let before = at_start(own.formula(&measure.term));
                decreases(program, body, measure, before, instance.formula(&its.term))
            }
            _ => Expr::boolean(false),
        };
        let goal = Goal { site: Some(origin), ..Goal::new(GoalKind::Decreases, measure.origin) };
        body.assert(goal, falls);
    }
    let ends = || match &instance.contract.terminates {
        _ if recursive && measure.is_none() => Expr::boolean(false),
        Some(clause) => instance.formula(&clause.predicate),
        None => Expr::boolean(evidently_terminates(program, callee)),
    };
    if let Some(ends) = ghost.then(ends).filter(|ends| !ends.is(true)) {
        body.assert(Goal::ghost_terminates(origin), ends);
    }
    must_terminate(body, own, origin, ends);
}

/// Where the function promises to terminate, the formula that `ends` gives has to hold here.
pub(super) fn must_terminate(
    body: &mut Body,
    own: &Instance<'_>,
    site: Origin,
    ends: impl FnOnce() -> Expr,
) {
    let Some(clause) = &own.contract.terminates else { return };
    let ends = ends();
    if !ends.is(true) {
        let goal = Goal { site: Some(site), ..Goal::new(GoalKind::Terminates, clause.origin) };
        body.assert(goal, at_start(own.formula(&clause.predicate)).implies(ends));
    }
}

/// Each loop that it can reach has a variant, and each recursion a measure.
fn evidently_terminates(program: &Program, id: FunctionId) -> bool {
    let has_variants = |body: &Body| {
        let is_open =
            |kind: &StatementKind| matches!(kind, StatementKind::Loop(it) if it.variant.is_none());
        !body.statements.iter().any(|statement| is_open(&statement.kind))
    };
    program.calls.reachable(id).into_iter().chain([id]).all(|id| {
        let contract = program[id].contract().ok().flatten();
        let promise = contract.and_then(|contract| contract.terminates.as_ref());
        promise.is_none_or(|clause| clause.predicate.is(true))
            && program[id].provable_body().is_none_or(|body| body.is_ok_and(has_variants))
            && (contract.is_some_and(|it| it.decreases.is_some())
                || !program.calls.is_recursive(id))
    })
}

pub(in crate::passes) fn decreases(
    program: &Program,
    body: &mut Body,
    measure: &Measure,
    before: Expr,
    after: Expr,
) -> Expr {
    if let Some(relation) = measure.relation {
        let states = vec![State::Here; program[relation].labels];
        let message = format!("the relation `{}` is well-founded", program[relation].name);
        body.note_assumption(message, measure.origin);
        let changes = Expr::compare(BinaryOp::Eq, before.clone(), after.clone()).negated();
        return changes.and(Expr::formula(ExprKind::Apply(relation, states, vec![before, after])));
    }
    let natural = Expr::compare(BinaryOp::Le, Expr::integer(0), before.clone());
    natural.and(Expr::compare(BinaryOp::Lt, after, before))
}
