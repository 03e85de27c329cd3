//! The printer. Temporaries are `%1`, labels `L1`, and later instances of a local `x'1`.

mod expression;
mod statement;

use crate::{Body, FunctionId, Program, StatementKind, Type};

#[derive(Clone, Copy)]
struct Printer<'a>(&'a Program);

impl Program {
    /// A function, with `body` for its own.
    pub fn print(&self, id: FunctionId, body: &Body) -> String {
        let (printer, function) = (Printer(self), &self[id]);
        let parameters = list(&function.parameters, |&it| printer.declaration(it.into()));
        let mut text =
            format!("function {}({parameters}): {}\n", function.name, printer.ty(&function.result));
        let mut depth = 1;
        for statement in &body.statements {
            depth -= usize::from(matches!(statement.kind, StatementKind::Repeat));
            let outdent = usize::from(matches!(statement.kind, StatementKind::Label(_)));
            for line in printer.statement(&statement.kind).lines() {
                text += &format!("{}{line}\n", "  ".repeat(depth - outdent));
            }
            depth += usize::from(matches!(statement.kind, StatementKind::Loop(_)));
        }
        text
    }
}

impl Printer<'_> {
    fn ty(self, ty: &Type) -> String {
        ty.spell(&|id| self.0[id].spell())
    }
}

fn list<T>(items: &[T], print: impl Fn(&T) -> String) -> String {
    items.iter().map(print).collect::<Vec<_>>().join(", ")
}
