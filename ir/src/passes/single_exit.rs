//! Turns the returns of a body into jumps to its end, where more can then be added.

use crate::{Body, Statement, StatementKind, Temp};

/// The name of what a function gives that returns no value.
pub(super) const NO_RESULT: &str = "result";

/// Adds the statements to `body`. What they return goes into `result`.
pub(super) fn single_exit(body: &mut Body, statements: Vec<Statement>, result: Option<Temp>) {
    let end = body.label();
    for Statement { kind, origin } in statements {
        let StatementKind::Return(value) = kind else {
            body.push(kind, origin);
            continue;
        };
        match (result, value) {
            (Some(result), Some(value)) => body.push(StatementKind::Assign(result, value), origin),
            (Some(result), None) => body.push(StatementKind::Choose(result, NO_RESULT), origin),
            (None, Some(value)) => drop(body.evaluate(value)),
            (None, None) => {}
        }
        body.push(StatementKind::Goto(end), origin);
    }
    // The last return needs no jump.
    body.statements.pop_if(|last| matches!(last.kind, StatementKind::Goto(label) if label == end));
    body.add(StatementKind::Label(end));
}
