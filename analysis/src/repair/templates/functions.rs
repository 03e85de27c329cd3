//! A pointer to the wrong function.

use faultline_frontend::Edit;
use faultline_frontend::typed::{ExprKind, FunctionId, Stmt};

use super::Instance;
use crate::session::Analysis;
use crate::walk;

/// Each function that is a value in the code, or in a table that it reads, with each other of its
/// type that does not lead back here.
pub(super) fn instances(analysis: &Analysis<'_>, id: FunctionId, body: &Stmt) -> Vec<Instance> {
    let (program, effects) = (analysis.program, analysis.effects);
    let signature = |id: FunctionId| {
        let parameters = program[id].parameters.iter().map(|&it| &program[it].ty);
        Vec::from_iter(parameters.chain([&program[id].result]))
    };
    let is_harmless = |other: FunctionId| {
        other != id && !effects.calls.reachable(other).contains(&id) && !effects.uses_world(other)
    };
    let mut read: Vec<_> = effects.variables_of(id).into_iter().map(|used| used.0).collect();
    read.dedup();
    let tables = read.into_iter().flat_map(|it| program[it].provable_initializer());
    let entries = tables.flat_map(walk::initializer_values).map(walk::bare);
    let mut found = Vec::new();
    for expr in walk::expressions(body).into_iter().chain(entries) {
        if let (&ExprKind::Function(own), span) = (&expr.kind, expr.origin.span)
            && let Some(before) = program.sources.text(span).strip_suffix(&program[own].name)
            && is_harmless(own)
        {
            let others =
                walk::functions(program).filter(|&it| it != own && signature(it) == signature(own));
            found.extend(others.filter(|&it| is_harmless(it)).map(|other| {
                let text = format!("{before}{}", program[other].name);
                Instance::new(Edit { span, text }, "another function")
            }));
        }
    }
    found
}
