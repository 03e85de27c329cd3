//! Values and their conversions.

use lang_c::ast::Expression;
use lang_c::span::Node;

use super::Lowerer;
use super::ctype::{CType, Shape};
use crate::error::{Fallible, invalid, unsupported};
use crate::typed::{Expr, ExprKind, IntType, Type};
use crate::{Origin, Span};

/// An expression, with the qualifiers of what it may point to.
pub(super) struct Value {
    pub expr: Expr,
    pub ty: CType,
}

impl Value {
    pub fn new(kind: ExprKind, ty: impl Into<CType>, origin: Origin) -> Value {
        let ty = CType::from(ty.into().shape);
        Value { expr: Expr { kind, ty: ty.lowered(), origin }, ty }
    }

    pub fn span(&self) -> Span {
        self.expr.origin.span
    }

    /// For a value that is known to be an integer.
    pub fn int(&self) -> IntType {
        self.ty.int().expect("the value was checked to be an integer")
    }

    /// Implicitly, to a type that [`ExprKind::Convert`] can give it.
    pub fn converted(self, ty: impl Into<CType>) -> Expr {
        let ty = ty.into().lowered();
        if self.expr.ty == ty {
            return self.expr;
        }
        let origin = self.expr.origin.clone();
        Expr {
            kind: ExprKind::Convert { operand: Box::new(self.expr), implicit: true },
            ty,
            origin,
        }
    }

    pub fn promoted(self) -> Expr {
        match self.ty.int() {
            Some(int) => self.converted(int.promoted()),
            None => self.expr,
        }
    }
}

impl Lowerer<'_> {
    pub(super) fn wrong_type<T>(&self, value: &Value, wanted: &str) -> Fallible<T> {
        invalid(value.span(), format!("expected {wanted}, found `{}`", self.spell(&value.expr.ty)))
    }

    pub(super) fn integer(&mut self, node: &Node<Expression>) -> Fallible<Value> {
        let value = self.value(node)?;
        if value.ty.int().is_some() { Ok(value) } else { self.wrong_type(&value, "an integer") }
    }

    pub(super) fn condition(&mut self, node: &Node<Expression>) -> Fallible<Expr> {
        let value = self.value(node)?;
        match value.ty.is_scalar() {
            true => Ok(value.expr),
            false => self.wrong_type(&value, "an integer or a pointer"),
        }
    }

    pub(super) fn is_null(&self, value: &Value) -> bool {
        matches!(value.expr.kind, ExprKind::Null)
            || (value.ty.int().is_some() && self.evaluate(&value.expr) == Some(0))
    }

    /// Converts as an assignment does.
    pub(super) fn assignable(&self, value: Value, ty: &CType) -> Fallible<Expr> {
        let span = value.span();
        if let Some(obstacle) = ty.obstacle() {
            return unsupported(span, obstacle);
        }
        match (&value.ty.shape, &ty.shape) {
            (Shape::Int(_), Shape::Int(int))
            | (Shape::Pointer(_), Shape::Int(int @ IntType::BOOL)) => {
                let int = *int;
                Ok(value.converted(int))
            }
            (_, Shape::Pointer(_)) if self.is_null(&value) => {
                Ok(Expr { kind: ExprKind::Null, ty: ty.lowered(), origin: value.expr.origin })
            }
            (Shape::Pointer(from), Shape::Pointer(to))
                if to.qualifiers.ghost && !from.qualifiers.ghost =>
            {
                invalid(span, "a pointer to `\\ghost` cannot point to what is not ghost")
            }
            (Shape::Pointer(_) | Shape::Struct(_), _) if value.expr.ty == ty.lowered() => {
                Ok(value.expr)
            }
            _ if value.ty.is_scalar() && ty.is_scalar() => {
                self.reinterpreted(span, &value.expr.ty, &ty.lowered())
            }
            _ => self.wrong_type(&value, &format!("`{}`", self.spell(&ty.lowered()))),
        }
    }

    pub(super) fn reinterpreted<T>(&self, span: Span, from: &Type, to: &Type) -> Fallible<T> {
        let (from, to) = (self.spell(from), self.spell(to));
        unsupported(span, format!("a conversion from `{from}` to `{to}`"))
    }

    pub(super) fn cast(&self, value: Value, ty: CType, origin: Origin) -> Fallible<Value> {
        if let Some(obstacle) = ty.obstacle() {
            return unsupported(origin.span, obstacle);
        }
        let kind = match (&value.ty.shape, &ty.shape) {
            (_, Shape::Void)
            | (Shape::Int(_), Shape::Int(_))
            | (Shape::Pointer(_), Shape::Int(IntType::BOOL)) => {
                ExprKind::Convert { operand: Box::new(value.expr), implicit: false }
            }
            (_, Shape::Pointer(_)) if self.is_null(&value) => ExprKind::Null,
            _ if value.ty.is_scalar() && ty.is_scalar() && value.expr.ty != ty.lowered() => {
                return self.reinterpreted(origin.span, &value.expr.ty, &ty.lowered());
            }
            // Only qualifiers change, and the program has none.
            _ => return Ok(Value { expr: self.assignable(value, &ty)?, ty }),
        };
        Ok(Value::new(kind, ty, origin))
    }

    /// Gives two operands, of which one is a pointer, the same type.
    pub(super) fn same_pointers(&self, left: Value, right: Value) -> Fallible<(Expr, Expr, CType)> {
        let follow_right =
            left.ty.target().is_none() || (self.is_null(&left) && right.ty.target().is_some());
        let mut ty = if follow_right { right.ty.clone() } else { left.ty.clone() };
        if let (Some(one), Some(other)) = (left.ty.target(), right.ty.target()) {
            let mut target = CType::clone(if follow_right { other } else { one });
            target = target.qualified(one.qualifiers).qualified(other.qualifiers);
            target.qualifiers.ghost = one.qualifiers.ghost && other.qualifiers.ghost;
            ty = target.pointer();
        }
        Ok((self.assignable(left, &ty)?, self.assignable(right, &ty)?, ty))
    }
}
