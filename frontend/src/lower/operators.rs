//! Unary and binary operators, and assignments.

use lang_c::ast::{
    BinaryOperator as C, BinaryOperatorExpression, UnaryOperator, UnaryOperatorExpression,
};

use super::Lowerer;
use super::convert::Value;
use super::ctype::{CType, LONG, Shape};
use super::places::Object;
use crate::Origin;
use crate::error::{Fallible, invalid};
use crate::typed::{BinaryOp, ExprKind, IntType, UnaryOp};

impl Lowerer<'_> {
    pub(super) fn unary(
        &mut self,
        node: &UnaryOperatorExpression,
        origin: Origin,
    ) -> Fallible<Value> {
        use UnaryOperator::*;
        let (operator, operand) = (&node.operator.node, &*node.operand);
        let (kind, ty): (_, CType) = match operator {
            Negate => {
                let operand = Box::new(self.condition(operand)?);
                (ExprKind::Unary(UnaryOp::Not, operand), IntType::INT.into())
            }
            Plus | Minus | Complement => {
                let value = self.integer(operand)?;
                let (int, operand) = (value.int().promoted(), Box::new(value.promoted()));
                let kind = match operator {
                    Plus => ExprKind::Convert { operand, implicit: false },
                    Minus => ExprKind::Unary(UnaryOp::Negate, operand),
                    _ => ExprKind::Unary(UnaryOp::Complement, operand),
                };
                (kind, int.into())
            }
            Address => {
                let Object { place, ty } = self.object(operand, "take the address of")?;
                (ExprKind::AddressOf(place), ty.pointer())
            }
            PreIncrement | PreDecrement | PostIncrement | PostDecrement => {
                let Object { place, ty } = self.writable(operand)?;
                if !ty.is_scalar() {
                    return invalid(place.span, "`++` and `--` take an integer or a pointer");
                }
                self.require_readable(&ty, place.span)?;
                self.require_steppable(&ty, place.span)?;
                let up = matches!(operator, PreIncrement | PostIncrement);
                let prefix = matches!(operator, PreIncrement | PreDecrement);
                (ExprKind::Step { place, up, prefix }, ty)
            }
            Indirection => unreachable!("`operand` takes it"),
        };
        Ok(Value::new(kind, ty, origin))
    }

    pub(super) fn binary(
        &mut self,
        node: &BinaryOperatorExpression,
        origin: Origin,
    ) -> Fallible<Value> {
        match operator(&node.operator.node) {
            Operator::Computes(op @ (BinaryOp::And | BinaryOp::Or)) => {
                let (left, right) = (self.condition(&node.lhs)?, self.condition(&node.rhs)?);
                let kind = ExprKind::Binary(op, Box::new(left), Box::new(right));
                Ok(Value::new(kind, IntType::INT, origin))
            }
            Operator::Computes(op) => {
                let (left, right) = (self.value(&node.lhs)?, self.value(&node.rhs)?);
                self.arithmetic(op, left, right, origin)
            }
            Operator::Assigns(op) => self.assignment(op, node, origin),
        }
    }

    fn arithmetic(
        &self,
        op: BinaryOp,
        left: Value,
        right: Value,
        origin: Origin,
    ) -> Fallible<Value> {
        let (left, right, ty) = match (&left.ty.shape, &right.ty.shape, op) {
            (&Shape::Int(one), &Shape::Int(other), _) => {
                let (one, other) = operand_types(op, one, other);
                (left.converted(one), right.converted(other), one.into())
            }
            (Shape::Pointer(_), Shape::Int(_), BinaryOp::Add | BinaryOp::Sub) => {
                self.require_steppable(&left.ty, origin.span)?;
                (left.expr, right.expr, left.ty)
            }
            (Shape::Int(_), Shape::Pointer(_), BinaryOp::Add) => {
                self.require_steppable(&right.ty, origin.span)?;
                (left.expr, right.expr, right.ty)
            }
            (Shape::Pointer(_), Shape::Pointer(_), BinaryOp::Sub)
                if left.expr.ty == right.expr.ty =>
            {
                self.require_steppable(&left.ty, origin.span)?;
                (left.expr, right.expr, LONG.into())
            }
            _ if op.is_comparison() && left.ty.is_scalar() && right.ty.is_scalar() => {
                self.same_pointers(left, right)?
            }
            _ => return self.bad_operands(&left.ty, &right.ty, &origin),
        };
        let ty = if op.is_comparison() { IntType::INT.into() } else { ty };
        Ok(Value::new(ExprKind::Binary(op, Box::new(left), Box::new(right)), ty, origin))
    }

    fn bad_operands<T>(&self, left: &CType, right: &CType, origin: &Origin) -> Fallible<T> {
        let (left, right) = (self.spell(&left.lowered()), self.spell(&right.lowered()));
        invalid(origin.span, format!("this operator does not take `{left}` and `{right}`"))
    }

    fn assignment(
        &mut self,
        op: Option<BinaryOp>,
        node: &BinaryOperatorExpression,
        origin: Origin,
    ) -> Fallible<Value> {
        let Object { place, ty } = self.writable(&node.lhs)?;
        let value = self.value(&node.rhs)?;
        let Some(op) = op else {
            let value = Box::new(self.assignable(value, &ty)?);
            return Ok(Value::new(ExprKind::Assign(place, value), ty, origin));
        };
        self.require_readable(&ty, place.span)?;
        let (operand, computed) = match (&ty.shape, &value.ty.shape, op) {
            (&Shape::Int(one), &Shape::Int(other), _) => {
                let (one, other) = operand_types(op, one, other);
                (value.converted(other), one.into())
            }
            (Shape::Pointer(_), Shape::Int(_), BinaryOp::Add | BinaryOp::Sub) => {
                self.require_steppable(&ty, origin.span)?;
                (value.expr, ty.clone())
            }
            _ => return self.bad_operands(&ty, &value.ty, &origin),
        };
        let (operand, computed) = (Box::new(operand), computed.lowered());
        Ok(Value::new(ExprKind::Update { place, op, operand, computed }, ty, origin))
    }
}

fn operand_types(op: BinaryOp, left: IntType, right: IntType) -> (IntType, IntType) {
    match op {
        BinaryOp::Shl | BinaryOp::Shr => (left.promoted(), right.promoted()),
        _ => (left.common(right), left.common(right)),
    }
}

enum Operator {
    Computes(BinaryOp),
    /// `=`, or `op=`.
    Assigns(Option<BinaryOp>),
}

fn operator(operator: &C) -> Operator {
    use BinaryOp::*;
    use Operator::*;
    match operator {
        C::Multiply => Computes(Mul),
        C::Divide => Computes(Div),
        C::Modulo => Computes(Rem),
        C::Plus => Computes(Add),
        C::Minus => Computes(Sub),
        C::ShiftLeft => Computes(Shl),
        C::ShiftRight => Computes(Shr),
        C::BitwiseAnd => Computes(BitAnd),
        C::BitwiseXor => Computes(BitXor),
        C::BitwiseOr => Computes(BitOr),
        C::Less => Computes(Lt),
        C::Greater => Computes(Gt),
        C::LessOrEqual => Computes(Le),
        C::GreaterOrEqual => Computes(Ge),
        C::Equals => Computes(Eq),
        C::NotEquals => Computes(Ne),
        C::LogicalAnd => Computes(And),
        C::LogicalOr => Computes(Or),
        C::Assign => Assigns(None),
        C::AssignMultiply => Assigns(Some(Mul)),
        C::AssignDivide => Assigns(Some(Div)),
        C::AssignModulo => Assigns(Some(Rem)),
        C::AssignPlus => Assigns(Some(Add)),
        C::AssignMinus => Assigns(Some(Sub)),
        C::AssignShiftLeft => Assigns(Some(Shl)),
        C::AssignShiftRight => Assigns(Some(Shr)),
        C::AssignBitwiseAnd => Assigns(Some(BitAnd)),
        C::AssignBitwiseXor => Assigns(Some(BitXor)),
        C::AssignBitwiseOr => Assigns(Some(BitOr)),
        C::Index => unreachable!("`operand` takes it"),
    }
}
