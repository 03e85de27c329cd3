//! The dispatch on expressions, and those that are neither an operator nor a place.

use lang_c::ast::{BinaryOperator, ConditionalExpression, Constant, Expression, UnaryOperator};
use lang_c::span::{Node, Span as Extent};

use super::Lowerer;
use super::convert::Value;
use super::ctype::{CType, Shape};
use super::places::Operand;
use crate::Origin;
use crate::error::{Fallible, invalid};
use crate::syntax::Mark;
use crate::typed::{Expr, ExprKind};

impl Lowerer<'_> {
    pub(super) fn value(&mut self, node: &Node<Expression>) -> Fallible<Value> {
        let operand = self.operand(node)?;
        self.read(operand, node)
    }

    pub(super) fn operand(&mut self, node: &Node<Expression>) -> Fallible<Operand> {
        self.nested(1, node.span, |this| {
            let origin = this.unit.origin(node.span);
            if this.unit.first(node.span).is_ghost() && !this.in_ghost_code {
                return invalid(origin.span, "ghost code cannot be part of an expression");
            }
            let object = match &node.node {
                Expression::Identifier(name) => return this.identifier(this.named(name), origin),
                Expression::StringLiteral(pieces) => this.string_literal(pieces.span, origin),
                Expression::Member(member) => this.field(&member.node, origin.span),
                Expression::UnaryOperator(it)
                    if it.node.operator.node == UnaryOperator::Indirection =>
                {
                    return this.indirection(&it.node.operand, origin.span);
                }
                Expression::BinaryOperator(it)
                    if it.node.operator.node == BinaryOperator::Index =>
                {
                    this.subscript(&it.node.lhs, &it.node.rhs, origin.span)
                }
                Expression::CompoundLiteral(literal) => this.compound_literal(literal, origin.span),
                Expression::GenericSelection(it) => return this.generic(&it.node, origin.span),
                other => return this.computed(other, origin).map(Operand::Value),
            };
            object.map(Operand::Object)
        })
    }

    fn computed(&mut self, expression: &Expression, origin: Origin) -> Fallible<Value> {
        match expression {
            Expression::Constant(constant) => match &constant.node {
                Constant::Integer(integer) => self.integer_literal(integer, origin),
                Constant::Character(_) => self.character(constant.span, origin),
                Constant::Float(float) => self.float_literal(float, origin),
            },
            Expression::UnaryOperator(unary) => self.unary(&unary.node, origin),
            Expression::BinaryOperator(binary) => self.binary(&binary.node, origin),
            Expression::Conditional(conditional) => self.conditional(&conditional.node, origin),
            Expression::Call(call) => self.call(&call.node, origin),
            Expression::Comma(list) => {
                self.nested(list.len(), list[0].span, |this| this.comma(list))
            }
            Expression::Cast(cast) => self.with_type_name(&cast.node.type_name, |this, ty| {
                let value = this.value(&cast.node.expression)?;
                this.cast(value, ty, origin)
            }),
            Expression::SizeOfTy(name) => {
                self.with_type_name(&name.node.0, |this, ty| this.size_of(&ty, origin))
            }
            Expression::SizeOfVal(operand) => self.size_of_value(&operand.node.0, origin),
            Expression::AlignOf(name) => self.align_of(name, origin),
            Expression::OffsetOf(offset) => self.offset_of(&offset.node, origin),
            Expression::VaArg(next) => self.va_arg(&next.node, origin),
            Expression::Statement(block) => self.statement_expression(block, origin),
            Expression::Identifier(_)
            | Expression::StringLiteral(_)
            | Expression::Member(_)
            | Expression::CompoundLiteral(_)
            | Expression::GenericSelection(_) => unreachable!("`operand` takes these"),
        }
    }

    pub(super) fn type_of(&mut self, node: &Node<Expression>) -> Fallible<CType> {
        Ok(match self.without_evaluating(|this| this.operand(node))? {
            Operand::Value(value) => value.ty,
            Operand::Object(object) => object.ty,
            Operand::Function(_, signature) => Shape::Function(signature).into(),
        })
    }

    fn comma(&mut self, list: &[Node<Expression>]) -> Fallible<Value> {
        let mut whole = self.value(&list[0])?;
        for node in &list[1..] {
            let Value { expr, ty } = self.value(node)?;
            let origin = self.unit.origin(Extent::span(list[0].span.start, node.span.end));
            whole = Value::new(ExprKind::Comma(Box::new(whole.expr), Box::new(expr)), ty, origin);
        }
        Ok(whole)
    }

    fn conditional(&mut self, node: &ConditionalExpression, origin: Origin) -> Fallible<Value> {
        if self.unit.first(node.then_expression.span).has(Mark::Omitted) {
            return self.first_unless_zero(&node.condition, &node.else_expression, origin);
        }
        let condition = self.condition(&node.condition)?;
        let (then, otherwise) =
            (self.value(&node.then_expression)?, self.value(&node.else_expression)?);
        self.choice(condition, then, otherwise, origin)
    }

    pub(super) fn choice(
        &self,
        condition: Expr,
        then: Value,
        otherwise: Value,
        origin: Origin,
    ) -> Fallible<Value> {
        let (then, otherwise, ty) = match (&then.ty.shape, &otherwise.ty.shape) {
            _ if then.ty.is_arithmetic() && otherwise.ty.is_arithmetic() => {
                let ty = then.ty.common(&otherwise.ty);
                (then.converted(ty.clone()), otherwise.converted(ty.clone()), ty)
            }
            (Shape::Void, _) | (_, Shape::Void) => {
                (then.converted(Shape::Void), otherwise.converted(Shape::Void), Shape::Void.into())
            }
            (Shape::Pointer(_), _) | (_, Shape::Pointer(_)) => {
                self.same_pointers(then, otherwise)?
            }
            _ => (then.expr, self.assignable(otherwise, &then.ty)?, then.ty),
        };
        let kind = ExprKind::Conditional(Box::new(condition), Box::new(then), Box::new(otherwise));
        Ok(Value::new(kind, ty, origin))
    }
}
