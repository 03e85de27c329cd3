//! Two statements in the wrong order, and a `;` that ends an `if` too early.

use faultline_frontend::typed::{Program, Stmt, StmtKind};
use faultline_frontend::{Edit, Span};

use super::Instance;
use crate::walk;

pub(super) fn stray_semicolons(program: &Program, body: &Stmt) -> Vec<Instance> {
    let instance = |statement: &Stmt| match &statement.kind {
        StmtKind::If(_, then, None) if program.sources.text(then.span) == ";" => {
            let span = Span { end: then.span.end, ..statement.span };
            let head = program.sources.text(Span { end: then.span.start, ..span });
            Some(Instance::new(Edit { span, text: head.trim_end().into() }, "a stray `;`"))
        }
        _ => None,
    };
    walk::statements(body).into_iter().filter_map(instance).collect()
}

pub(super) fn swaps(program: &Program, body: &Stmt) -> Vec<Instance> {
    let blocks = walk::statements(body).into_iter().filter_map(|statement| match &statement.kind {
        StmtKind::Block(inner) => Some(inner),
        _ => None,
    });
    blocks
        .flat_map(|inner| inner.windows(2))
        .filter_map(|pair| swap(program, &pair[0], &pair[1]))
        .collect()
}

fn swap(program: &Program, first: &Stmt, second: &Stmt) -> Option<Instance> {
    let (StmtKind::Expression(_), StmtKind::Expression(_)) = (&first.kind, &second.kind) else {
        return None;
    };
    let (a, b) = (first.span, second.span);
    // The statements of one macro have no text between them.
    if a.file != b.file || a.end > b.start {
        return None;
    }
    let text = [b, Span { start: a.end, end: b.start, ..a }, a].map(|it| program.sources.text(it));
    let edit = Edit { span: Span { end: b.end, ..a }, text: text.concat() };
    Some(Instance::new(edit, "another order"))
}
