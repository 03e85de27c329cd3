//! A call through a pointer as a choice among the functions whose address is taken.

use crate::{
    BinaryOp, Body, Call, Callee, Decision, Expr, ExprKind, Origin, Program, StatementKind, Type,
};

/// Adds a direct call for each target. The last case is still through the pointer.
pub(super) fn dispatch(
    program: &Program,
    body: &mut Body,
    pointer: &Expr,
    call: &Call,
    at: Origin,
) {
    let arguments: Vec<Expr> = call.arguments.iter().map(|it| body.evaluate(it.clone())).collect();
    let (end, expected) = (body.label(), call.result.map(|result| body.read(result).ty));
    for id in program.targets(&arguments) {
        if expected.as_ref().is_none_or(|ty| *ty == program[id].result) {
            let target = Expr::new(ExprKind::Function(id), Type::Function.pointer());
            let other = body.branch(
                Expr::compare(BinaryOp::Eq, pointer.clone(), target),
                false,
                Decision::Hidden,
                at,
            );
            let names = vec!["argument".into(); arguments.len()];
            let direct = Call {
                callee: Callee::Direct(id),
                arguments: arguments.clone(),
                names,
                ..call.clone()
            };
            body.push(StatementKind::Call(Box::new(direct)), at);
            body.add(StatementKind::Goto(end));
            body.add(StatementKind::Label(other));
        }
    }
    body.push(StatementKind::Call(Box::new(Call { arguments, ..call.clone() })), at);
    body.add(StatementKind::Label(end));
}
