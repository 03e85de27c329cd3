//! One contract from those of several declarations.

use super::terms::shape;
use crate::Note;
use crate::typed::{Assigns, Behavior, BehaviorSet, Clause, Contract, Term};

/// Both contracts at once. A clause that both have is kept once.
pub(crate) fn merge_contracts(
    first: Result<Contract, Note>,
    second: Result<Contract, Note>,
) -> Result<Contract, Note> {
    let (mut merged, second) = (first?, second?);
    let mut positions = Vec::new();
    for behavior in second.behaviors {
        match merged.behaviors.iter().position(|old| old.name == behavior.name) {
            Some(at) => {
                positions.push(at);
                merge_behaviors(&mut merged.behaviors[at], behavior)?;
            }
            None => {
                positions.push(merged.behaviors.len());
                merged.behaviors.push(behavior);
            }
        }
    }
    for (kept, sets) in
        [(&mut merged.complete, second.complete), (&mut merged.disjoint, second.disjoint)]
    {
        for set in sets {
            let members: Vec<_> = set.members.iter().map(|&member| positions[member]).collect();
            if kept.iter().all(|old| old.members != members) {
                kept.push(BehaviorSet { members, span: set.span });
            }
        }
    }
    match (&merged.terminates, second.terminates) {
        (Some(old), Some(new)) if !same(&old.predicate, &new.predicate) => {
            return Err(Note::unsupported(new.span, "a second, different `terminates`"));
        }
        (None, new) => merged.terminates = new,
        _ => {}
    }
    match (&merged.decreases, second.decreases) {
        (Some(old), Some(new)) if !same(&old.term, &new.term) || old.relation != new.relation => {
            return Err(Note::unsupported(new.span, "a second, different `decreases`"));
        }
        (None, new) => merged.decreases = new,
        _ => {}
    }
    Ok(merged)
}

fn same(first: &Term, second: &Term) -> bool {
    shape(first, &[]) == shape(second, &[])
}

fn merge_behaviors(kept: &mut Behavior, other: Behavior) -> Result<(), Note> {
    // A declaration without `assumes` adds to the behavior of the other.
    let assumed = [kept.assumes.len(), other.assumes.len()];
    let last = other.assumes.last().map(|clause| clause.span);
    add_clauses(&mut kept.assumes, other.assumes);
    if let Some(span) = last.filter(|_| assumed[0] > 0 && assumed != [kept.assumes.len(); 2]) {
        return Err(Note::unsupported(span, "a behavior declared twice with different `assumes`"));
    }
    add_clauses(&mut kept.requires, other.requires);
    add_clauses(&mut kept.ensures, other.ensures);
    add_clauses(&mut kept.exits, other.exits);

    let within = |small: &Assigns, large: &Assigns| {
        small.locations.iter().all(|one| large.locations.iter().any(|other| same(one, other)))
    };
    // Both clauses must hold, so the smaller one says all.
    match (&kept.assigns, other.assigns) {
        (Some(old), Some(new)) if within(old, &new) => {}
        (Some(old), Some(new)) if !within(&new, old) => {
            return Err(Note::unsupported(
                new.span,
                "a second contract with a different `assigns`",
            ));
        }
        (_, Some(new)) => kept.assigns = Some(new),
        (_, None) => {}
    }
    Ok(())
}

fn add_clauses(kept: &mut Vec<Clause>, more: Vec<Clause>) {
    let key = |clause: &Clause| (clause.role, shape(&clause.predicate, &[]));
    let known: Vec<_> = kept.iter().map(key).collect();
    kept.extend(more.into_iter().filter(|clause| !known.contains(&key(clause))));
}
