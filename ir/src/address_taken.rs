//! The variables whose address a body takes.

use std::collections::BTreeSet;

use crate::visit::read::{self, Visitor};
use crate::{Body, Expr, ExprKind, Object, Primitive};

struct Taken(BTreeSet<Object>);

impl Visitor for Taken {
    fn expr(&mut self, expr: &Expr) {
        if let ExprKind::Primitive(Primitive::Initialized | Primitive::Readable, _, operands) =
            &expr.kind
            && let [Expr { kind: ExprKind::Address(place), .. }] = &operands[..]
        {
            // No pointer comes of it.
            return self.place(place);
        }
        if let ExprKind::Address(place) = &expr.kind {
            self.0.extend(place.root());
        }
        read::expr(self, expr);
    }
}

impl Body {
    pub fn address_taken(&self) -> BTreeSet<Object> {
        let mut taken = Taken(BTreeSet::new());
        self.statements.iter().for_each(|statement| read::statement(&mut taken, statement));
        taken.0
    }
}
