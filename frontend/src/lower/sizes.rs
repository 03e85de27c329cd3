//! `sizeof`, `_Alignof`, `offsetof`, and the lengths of variable-length arrays.

use std::rc::Rc;

use lang_c::ast::{AlignOf, Expression, OffsetMember, OffsetOfExpression, TypeName};
use lang_c::span::Node;

use super::Lowerer;
use super::convert::Value;
use super::ctype::{CType, Length, Shape};
use crate::error::{Fallible, invalid, unsupported};
use crate::syntax::Token;
use crate::typed::{BinaryOp, Expr, ExprKind, Initializer, Layout, Stmt, StmtKind, VarId};
use crate::{Origin, Span};

/// The variables that hold the lengths of a type, each with its value.
type Lengths = Vec<(VarId, Expr)>;

impl Lowerer<'_> {
    /// Gives a variable to each length that is written in a type.
    fn measured(&mut self, ty: &CType, lengths: &mut Lengths) -> Fallible<CType> {
        let shape = match &ty.shape {
            Shape::Pointer(target) => Shape::Pointer(Rc::new(self.measured(target, lengths)?)),
            Shape::Array(element, length) => {
                Shape::Array(Rc::new(self.measured(element, lengths)?), *length)
            }
            Shape::VariableArray(element, Length::Written(Some(length))) => {
                let element = Rc::new(self.measured(element, lengths)?);
                let span = self.span(length);

                let (length, id) =
                    (self.integer(length)?, self.nameless(self.target().size().into(), span));
                lengths.push((id, length.converted(self.target().size())));
                Shape::VariableArray(element, Length::Variable(id))
            }
            _ => return Ok(ty.clone()),
        };
        Ok(CType { shape, ..*ty })
    }

    /// Adds to `block` what has to run ahead of a declaration of this type.
    pub(super) fn declare_lengths(&mut self, ty: &CType, block: &mut Vec<Stmt>) -> Fallible<CType> {
        let mut lengths = Vec::new();
        let ty = self.measured(ty, &mut lengths)?;
        block.extend(lengths.into_iter().map(|(id, length)| Stmt {
            span: length.origin.span,
            kind: StmtKind::Declare(id, Some(Initializer::Value(length))),
        }));
        Ok(ty)
    }

    /// The value that `lower` makes of a type name, after the lengths in that have been set.
    pub(super) fn with_type_name(
        &mut self,
        name: &Node<TypeName>,
        lower: impl FnOnce(&mut Self, CType) -> Fallible<Value>,
    ) -> Fallible<Value> {
        let (mut ty, mut lengths) = (self.type_name(name)?, Vec::new());
        if !self.unevaluated {
            ty = self.measured(&ty, &mut lengths)?;
        }
        let mut value = lower(self, ty)?;
        for (id, length) in lengths.into_iter().rev() {
            // The type outlives the expression, so its lengths belong to the whole function.
            let origin = length.origin.unwritten();
            self.jumps.hoisted.push(Stmt { kind: StmtKind::Declare(id, None), span: origin.span });
            let set = ExprKind::Assign(self.variable(id, origin.span).place, Box::new(length));
            value = value.after(Value::new(set, self.target().size(), origin).expr);
        }
        Ok(value)
    }

    pub(super) fn size_of(&mut self, ty: &CType, origin: Origin) -> Fallible<Value> {
        let part = origin.unwritten();
        let (element, length) = match &ty.shape {
            Shape::VariableArray(element, Length::Variable(id)) => {
                (element, ExprKind::Read(self.variable(*id, origin.span).place))
            }
            Shape::Array(element, Some(length)) if ty.has_variable_size() => {
                (element, ExprKind::Constant((*length).into()))
            }
            _ => return Ok(self.bytes(self.known_layout(ty, origin.span)?.size, origin)),
        };
        let length = Box::new(Value::new(length, self.target().size(), part.clone()).expr);
        let element = Box::new(self.size_of(element, part)?.expr);
        Ok(Value::new(
            ExprKind::Binary(BinaryOp::Mul, length, element),
            self.target().size(),
            origin,
        ))
    }

    /// An operand of variable size is evaluated.
    pub(super) fn size_of_value(
        &mut self,
        node: &Node<Expression>,
        origin: Origin,
    ) -> Fallible<Value> {
        let ty = self.type_of(node)?;
        let may_act =
            |it: &Token| it.is("(") || it.is("++") || it.is("--") || it.text.ends_with('=');
        let size = self.size_of(&ty, origin)?;
        if ty.has_variable_size()
            && self.unit.tokens(node.span).iter().any(may_act)
            && !matches!(node.node, Expression::Identifier(_))
        {
            return Ok(size.after(self.value(node)?.expr));
        }
        Ok(size)
    }

    /// GCC's own spelling gives the alignment that it prefers, and a struct may give a member less.
    pub(super) fn align_of(&mut self, node: &Node<AlignOf>, origin: Origin) -> Fallible<Value> {
        let mut ty = self.type_name(&node.node.0)?;
        let mut align = self.known_layout(&ty, origin.span)?.align;
        while let Some(element) = ty.element() {
            ty = element.clone();
        }
        if self.unit.first(node.span).text.starts_with("__")
            && ty.is_arithmetic()
            && self.known_layout(&ty, origin.span)?.size == 8
        {
            align = 8;
        }
        Ok(self.bytes(align, origin))
    }

    pub(super) fn offset_of(
        &mut self,
        node: &OffsetOfExpression,
        origin: Origin,
    ) -> Fallible<Value> {
        let (mut ty, span) = (self.type_name(&node.type_name)?, origin.span);
        self.known_layout(&ty, span)?;
        let mut offset = 0_i128;
        let first = OffsetMember::Member(node.designator.node.base.clone());
        let rest = node.designator.node.members.iter().map(|member| &member.node);
        for step in std::iter::once(&first).chain(rest) {
            match (step, ty.shape.clone()) {
                (OffsetMember::Member(name), _) => {
                    for position in self.field_path(&ty, &self.named(name))? {
                        let member = self.member(&ty, position);
                        offset = offset.wrapping_add(member.offset.into());
                        ty = member.ty.clone();
                    }
                }
                (OffsetMember::Index(index), Shape::Array(element, _)) => {
                    let stride = self.known_layout(&element, span)?.size;
                    offset = offset.wrapping_add(self.constant(index)?.wrapping_mul(stride.into()));
                    ty = CType::clone(&element);
                }
                _ => return invalid(span, "`offsetof` takes a path of fields and elements"),
            }
        }
        Ok(self.bytes(offset as u64, origin))
    }

    fn known_layout(&self, ty: &CType, span: Span) -> Fallible<Layout> {
        if matches!(ty.shape, Shape::Struct(_)) && !self.is_complete(ty) {
            let ty = self.spell(&ty.lowered());
            return invalid(span, format!("the size of `{ty}` is unknown"));
        }
        let size = format!("the size of `{}`", self.spell(&ty.lowered()));
        match ty.shape {
            // As in GNU C.
            Shape::Void | Shape::Function(_) => Ok(Layout { size: 1, align: 1 }),
            _ => self.layout(ty).map_or_else(|| unsupported(span, size), Ok),
        }
    }

    fn bytes(&self, count: u64, origin: Origin) -> Value {
        Value::new(ExprKind::Constant(count.into()), self.target().size(), origin)
    }
}
