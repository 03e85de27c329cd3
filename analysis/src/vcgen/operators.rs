//! C's operators: the ranges of their results, and their run-time errors.

use faultline_frontend::Span;
use faultline_frontend::typed::{BinaryOp, Type};
use faultline_logic::{Interval, Term};

use super::{Generator, Value, layout};
use crate::GoalKind;

impl Generator<'_> {
    /// A binary operator whose left operand has this type.
    pub(super) fn operate(
        &mut self,
        op: BinaryOp,
        a: &[Term],
        b: &[Term],
        ty: &Type,
        span: Span,
    ) -> Value {
        if op.is_comparison() {
            let truth = match op {
                BinaryOp::Eq | BinaryOp::Ne => self.equality(op, a, b, ty),
                _ => self.order(op, a, b),
            };
            let result = self.number(truth);
            let (Type::Pointer(_), false) = (ty, matches!(op, BinaryOp::Eq | BinaryOp::Ne)) else {
                return vec![result];
            };
            let same = self.terms.eq(a[0], b[0]);
            let result = self.or_unspecified(same, result, op, a[0], b[0]);
            let truth = self.nonzero(&[result]);
            return vec![self.number(truth)];
        }
        let Type::Int(int) = *ty else { return self.pointer_arithmetic(op, a, b, ty) };
        let (a, b) = (a[0], b[0]);
        let mut exact = self.arithmetic(op, a, b);
        match op {
            BinaryOp::Div | BinaryOp::Rem => {
                let defined = self.terms.ne(b, Term::ZERO);
                self.run_time_check(GoalKind::Division, span, defined);
                if int.signed {
                    let (lowest, minus_one) = (self.terms.int(int.lowest()), self.terms.int(-1));
                    let harmless = [self.terms.ne(a, lowest), self.terms.ne(b, minus_one)];
                    let harmless = self.terms.any(harmless);
                    self.run_time_check(GoalKind::Overflow, span, harmless);
                    return vec![exact];
                }
            }
            BinaryOp::Shl | BinaryOp::Shr => {
                let fits = self.terms.inside(b, Interval::new(0, i128::from(int.bits) - 1));
                exact = self.or_unspecified(fits, exact, op, a, b);
                let natural =
                    if op == BinaryOp::Shl { self.terms.le(Term::ZERO, a) } else { Term::TRUE };
                let defined = self.terms.and(fits, natural);
                self.run_time_check(GoalKind::Shift, span, defined);
                if op == BinaryOp::Shr && int.signed {
                    return vec![exact];
                }
            }
            // Their results fit wherever their operands do.
            BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor => {
                let fit = |term| self.terms.interval(term).within(int.lowest(), int.highest());
                return vec![if fit(a) && fit(b) {
                    self.terms.known_within(exact, int.lowest(), int.highest())
                } else {
                    exact
                }];
            }
            _ => {}
        }
        vec![self.fit(exact, ty, span)]
    }

    /// An unsigned result wraps, and a signed one has to fit.
    pub(super) fn fit(&mut self, exact: Term, ty: &Type, span: Span) -> Term {
        match *ty {
            Type::Int(int) if !int.signed => self.wrap(exact, int),
            _ => {
                let fits = self.terms.inside(exact, layout::scalar_range(ty));
                self.run_time_check(GoalKind::Overflow, span, fits);
                exact
            }
        }
    }
}
