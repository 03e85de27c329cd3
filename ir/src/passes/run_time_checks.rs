//! Run-time checks: ahead of each operation that C may leave undefined, the formula that it is not.

use std::collections::BTreeSet;

use super::single_exit::NO_RESULT;
use super::unset::{self, declared_unset, may_be_unset, reads_of};
use crate::visit::change::{self, Visitor};
use crate::{
    BinaryOp, Body, Callee, Check, Clause, Expr, ExprKind, FunctionId, Goal, GoalKind, IntType,
    Object, Objects, Origin, Place, PlaceKind, Primitive, Program, Role, StatementKind, Type,
    UnaryOp,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RunTimeChecks {
    /// Each is a goal, and is assumed from then on.
    Goals,
    /// Each is assumed, which leaves the runs that have no such error.
    Assumptions,
    /// Each is a [`Check::Safe`]. Bounds, divisions and shifts are always among them.
    Safeguards { pointers: bool, overflow: bool },
}

pub fn run_time_checks(
    program: &Program,
    id: FunctionId,
    mut body: Body,
    checks: RunTimeChecks,
) -> Body {
    let statements = body.take();
    let mut checker = Checker { program, body, checks, unset: declared_unset(&statements) };
    for mut statement in statements {
        use StatementKind::*;
        match &mut statement.kind {
            Store(place, value) => {
                checker.access(place, Access::Write);
                checker.expr(value);
            }
            Call(call)
                if let Callee::Indirect(pointer) = &call.callee
                    && checker.wants(GoalKind::Pointer) =>
            {
                checker.check(
                    GoalKind::Pointer,
                    statement.origin,
                    Expr::holds(Primitive::ValidFunction, pointer.clone()),
                );
            }
            // So far only a call with a format has become one.
            Havoc(havoc) if let crate::Frame::Regions(regions) = &havoc.frame => {
                for region in regions {
                    if let Objects::Place(place) = &region.objects
                        && let PlaceKind::Deref(pointer) = &place.kind
                    {
                        checker.check(
                            GoalKind::Pointer,
                            statement.origin,
                            Expr::formula(ExprKind::Valid {
                                pointer: pointer.clone(),
                                write: true,
                            }),
                        );
                    }
                }
            }
            // An invariant carries it through the loop that what it reads is set.
            Loop(repeat) if checks == RunTimeChecks::Goals => {
                let read = |clause: &Clause| Clause {
                    predicate: reads_of(program, &checker.unset, &clause.predicate),
                    name: Some(unset::NAME.into()),
                    ..clause.clone()
                };
                let reads: Vec<Clause> = repeat
                    .invariants
                    .iter()
                    .filter(|it| it.role != Role::Check)
                    .map(read)
                    .collect();
                repeat.invariants.extend(reads.into_iter().filter(|it| !it.predicate.is(true)));
            }
            Call(_) if checks == RunTimeChecks::Goals => {
                change::statement(&mut checker, &mut statement);
                let Call(call) = &statement.kind else { unreachable!("it has stayed a call") };
                let mut needs = super::formats::needs(program, &checker.body, call);
                if let Callee::Direct(id) = call.callee
                    && program[id].weak
                    && program[id].body.is_none()
                {
                    let callee = Expr::new(ExprKind::Function(id), Type::Function.pointer());
                    needs.push(Expr::holds(Primitive::ValidFunction, callee));
                }
                needs
                    .into_iter()
                    .for_each(|it| checker.check(GoalKind::Pointer, statement.origin, it));
            }
            Allocate(object) => checker.lengths(&program[object.variable].ty, statement.origin),
            // A function has come to its end with no value to return, and a caller may use one.
            Choose(_, NO_RESULT) | Return(None) if checks == RunTimeChecks::Goals => {
                let is_summarized =
                    program[id].result != Type::Void && !program[id].stands_for_its_body;
                if is_summarized || matches!(statement.kind, Choose(..)) {
                    checker.check(GoalKind::Initialized, statement.origin, Expr::boolean(false));
                }
            }
            Assign(..) | Call(_) | Branch { .. } | Return(_) => {
                change::statement(&mut checker, &mut statement)
            }
            _ => {}
        }
        checker.body.statements.push(statement);
    }
    checker.body
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Address,
    Read,
    Write,
}

struct Checker<'a> {
    program: &'a Program,
    body: Body,
    checks: RunTimeChecks,
    unset: BTreeSet<Object>,
}

impl Visitor for Checker<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        match &mut expr.kind {
            ExprKind::Load(place) => return self.access(place, Access::Read),
            ExprKind::Address(place) => return self.access(place, Access::Address),
            _ => change::expr(self, expr),
        }
        match (&mut expr.kind, &expr.ty) {
            (ExprKind::Unary(UnaryOp::Negate, operand), &Type::Int(int)) => {
                let mut zero = Expr::integer(0);
                self.overflow(BinaryOp::Sub, &mut zero, operand, int, expr.origin);
            }
            (ExprKind::Convert(operand), &Type::Int(int))
                if matches!(operand.ty, Type::Float(_))
                    && int != IntType::BOOL
                    && self.wants(GoalKind::Overflow) =>
            {
                let fits = Expr::formula(ExprKind::Fits(self.shared(operand).into(), int));
                self.check(GoalKind::Overflow, expr.origin, fits)
            }
            (ExprKind::Binary(op, a, b), &Type::Int(int)) if matches!(a.ty, Type::Int(_)) => {
                self.arithmetic(*op, a, b, int, expr.origin)
            }
            _ => {}
        }
    }
}

impl Checker<'_> {
    fn wants(&self, kind: GoalKind) -> bool {
        match (self.checks, kind) {
            (RunTimeChecks::Safeguards { pointers, .. }, GoalKind::Pointer) => pointers,
            (RunTimeChecks::Safeguards { overflow, .. }, GoalKind::Overflow) => overflow,
            _ => true,
        }
    }

    fn check(&mut self, kind: GoalKind, origin: Origin, formula: Expr) {
        if self.checks == RunTimeChecks::Goals {
            let formula = self.body.define(formula);
            self.body.assert(Goal::new(kind, origin), formula.clone());
            self.body.assume(formula);
        } else if self.checks == RunTimeChecks::Assumptions {
            self.body.assume(formula);
        } else {
            self.body.push(StatementKind::Assert(Check::Safe, formula), origin);
        }
    }

    /// Gives an operand a name that its check can share, so that nested checks do not grow.
    fn shared(&mut self, operand: &mut Expr) -> Expr {
        if !matches!(operand.kind, ExprKind::Load(Place { kind: PlaceKind::Variable(_), .. })) {
            *operand = self.body.evaluate(operand.take());
        }
        operand.clone()
    }

    fn arithmetic(&mut self, op: BinaryOp, a: &mut Expr, b: &mut Expr, int: IntType, at: Origin) {
        let differs = |value, from| Expr::compare(BinaryOp::Ne, value, Expr::integer(from));
        match op {
            BinaryOp::Div | BinaryOp::Rem => {
                let divisor = self.shared(b);
                self.check(GoalKind::Division, at, differs(divisor.clone(), 0));
                if int.signed && self.wants(GoalKind::Overflow) {
                    let fits = differs(self.shared(a), int.lowest()).or(differs(divisor, -1));
                    self.check(GoalKind::Overflow, at, fits);
                }
            }
            BinaryOp::Shl | BinaryOp::Shr => {
                let mut defined =
                    between(self.shared(b), Some(Expr::integer(int.bits.into())), false);
                if op == BinaryOp::Shl && int.signed {
                    defined = defined.and(between(self.shared(a), None, false));
                }
                self.check(GoalKind::Shift, at, defined);
                if op == BinaryOp::Shl {
                    self.overflow(op, a, b, int, at);
                }
            }
            BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul => self.overflow(op, a, b, int, at),
            _ => {}
        }
    }

    fn overflow(&mut self, op: BinaryOp, a: &mut Expr, b: &mut Expr, int: IntType, at: Origin) {
        if int.signed && self.wants(GoalKind::Overflow) {
            let exact = Expr::binary(op, self.shared(a), self.shared(b), Type::Integer);
            self.check(GoalKind::Overflow, at, Expr::formula(ExprKind::Fits(exact.into(), int)));
        }
    }

    fn access(&mut self, place: &mut Place, access: Access) {
        self.locate(place, access);
        if access != Access::Address
            && (matches!(place.whole().kind, PlaceKind::Deref(_)) || is_in_open_array(place))
            && self.wants(GoalKind::Pointer)
        {
            // A bit-field has no address, so the struct around it has to be valid.
            let object = match &place.kind {
                PlaceKind::Field(whole, index) if matches!(whole.ty, Type::Struct(id) if self.program[id].fields[*index].bits.is_some()) => {
                    whole
                }
                _ => &*place,
            };
            let pointer = Box::new(object.clone().address());
            let valid = Expr::formula(ExprKind::Valid { pointer, write: access == Access::Write });
            self.check(GoalKind::Pointer, place.origin, valid);
        }
        if access == Access::Read
            && may_be_unset(&self.unset, place)
            && self.checks == RunTimeChecks::Goals
        {
            self.check(
                GoalKind::Initialized,
                place.origin,
                Expr::holds(Primitive::Readable, place.clone().address()),
            );
        }
    }

    fn locate(&mut self, place: &mut Place, access: Access) {
        match &mut place.kind {
            PlaceKind::Variable(_) | PlaceKind::At(..) => {}
            PlaceKind::Value(value) => self.expr(value),
            PlaceKind::Deref(pointer) => {
                self.expr(pointer);
                if self.wants(GoalKind::Pointer) {
                    self.shared(pointer);
                }
            }
            PlaceKind::Field(whole, _) => self.locate(whole, access),
            PlaceKind::Element(array, index) => {
                self.locate(array, access);
                self.expr(index);
                // The address just past an array may be taken.
                let inside =
                    between(self.shared(index), self.length(array), access == Access::Address);
                self.check(GoalKind::Bounds, place.origin, inside);
            }
        }
    }

    /// Those of a variable-length array are positive. One that was negative has wrapped around.
    fn lengths(&mut self, mut ty: &Type, at: Origin) {
        while let Type::Array(element, _) | Type::VariableArray(element, _) = ty {
            if let Type::VariableArray(_, length) = ty {
                let length = Place::variable(self.program, (*length).into()).load();
                let fits =
                    ExprKind::Fits(length.clone().into(), self.program.structs.target.long());
                let is_positive = Expr::compare(BinaryOp::Lt, Expr::integer(0), length);
                self.check(GoalKind::Bounds, at, is_positive.and(Expr::formula(fits)));
            }
            ty = element;
        }
    }

    fn length(&self, array: &Place) -> Option<Expr> {
        if let Type::VariableArray(_, length) = array.ty {
            return Some(Place::variable(self.program, length.into()).load());
        }
        let Type::Array(_, Some(length)) = array.ty else { return None };
        let length = Expr::integer(length.into());
        let PlaceKind::Variable(object) = array.kind else { return Some(length) };
        Some(match self.program[object.variable].length_hole {
            Some(hole) => Expr::new(ExprKind::FixedHole(hole, Box::new(length)), Type::Integer),
            None => length,
        })
    }
}

/// From 0 to a limit.
fn between(value: Expr, limit: Option<Expr>, inclusive: bool) -> Expr {
    let op = if inclusive { BinaryOp::Le } else { BinaryOp::Lt };
    let below = limit.map(|limit| Expr::compare(op, value.clone(), limit));
    Expr::all([Expr::compare(BinaryOp::Le, Expr::integer(0), value)].into_iter().chain(below))
}

/// Only the size of its block bounds a flexible member, or an `extern` array without a length.
fn is_in_open_array(place: &Place) -> bool {
    match &place.kind {
        PlaceKind::Field(..) | PlaceKind::Variable(_)
            if matches!(place.ty, Type::Array(_, None)) =>
        {
            place.root().is_some()
        }
        PlaceKind::Field(inner, _) | PlaceKind::Element(inner, _) => is_in_open_array(inner),
        _ => false,
    }
}
