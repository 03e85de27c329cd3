//! Operands whose order of evaluation is the compiler's choice.
//!
//! Where it may matter, the whole operation runs once from the left and once from the right. That
//! puts any two operands in both orders at twice the size, where all orders would be exponential.

use faultline_frontend::typed::Expr;
use faultline_logic::{Interval, Sort};

use super::{Generator, Supported, Value, unsupported};
use crate::effects::Clash;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    LeftFirst,
    RightFirst,
}

impl Generator<'_> {
    pub(super) fn in_either_order(
        &mut self,
        expr: &Expr,
        evaluate: impl Fn(&mut Self) -> Supported<Value>,
    ) -> Supported<Value> {
        let span = expr.origin.span;
        match self.setting.effects.clash(expr) {
            Some(Clash::Undefined) => unsupported(
                "changing a variable and using it again with no sequence point between",
                span,
            ),
            Some(Clash::Unspecified) if self.order.is_none() => {
                let message = "these operands are evaluated from the left or from the right";
                self.note_assumption(message.into(), span);
                let left_first = self.terms.variable("left_first", Sort::Bool, Interval::ALL);
                let run = |generator: &mut Self, order| {
                    generator.order = Some(order);
                    let value = evaluate(generator);
                    generator.order = None;
                    value
                };
                let (a, b) = self.either(
                    left_first,
                    |generator| run(generator, Order::LeftFirst),
                    |generator| run(generator, Order::RightFirst),
                )?;
                Ok(self.choose(left_first, &a, &b))
            }
            _ => evaluate(self),
        }
    }

    pub(super) fn unordered<A, B>(
        &mut self,
        left: impl FnOnce(&mut Self) -> Supported<A>,
        right: impl FnOnce(&mut Self) -> Supported<B>,
    ) -> Supported<(A, B)> {
        if self.order == Some(Order::RightFirst) {
            let right = right(self)?;
            return Ok((left(self)?, right));
        }
        Ok((left(self)?, right(self)?))
    }

    pub(super) fn arguments(&mut self, arguments: &[Expr]) -> Supported<Vec<Value>> {
        let mut positions: Vec<usize> = (0..arguments.len()).collect();
        if self.order == Some(Order::RightFirst) {
            positions.reverse();
        }
        let mut values = vec![Vec::new(); arguments.len()];
        for position in positions {
            values[position] = self.value(&arguments[position])?;
        }
        Ok(values)
    }
}
