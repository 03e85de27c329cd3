//! Clauses as statements.

use super::instance::Instance;
use crate::{Behavior, Body, Clause, Expr, Goal, GoalKind, Origin, Role};

/// Proves a clause and assumes it from then on, as far as its role says so.
pub fn establish(
    body: &mut Body,
    kind: GoalKind,
    clause: &Clause,
    site: Option<Origin>,
    claim: Expr,
) {
    let claim = Expr { origin: clause.origin, ..claim };
    let claim = if clause.role == Role::Assert { body.define(claim) } else { claim };
    if clause.role == Role::Admit {
        note_admitted(body, clause);
    } else {
        let goal = Goal { kind, origin: clause.origin, site, name: clause.name.clone() };
        body.assert(goal, claim.clone());
    }
    if clause.role != Role::Check {
        body.assume(claim);
    }
}

pub(in crate::passes) fn note_admitted(body: &mut Body, clause: &Clause) {
    body.note_assumption("this clause is admitted without proof".into(), clause.origin);
}

pub(super) fn goal_of(kind: GoalKind, clause: &Clause, behavior: &Behavior) -> Goal {
    Goal { name: clause.name.clone().or(behavior.name.clone()), ..Goal::new(kind, clause.origin) }
}

/// Asserts the `ensures` or the `exits` clauses, none of which relies on another.
pub(super) fn assert_outcome(
    body: &mut Body,
    instance: &Instance<'_>,
    kind: GoalKind,
    clauses: fn(&Behavior) -> &Vec<Clause>,
) {
    for (behavior, clause, claim) in instance.clauses(clauses) {
        match clause.role {
            Role::Admit => note_admitted(body, clause),
            _ => body.assert(goal_of(kind, clause, behavior), claim),
        }
    }
}

/// Asserts `complete behaviors` and `disjoint behaviors`.
pub(super) fn assert_behavior_sets(body: &mut Body, instance: &Instance<'_>) {
    let any = |members: &[usize]| Expr::any(members.iter().map(|&it| instance.applies(it)));
    for set in &instance.contract.complete {
        body.assert(Goal::new(GoalKind::Complete, set.origin), any(&set.members));
    }
    for set in &instance.contract.disjoint {
        for (position, &member) in set.members.iter().enumerate() {
            let overlap = instance.applies(member).and(any(&set.members[..position]));
            body.assert(Goal::new(GoalKind::Disjoint, set.origin), overlap.negated());
        }
    }
}
