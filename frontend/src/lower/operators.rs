//! Unary and binary operators, and assignments.

use lang_c::ast::{
    BinaryOperator as C, BinaryOperatorExpression, UnaryOperator, UnaryOperatorExpression,
};

use super::Lowerer;
use super::convert::Value;
use super::ctype::{CType, Shape};
use super::places::Object;
use crate::error::{Fallible, invalid};
use crate::typed::{BinaryOp, Expr, ExprKind, IntType, Place, PlaceKind, Type, UnaryOp};
use crate::{Origin, Span};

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
                let value = if *operator == Complement {
                    self.integer(operand)?
                } else {
                    self.value(operand)?
                };
                if !value.ty.is_arithmetic() {
                    return self.wrong_type(&value, "a number");
                }
                let Value { expr, ty } = value.promoted();
                self.refuse_odd_width(self.has_odd_width(&expr), origin.span);
                let operand = Box::new(expr);
                let kind = match operator {
                    Plus => ExprKind::Convert { operand, implicit: false },
                    Minus => ExprKind::Unary(UnaryOp::Negate, operand),
                    _ => ExprKind::Unary(UnaryOp::Complement, operand),
                };
                (kind, ty)
            }
            Address => return self.address(operand, origin),
            PreIncrement | PreDecrement | PostIncrement | PostDecrement => {
                let object = self.writable(operand)?;
                let Object { place, ty } = self.bytewise_object(object, &origin);
                if !ty.is_scalar() {
                    return invalid(place.span, "`++` and `--` take a number or a pointer");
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

    pub(super) fn arithmetic(
        &self,
        op: BinaryOp,
        left: Value,
        right: Value,
        origin: Origin,
    ) -> Fallible<Value> {
        let (left, right) = match op {
            BinaryOp::Add | BinaryOp::Sub => (self.bytewise(left), self.bytewise(right)),
            _ => (left, right),
        };
        let (left, right, ty) = match (&left.ty.shape, &right.ty.shape, op) {
            _ if let Some((one, other)) = operand_types(op, &left.ty, &right.ty) => {
                (left.converted(one.clone()), right.converted(other), one)
            }
            (Shape::Pointer(_), Shape::Int(_), BinaryOp::Add | BinaryOp::Sub) => {
                self.require_steppable(&left.ty, origin.span)?;
                (left.expr, right.expr, left.ty)
            }
            (Shape::Int(_), Shape::Pointer(_), BinaryOp::Add) => {
                self.require_steppable(&right.ty, origin.span)?;
                (left.expr, right.expr, right.ty)
            }
            (Shape::Pointer(one), Shape::Pointer(other), BinaryOp::Sub)
                if left.expr.ty == right.expr.ty
                    || one.has_variable_size()
                    || other.has_variable_size() =>
            {
                self.require_steppable(&left.ty, origin.span)?;
                (left.expr, right.converted(left.ty), self.target().long().into())
            }
            _ if op.is_comparison() && left.ty.is_scalar() && right.ty.is_scalar() => {
                self.same_pointers(left, right)?
            }
            _ => return self.bad_operands(&left.ty, &right.ty, &origin),
        };
        if matches!(op, BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul | BinaryOp::Shl) {
            self.refuse_odd_width(self.computes_in_odd_width(op, &left, &right), origin.span);
        }
        let ty = if op.is_comparison() { IntType::INT.into() } else { ty };
        Ok(Value::new(ExprKind::Binary(op, Box::new(left), Box::new(right)), ty, origin))
    }

    /// GCC computes in the width of a bit-field of over 32 bits, and Clang in that of its type.
    fn refuse_odd_width(&self, is_odd: bool, span: Span) {
        if is_odd {
            self.unprovable(span, "arithmetic on a bit-field of over 32 bits without a cast");
        }
    }

    fn has_odd_width(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Read(Place { kind: PlaceKind::Field(whole, index), .. })
                if let Type::Struct(id) = whole.ty =>
            {
                self.program[id].fields[*index].bits.is_some_and(|it| (33..64).contains(&it.width))
            }
            ExprKind::Binary(op, a, b)
                if matches!(expr.ty, Type::Int(IntType { bits: 64, .. })) =>
            {
                // The others have been looked at where they were made.
                matches!(
                    op,
                    BinaryOp::Shr
                        | BinaryOp::BitAnd
                        | BinaryOp::BitOr
                        | BinaryOp::BitXor
                        | BinaryOp::Div
                        | BinaryOp::Rem
                ) && self.computes_in_odd_width(*op, a, b)
            }
            _ => false,
        }
    }

    fn computes_in_odd_width(&self, op: BinaryOp, a: &Expr, b: &Expr) -> bool {
        let is_narrow = |it: &Expr| matches!(&it.kind, ExprKind::Convert { operand, implicit: true } if matches!(operand.ty, Type::Int(IntType { bits: ..=32, .. })));
        match (self.has_odd_width(a), op) {
            (is_odd, BinaryOp::Shl | BinaryOp::Shr) => is_odd,
            (true, _) => is_narrow(b) || self.has_odd_width(b),
            (false, _) => is_narrow(a) && self.has_odd_width(b),
        }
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
        let object = self.writable(&node.lhs)?;
        let Object { place, ty } =
            if op.is_some() { self.bytewise_object(object, &origin) } else { object };
        let value = self.value(&node.rhs)?;
        let Some(op) = op else {
            let value = Box::new(self.assignable(value, &ty)?);
            return Ok(Value::new(ExprKind::Assign(place, value), ty, origin));
        };
        self.require_readable(&ty, place.span)?;
        let (operand, computed) = match (&ty.shape, &value.ty.shape, op) {
            _ if let Some((one, other)) = operand_types(op, &ty, &value.ty) => {
                (value.converted(other), one)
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

/// Nothing, unless both are numbers that the operator takes.
fn operand_types(op: BinaryOp, left: &CType, right: &CType) -> Option<(CType, CType)> {
    use BinaryOp::*;
    let takes_floats = op.is_comparison() || matches!(op, Add | Sub | Mul | Div);
    let takes = |ty: &CType| ty.int().is_some() || (takes_floats && ty.is_arithmetic());
    (takes(left) && takes(right)).then(|| match op {
        Shl | Shr => (left.promoted(), right.promoted()),
        _ => (left.common(right), left.common(right)),
    })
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
