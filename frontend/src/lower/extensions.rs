//! Compound literals, `_Generic`, and GNU's statement expressions and `a ?: b`.

use lang_c::ast::{
    self, CompoundLiteral, Expression, GenericAssociation, GenericSelection, Statement,
};
use lang_c::span::Node;

use super::Lowerer;
use super::convert::Value;
use super::ctype::{CType, Parameter, Shape, Signature};
use super::places::{Object, Operand};
use crate::error::{Fallible, invalid, unsupported};
use crate::typed::{Expr, ExprKind, FloatType, Initializer, PlaceKind, Stmt, StmtKind, Storage};
use crate::{Origin, Span};

impl Lowerer<'_> {
    pub(super) fn compound_literal(
        &mut self,
        node: &Node<CompoundLiteral>,
        span: Span,
    ) -> Fallible<Object> {
        let ty = self.type_name(&node.node.type_name)?;
        let id = self.nameless(ty, span);
        self.variables.compound_literals += 1;
        if self.in_static_initializer {
            self.program.variables[id.0 as usize].storage = Storage::StaticLocal;
        }
        let list = ast::Initializer::List(node.node.initializer_list.clone());
        let initializer = self.initialize(id, &Node::new(list, node.span))?;
        self.require_complete(id)?;
        let mut object = self.variable(id, span);
        if self.in_static_initializer {
            self.program.variables[id.0 as usize].initializer = Some(initializer);
        } else {
            object.place.kind = PlaceKind::Literal(id, Box::new(initializer));
        }
        Ok(object)
    }

    pub(super) fn generic(&mut self, node: &GenericSelection, span: Span) -> Fallible<Operand> {
        let ty = self.without_evaluating(|this| this.value(&node.expression))?.ty;
        let mut default = None;
        for association in &node.associations {
            match &association.node {
                GenericAssociation::Default(arm) => default = Some(arm),
                GenericAssociation::Type(arm) => {
                    if is_compatible(&self.type_name(&arm.node.type_name)?, &ty) {
                        return self.operand(&arm.node.expression);
                    }
                }
            }
        }
        match default {
            Some(arm) => self.operand(arm),
            None => invalid(span, format!("no case takes `{}`", self.spell(&ty.lowered()))),
        }
    }

    pub(super) fn statement_expression(
        &mut self,
        node: &Node<Statement>,
        origin: Origin,
    ) -> Fallible<Value> {
        const CONSTRUCT: &str = "a statement inside an expression";
        let (Statement::Compound(items), Some(_)) = (&node.node, self.jumps.function) else {
            return unsupported(origin.span, CONSTRUCT);
        };

        let (last, items) = match items.split_last() {
            Some((Node { node: ast::BlockItem::Statement(last), .. }, before))
                if let Statement::Expression(Some(value)) = &last.node =>
            {
                (Some(value), before)
            }
            _ => (None, &items[..]),
        };
        self.scoped(|this| {
            let mut block = this.block_items(items)?;
            if let Some(last) = last {
                this.assertions_before(this.unit.index(last.span), &mut block)?;
            }
            let value = last.map(|last| this.value(last)).transpose()?;
            let ty = value.as_ref().map_or(Shape::Void.into(), |value| value.ty.clone());
            let value = value.map(|value| Box::new(value.expr));
            Ok(Value::new(ExprKind::Statements(block, value), ty, origin))
        })
    }

    /// `first ?: otherwise`.
    pub(super) fn first_unless_zero(
        &mut self,
        first: &Node<Expression>,
        otherwise: &Node<Expression>,
        origin: Origin,
    ) -> Fallible<Value> {
        let (first, otherwise) = (self.scalar(first)?, self.value(otherwise)?);
        self.with_temporary(first, origin, |this, first, part| {
            this.choice(first.expr.clone(), first, otherwise, part)
        })
    }

    /// Lets `lower` use a value several times. It gets that, and an origin for what it makes.
    pub(super) fn with_temporary(
        &mut self,
        value: Value,
        origin: Origin,
        lower: impl FnOnce(&Self, Value, Origin) -> Fallible<Value>,
    ) -> Fallible<Value> {
        let (span, part) = (origin.span, origin.unwritten());
        if self.is_static(&value.expr) {
            let result = lower(self, value, part)?;
            return Ok(Value { expr: Expr { origin, ..result.expr }, ty: result.ty });
        }
        let id = self.nameless(value.ty.clone(), span);
        let read =
            Value::new(ExprKind::Read(self.variable(id, span).place), value.ty, part.clone());
        let result = lower(self, read, part)?;
        let set = Stmt { kind: StmtKind::Declare(id, Some(Initializer::Value(value.expr))), span };
        let kind = ExprKind::Statements(vec![set], Some(Box::new(result.expr)));
        Ok(Value::new(kind, result.ty, origin))
    }
}

fn is_compatible(one: &CType, other: &CType) -> bool {
    let outside = |ty: &CType| (ty.qualifiers.constant, ty.qualifiers.volatile, ty.is_twin);
    outside(one) == outside(other)
        && match (&one.shape, &other.shape) {
            (Shape::Pointer(one), Shape::Pointer(other)) => is_compatible(one, other),
            (Shape::Array(one, own), Shape::Array(other, its)) => {
                is_compatible(one, other) && own.zip(*its).is_none_or(|(own, its)| own == its)
            }
            (Shape::Function(one), Shape::Function(other)) => {
                // The qualifiers of a parameter or a result are no part of a function's type.
                let agree = |a: &CType, b: &CType| {
                    is_compatible(&CType { qualifiers: b.qualifiers, ..a.clone() }, b)
                };
                let [own, its] = [one, other].map(|it| &it.parameters);
                let takes_the_same = (own.len(), one.variadic) == (its.len(), other.variadic)
                    && own.iter().zip(its).all(|(a, b)| agree(&a.ty, &b.ty));
                let is_open = |a: &Signature, b: &Signature| {
                    let is_promoted = |it: &Parameter| match it.ty.shape {
                        Shape::Int(int) => int == int.promoted(),
                        Shape::Float(float) => float != FloatType::Single,
                        _ => true,
                    };
                    !a.prototyped && !b.variadic && b.parameters.iter().all(is_promoted)
                };
                agree(&one.result, &other.result)
                    && (takes_the_same || is_open(one, other) || is_open(other, one))
            }
            _ => one.lowered() == other.lowered(),
        }
}
