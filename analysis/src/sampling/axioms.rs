//! A run cannot evaluate a function that is known only by axioms. Where these are rules, such as
//! `n > 0 ==> f(n) == n * f(n - 1)`, they serve as its definition.

use std::sync::Arc;

use faultline_ir::{BinaryOp, Binder, Definition, Expr, ExprKind, LogicId, Program, Role};

/// Where no rule applies, the function stays undecided.
pub(super) fn define_by_rules(program: &mut Program) {
    let facts = program.facts.clone();
    let axioms = facts.iter().filter(|it| it.role == Role::Admit).flat_map(|it| &it.proposition);
    let axioms: Vec<&Expr> = axioms.filter(|it| it.labels == 1).map(|it| &it.predicate).collect();
    for position in 0..program.logic.len() {
        let function = &program.logic[position];
        if function.labels != 1 || !matches!(function.definition, Ok(Definition::Declared(_))) {
            continue;
        }
        let unknown = Expr::new(ExprKind::Unknown, function.result.clone());
        let id = LogicId(position as u32);
        let body = axioms.iter().rfold(unknown, |otherwise, axiom| {
            rule(id, &function.parameters, axiom, &otherwise).unwrap_or(otherwise)
        });
        if !matches!(body.kind, ExprKind::Unknown) {
            Arc::make_mut(&mut program.logic)[position].definition = Ok(Definition::Body(body));
        }
    }
}

/// `condition ? value : otherwise`, with the axiom's variables bound to the parameters.
fn rule(id: LogicId, parameters: &[Binder], mut axiom: &Expr, otherwise: &Expr) -> Option<Expr> {
    let (mut open, mut condition): (Vec<&Binder>, _) = (Vec::new(), Expr::boolean(true));
    let (arguments, value) = loop {
        match &axiom.kind {
            ExprKind::Forall(binders, inner) => {
                open.extend(binders);
                axiom = inner;
            }
            ExprKind::Implies(guard, inner) => {
                (condition, axiom) = (condition.and((**guard).clone()), inner);
            }
            ExprKind::Binary(BinaryOp::Eq, left, value) => match &left.kind {
                ExprKind::Apply(own, _, arguments) if *own == id => break (arguments, value),
                _ => return None,
            },
            _ => return None,
        }
    };
    let mut bound = Vec::new();
    for (parameter, argument) in parameters.iter().zip(arguments) {
        let passed = Expr::new(ExprKind::Bound(parameter.id), parameter.ty.clone());
        match open
            .iter()
            .position(|it| matches!(argument.kind, ExprKind::Bound(own) if own == it.id))
        {
            Some(at) => bound.push((open.remove(at).clone(), passed)),
            None => {
                condition = Expr::compare(BinaryOp::Eq, passed, argument.clone()).and(condition)
            }
        }
    }
    let case = ExprKind::Conditional(condition.into(), value.clone(), otherwise.clone().into());
    let bind = |inner: ExprKind, (binder, passed): (Binder, Expr)| {
        ExprKind::Let(binder, passed.into(), Expr::new(inner, otherwise.ty.clone()).into())
    };
    open.is_empty().then(|| Expr::new(bound.into_iter().fold(case, bind), otherwise.ty.clone()))
}
