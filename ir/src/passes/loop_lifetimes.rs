//! What each loop may do to blocks from `malloc`.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::{
    Body, Call, Callee, Cause, Expr, ExprKind, Lifetimes, Object, Place, PlaceKind, Program,
    Statement, StatementKind, Temp,
};

/// What holds a pointer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Holder {
    Temp(Temp),
    Local(Object),
}

/// In the order of their heads. Freeing what the same iteration has allocated does not count.
pub(super) fn loop_lifetimes(program: &Program, statements: &[Statement]) -> Vec<Lifetimes> {
    let (mut loops, mut open) = (Vec::new(), Vec::new());
    for (at, statement) in statements.iter().enumerate() {
        match statement.kind {
            StatementKind::Loop(_) => {
                open.push(loops.len());
                loops.push(at..at);
            }
            StatementKind::Repeat => loops[open.pop().expect("loops nest")].end = at,
            _ => {}
        }
    }
    let of_loop = |range: Range<usize>| {
        let (mut all, mut own) = (Lifetimes::default(), None);
        for statement in &statements[range.clone()] {
            all = all.or(match &statement.kind {
                StatementKind::Call(call) if let Callee::Direct(id) = call.callee => {
                    let mut its = program.lifetimes(id);
                    if its.frees {
                        let own =
                            own.get_or_insert_with(|| own_blocks(program, statements, &range));
                        its.frees = !call.arguments.first().is_some_and(|it| is_among(it, own));
                    }
                    its
                }
                StatementKind::Havoc(havoc) if let Cause::Lifetimes(its) = havoc.cause => its,
                _ => continue,
            });
        }
        all
    };
    loops.into_iter().map(of_loop).collect()
}

/// What holds only null, or blocks that this iteration of a loop has allocated.
fn own_blocks(
    program: &Program,
    statements: &[Statement],
    range: &Range<usize>,
) -> BTreeSet<Holder> {
    let inside = Body { statements: statements[range.clone()].to_vec(), ..Body::default() };
    let (taken, mut own) = (inside.address_taken(), BTreeSet::new());
    let allocates =
        |call: &Call| matches!(call.callee, Callee::Direct(id) if program[id].manages_memory());
    for statement in &inside.statements {
        own.extend(match &statement.kind {
            StatementKind::Allocate(object) if !taken.contains(object) => {
                Some(Holder::Local(*object))
            }
            StatementKind::Assign(temp, _) => Some(Holder::Temp(*temp)),
            _ => None,
        });
    }
    loop {
        let count = own.len();
        for (at, statement) in statements.iter().enumerate() {
            let (holder, stays) = match &statement.kind {
                StatementKind::Assign(temp, value) => (Holder::Temp(*temp), is_among(value, &own)),
                StatementKind::Store(Place { kind: PlaceKind::Variable(object), .. }, value) => {
                    (Holder::Local(*object), is_among(value, &own))
                }
                StatementKind::Call(call) if let Some(temp) = call.result => {
                    (Holder::Temp(temp), allocates(call))
                }
                StatementKind::Havoc(havoc) if let Some(temp) = havoc.result => {
                    (Holder::Temp(temp), false)
                }
                StatementKind::Choose(temp, _) | StatementKind::Define(temp, _) => {
                    (Holder::Temp(*temp), false)
                }
                StatementKind::Hole(hole) => (Holder::Temp(hole.value), false),
                _ => continue,
            };
            if !stays || !range.contains(&at) {
                own.remove(&holder);
            }
        }
        if own.len() == count {
            return own;
        }
    }
}

fn is_among(pointer: &Expr, own: &BTreeSet<Holder>) -> bool {
    match &pointer.unconverted().kind {
        ExprKind::Null => true,
        ExprKind::Temp(temp) => own.contains(&Holder::Temp(*temp)),
        ExprKind::Load(Place { kind: PlaceKind::Variable(object), .. }) => {
            own.contains(&Holder::Local(*object))
        }
        _ => false,
    }
}
