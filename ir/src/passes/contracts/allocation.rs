//! `malloc`, `calloc`, `realloc` and `free`. The call that is left cannot fail.

use crate::{
    BinaryOp, Body, Call, Cause, Check, Decision, Expr, ExprKind, Frame, FunctionId, Goal,
    GoalKind, Havoc, Lifetimes, Origin, Primitive, Program, StatementKind, Type,
};

pub(super) fn allocation(
    program: &Program,
    body: &mut Body,
    callee: FunctionId,
    mut call: Call,
    origin: Origin,
) {
    let name = &*program[callee].name;
    if let ("free" | "realloc", pointer) = (name, &call.arguments[0]) {
        let is_null = pointer.clone().converted(&Type::Boolean).negated();
        let allowed = body.define(is_null.or(Expr::holds(Primitive::Freeable, pointer.clone())));
        let goal = Goal {
            kind: GoalKind::Requires,
            origin,
            site: Some(origin),
            name: Some("freeable".into()),
        };
        body.assert(goal, allowed.clone());
        body.assume(allowed);
    }
    if name == "free" {
        return body.push(StatementKind::Call(Box::new(call)), origin);
    }
    // A repair must not win by asking for more than there can be.
    for size in call.arguments.iter().filter(|it| matches!(it.ty, Type::Int(_))) {
        let fits = ExprKind::Fits(size.clone().into(), program.structs.target.long());
        body.push(StatementKind::Assert(Check::Safe, Expr::formula(fits)), origin);
    }
    let ty = program[callee].result.clone();
    let result = *call.result.get_or_insert_with(|| body.temp(ty.clone()));
    body.push(StatementKind::Assign(result, Expr::new(ExprKind::Null, ty)), origin);
    let fails = body.choose("out of memory", Type::Boolean);
    if name == "realloc" {
        // For no bytes, glibc frees the block and returns null, and other libraries make a new one.
        let is_empty = Expr::compare(BinaryOp::Eq, call.arguments[1].clone(), Expr::integer(0));
        let only_frees = body.define(fails.clone().and(is_empty));
        let other = body.branch(only_frees, false, Decision::Hidden, origin);
        body.push(StatementKind::Call(Box::new(Call { result: None, ..call.clone() })), origin);
        body.add(StatementKind::Label(other));
    }
    let end = body.branch(fails, true, Decision::Hidden, origin);
    body.push(StatementKind::Call(Box::new(call)), origin);
    body.add(StatementKind::Label(end));
}

/// Stands for code that may allocate and free.
pub(in crate::passes) fn forget_lifetimes(body: &mut Body, lifetimes: Lifetimes, origin: Origin) {
    if lifetimes != Lifetimes::default() {
        let (frame, ensures) = (Frame::Regions(Vec::new()), Expr::boolean(true));
        let havoc = Havoc {
            frame,
            counted: None,
            result: None,
            ensures,
            cause: Cause::Lifetimes(lifetimes),
        };
        body.push(StatementKind::Havoc(Box::new(havoc)), origin);
    }
}
