//! Asserts each loop's invariants ahead of it and after each iteration, and that its variant falls.

use super::contracts::{decreases, note_admitted};
use crate::{Body, Clause, Expr, Goal, GoalKind, Loop, Program, Role, StatementKind};

/// What an iteration remembers from the head of its loop.
struct Head {
    repeat: Box<Loop>,
    /// The value of each `check` invariant, which relies on itself alone.
    checked: Vec<Option<Expr>>,
    variant: Option<Expr>,
}

pub fn assert_invariants(program: &Program, mut body: Body) -> Body {
    let mut open = Vec::new();
    for statement in body.take() {
        match &statement.kind {
            StatementKind::Loop(repeat) => {
                let repeat = repeat.clone();
                assert_all(&mut body, &repeat.invariants, GoalKind::InvariantEstablished, &[]);
                body.statements.push(statement);
                let checked = (repeat.invariants.iter())
                    .map(|it| (it.role == Role::Check).then(|| body.define(it.predicate.clone())))
                    .collect();
                let variant = repeat.variant.as_ref().map(|it| body.define(it.term.clone()));
                open.push(Head { repeat, checked, variant });
            }
            StatementKind::Repeat => {
                let Head { repeat, checked, variant } = open.pop().expect("loops nest");
                assert_all(&mut body, &repeat.invariants, GoalKind::InvariantPreserved, &checked);
                if let Some((measure, before)) = repeat.variant.as_ref().zip(variant) {
                    let falls =
                        decreases(program, &mut body, measure, before, measure.term.clone());
                    body.assert(Goal::new(GoalKind::Variant, measure.origin), falls);
                }
                body.statements.push(statement);
            }
            _ => body.statements.push(statement),
        }
    }
    body
}

/// Each invariant may rely on those before it.
fn assert_all(body: &mut Body, invariants: &[Clause], kind: GoalKind, at_head: &[Option<Expr>]) {
    let mut earlier = Expr::boolean(true);
    for (position, clause) in invariants.iter().enumerate() {
        let holds = body.define(clause.claim());
        if clause.role == Role::Admit {
            note_admitted(body, clause);
        } else {
            let given = Expr::all(at_head.get(position).cloned().flatten()).and(earlier.clone());
            let goal = match clause.name.as_deref() {
                Some(super::unset::NAME) => Goal::new(GoalKind::Initialized, clause.origin),
                _ => Goal { name: clause.name.clone(), ..Goal::new(kind, clause.origin) },
            };
            body.assert(goal, given.implies(holds.clone()));
        }
        if clause.role != Role::Check {
            earlier = earlier.and(holds);
        }
    }
}
