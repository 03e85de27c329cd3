//! Values and their conversions.

use lang_c::ast::Expression;
use lang_c::span::Node;

use super::Lowerer;
use super::ctype::{CType, Opaque, Shape};
use crate::error::{Fallible, invalid};
use crate::typed::{Expr, ExprKind, IntType};
use crate::{Origin, Span};

/// An expression, with the qualifiers of what it may point to.
#[derive(Clone)]
pub(super) struct Value {
    pub expr: Expr,
    pub ty: CType,
}

impl Value {
    pub fn new(kind: ExprKind, ty: impl Into<CType>, origin: Origin) -> Value {
        let written: CType = ty.into();
        let expr = Expr { kind, ty: written.lowered(), origin };
        let value =
            Value { expr, ty: CType { is_twin: written.is_twin, ..written.shape.clone().into() } };
        match written.opaque {
            // Its promotion depends on its width, which only this knows.
            Some(Opaque::BitField(_)) => value.into_type(written.promoted()),
            _ => value,
        }
    }

    /// `(first, self)`.
    pub fn after(self, first: Expr) -> Value {
        let origin = self.expr.origin.clone();
        let last = Expr { origin: origin.unwritten(), ..self.expr };
        Value::new(ExprKind::Comma(Box::new(first), Box::new(last)), self.ty, origin)
    }

    pub fn into_type(self, ty: CType) -> Value {
        Value { expr: self.converted(ty.clone()), ty }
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

    pub fn promoted(self) -> Value {
        let ty = self.ty.promoted();
        self.into_type(ty)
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

    pub(super) fn scalar(&mut self, node: &Node<Expression>) -> Fallible<Value> {
        let value = self.value(node)?;
        if value.ty.is_scalar() {
            Ok(value)
        } else {
            self.wrong_type(&value, "a number or a pointer")
        }
    }

    pub(super) fn condition(&mut self, node: &Node<Expression>) -> Fallible<Expr> {
        Ok(self.scalar(node)?.expr)
    }

    pub(super) fn is_null(&self, value: &Value) -> bool {
        matches!(value.expr.kind, ExprKind::Null)
            || (value.ty.int().is_some() && self.evaluate(&value.expr) == Some(0))
    }

    /// Converts as an assignment does.
    pub(super) fn assignable(&self, value: Value, ty: &CType) -> Fallible<Expr> {
        let span = value.span();
        self.admit(ty, span)?;
        match (&value.ty.shape, &ty.shape) {
            _ if is_numeric_conversion(&value.ty, ty) => Ok(value.converted(ty.clone())),
            (_, Shape::Pointer(_)) if self.is_null(&value) => {
                Ok(Expr { kind: ExprKind::Null, ty: ty.lowered(), origin: value.expr.origin })
            }
            _ if makes_ghost(&value.ty, ty) => invalid(span, NOT_GHOST),
            (Shape::Pointer(_) | Shape::Struct(_), _) if value.expr.ty == ty.lowered() => {
                Ok(value.expr)
            }
            _ if is_address_like(&value.ty) && is_address_like(ty) => {
                Ok(value.converted(ty.clone()))
            }
            _ => self.wrong_type(&value, &format!("`{}`", self.spell(&ty.lowered()))),
        }
    }

    pub(super) fn cast(&self, value: Value, ty: CType, origin: Origin) -> Fallible<Value> {
        self.admit(&ty, origin.span)?;
        let convert =
            |value: Value| ExprKind::Convert { operand: Box::new(value.expr), implicit: false };
        let kind = if ty.is_void() || is_numeric_conversion(&value.ty, &ty) {
            convert(value)
        } else if ty.target().is_some() && self.is_null(&value) {
            ExprKind::Null
        } else if makes_ghost(&value.ty, &ty) {
            return invalid(origin.span, NOT_GHOST);
        } else if value.ty.target().is_some()
            && ty.int().is_some_and(|it| it.bits > self.target().long().bits)
        {
            // GCC extends the sign of an address.
            convert(self.cast(value, self.target().long().into(), origin.unwritten())?)
        } else if is_address_like(&value.ty)
            && is_address_like(&ty)
            && value.expr.ty != ty.lowered()
        {
            match ty.int().zip(self.offset_from_null(&value.expr)) {
                Some((int, offset)) => ExprKind::Constant(int.wrap(offset)),
                None => convert(value),
            }
        } else {
            // Only qualifiers change, and the program has none.
            return Ok(Value { expr: self.assignable(value, &ty)?, ty });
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

const NOT_GHOST: &str = "a pointer to `\\ghost` cannot point to what is not ghost";

/// Whether ghost code could write a real object through the result, or through what it points to.
fn makes_ghost(from: &CType, to: &CType) -> bool {
    to.target().is_some_and(|to| match from.target() {
        Some(from) => to.qualifiers.ghost && !from.qualifiers.ghost || makes_ghost(from, to),
        None => to.qualifiers.ghost,
    })
}

/// Between numbers, or the test of a pointer.
fn is_numeric_conversion(from: &CType, to: &CType) -> bool {
    (from.is_arithmetic() && to.is_arithmetic())
        || (from.is_scalar() && to.int() == Some(IntType::BOOL))
}

fn is_address_like(ty: &CType) -> bool {
    matches!(ty.shape, Shape::Int(_) | Shape::Pointer(_))
}
