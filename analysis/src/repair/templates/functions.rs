//! A pointer to the wrong function.

use faultline_frontend::Edit;
use faultline_frontend::typed::{ExprKind, FunctionId, Program, Stmt};

use super::Instance;
use crate::walk;

/// Each function that is used as a value, with each other of its type.
pub(super) fn instances(program: &Program, body: &Stmt) -> Vec<Instance> {
    let signature = |id: FunctionId| {
        let parameters = program[id].parameters.iter().map(|&it| &program[it].ty);
        Vec::from_iter(parameters.chain([&program[id].result]))
    };
    let mut found = Vec::new();
    for expr in walk::expressions(body) {
        if let (&ExprKind::Function(own), span) = (&expr.kind, expr.origin.span)
            && program.sources.text(span).trim_start_matches('&') == program[own].name
        {
            let others =
                walk::functions(program).filter(|&id| id != own && signature(id) == signature(own));
            found.extend(others.map(|id| {
                let text =
                    program.sources.text(span).replace(&program[own].name, &program[id].name);
                Instance { edit: Edit { span, text }, what: "another function" }
            }));
        }
    }
    found
}
