//! Marks around the code that computes a candidate, for the pass that makes holes.

use faultline_frontend::typed;
use faultline_ir::{Expr, ExprKind, Hole, HoleId, StatementKind, Temp, Type};

use super::code::Code;
use crate::candidates::Use;

impl Code<'_> {
    /// The value of an expression, or its truth. A hole replaces a pure candidate whole. Any other
    /// keeps its effects.
    pub fn candidate(&mut self, expr: &typed::Expr, as_truth: bool) -> Expr {
        let used = |value: Expr| if as_truth { value.converted(&Type::Boolean) } else { value };
        let lower = |code: &mut Self| code.in_either_order(expr, true);
        match self.source.candidates.and_then(|all| all.of_value(expr)) {
            None => used(lower(self)),
            Some((id, candidate)) if candidate.usage == Use::Fixed => {
                used(Expr::new(ExprKind::FixedHole(id, lower(self).into()), expr.ty.clone()))
            }
            Some((id, candidate)) if candidate.pure => {
                let before = self.body.save();
                self.replaceable(id, before, |code| used(lower(code)))
            }
            Some((id, _)) => {
                let (before, value) = (self.body.save(), used(lower(self)));
                let value = self.body.evaluate(value);
                self.replaceable(id, before, |_| value)
            }
        }
    }

    pub fn replaceable(
        &mut self,
        id: HoleId,
        before: Temp,
        lower: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        self.candidate_scopes.push((id, self.scopes.visible.clone()));
        self.body.add(StatementKind::Candidate(id));
        let written = lower(self);
        let (value, origin) = (self.body.temp(written.ty.clone()), written.origin);
        self.body.push(StatementKind::Assign(value, written), origin);
        self.body.add(StatementKind::EndCandidate(Hole { id, value, before }));
        self.body.read(value)
    }
}
