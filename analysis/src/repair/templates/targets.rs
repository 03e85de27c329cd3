//! Assignments to the wrong variable, array or field.

use faultline_frontend::typed::{
    FunctionId, Place, PlaceKind, Program, Stmt, StmtKind, TermKind, Type, VarId,
};
use faultline_frontend::{Edit, Span};

use super::Instance;
use crate::effects::has_frame;
use crate::session::Analysis;
use crate::walk;

/// Each name in a place that is written, with each other of its type that can stand there.
pub(super) fn instances(analysis: &Analysis<'_>, id: FunctionId, body: &Stmt) -> Vec<Instance> {
    let (program, writable) = (analysis.program, writable(analysis, id, body));
    let mut found = Vec::new();
    for written in walk::expressions(body).into_iter().filter_map(walk::written_place) {
        let parts = std::iter::successors(Some(written), |part| match &part.kind {
            PlaceKind::Element(whole, _) | PlaceKind::Field(whole, _) => Some(whole),
            _ => None,
        });
        for part in parts {
            let Some((own, others)) = names(program, part, &writable) else { continue };
            // The name is the end of the place's text, unless a macro spells it.
            if body.span.contains(part.span) && program.sources.text(part.span).ends_with(own) {
                let span = Span { start: part.span.end - own.len() as u32, ..part.span };
                let instance =
                    |name: &str| Instance::new(Edit { span, text: name.into() }, "another target");
                found.extend(others.into_iter().filter(|&other| other != own).map(instance));
            }
        }
    }
    found
}

/// The name of a variable or field, and all of its type that are at hand there.
fn names<'p>(
    program: &'p Program,
    place: &Place,
    writable: &[(VarId, Span)],
) -> Option<(&'p str, Vec<&'p str>)> {
    match &place.kind {
        PlaceKind::Variable(own) => {
            let in_scope = writable.iter().filter(|(_, scope)| scope.contains(place.span));
            let alike = in_scope.map(|&(id, _)| &program[id]).filter(|it| it.ty == place.ty);
            Some((&program[*own].name, alike.map(|variable| &*variable.name).collect()))
        }
        PlaceKind::Field(whole, own) if let Type::Struct(id) = whole.ty => {
            let alike = program[id].fields.iter().filter(|field| field.ty == place.ty);
            Some((&program[id].fields[*own].name, alike.map(|field| &*field.name).collect()))
        }
        _ => None,
    }
}

/// The variables that the function may write, each with its scope.
fn writable(analysis: &Analysis<'_>, id: FunctionId, body: &Stmt) -> Vec<(VarId, Span)> {
    let program = analysis.program;
    let mut outer = analysis.effects.of_function(id).variables.clone();
    // Without `assigns`, any global that the contract speaks of may have been meant.
    let contracts = program[id].contract.iter().flatten().filter(|contract| !has_frame(contract));
    for term in contracts.flat_map(walk::predicates).flat_map(walk::subterms) {
        if let TermKind::Variable(variable) = term.kind {
            outer.insert(variable);
        }
    }
    outer.extend(&program[id].parameters);
    let mut found: Vec<(VarId, Span)> = outer.into_iter().map(|id| (id, body.span)).collect();
    for block in walk::statements(body) {
        for statement in walk::substatements(block) {
            if let StmtKind::Declare(id, _) = statement.kind {
                found.push((id, Span { start: statement.span.end, ..block.span }));
            }
        }
    }
    found.retain(|&(id, _)| !program[id].ghost && !program[id].constant);
    found
}
