//! An effect that was not meant, or that was meant and is not there.

use faultline_frontend::Edit;
use faultline_frontend::typed::{BinaryOp, Expr, ExprKind, PlaceKind, Program, Stmt, StmtKind};

use super::Instance;
use crate::syntax::printer::operator;
use crate::walk;

pub(super) fn instances(program: &Program, body: &Stmt) -> Vec<Instance> {
    let mut found = Vec::new();
    for statement in walk::statements(body) {
        for whole in walk::own_expressions(statement) {
            let is_dropped = match statement.kind {
                StmtKind::Expression(_) => true,
                StmtKind::Loop(_) => !walk::is_guard(statement, whole),
                _ => false,
            };
            for expr in walk::subexpressions(whole) {
                let meant = match is_dropped && std::ptr::eq(expr, whole) {
                    true => with_effect(program, expr),
                    false => as_comparison(program, expr),
                };
                let edit = meant
                    .filter(|_| expr.origin.exact)
                    .map(|text| Edit { span: expr.origin.span, text });
                found.extend(edit.map(|edit| Instance::new(edit, "another operator")));
            }
        }
    }
    found
}

/// `a == b` for an `a = b` whose value is used.
fn as_comparison(program: &Program, expr: &Expr) -> Option<String> {
    let ExprKind::Assign(place, _) = &expr.kind else { return None };
    let (whole, target) =
        (program.sources.text(expr.origin.span), program.sources.text(place.span));
    let rest = whole.strip_prefix(target)?;
    Some(format!("{target}{}", rest.replacen('=', "==", 1)))
}

/// For an operation whose value is dropped, the one that stores it.
fn with_effect(program: &Program, expr: &Expr) -> Option<String> {
    let text = |expr: &Expr| program.sources.text(expr.origin.span);
    let is_object = |expr: &Expr| matches!(walk::bare(expr).kind, ExprKind::Read(_));
    match &expr.kind {
        ExprKind::Binary(BinaryOp::Eq, a, _) if is_object(a) => {
            Some(text(expr).replacen("==", "=", 1))
        }
        ExprKind::Binary(op, a, b) if is_object(a) && !op.is_comparison() => {
            Some(format!("{} {}= {}", text(a), operator(*op).0, text(b)))
        }
        ExprKind::Unary(_, a) if is_object(a) => Some(format!("{} = {}", text(a), text(expr))),
        // `*p++` steps the pointer.
        ExprKind::Read(place) if let PlaceKind::Deref(step) = &place.kind => {
            let ExprKind::Step { place: pointer, up, .. } = &step.kind else { return None };
            let sign = if *up { "++" } else { "--" };
            Some(format!("(*{}){sign}", program.sources.text(pointer.span)))
        }
        _ => None,
    }
}
