//! The dispatch on expressions, and those that are neither an operator nor a place.

use lang_c::ast::{
    BinaryOperator, ConditionalExpression, Constant, Expression, OffsetMember, OffsetOfExpression,
    UnaryOperator,
};
use lang_c::span::{Node, Span as Extent};

use super::Lowerer;
use super::convert::Value;
use super::ctype::{CType, SIZE, Shape};
use super::places::Operand;
use crate::error::{Fallible, invalid, unsupported};
use crate::typed::ExprKind;
use crate::typed::Layout;
use crate::{Origin, Span};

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
                    this.dereference(&it.node.operand, origin.span)
                }
                Expression::BinaryOperator(it)
                    if it.node.operator.node == BinaryOperator::Index =>
                {
                    this.subscript(&it.node.lhs, &it.node.rhs, origin.span)
                }
                other => return this.computed(other, origin).map(Operand::Value),
            };
            object.map(Operand::Object)
        })
    }

    fn computed(&mut self, expression: &Expression, origin: Origin) -> Fallible<Value> {
        let span = origin.span;
        let size = |size: u64, origin| Value::new(ExprKind::Constant(size.into()), SIZE, origin);
        match expression {
            Expression::Constant(constant) => match &constant.node {
                Constant::Integer(integer) => super::literals::integer(integer, origin),
                Constant::Character(_) => self.character(constant.span, origin),
                Constant::Float(_) => unsupported(span, "a floating-point constant"),
            },
            Expression::UnaryOperator(unary) => self.unary(&unary.node, origin),
            Expression::BinaryOperator(binary) => self.binary(&binary.node, origin),
            Expression::Conditional(conditional) => self.conditional(&conditional.node, origin),
            Expression::Call(call) => self.call(&call.node, origin),
            Expression::Comma(list) => {
                self.nested(list.len(), list[0].span, |this| this.comma(list))
            }
            Expression::Cast(cast) => {
                let ty = self.type_name(&cast.node.type_name)?;
                let value = self.value(&cast.node.expression)?;
                self.cast(value, ty, origin)
            }
            Expression::SizeOfTy(name) => {
                let ty = self.type_name(&name.node.0)?;
                Ok(size(self.known_layout(&ty, span)?.size, origin))
            }
            Expression::SizeOfVal(operand) => {
                let ty = self.type_of(&operand.node.0)?;
                Ok(size(self.known_layout(&ty, span)?.size, origin))
            }
            Expression::AlignOf(name) => {
                let ty = self.type_name(&name.node.0)?;
                Ok(size(self.known_layout(&ty, span)?.align, origin))
            }
            Expression::OffsetOf(offset) => Ok(size(self.offset_of(&offset.node, span)?, origin)),
            Expression::CompoundLiteral(_) => unsupported(span, "a compound literal"),
            Expression::GenericSelection(_) => unsupported(span, "`_Generic`"),
            Expression::VaArg(_) => unsupported(span, "`va_arg`"),
            Expression::Statement(_) => unsupported(span, "a statement inside an expression"),
            Expression::Identifier(_) | Expression::StringLiteral(_) | Expression::Member(_) => {
                unreachable!("`operand` takes these")
            }
        }
    }

    pub(super) fn type_of(&mut self, node: &Node<Expression>) -> Fallible<CType> {
        Ok(match self.without_evaluating(|this| this.operand(node))? {
            Operand::Value(value) => value.ty,
            Operand::Object(object) => object.ty,
        })
    }

    fn known_layout(&self, ty: &CType, span: Span) -> Fallible<Layout> {
        self.layout(ty).map_or_else(
            || {
                let size = format!("the size of `{}`", self.spell(&ty.lowered()));
                match ty.shape {
                    Shape::Struct(_) if !self.is_complete(ty) => {
                        invalid(span, size + " is unknown")
                    }
                    _ => unsupported(span, size),
                }
            },
            Ok,
        )
    }

    fn offset_of(&mut self, node: &OffsetOfExpression, span: Span) -> Fallible<u64> {
        let mut ty = self.type_name(&node.type_name)?;
        self.known_layout(&ty, span)?;
        let mut offset = 0;
        let first = OffsetMember::Member(node.designator.node.base.clone());
        let rest = node.designator.node.members.iter().map(|member| &member.node);
        for step in std::iter::once(&first).chain(rest) {
            let OffsetMember::Member(name) = step else {
                return unsupported(span, "`offsetof` of an element");
            };
            for position in self.field_path(&ty, &self.named(name))? {
                let member = self.member(&ty, position);
                (offset, ty) = (offset + member.offset, member.ty.clone());
            }
        }
        Ok(offset)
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
        let condition = self.condition(&node.condition)?;
        let (then, otherwise) =
            (self.value(&node.then_expression)?, self.value(&node.else_expression)?);
        let (then, otherwise, ty) = match (&then.ty.shape, &otherwise.ty.shape) {
            (Shape::Int(one), Shape::Int(other)) => {
                let int = one.common(*other);
                (then.converted(int), otherwise.converted(int), int.into())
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
