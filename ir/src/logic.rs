//! Which logic functions a formula relies on.

use std::collections::BTreeSet;

use crate::visit::read::{self, Visitor};
use crate::{Definition, Expr, ExprKind, LogicId, Program};

impl Expr {
    /// Visits it and all that it holds, outermost first.
    pub fn for_each(&self, action: impl FnMut(&Expr)) {
        struct Each<F>(F);
        impl<F: FnMut(&Expr)> Visitor for Each<F> {
            fn expr(&mut self, expr: &Expr) {
                self.0(expr);
                read::expr(self, expr);
            }
        }
        Each(action).expr(self);
    }

    /// The logic functions that it names.
    pub fn applied(&self) -> Vec<LogicId> {
        let mut found = Vec::new();
        self.for_each(|expr| {
            if let ExprKind::Apply(id, ..) = expr.kind {
                found.push(id);
            }
        });
        found
    }
}

impl Program {
    /// The formulas that define a logic function.
    pub fn definition(&self, id: LogicId) -> Vec<&Expr> {
        match &self[id].definition {
            Ok(Definition::Body(body)) => vec![body],
            Ok(Definition::Inductive(cases)) => cases.iter().map(|case| &case.predicate).collect(),
            _ => Vec::new(),
        }
    }

    /// The logic functions that some formulas apply, directly or through definitions.
    pub fn needed_by<'a>(&'a self, mut formulas: Vec<&'a Expr>) -> BTreeSet<LogicId> {
        let mut found = BTreeSet::new();
        while let Some(formula) = formulas.pop() {
            for id in formula.applied().into_iter().filter(|&id| found.insert(id)) {
                formulas.extend(self.definition(id));
            }
        }
        found
    }

    pub fn is_recursive(&self, id: LogicId) -> bool {
        self.needed_by(self.definition(id)).contains(&id)
    }
}
