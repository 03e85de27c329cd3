//! C expressions.

use faultline_frontend::typed::{
    BinaryOp, Expr, ExprKind, Initializer, IntType, Place, PlaceKind, Type, UnaryOp,
};
use faultline_logic::Term;

use super::places::{Address, Lvalue};
use super::{Generator, GoalId, Supported, Value, layout};
use crate::syntax::builder;
use crate::{GoalKind, walk};

/// What is done with a place.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Address,
    Read,
    Write,
}

impl Generator<'_> {
    pub(super) fn value(&mut self, expr: &Expr) -> Supported<Value> {
        self.replaceable(expr, |generator| generator.evaluate(expr))
    }

    /// An expression of which only the truth is used.
    pub(super) fn condition(&mut self, expr: &Expr) -> Supported<Term> {
        let truth = |generator: &mut Self| {
            let value = generator.evaluate(expr)?;
            Ok(vec![generator.nonzero(&value)])
        };
        Ok(self.replaceable(expr, truth)?[0])
    }

    fn evaluate(&mut self, expr: &Expr) -> Supported<Value> {
        let written = self.in_either_order(expr, |generator| generator.operation(expr))?;
        Ok(self.redefinable(expr, written))
    }

    fn operation(&mut self, expr: &Expr) -> Supported<Value> {
        let span = expr.origin.span;
        self.visit(span);
        Ok(match &expr.kind {
            ExprKind::Float(_)
            | ExprKind::Function(_)
            | ExprKind::IndirectCall(..)
            | ExprKind::Statements(..) => unreachable!("it is unprovable"),
            ExprKind::Constant(builder::UNKNOWN) => vec![self.unknown_constant()],
            ExprKind::Constant(value) => vec![self.terms.int(*value)],
            ExprKind::Null => vec![Term::ZERO; 2],
            ExprKind::Read(place) => {
                let lvalue = self.place(place, Access::Read)?;
                self.load(&self.flow.state.clone(), &lvalue)
            }
            ExprKind::AddressOf(place) | ExprKind::Decay(place) => {
                let lvalue = self.place(place, Access::Address)?;
                self.address_of(&lvalue, span)?
            }
            ExprKind::Unary(UnaryOp::Not, operand) => {
                let truth = self.condition(operand)?;
                vec![self.terms.ite(truth, Term::ZERO, Term::ONE)]
            }
            ExprKind::Unary(op, operand) => {
                let operand = self.value(operand)?;
                let exact = self.negate(*op, operand[0]);
                vec![self.fit(exact, &expr.ty, span)]
            }
            ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), a, b) => {
                let first = self.condition(a)?;
                let goes_on = if *op == BinaryOp::And { first } else { self.terms.not(first) };
                let (second, ()) =
                    self.either(goes_on, |generator| generator.condition(b), |_| Ok(()))?;
                let truth = if *op == BinaryOp::And {
                    self.terms.and(first, second)
                } else {
                    self.terms.or(first, second)
                };
                vec![self.number(truth)]
            }
            ExprKind::Binary(op, a, b) => {
                let (left, right) = self.unordered(|it| it.value(a), |it| it.value(b))?;
                match (&a.ty, &b.ty) {
                    (Type::Int(_), Type::Pointer(_)) => {
                        self.operate(*op, &right, &left, &b.ty, span)
                    }
                    _ => self.operate(*op, &left, &right, &a.ty, span),
                }
            }
            ExprKind::Conditional(condition, a, b) => {
                let truth = self.decide(condition)?;
                let (a, b) = self.either(
                    truth,
                    |generator| generator.value(a),
                    |generator| generator.value(b),
                )?;
                self.choose(truth, &a, &b)
            }
            ExprKind::Convert { operand, .. } if expr.ty == Type::Int(IntType::BOOL) => {
                let truth = self.condition(operand)?;
                vec![self.number(truth)]
            }
            ExprKind::Convert { operand, .. } => {
                let value = self.value(operand)?;
                self.convert(&value, &operand.ty, &expr.ty)
            }
            ExprKind::Assign(place, value) => {
                let (lvalue, value) =
                    self.unordered(|it| it.place(place, Access::Write), |it| it.value(value))?;
                self.store(&lvalue, &value);
                value
            }
            ExprKind::Update { place, op, operand, computed } => {
                self.update(expr, place, *op, Some(operand), computed)?.1
            }
            ExprKind::Step { place, up, prefix } => {
                let op = if *up { BinaryOp::Add } else { BinaryOp::Sub };
                let narrow = matches!(place.ty, Type::Int(int) if int.bits < IntType::INT.bits);
                let (old, new) = self.update(
                    expr,
                    place,
                    op,
                    None,
                    if narrow { &Type::INT } else { &place.ty },
                )?;
                if *prefix { new } else { old }
            }
            ExprKind::Call(callee, arguments) => self.call(expr, *callee, arguments)?,
            ExprKind::Comma(first, second) => {
                self.value(first)?;
                self.value(second)?
            }
            ExprKind::Assert(claim) => {
                let claim = self.condition(claim)?;
                self.prove(GoalId::new(GoalKind::Assert, span), claim);
                self.assume(claim);
                Vec::new()
            }
        })
    }

    /// Applies an operator to what a place holds, with 1 if there is no operand. Gives the old
    /// and the new value.
    fn update(
        &mut self,
        expr: &Expr,
        place: &Place,
        op: BinaryOp,
        operand: Option<&Expr>,
        computed: &Type,
    ) -> Supported<(Value, Value)> {
        let before = self.flow.clone();
        let (lvalue, operand) = self.unordered(
            |it| it.place(place, Access::Write),
            |it| operand.map_or(Ok(vec![Term::ONE]), |operand| it.value(operand)),
        )?;
        let old = self.load(&self.flow.state.clone(), &lvalue);
        let new = self.replaceable_store(expr, before, |generator| {
            let widened = generator.convert(&old, &place.ty, computed);
            let result = generator.operate(op, &widened, &operand, computed, expr.origin.span);
            Ok(generator.convert(&result, computed, &place.ty))
        })?;
        self.store(&lvalue, &new);
        Ok((old, new))
    }

    fn place(&mut self, place: &Place, access: Access) -> Supported<Lvalue> {
        let lvalue = self.locate(place, access)?;
        let through_pointer =
            matches!(walk::whole(place).kind, PlaceKind::Deref(_) | PlaceKind::Offset(..));
        if let (Address::Memory { block, offset }, true) =
            (&lvalue.at, through_pointer && access != Access::Address)
            && (self.setting.rte || self.setting.candidates.is_some())
        {
            let end = self.terms.offset(*offset, layout::cells(self.program, &lvalue.ty));
            let valid =
                self.valid(&self.flow.state.clone(), *block, *offset, end, access == Access::Write);
            self.run_time_check(GoalKind::Pointer, place.span, valid);
        }
        Ok(lvalue)
    }

    fn locate(&mut self, place: &Place, access: Access) -> Supported<Lvalue> {
        Ok(match &place.kind {
            PlaceKind::Literal(..) => unreachable!("it is unprovable"),
            PlaceKind::Variable(variable) => self.variable(*variable),
            PlaceKind::Deref(pointer) => {
                let pointer = self.value(pointer)?;
                self.pointee(&pointer, &place.ty)
            }
            PlaceKind::Offset(pointer, index) => {
                let (pointer, index) =
                    self.unordered(|it| it.value(pointer), |it| it.value(index))?;
                let pointer = self.shift(&pointer, index[0], &place.ty);
                self.pointee(&pointer, &place.ty)
            }
            PlaceKind::Element(array, index) => {
                let (whole, index) =
                    self.unordered(|it| it.locate(array, access), |it| Ok(it.value(index)?[0]))?;
                // The address just past an array may be taken.
                let length = self.length(array).map(|length| {
                    self.terms.offset(length, -i128::from(access != Access::Address))
                });
                let inside = self.terms.between(Some(Term::ZERO), index, length);
                self.run_time_check(GoalKind::Bounds, place.span, inside);
                self.element(whole, index)
            }
            PlaceKind::Field(whole, index) => {
                let whole = self.locate(whole, access)?;
                self.field(whole, *index)
            }
            PlaceKind::Temporary(value) => {
                Lvalue { ty: place.ty.clone(), at: Address::Nowhere(self.value(value)?) }
            }
        })
    }

    pub(super) fn initial_value(
        &mut self,
        ty: &Type,
        initializer: &Initializer,
    ) -> Supported<Value> {
        let parts = match initializer {
            Initializer::Value(value) => return self.value(value),
            Initializer::Aggregate(parts) => parts,
        };
        let mut whole = self.zero(ty);
        for (position, part) in parts {
            if let Type::Array(element, _) = ty {
                let (value, index) =
                    (self.initial_value(element, part)?, self.terms.int((*position).into()));
                whole = whole
                    .iter()
                    .zip(value)
                    .map(|(&array, leaf)| self.terms.write(array, &[index], leaf))
                    .collect();
            } else {
                let (ty, first, _) = layout::field(self.program, ty, *position as usize);
                let value = self.initial_value(ty, part)?;
                whole[first..][..value.len()].copy_from_slice(&value);
            }
        }
        Ok(whole)
    }
}
