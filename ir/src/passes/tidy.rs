//! Drops the labels that nothing jumps to, and the saved states that nothing reads.

use crate::visit::read::{self, Visitor};
use crate::{Body, Label, StatementKind, Temp};

struct Uses {
    temps: Vec<bool>,
    labels: Vec<bool>,
}

impl Visitor for Uses {
    fn used(&mut self, temp: &Temp) {
        self.temps[temp.0 as usize] = true;
    }

    fn label(&mut self, label: &Label) {
        self.labels[label.0 as usize] = true;
    }
}

pub fn tidy(mut body: Body) -> Body {
    let mut uses =
        Uses { temps: vec![false; body.temps.len()], labels: vec![false; body.labels as usize] };
    for statement in &body.statements {
        if !matches!(statement.kind, StatementKind::Label(_)) {
            read::statement(&mut uses, statement);
        }
    }
    body.statements.retain(|statement| match statement.kind {
        StatementKind::Label(label) => uses.labels[label.0 as usize],
        StatementKind::Save(temp) => uses.temps[temp.0 as usize],
        _ => true,
    });
    body
}
