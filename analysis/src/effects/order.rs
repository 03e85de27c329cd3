//! The operations whose outcome may depend on an order of evaluation that C leaves open.

use std::collections::BTreeSet;

use faultline_frontend::typed::{BinaryOp, Expr, ExprKind, PlaceKind, VarId};

use super::Effects;
use crate::walk;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Clash {
    /// One operand may write what another uses, or end the program before another can fail.
    Unspecified,
    /// One operand changes a variable that another uses, with no call to set them apart.
    Undefined,
}

/// What an expression touches.
#[derive(Default)]
struct Touches {
    used: BTreeSet<VarId>,
    /// Changed by an operator of its own.
    changed: BTreeSet<VarId>,
    /// Of what calls and pointers can reach.
    uses_shared: bool,
    changes_shared: bool,
    may_exit: bool,
    /// It has a call, an assertion, or an operation that can be a run-time error.
    may_fail: bool,
}

impl Touches {
    fn upsets(&self, other: &Touches) -> Option<Clash> {
        if self.changed.is_disjoint(&other.used) {
            (self.changes_shared && other.uses_shared || self.may_exit && other.may_fail)
                .then_some(Clash::Unspecified)
        } else {
            Some(Clash::Undefined)
        }
    }
}

impl Effects<'_> {
    pub fn clash(&self, expr: &Expr) -> Option<Clash> {
        self.clashes.get(&std::ptr::from_ref(expr).addr()).copied()
    }

    pub(super) fn find_clashes(&mut self) {
        for body in self.program.functions.iter().flat_map(|it| it.body.iter().flatten()) {
            for expr in walk::statements(body).into_iter().flat_map(walk::own_expressions) {
                let matters = |it: &Expr| {
                    self.acts(it) || matches!(it.kind, ExprKind::Call(id, _) if self.may_exit(id))
                };
                if walk::subexpressions(expr).into_iter().skip(1).any(matters) {
                    self.touches(expr);
                }
            }
        }
    }

    fn touches(&mut self, expr: &Expr) -> Touches {
        let (mut all, mut clash) = (Touches::default(), None);
        let inner = if let ExprKind::Statements(inner, _) = &expr.kind { &inner[..] } else { &[] };
        let inner = inner.iter().flat_map(walk::statements).flat_map(walk::own_expressions);
        for operand in inner.chain(walk::operands(expr)) {
            let own = self.touches(operand);
            if !is_sequenced(expr) {
                clash = clash.max(own.upsets(&all)).max(all.upsets(&own));
            }
            all.used.extend(own.used);
            all.changed.extend(own.changed);
            all.uses_shared |= own.uses_shared;
            all.changes_shared |= own.changes_shared;
            all.may_exit |= own.may_exit;
            all.may_fail |= own.may_fail;
        }
        all.may_fail |= may_fail(expr);
        let writes = walk::written_place(expr).is_some();
        match (&expr.kind, walk::place(expr)) {
            (ExprKind::Call(callee, arguments), _) => {
                all.uses_shared = true;
                all.changes_shared |= self.may_write(*callee, arguments);
                all.may_exit |= self.may_exit(*callee);
            }
            (ExprKind::IndirectCall(..), _) => (all.uses_shared, all.changes_shared) = (true, true),
            (ExprKind::AddressOf(_) | ExprKind::Decay(_), _) | (_, None) => {}
            (_, Some(place)) => {
                let mut shared = true;
                if let PlaceKind::Variable(variable) = place.kind {
                    if writes && walk::operands(expr).iter().any(|it| is_pending(it, variable)) {
                        clash = Some(Clash::Undefined);
                    }
                    all.used.insert(variable);
                    all.changed.extend(writes.then_some(variable));
                    shared = self.addressed.contains(&variable)
                        || !walk::is_local(self.program, variable);
                }
                all.uses_shared |= shared;
                all.changes_shared |= shared && writes;
            }
        }
        self.clashes.extend(clash.map(|clash| (std::ptr::from_ref(expr).addr(), clash)));
        all
    }
}

fn may_fail(expr: &Expr) -> bool {
    match (&expr.kind, walk::place(expr)) {
        (ExprKind::Read(_) | ExprKind::AddressOf(_) | ExprKind::Decay(_), Some(place)) => {
            !matches!(place.kind, PlaceKind::Variable(_))
        }
        (ExprKind::Constant(_) | ExprKind::Null | ExprKind::Convert { .. }, _) => false,
        (ExprKind::Binary(op, ..), _) => !op.is_comparison(),
        _ => true,
    }
}

fn is_sequenced(expr: &Expr) -> bool {
    matches!(
        expr.kind,
        ExprKind::Binary(BinaryOp::And | BinaryOp::Or, ..)
            | ExprKind::Conditional(..)
            | ExprKind::Comma(..)
            | ExprKind::Statements(..)
    )
}

/// Whether a change of the variable may still be under way once the expression has its value.
fn is_pending(expr: &Expr, variable: VarId) -> bool {
    let changes = walk::written_place(expr)
        .is_some_and(|place| matches!(place.kind, PlaceKind::Variable(own) if own == variable));
    let settled = match expr.kind {
        ExprKind::Call(..) | ExprKind::IndirectCall(..) => usize::MAX,
        _ => is_sequenced(expr).into(),
    };
    changes || walk::operands(expr).into_iter().skip(settled).any(|it| is_pending(it, variable))
}
