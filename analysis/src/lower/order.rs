//! Operands whose order of evaluation is the compiler's choice.

use faultline_frontend::typed;
use faultline_ir::{Decision, Expr, Place, PlaceKind, Probe, StatementKind, Type};

use super::code::Code;
use crate::effects::Clash;
use crate::walk;

impl Code<'_> {
    /// Where the order of its operands may matter, an operation is lowered in two: as GCC has it,
    /// with operators from the left and arguments from the right, and the other way round. That puts
    /// any two operands in both orders at twice the size, where all orders would be exponential.
    pub fn in_either_order(&mut self, expr: &typed::Expr, used: bool) -> Expr {
        let origin = self.source.origins.of(expr.origin.span);
        match self.source.effects.clash(expr) {
            Some(Clash::Unspecified) if self.reversed.is_none() => {
                let message = "these operands are evaluated from the left or from the right";
                self.body.note_assumption(message.into(), origin);
                let reversed = self.body.choose("reversed", Type::Boolean);
                let otherwise = self.body.branch(reversed, true, Decision::Hidden, origin);
                let value = self.either(otherwise, &expr.ty, used, |code, is_second| {
                    code.reversed = Some(is_second);
                    code.operation(expr, used, origin)
                });
                self.reversed = None;
                value
            }
            Some(Clash::Undefined) => {
                self.body.push(StatementKind::Probe(Probe::Unsequenced), origin);
                self.operation(expr, used, origin)
            }
            _ => self.operation(expr, used, origin),
        }
    }

    /// Two operands, in the order at hand. The first is evaluated before the second makes a call.
    pub fn operands<A: Operand>(
        &mut self,
        left: impl FnOnce(&mut Self) -> A,
        right: &typed::Expr,
    ) -> (A, Expr) {
        if self.reversed == Some(true) {
            let right = self.value(right).settled(self);
            return (left(self), right);
        }
        let left = left(self);
        (if self.is_ordered([right]) { left.settled(self) } else { left }, self.value(right))
    }

    /// Whether what comes before these operands has to be evaluated before them: they may change
    /// it, or end the run ahead of its checks.
    pub fn is_ordered<'e>(&self, operands: impl IntoIterator<Item = &'e typed::Expr>) -> bool {
        let is_call = |it: &typed::Expr| {
            matches!(
                it.kind,
                typed::ExprKind::Call(..)
                    | typed::ExprKind::IndirectCall(..)
                    | typed::ExprKind::Assert(_)
                    | typed::ExprKind::Statements(..)
            )
        };
        self.reversed.is_some() || operands.into_iter().flat_map(walk::subexpressions).any(is_call)
    }
}

/// What the lowering of an operand leaves.
pub(super) trait Operand {
    /// Evaluates it here, so that later effects do not change it.
    fn settled(self, code: &mut Code<'_>) -> Self;
}

impl Operand for Expr {
    fn settled(self, code: &mut Code<'_>) -> Expr {
        code.body.evaluate(self)
    }
}

impl Operand for Place {
    fn settled(self, code: &mut Code<'_>) -> Place {
        let kind = match self.kind {
            PlaceKind::Deref(pointer) => PlaceKind::Deref(pointer.settled(code).into()),
            PlaceKind::Element(array, index) => {
                PlaceKind::Element(array.settled(code).into(), index.settled(code).into())
            }
            PlaceKind::Field(whole, index) => PlaceKind::Field(whole.settled(code).into(), index),
            PlaceKind::Value(value) => PlaceKind::Value(value.settled(code).into()),
            kind => kind,
        };
        Place { kind, ..self }
    }
}
