//! Constant expressions.

use lang_c::ast::Expression;
use lang_c::span::Node;

use super::Lowerer;
use crate::error::{Fallible, invalid};
use crate::typed::{
    BinaryOp, Expr, ExprKind, IntType, NamedConstant, Place, PlaceKind, Type, UnaryOp,
};

impl Lowerer<'_> {
    /// Where C asks for an integer constant expression.
    pub(super) fn constant(&mut self, node: &Node<Expression>) -> Fallible<i128> {
        Ok(self.typed_constant(node)?.0)
    }

    pub(super) fn typed_constant(&mut self, node: &Node<Expression>) -> Fallible<(i128, IntType)> {
        let value = self.without_evaluating(|this| this.integer(node))?;
        match self.evaluate(&value.expr) {
            Some(number) => Ok((number, value.int())),
            None => invalid(value.span(), "this is not a constant"),
        }
    }

    /// As compilers do, this also knows a `const` variable with a constant value.
    pub(super) fn evaluate(&self, expr: &Expr) -> Option<i128> {
        let Type::Int(int) = expr.ty else { return None };
        let value = match &expr.kind {
            ExprKind::Constant(value) => *value,
            ExprKind::Read(Place { kind: PlaceKind::Variable(id), .. }) => {
                self.variables.facts[id.0 as usize].value?
            }
            ExprKind::Convert { operand, .. } => match operand.ty {
                Type::Float(float) => float.truncate(self.evaluate_float(operand)?, int)?,
                _ => self.evaluate(operand)?,
            },
            ExprKind::Unary(UnaryOp::Negate, operand) => -self.evaluate(operand)?,
            ExprKind::Unary(UnaryOp::Complement, operand) => !self.evaluate(operand)?,
            ExprKind::Unary(UnaryOp::Not, operand) => (!self.truth(operand)?).into(),
            ExprKind::Conditional(condition, then, otherwise) => {
                self.evaluate(if self.truth(condition)? { then } else { otherwise })?
            }
            ExprKind::Binary(BinaryOp::And, left, right) => {
                (self.truth(left)? && self.truth(right)?).into()
            }
            ExprKind::Binary(BinaryOp::Or, left, right) => {
                (self.truth(left)? || self.truth(right)?).into()
            }
            ExprKind::Binary(op, left, right) => match left.ty {
                Type::Float(float) => {
                    float.compute(*op, self.evaluate_float(left)?, self.evaluate_float(right)?)?
                        as i128
                }
                _ => apply(*op, self.evaluate(left)?, self.evaluate(right)?, int.bits)?,
            },
            _ => return None,
        };
        Some(int.wrap(value))
    }

    fn truth(&self, expr: &Expr) -> Option<bool> {
        match expr.ty {
            Type::Float(float) => Some(!float.is_zero(self.evaluate_float(expr)?)),
            _ => Some(self.evaluate(expr)? != 0),
        }
    }

    /// The bits, in the format of the expression's type.
    pub(super) fn evaluate_float(&self, expr: &Expr) -> Option<u128> {
        let Type::Float(float) = expr.ty else { return None };
        match &expr.kind {
            ExprKind::Float(bits) => Some(*bits),
            ExprKind::Convert { operand, .. } => Some(match operand.ty {
                Type::Float(from) => from.convert(self.evaluate_float(operand)?, float),
                _ => float.of_integer(self.evaluate(operand)?),
            }),
            ExprKind::Unary(UnaryOp::Negate, operand) => {
                Some(float.negate(self.evaluate_float(operand)?))
            }
            ExprKind::Binary(op, left, right) => {
                float.compute(*op, self.evaluate_float(left)?, self.evaluate_float(right)?)
            }
            ExprKind::Conditional(condition, then, otherwise) => {
                self.evaluate_float(if self.truth(condition)? { then } else { otherwise })
            }
            _ => None,
        }
    }

    /// Of `&((T *)0)->field`, which is how old programs spell `offsetof`.
    pub(super) fn offset_from_null(&self, pointer: &Expr) -> Option<i128> {
        fn offset(this: &Lowerer, place: &Place) -> Option<i128> {
            match &place.kind {
                PlaceKind::Deref(pointer) => matches!(pointer.kind, ExprKind::Null).then_some(0),
                PlaceKind::Field(whole, position) => {
                    let Type::Struct(id) = whole.ty else { return None };
                    this.program[id].layout?;
                    offset(this, whole)?
                        .checked_add(this.program[id].fields[*position].offset.into())
                }
                PlaceKind::Element(array, index) => {
                    let stride = place.ty.layout(&this.program.structs)?.size;
                    offset(this, array)?
                        .checked_add(this.evaluate(index)?.checked_mul(stride.into())?)
                }
                _ => None,
            }
        }
        match &pointer.kind {
            ExprKind::AddressOf(place) | ExprKind::Decay(place) => offset(self, place),
            _ => None,
        }
    }

    /// Records the unit's macros that stand for integer constants.
    pub(super) fn macro_constants(&mut self) {
        let unit = self.unit;
        self.position = usize::MAX;
        for candidate in unit.macro_bodies() {
            self.unit = &candidate.body;
            let body = candidate.body.sole_expression();
            let (value, unprovable) = self.watching(|this| this.constant(body?).ok());
            let value = value.filter(|_| unprovable.is_none());
            let (name, span) = (candidate.name.to_string(), candidate.span);
            self.program.constants.extend(value.map(|value| NamedConstant { name, value, span }));
        }
        self.unit = unit;
    }
}

/// The result is yet to be wrapped to its `bits`.
fn apply(op: BinaryOp, left: i128, right: i128, bits: u8) -> Option<i128> {
    match op {
        BinaryOp::Mul => Some(left.wrapping_mul(right)),
        BinaryOp::Shl | BinaryOp::Shr if right >= bits.into() => None,
        _ => op.compute(left, right),
    }
}
