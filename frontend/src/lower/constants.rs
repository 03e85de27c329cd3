//! Constant expressions.

use lang_c::ast::Expression;
use lang_c::span::Node;

use super::Lowerer;
use crate::error::{Fallible, invalid};
use crate::typed::{
    BinaryOp, Expr, ExprKind, Initializer, IntType, NamedConstant, Place, PlaceKind, Storage, Type,
    UnaryOp,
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
            ExprKind::Convert { operand, .. } => self.evaluate(operand)?,
            ExprKind::Unary(UnaryOp::Negate, operand) => -self.evaluate(operand)?,
            ExprKind::Unary(UnaryOp::Complement, operand) => !self.evaluate(operand)?,
            ExprKind::Unary(UnaryOp::Not, operand) => (self.evaluate(operand)? == 0).into(),
            ExprKind::Conditional(condition, then, otherwise) => {
                self.evaluate(if self.evaluate(condition)? != 0 { then } else { otherwise })?
            }
            ExprKind::Binary(op, left, right) => match (op, self.evaluate(left)?) {
                (BinaryOp::And, 0) => 0,
                (BinaryOp::Or, left) if left != 0 => 1,
                (_, left) => apply(*op, left, self.evaluate(right)?, int.bits)?,
            },
            _ => return None,
        };
        Some(int.wrap(value))
    }

    /// What has static storage gets its value before the program runs.
    pub(super) fn require_static(&self, initializer: &Initializer) -> Fallible<()> {
        match initializer {
            Initializer::Value(value) if self.is_static(value) => Ok(()),
            Initializer::Value(value) => {
                invalid(value.origin.span, "a global or static variable needs a constant here")
            }
            Initializer::Aggregate(parts) => {
                parts.iter().try_for_each(|(_, part)| self.require_static(part))
            }
        }
    }

    pub(super) fn is_static(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Constant(_) | ExprKind::Null => true,
            ExprKind::Read(place) => self.is_static_place(place, true),
            ExprKind::AddressOf(place) | ExprKind::Decay(place) => {
                self.is_static_place(place, false)
            }
            ExprKind::Unary(_, operand) | ExprKind::Convert { operand, .. } => {
                self.is_static(operand)
            }
            ExprKind::Binary(_, left, right) => self.is_static(left) && self.is_static(right),
            ExprKind::Conditional(a, b, c) => [a, b, c].iter().all(|part| self.is_static(part)),
            _ => false,
        }
    }

    fn is_static_place(&self, place: &Place, read: bool) -> bool {
        match &place.kind {
            PlaceKind::Variable(id) => {
                let variable = &self.program[*id];
                let known = self.variables.facts[id.0 as usize].value.is_some();
                let automatic = matches!(variable.storage, Storage::Local | Storage::Parameter);
                if read { known || (variable.constant && !automatic) } else { !automatic }
            }
            PlaceKind::Field(whole, _) => self.is_static_place(whole, read),
            PlaceKind::Element(array, index) => {
                self.is_static_place(array, read) && self.is_static(index)
            }
            PlaceKind::Deref(pointer) => !read && self.is_static(pointer),
            PlaceKind::Offset(pointer, index) => {
                !read && self.is_static(pointer) && self.is_static(index)
            }
            PlaceKind::Temporary(_) | PlaceKind::Literal(..) => false,
        }
    }

    /// Records the unit's macros that stand for integer constants.
    pub(super) fn macro_constants(&mut self) {
        let unit = self.unit;
        self.position = usize::MAX;
        for candidate in unit.macro_bodies() {
            self.unit = &candidate.body;
            let value = candidate.body.sole_expression().and_then(|body| self.constant(body).ok());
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
