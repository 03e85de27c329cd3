//! ACSL terms as material: building, rewriting and printing them, and placing clauses in a file.

pub(crate) mod build;
pub(crate) mod layout;
pub(crate) mod linear;
pub(crate) mod print;
pub(crate) mod reader;
pub(crate) mod rewrite;

use faultline_frontend::typed::{Behavior, Clause, FunctionId, Loop, Program, Stmt, StmtKind};

use crate::walk;

/// The statements of a function, in source order.
pub(crate) fn statements(program: &Program, id: FunctionId) -> Vec<&Stmt> {
    walk::body(program, id).map_or_else(Vec::new, walk::statements)
}

/// The `assert`, `check` and `admit` clauses of a function.
pub(crate) fn assertions(program: &Program, id: FunctionId) -> Vec<&Clause> {
    let clauses = statements(program, id).into_iter().filter_map(|it| match &it.kind {
        StmtKind::Assertion(clause, _) => Some(clause),
        _ => None,
    });
    clauses.collect()
}

pub(crate) fn loops(program: &Program, id: FunctionId) -> impl Iterator<Item = &Loop> {
    statements(program, id).into_iter().filter_map(|it| match &it.kind {
        StmtKind::Loop(repeat) => Some(&**repeat),
        _ => None,
    })
}

/// Those of a function's contract, if it has one that is supported.
pub(crate) fn behaviors(program: &Program, id: FunctionId) -> impl Iterator<Item = &Behavior> {
    program[id].contract.iter().flatten().flat_map(|it| &it.behaviors)
}
