//! Quantifiers, by trying each value that the guards leave.

use faultline_ir::{BinaryOp, Binder, BinderId, Expr, ExprKind, Type};

use super::evaluator::Evaluator;
use super::terms::Term;

/// Of a range that is open or longer than `LONGEST`, `SAMPLE` values are tried for a witness.
const LONGEST: i128 = 1 << 22;
const SAMPLE: i128 = 24;

struct Quantifier<'e> {
    /// The value of the body that decides the whole: false under `\forall`.
    witness: bool,
    body: &'e Expr,
    /// Each says `left + gap <= right`, and holds of every witness.
    guards: Vec<(&'e Expr, i128, &'e Expr)>,
}

pub(super) fn truth(evaluator: &mut Evaluator, mut body: &Expr) -> Option<bool> {
    let witness = matches!(body.kind, ExprKind::Exists(..));
    let mut binders = Vec::new();
    while let (ExprKind::Forall(more, inner), false) | (ExprKind::Exists(more, inner), true) =
        (&body.kind, witness)
    {
        binders.extend(more);
        body = inner;
    }
    let mut quantifier = Quantifier { witness, body, guards: Vec::new() };
    quantifier.gather(body, witness);
    let outer = evaluator.bound.len();
    evaluator.bound.extend(binders.iter().map(|binder| (binder.id, None)));
    let found = quantifier.search(evaluator, &binders, outer);
    evaluator.bound.truncate(outer);
    found
}

impl<'e> Quantifier<'e> {
    /// Notes the comparisons that follow where a formula has this value.
    fn gather(&mut self, formula: &'e Expr, value: bool) {
        match (&formula.kind, value) {
            (ExprKind::Unary(faultline_ir::UnaryOp::Not, operand), _) => {
                self.gather(operand, !value)
            }
            (ExprKind::Implies(a, b), false) => {
                self.gather(a, true);
                self.gather(b, false);
            }
            (ExprKind::Binary(BinaryOp::And, a, b), true)
            | (ExprKind::Binary(BinaryOp::Or, a, b), false) => {
                self.gather(a, value);
                self.gather(b, value);
            }
            (ExprKind::Binary(op, a, b), _) if matches!(a.ty, Type::Int(_) | Type::Integer) => {
                match (op, value) {
                    (BinaryOp::Lt, true) | (BinaryOp::Ge, false) => self.guards.push((a, 1, b)),
                    (BinaryOp::Le, true) | (BinaryOp::Gt, false) => self.guards.push((a, 0, b)),
                    (BinaryOp::Gt, true) | (BinaryOp::Le, false) => self.guards.push((b, 1, a)),
                    (BinaryOp::Ge, true) | (BinaryOp::Lt, false) => self.guards.push((b, 0, a)),
                    (BinaryOp::Eq, true) | (BinaryOp::Ne, false) => {
                        self.guards.extend([(&**a, 0, &**b), (b, 0, a)]);
                    }
                    _ => {}
                }
            }
            _ => {}
        }
    }

    /// `slot` is where the first of the binders stands among the bound variables.
    fn search(&self, evaluator: &mut Evaluator, binders: &[&Binder], slot: usize) -> Option<bool> {
        let Some((binder, rest)) = binders.split_first() else { return evaluator.truth(self.body) };
        let (lowest, highest) = match binder.ty {
            Type::Int(int) => (Some(int.lowest()), Some(int.highest())),
            Type::Boolean => (Some(0), Some(1)),
            Type::Integer => (None, None),
            _ => return None,
        };
        let low = self
            .limit(evaluator, binder.id, -1, binders.len())
            .map(i128::saturating_neg)
            .max(lowest);
        let high =
            self.limit(evaluator, binder.id, 1, binders.len()).into_iter().chain(highest).min();
        let is_whole = low.zip(high).is_some_and(|(low, high)| high.saturating_sub(low) < LONGEST);
        let (mut low, mut high) = (low.unwrap_or(i128::MIN), high.unwrap_or(i128::MAX));
        if !is_whole {
            let middle = 0.min(high).max(low);
            (low, high) =
                (low.max(middle.saturating_sub(SAMPLE)), high.min(middle.saturating_add(SAMPLE)));
        }
        let mut result = is_whole.then_some(!self.witness);
        for value in low..=high {
            evaluator.bound[slot].1 = Some(Term::Integer(value));
            match evaluator.spend(1).map(|()| self.search(evaluator, rest, slot + 1))? {
                Some(truth) if truth == self.witness => return Some(truth),
                truth => result = truth.and(result),
            }
        }
        evaluator.bound[slot].1 = None;
        result
    }

    /// The least number known to be at least `sign * binder`. It follows guards through up to
    /// `depth` variables that have no value yet, as in `i < j < n`.
    fn limit(
        &self,
        evaluator: &mut Evaluator,
        binder: BinderId,
        sign: i128,
        depth: usize,
    ) -> Option<i128> {
        let depth = depth.checked_sub(1)?;
        let limits = self.guards.iter().filter_map(|&(left, gap, right)| {
            let (near, far) = if sign > 0 { (left, right) } else { (right, left) };
            let (_, offset) = shifted(evaluator, near).filter(|it| it.0 == binder)?;
            let far = evaluator.integer(far).and_then(|it| it.checked_mul(sign)).or_else(|| {
                let (other, offset) = shifted(evaluator, far)?;
                self.limit(evaluator, other, sign, depth)?.checked_add(offset.checked_mul(sign)?)
            })?;
            far.checked_sub(gap)?.checked_sub(offset.checked_mul(sign)?)
        });
        limits.min()
    }
}

/// A term as a bound variable plus a known number.
fn shifted(evaluator: &mut Evaluator, term: &Expr) -> Option<(BinderId, i128)> {
    match &term.kind {
        ExprKind::Bound(id) => Some((*id, 0)),
        _ if term.ty != Type::Integer => None,
        ExprKind::Convert(operand) => shifted(evaluator, operand),
        ExprKind::Binary(op @ (BinaryOp::Add | BinaryOp::Sub), a, b) => {
            match evaluator.integer(b) {
                Some(b) => shifted(evaluator, a).and_then(|(id, a)| Some((id, op.compute(a, b)?))),
                None if *op == BinaryOp::Add => {
                    let (id, b) = shifted(evaluator, b)?;
                    Some((id, evaluator.integer(a)?.checked_add(b)?))
                }
                None => None,
            }
        }
        _ => None,
    }
}
