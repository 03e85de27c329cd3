//! What an invariant implies about objects that have been set.
//!
//! Who writes `\forall integer k; 0 <= k < i ==> a[k] == 0` means too that those elements are set.
//! That is derived as a further invariant and proved, so few loops need `\initialized` spelled out.

use std::collections::BTreeSet;

use crate::visit::read::{self, Visitor};
use crate::{
    BinaryOp, Definition, Expr, ExprKind, Object, Place, PlaceKind, Primitive, Program, State,
    Statement, StatementKind, Type,
};

/// Of the derived invariants, whose goals are run-time checks.
pub(super) const NAME: &str = "what it reads is set";

/// That all is set which a formula reads in its own state, wherever its guards hold.
pub(super) fn reads_of(program: &Program, unset: &BTreeSet<Object>, formula: &Expr) -> Expr {
    let of = |part: &Expr| reads_of(program, unset, part);
    let under = |body: Expr, wrap: &dyn Fn(Box<Expr>) -> ExprKind| {
        if body.is(true) { body } else { Expr::formula(wrap(body.into())) }
    };
    let given = |premise: Expr, then: &Expr| {
        under(of(then), &|then| ExprKind::Implies(premise.clone().into(), then))
    };
    match &formula.kind {
        ExprKind::Binary(BinaryOp::And, a, b) => of(a).and(of(b)),
        ExprKind::Binary(BinaryOp::Or, a, b) => {
            let either = Some([of(a), of(b)]).filter(|both| !both.iter().any(|it| it.is(true)));
            given(Expr::negated((**a).clone()), b).and(Expr::all(either.map(Expr::any)))
        }
        ExprKind::Implies(a, b) => given((**a).clone(), b),
        ExprKind::Conditional(condition, a, b) if formula.ty == Type::Boolean => {
            given((**condition).clone(), a).and(given(Expr::negated((**condition).clone()), b))
        }
        ExprKind::Forall(binders, body) => {
            under(of(body), &|body| ExprKind::Forall(binders.clone(), body))
        }
        ExprKind::Let(binder, value, body) => {
            under(of(body), &|body| ExprKind::Let(binder.clone(), value.clone(), body))
        }
        ExprKind::Apply(id, states, arguments)
            if states[..] == [State::Here]
                && !program.is_recursive(*id)
                && let Ok(Definition::Body(body)) = &program[*id].definition =>
        {
            let mut body = of(body);
            crate::visit::change::Visitor::expr(&mut LabelIsHere, &mut body);
            let pairs = program[*id].parameters.iter().zip(arguments);
            pairs.fold(body, |body, (binder, value)| {
                under(body, &|body| ExprKind::Let(binder.clone(), value.clone().into(), body))
            })
        }
        _ => {
            let mut loads = Loads(unset, Expr::boolean(true));
            loads.expr(formula);
            loads.1
        }
    }
}

struct LabelIsHere;

impl crate::visit::change::Visitor for LabelIsHere {
    fn state(&mut self, state: &mut State) {
        if let State::Parameter(_) = state {
            *state = State::Here;
        }
    }
}

/// Collects what is read whatever the values are.
struct Loads<'a>(&'a BTreeSet<Object>, Expr);

impl Visitor for Loads<'_> {
    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Load(place) => {
                if may_be_unset(self.0, place) { self.1 = self.1.take().and(Expr::holds(Primitive::Readable, place.clone().address())); }
                read::expr(self, expr)
            }
            ExprKind::Binary(BinaryOp::And | BinaryOp::Or, ..) => {}
            // An object that is said to be unchanged may well be unset.
            ExprKind::Binary(BinaryOp::Eq, a, b) if [a, b].iter().any(|it| matches!(&it.kind, ExprKind::At(inner, _) if matches!(&inner.kind, ExprKind::Load(place) if !matches!(place.kind, PlaceKind::Variable(_))))) => {}
            ExprKind::Binary(..) | ExprKind::Unary(..) | ExprKind::Convert(_) | ExprKind::InOrder(..) => read::expr(self, expr),
            _ => {}
        }
    }
}

/// Whether it is a scalar that can be without a value.
pub(super) fn may_be_unset(unset: &BTreeSet<Object>, place: &Place) -> bool {
    matches!(place.ty, Type::Int(_) | Type::Float(_) | Type::Pointer(_))
        && match place.whole().kind {
            PlaceKind::Variable(object) => unset.contains(&object),
            PlaceKind::Deref(_) => true,
            _ => false,
        }
}

/// The locals that some declaration leaves without a value. No other needs a check.
pub(super) fn declared_unset(statements: &[Statement]) -> BTreeSet<Object> {
    let (mut found, mut open) = (BTreeSet::new(), BTreeSet::new());
    for statement in statements {
        match &statement.kind {
            StatementKind::Allocate(object) => _ = open.insert(*object),
            StatementKind::Store(Place { kind: PlaceKind::Variable(object), ty, .. }, value)
                if !matches!(ty, Type::Struct(_)) =>
            {
                Named(&mut open, &mut found).expr(value);
                open.remove(object);
            }
            StatementKind::Label(_)
            | StatementKind::Goto(_)
            | StatementKind::Branch { .. }
            | StatementKind::Loop(_) => found.append(&mut open),
            _ => read::statement(&mut Named(&mut open, &mut found), statement),
        }
    }
    found
}

/// Moves the variables that are named from the first set to the second.
struct Named<'a>(&'a mut BTreeSet<Object>, &'a mut BTreeSet<Object>);

impl Visitor for Named<'_> {
    fn object(&mut self, object: &Object) {
        self.1.extend(self.0.take(object));
    }
}
