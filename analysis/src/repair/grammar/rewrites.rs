//! Replacements that add terms of their own.

use faultline_frontend::typed::BinaryOp::{
    self, Add, And, Div, Eq, Ge, Gt, Le, Lt, Mul, Ne, Or, Rem, Sub,
};
use faultline_frontend::typed::{Expr, ExprKind, UnaryOp};

use super::{ARITHMETIC, COMPARISONS, Grammar, INVENTION, REWRITE};
use crate::candidates::Use;
use crate::repair::ingredients::constant_value;
use crate::syntax::builder::{self, UNKNOWN, binary, size};

impl Grammar<'_> {
    /// With `invent`, also those that combine two atoms.
    pub fn rewrites(&mut self, invent: bool) {
        if self.usage == Use::Stored {
            return;
        }
        let (old, atoms) = (self.old, self.atoms);
        let operands: Vec<&Expr> =
            atoms.variables.iter().chain(&atoms.accesses).chain(&atoms.constants).collect();
        let flags =
            atoms.variables.iter().chain(&atoms.accesses).filter(|atom| builder::is_scalar(atom));
        let mut tests: Vec<Expr> = atoms.tests.iter().chain(flags).cloned().collect();
        tests.extend(tests.clone().iter().filter_map(negated));
        // A condition is added to a chain as a whole.
        let (within, is_condition) = (self.within, self.is_logical() || self.is_flag);
        for op in [And, Or].into_iter().filter(|&op| is_condition && within != Some(op)) {
            for test in &tests {
                let cost = REWRITE
                    + size(test)
                    + u32::from(!self.ingredients.belong_together(op, old, test));
                self.offer(cost, "a further condition", binary(op, old, test));
                // A guard against a run-time error has to come first.
                self.offer(
                    cost + 1,
                    "a further condition",
                    binary(op, test, old).filter(|_| self.pure),
                );
            }
        }
        if !self.is_logical() {
            for term in operands.iter().copied().chain(&atoms.terms) {
                for (op, cost) in [(Add, 0), (Sub, 0), (Mul, 3), (Div, 3), (Rem, 3)] {
                    self.offer(
                        REWRITE + cost + size(term),
                        "a further term",
                        binary(op, old, term),
                    );
                }
                self.offer(REWRITE + 3 + size(term), "a further term", binary(Sub, term, old));
            }
            self.offer(
                REWRITE + 3,
                "a further term",
                binary(Add, old, &builder::constant(UNKNOWN)),
            );
        }
        if !self.pure {
            return;
        }
        let lost = size(old).min(8);
        for term in atoms.terms.iter().chain(&atoms.tests) {
            self.offer(
                REWRITE + lost + size(term),
                "an expression from elsewhere",
                Some(term.clone()),
            );
        }
        if invent {
            self.inventions(&operands, &tests);
        }
    }

    fn inventions(&mut self, operands: &[&Expr], tests: &[Expr]) {
        let (old, lost) = (self.old, size(self.old).min(8));
        let few = &operands[..operands.len().min(14)];
        let pairs = || {
            few.iter()
                .flat_map(|&a| few.iter().map(move |&b| (a, b)))
                .filter(|(a, b)| !std::ptr::eq(*a, *b) && constant_value(a).is_none())
        };
        for (a, b) in pairs() {
            self.offer(INVENTION + lost - 1, "another element", builder::index(a, b));
            for &callee in &self.ingredients.callees {
                self.offer(
                    INVENTION + lost,
                    "a call",
                    builder::call(self.program, callee, &[a, b]),
                );
            }
            let ops: &[BinaryOp] = if self.is_logical() { &COMPARISONS } else { &ARITHMETIC[..3] };
            let joins: &[BinaryOp] = if self.is_logical() { &[And, Or] } else { &[] };
            for new in ops.iter().filter_map(|&op| binary(op, a, b)) {
                for &join in joins {
                    let cost = INVENTION - 2 + size(&new);
                    self.offer(cost, "a further condition", binary(join, old, &new));
                    self.offer(cost + 1, "a further condition", binary(join, &new, old));
                }
                self.offer(INVENTION + lost - 3 + size(&new), "a new expression", Some(new));
            }
        }
        for (&callee, &argument) in self
            .ingredients
            .callees
            .iter()
            .flat_map(|callee| few.iter().chain([&old]).map(move |argument| (callee, argument)))
        {
            self.offer(
                INVENTION - 1 + size(argument),
                "a call",
                builder::call(self.program, callee, &[argument]),
            );
        }
        if !self.is_logical() {
            for (test, other) in
                tests.iter().take(30).flat_map(|test| few.iter().map(move |&other| (test, other)))
            {
                self.offer(
                    INVENTION + size(test) + size(other),
                    "a case of its own",
                    builder::conditional(test, other, old),
                );
            }
        }
    }
}

fn negated(test: &Expr) -> Option<Expr> {
    match &test.kind {
        ExprKind::Binary(op, a, b) if op.is_comparison() => {
            let position = COMPARISONS.iter().position(|other| other == op)?;
            binary([Ge, Gt, Le, Lt, Ne, Eq][position], a, b)
        }
        ExprKind::Unary(UnaryOp::Not, _) => None,
        _ => builder::unary(UnaryOp::Not, test),
    }
}
