//! The same operands and operators, grouped in another way.

use faultline_frontend::typed::BinaryOp::{self, And, BitAnd, BitOr, BitXor, Or};
use faultline_frontend::typed::{Expr, ExprKind, UnaryOp};

use super::Grammar;
use crate::syntax::builder::{self, binary};
use crate::walk;

impl Grammar<'_> {
    pub(super) fn regroup(&mut self, op: BinaryOp, a: &Expr, b: &Expr) {
        // Every other way to group a chain of three or four operands.
        let (mut leaves, mut ops) = (vec![a, b], vec![op]);
        let links = |leaf: &&Expr| match leaf.kind {
            ExprKind::Binary(inner, ..) if !inner.is_comparison() && !op.is_comparison() => {
                matches!(inner, And | Or) == matches!(op, And | Or)
            }
            _ => false,
        };
        while leaves.len() < 4
            && let Some(at) = leaves.iter().position(links)
            && let ExprKind::Binary(inner, left, right) = &leaves[at].kind
        {
            ops.insert(at, *inner);
            leaves.splice(at..=at, [walk::bare(left), walk::bare(right)]);
        }
        if ops.len() > 1 {
            groupings(&leaves, &ops)
                .into_iter()
                .for_each(|expr| self.offer(14, "other parentheses", Some(expr)));
        }
        self.offer(12, "other parentheses", misread(op, a, b));
    }
}

/// What `a op b` looks like, where C reads it otherwise.
fn misread(op: BinaryOp, a: &Expr, b: &Expr) -> Option<Expr> {
    let is_bitwise = matches!(op, BitAnd | BitOr | BitXor);
    match (&a.kind, &b.kind) {
        // `flags & MASK == 0`, and its mirror image.
        (_, ExprKind::Binary(test, mask, other)) if is_bitwise && test.is_comparison() => {
            binary(*test, &binary(op, a, mask)?, other)
        }
        (ExprKind::Binary(test, other, mask), _) if is_bitwise && test.is_comparison() => {
            binary(*test, other, &binary(op, mask, b)?)
        }
        // `low <= x <= high`.
        (ExprKind::Binary(test, _, middle), _) if op.is_comparison() && test.is_comparison() => {
            binary(And, a, &binary(op, middle, b)?)
        }
        // `!flags & MASK`.
        (ExprKind::Unary(UnaryOp::Not, operand), _) if is_bitwise || op.is_comparison() => {
            builder::unary(UnaryOp::Not, &binary(op, operand, b)?)
        }
        _ => None,
    }
}

fn groupings(leaves: &[&Expr], ops: &[BinaryOp]) -> Vec<Expr> {
    if let [only] = leaves {
        return vec![(*only).clone()];
    }
    let mut all = Vec::new();
    for (at, &op) in ops.iter().enumerate() {
        let rights = groupings(&leaves[at + 1..], &ops[at + 1..]);
        for left in groupings(&leaves[..=at], &ops[..at]) {
            all.extend(rights.iter().filter_map(|right| binary(op, &left, right)));
        }
    }
    all
}
