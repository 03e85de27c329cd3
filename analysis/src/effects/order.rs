//! The operations whose outcome may depend on an order of evaluation that C leaves open.

use std::collections::BTreeSet;

use faultline_frontend::typed::{BinaryOp, Expr, ExprKind, PlaceKind, VarId};

use super::{Effects, Writes};
use crate::walk;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Clash {
    /// One operand may write what another uses.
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
}

impl Touches {
    fn upsets(&self, other: &Touches) -> Option<Clash> {
        if self.changed.is_disjoint(&other.used) {
            (self.changes_shared && other.uses_shared).then_some(Clash::Unspecified)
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
                if !walk::operands(expr).into_iter().all(|operand| self.is_pure(operand)) {
                    self.touches(expr);
                }
            }
        }
    }

    fn touches(&mut self, expr: &Expr) -> Touches {
        let (mut all, mut clash) = (Touches::default(), None);
        for operand in walk::operands(expr) {
            let own = self.touches(operand);
            if !is_sequenced(expr) {
                clash = clash.max(own.upsets(&all)).max(all.upsets(&own));
            }
            all.used.extend(own.used);
            all.changed.extend(own.changed);
            all.uses_shared |= own.uses_shared;
            all.changes_shared |= own.changes_shared;
        }
        let writes = walk::written_place(expr).is_some();
        match (&expr.kind, walk::place(expr)) {
            (ExprKind::Call(callee, _), _) => {
                all.uses_shared = true;
                all.changes_shared |= *self.of_function(*callee) != Writes::default();
            }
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

fn is_sequenced(expr: &Expr) -> bool {
    matches!(
        expr.kind,
        ExprKind::Binary(BinaryOp::And | BinaryOp::Or, ..)
            | ExprKind::Conditional(..)
            | ExprKind::Comma(..)
    )
}

/// Whether a change of the variable may still be under way once the expression has its value.
fn is_pending(expr: &Expr, variable: VarId) -> bool {
    let changes = walk::written_place(expr)
        .is_some_and(|place| matches!(place.kind, PlaceKind::Variable(own) if own == variable));
    let settled = match expr.kind {
        ExprKind::Call(..) => usize::MAX,
        _ => is_sequenced(expr).into(),
    };
    changes || walk::operands(expr).into_iter().skip(settled).any(|it| is_pending(it, variable))
}
