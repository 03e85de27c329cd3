//! Replacements that mean what the expression would if nothing overflowed.

use faultline_frontend::typed::BinaryOp::{Add, And, Div, Mul, Or, Shl, Shr, Sub};
use faultline_frontend::typed::{BinaryOp, Expr, ExprKind, IntType, Type};

use super::Grammar;
use crate::repair::ingredients::constant_value;
use crate::syntax::builder::{self, binary};
use crate::walk;

/// They keep the user's intent whole, so no change is smaller.
const COST: u32 = 9;

fn parts(expr: &Expr) -> Option<(BinaryOp, &Expr, &Expr)> {
    let ExprKind::Binary(op, a, b) = &walk::bare(expr).kind else { return None };
    Some((*op, walk::bare(a), walk::bare(b)))
}

impl Grammar<'_> {
    pub(super) fn without_overflow(&mut self) {
        let Some((op, left, right)) = parts(self.old) else { return };
        let mut forms = Vec::new();
        if let ((Div, Some(2)) | (Shr, Some(1)), Some((Add, a, b))) =
            ((op, constant_value(right)), parts(left))
        {
            forms.extend([(a, b), (b, a)].map(|(low, high)| {
                binary(Add, low, &binary(op, &binary(Sub, high, low)?, right)?)
            }));
        }
        if op.is_comparison() {
            forms.extend(moved(left, right).into_iter().map(|(a, b)| binary(op, &a, &b)));
            forms.extend(moved(right, left).into_iter().map(|(b, a)| binary(op, &a, &b)));
        }
        for form in forms {
            self.offer(COST, "the same without the overflow", form);
        }
        self.offer(COST + 1, "a wider type", widened(self.old));
    }
}

/// The two sides of a comparison, with an operand of the first moved over to the second.
fn moved(side: &Expr, other: &Expr) -> Vec<(Expr, Expr)> {
    let is_zero = constant_value(other) == Some(0);
    let ways = match parts(side) {
        Some((Add, a, b)) => vec![(a, binary(Sub, other, b)), (b, binary(Sub, other, a))],
        Some((Sub, a, b)) if is_zero => vec![(a, Some(b.clone()))],
        Some((Sub, a, b)) => vec![(a, binary(Add, other, b))],
        _ => Vec::new(),
    };
    ways.into_iter().filter_map(|(kept, rest)| Some((kept.clone(), rest?))).collect()
}

/// With the first operand of its arithmetic cast to 64 bits.
fn widened(expr: &Expr) -> Option<Expr> {
    let (op, a, b) = parts(expr).filter(|parts| !matches!(parts.0, And | Or))?;
    let Type::Int(IntType { bits: ..64, signed }) = walk::bare(expr).ty else { return None };
    let first = widened(a).or_else(|| {
        let kind = ExprKind::Convert { operand: Box::new(a.clone()), implicit: false };
        let can_overflow = matches!(op, Add | Sub | Mul | Shl);
        can_overflow.then(|| builder::new(kind, Type::Int(IntType { bits: 64, signed })))
    })?;
    binary(op, &first, b)
}
