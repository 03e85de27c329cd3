//! Expressions that name objects.

use lang_c::ast::{Expression, MemberExpression, MemberOperator};
use lang_c::span::Node;

use super::Lowerer;
use super::convert::Value;
use super::ctype::{CType, Shape};
use super::scope::{Named, Symbol};
use crate::error::{Fallible, invalid, unsupported};
use crate::typed::{ExprKind, Place, PlaceKind, VarId};
use crate::{Origin, Span};

/// An expression before C decides whether to read it.
pub(super) enum Operand {
    Value(Value),
    Object(Object),
}

pub(super) struct Object {
    pub place: Place,
    pub ty: CType,
}

impl Object {
    pub fn new(kind: PlaceKind, ty: CType, span: Span) -> Object {
        Object { place: Place { kind, ty: ty.lowered(), span }, ty }
    }
}

impl Lowerer<'_> {
    pub(super) fn variable(&mut self, id: VarId, span: Span) -> Object {
        let facts = &mut self.variables.facts[id.0 as usize];
        facts.used = true;
        Object::new(PlaceKind::Variable(id), facts.ty.clone(), span)
    }

    pub(super) fn identifier(&mut self, named: Named, origin: Origin) -> Fallible<Operand> {
        let Named { name, span } = named;
        match self.lookup(&name) {
            Some(&Symbol::Variable(id)) if self.program[id].ghost && !self.in_ghost_code => {
                invalid(span, format!("`{name}` is ghost, so only ghost code can use it"))
            }
            Some(&Symbol::Variable(id)) if self.variables.facts[id.0 as usize].alias => {
                unsupported(span, format!("the alias `{name}`"))
            }
            Some(&Symbol::Variable(id)) => Ok(Operand::Object(self.variable(id, span))),
            Some(&Symbol::Enumerator(value, int)) => {
                Ok(Operand::Value(Value::new(ExprKind::Constant(value), int, origin)))
            }
            Some(Symbol::Function(_)) => unsupported(span, "a function pointer"),
            Some(Symbol::Unsupported(construct)) => unsupported(span, construct),
            Some(Symbol::Typedef(_)) => invalid(span, format!("`{name}` is a type, not a value")),
            None => match (&*name, self.jumps.function) {
                ("__func__" | "__FUNCTION__" | "__PRETTY_FUNCTION__", Some(function)) => {
                    let text = self.draft(function).named.name.clone();
                    Ok(Operand::Object(self.text_literal(&text, origin)))
                }
                _ => invalid(span, format!("`{name}` is not declared")),
            },
        }
    }

    pub(super) fn read(&self, operand: Operand, node: &Node<Expression>) -> Fallible<Value> {
        let Object { place, ty } = match operand {
            Operand::Value(value) => return Ok(value),
            Operand::Object(object) => object,
        };
        let origin = self.unit.origin(node.span);
        self.require_modelled(&ty, place.span)?;
        if let Shape::Array(element, _) = ty.shape {
            return Ok(Value::new(ExprKind::Decay(place), Shape::Pointer(element), origin));
        }
        self.require_readable(&ty, place.span)?;
        Ok(Value::new(ExprKind::Read(place), ty, origin))
    }

    pub(super) fn require_modelled(&self, ty: &CType, span: Span) -> Fallible<()> {
        ty.obstacle().map_or(Ok(()), |obstacle| unsupported(span, obstacle))
    }

    pub(super) fn require_readable(&self, ty: &CType, span: Span) -> Fallible<()> {
        if !self.is_complete(ty) {
            return invalid(span, format!("`{}` has no value to read", self.spell(&ty.lowered())));
        }
        if ty.qualifiers.volatile || self.body_of(ty).is_some_and(|body| body.holds_volatile) {
            return unsupported(span, "reading a volatile object");
        }
        Ok(())
    }

    pub(super) fn object(&mut self, node: &Node<Expression>, action: &str) -> Fallible<Object> {
        match self.operand(node)? {
            Operand::Object(object) if !is_temporary(&object.place) => {
                self.require_modelled(&object.ty, object.place.span)?;
                Ok(object)
            }
            _ => invalid(self.span(node), format!("cannot {action} this, as it names no object")),
        }
    }

    pub(super) fn writable(&mut self, node: &Node<Expression>) -> Fallible<Object> {
        let object = self.object(node, "assign to")?;
        let (ty, span) = (&object.ty, object.place.span);
        if matches!(ty.shape, Shape::Array(..)) || !self.is_complete(ty) {
            invalid(span, format!("cannot assign to a whole `{}`", self.spell(&object.place.ty)))
        } else if ty.qualifiers.constant || self.body_of(ty).is_some_and(|it| it.holds_constant) {
            invalid(span, "cannot assign to this, as it is `const`")
        } else if self.in_ghost_code && !ty.qualifiers.ghost {
            invalid(span, "ghost code cannot write to this, as it is not ghost")
        } else {
            Ok(object)
        }
    }

    /// What `pointer` points to.
    fn pointee(&self, pointer: &Value) -> Fallible<CType> {
        match pointer.ty.target() {
            Some(target) if target.is_void() => {
                unsupported(pointer.span(), "going through `void *`")
            }
            Some(target) => Ok(target.clone()),
            None => self.wrong_type(pointer, "a pointer"),
        }
    }

    pub(super) fn dereference(
        &mut self,
        pointer: &Node<Expression>,
        span: Span,
    ) -> Fallible<Object> {
        let pointer = self.value(pointer)?;
        let ty = self.pointee(&pointer)?;
        Ok(Object::new(PlaceKind::Deref(Box::new(pointer.expr)), ty, span))
    }

    /// Pointer arithmetic needs the size of what it steps over.
    pub(super) fn require_steppable(&self, pointer: &CType, span: Span) -> Fallible<()> {
        match pointer.target() {
            Some(target) if target.is_void() => unsupported(span, "arithmetic on `void *`"),
            Some(target) if !self.is_complete(target) => {
                invalid(span, format!("the size of `{}` is unknown", self.spell(&target.lowered())))
            }
            Some(target) => self.require_modelled(target, span),
            None => Ok(()),
        }
    }

    pub(super) fn subscript<'n>(
        &mut self,
        mut base: &'n Node<Expression>,
        mut index: &'n Node<Expression>,
        span: Span,
    ) -> Fallible<Object> {
        let (mut left, mut right) = (self.operand(base)?, self.operand(index)?);
        let (Operand::Value(Value { ty, .. }) | Operand::Object(Object { ty, .. })) = &left;
        if ty.int().is_some() {
            (base, index, left, right) = (index, base, right, left);
        }
        let index = self.read(right, index)?;
        if index.ty.int().is_none() {
            return self.wrong_type(&index, "an integer");
        }
        match left {
            Operand::Object(Object {
                place,
                ty: CType { shape: Shape::Array(element, _), .. },
            }) => {
                let kind = PlaceKind::Element(Box::new(place), Box::new(index.expr));
                Ok(Object::new(kind, CType::clone(&element), span))
            }
            pointer => {
                let pointer = self.read(pointer, base)?;
                if pointer.ty.target().is_none() {
                    return invalid(span, "only an array or a pointer can be indexed");
                }
                self.require_steppable(&pointer.ty, span)?;
                let ty = self.pointee(&pointer)?;
                Ok(Object::new(
                    PlaceKind::Offset(Box::new(pointer.expr), Box::new(index.expr)),
                    ty,
                    span,
                ))
            }
        }
    }

    pub(super) fn field(&mut self, node: &MemberExpression, span: Span) -> Fallible<Object> {
        let whole = self.span(&node.expression);
        let mut object = match node.operator.node {
            MemberOperator::Indirect => self.dereference(&node.expression, whole)?,
            MemberOperator::Direct => match self.operand(&node.expression)? {
                Operand::Object(object) => object,
                Operand::Value(Value { expr, ty }) => {
                    Object::new(PlaceKind::Temporary(Box::new(expr)), ty, whole)
                }
            },
        };
        for position in self.field_path(&object.ty, &self.named(&node.identifier))? {
            let ty = self.member(&object.ty, position).ty.clone().qualified(object.ty.qualifiers);
            object = Object::new(PlaceKind::Field(Box::new(object.place), position), ty, span);
        }
        Ok(object)
    }
}

fn is_temporary(place: &Place) -> bool {
    match &place.kind {
        PlaceKind::Field(whole, _) => is_temporary(whole),
        kind => matches!(kind, PlaceKind::Temporary(_)),
    }
}
