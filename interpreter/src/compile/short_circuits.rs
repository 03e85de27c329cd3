//! Jumping code for `&&` and `||`. The core language computes each into a temporary. Where only a
//! branch reads that, its operands can jump to where the branch would.

use faultline_ir::{Expr, ExprKind, StatementKind, Temp, Type, UnaryOp};

use super::survey::Survey;

#[derive(Clone, Copy)]
pub(super) enum Role {
    AsWritten,
    Dropped,
    /// The positions to go to if the statement's expression is false, and if it is true.
    Splits([usize; 2]),
}

/// For each statement. The pattern is `t = c; if (a == c) goto end; ...; t = b; end:`.
pub(super) fn roles(survey: &Survey) -> Vec<Role> {
    let statements = &survey.body.statements;
    let kind = |at: usize| statements.get(at).map(|it| &it.kind);
    let mut starts: Vec<(usize, usize)> = (1..statements.len())
        .filter_map(|at| Some((survey.targets[at].filter(|&end| end > at + 1)?, at - 1)))
        .collect();
    // An operator that holds another ends later, and has to be known first.
    starts.sort_unstable_by(|a, b| b.cmp(a));
    let mut arrivals = vec![0; statements.len()];
    survey.targets.iter().flatten().for_each(|&target| arrivals[target] += 1);

    let mut roles = vec![Role::AsWritten; statements.len()];
    for (end, start) in starts {
        use StatementKind::{Assign, Branch};
        let (Some(Assign(temp, first)), Some(Branch { when, .. }), Some(Assign(again, _))) =
            (kind(start), kind(start + 1), kind(end - 1))
        else {
            continue;
        };
        let is_alone = survey.uses[temp.0 as usize] == 1 && arrivals[end] == 1;
        if !(is_alone
            && temp == again
            && matches!(first.kind, ExprKind::Boolean(it) if it == *when))
        {
            continue;
        }
        let reader = end + 1 + usize::from(matches!(roles.get(end + 1), Some(Role::Dropped)));
        let (expr, mut targets) = match (kind(reader), roles.get(reader)) {
            (Some(Branch { condition: expr, .. } | Assign(_, expr)), Some(Role::Splits(to))) => {
                (expr, *to)
            }
            (Some(Branch { condition, when, .. }), _)
                if let Some(target) = survey.targets[reader] =>
            {
                (condition, either(*when, target, reader + 1))
            }
            _ => continue,
        };
        let Some(is_negated) = reads(expr, *temp) else { continue };
        targets.rotate_left(is_negated.into());
        (roles[start], roles[reader]) = (Role::Dropped, Role::Dropped);
        roles[start + 1] = Role::Splits(either(*when, targets[usize::from(*when)], start + 2));
        roles[end - 1] = Role::Splits(targets);
    }
    roles
}

fn either(when: bool, then: usize, otherwise: usize) -> [usize; 2] {
    if when { [otherwise, then] } else { [then, otherwise] }
}

/// If an expression has the truth of a temporary or of its negation, whether it is the negation.
fn reads(expr: &Expr, temp: Temp) -> Option<bool> {
    match &expr.kind {
        ExprKind::Temp(read) => (*read == temp).then_some(false),
        ExprKind::Unary(UnaryOp::Not, operand) => reads(operand, temp).map(|it| !it),
        ExprKind::Convert(operand) if matches!(expr.ty, Type::Boolean | Type::Int(_)) => {
            reads(operand, temp)
        }
        _ => None,
    }
}
