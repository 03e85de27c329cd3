//! Expressions that name objects.

use std::rc::Rc;

use lang_c::ast::{Expression, MemberExpression, MemberOperator};
use lang_c::span::Node;

use super::Lowerer;
use super::convert::Value;
use super::ctype::{CType, Opaque, Shape, Signature};
use super::scope::{Named, Symbol};
use super::variables::Facts;
use crate::error::{Fallible, invalid, unsupported};
use crate::typed::{Expr, ExprKind, Place, PlaceKind, Type, VarId, Variable};
use crate::{Origin, Span};

/// An expression before C decides whether to read it.
pub(super) enum Operand {
    Value(Value),
    Object(Object),
    /// With a pointer to it.
    Function(Expr, Rc<Signature>),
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
            // A static variable is set before there is any local.
            Some(&Symbol::Variable(id))
                if self.in_static_initializer
                    && !self.unevaluated
                    && self.program[id].storage.is_automatic()
                    && let Facts { value: Some(value), ty, .. } =
                        &self.variables.facts[id.0 as usize] =>
            {
                Ok(Operand::Value(Value::new(ExprKind::Constant(*value), ty.clone(), origin)))
            }
            Some(&Symbol::Variable(id)) => Ok(Operand::Object(self.variable(id, span))),
            Some(Symbol::Enumerator { ghost: true, .. }) if !self.in_ghost_code => {
                invalid(span, format!("`{name}` is ghost, so only ghost code can use it"))
            }
            Some(&Symbol::Enumerator { value, int, provable, .. }) => {
                if !provable {
                    self.unprovable(span, format!("the value of `{name}`"));
                }
                Ok(Operand::Value(Value::new(ExprKind::Constant(value), int, origin)))
            }
            Some(&Symbol::Function(id)) => {
                let kind = ExprKind::Function(self.addressed(id, &Named { name, span })?);
                let pointer = Expr { kind, ty: Type::Function.pointer(), origin };
                Ok(Operand::Function(pointer, self.draft(id).signature.clone()))
            }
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
            Operand::Function(expr, signature) => {
                return Ok(Value { expr, ty: CType::from(Shape::Function(signature)).pointer() });
            }
            Operand::Object(object) => object,
        };
        let origin = self.unit.origin(node.span);
        self.admit(&ty, place.span)?;
        if let Shape::Array(element, _) | Shape::VariableArray(element, _) = ty.shape {
            return Ok(Value::new(ExprKind::Decay(place), Shape::Pointer(element), origin));
        }
        self.require_readable(&ty, place.span)?;
        Ok(Value::new(ExprKind::Read(place), ty, origin))
    }

    pub(super) fn require_readable(&self, ty: &CType, span: Span) -> Fallible<()> {
        if !self.is_complete(ty) {
            return invalid(span, format!("`{}` has no value to read", self.spell(&ty.lowered())));
        }
        if ty.qualifiers.volatile || self.body_of(ty).is_some_and(|body| body.holds_volatile) {
            self.volatile_reads.borrow_mut().insert((span, ty.lowered()));
        }
        Ok(())
    }

    /// `&node`.
    pub(super) fn address(&mut self, node: &Node<Expression>, origin: Origin) -> Fallible<Value> {
        let operand = self.operand(node)?;
        if let Operand::Function(..) = operand {
            return self.read(operand, node);
        }
        let Object { place, ty } = self.object(operand, node, "take the address of")?;
        if let Some(Opaque::BitField(_)) = ty.opaque {
            return invalid(place.span, "a bit-field has no address");
        }
        // A macro gives all its declarations one position, and may have others.
        if let PlaceKind::Variable(id) = place.kind
            && let Variable { name, span, .. } = &self.program[id]
            && self.variables.registers.contains(span)
            && (span.end - span.start) as usize == name.len()
        {
            return invalid(place.span, format!("`{name}` is `register`, so it has no address"));
        }
        Ok(Value::new(ExprKind::AddressOf(place), ty.pointer(), origin))
    }

    fn object(&self, operand: Operand, node: &Node<Expression>, action: &str) -> Fallible<Object> {
        match operand {
            Operand::Object(object) if !is_temporary(&object.place) => {
                self.admit(&object.ty, object.place.span)?;
                Ok(object)
            }
            _ => invalid(self.span(node), format!("cannot {action} this, as it names no object")),
        }
    }

    pub(super) fn writable(&mut self, node: &Node<Expression>) -> Fallible<Object> {
        let operand = self.operand(node)?;
        let object = self.object(operand, node, "assign to")?;
        let (ty, span) = (&object.ty, object.place.span);
        if ty.element().is_some() || !self.is_complete(ty) {
            invalid(span, format!("cannot assign to a whole `{}`", self.spell(&object.place.ty)))
        } else if ty.qualifiers.constant || self.body_of(ty).is_some_and(|it| it.holds_constant) {
            invalid(span, "cannot assign to this, as it is `const`")
        } else if self.in_ghost_code && !ty.qualifiers.ghost {
            invalid(span, "ghost code cannot write to this, as it is not ghost")
        } else {
            self.program.volatile_writes += usize::from(ty.qualifiers.volatile);
            Ok(object)
        }
    }

    /// GNU C steps a `void *` by bytes, so it becomes a `char *`. Any other value stays.
    pub(super) fn bytewise(&self, value: Value) -> Value {
        if !value.ty.target().is_some_and(CType::is_void) {
            return value;
        }

        value.into_type(CType::from(self.target().char()).pointer())
    }

    /// The same for an object that is stepped: `*(char **)&object`.
    pub(super) fn bytewise_object(&self, object: Object, origin: &Origin) -> Object {
        if !object.ty.target().is_some_and(CType::is_void) {
            return object;
        }

        let (span, bytes) = (object.place.span, CType::from(self.target().char()).pointer());
        let address =
            Value::new(ExprKind::AddressOf(object.place), object.ty.pointer(), origin.unwritten());
        Object::new(
            PlaceKind::Deref(Box::new(address.converted(bytes.clone().pointer()))),
            bytes,
            span,
        )
    }

    /// `*pointer`.
    pub(super) fn indirection(
        &mut self,
        pointer: &Node<Expression>,
        span: Span,
    ) -> Fallible<Operand> {
        let pointer = self.value(pointer)?;
        match pointer.ty.target().map(|target| &target.shape) {
            Some(Shape::Function(signature)) => {
                Ok(Operand::Function(pointer.expr, signature.clone()))
            }
            _ => self.pointee(pointer, span).map(Operand::Object),
        }
    }

    fn pointee(&self, pointer: Value, span: Span) -> Fallible<Object> {
        match pointer.ty.target() {
            Some(target) if target.is_void() => {
                unsupported(pointer.span(), "going through `void *`")
            }
            Some(target) => {
                Ok(Object::new(PlaceKind::Deref(Box::new(pointer.expr)), target.clone(), span))
            }
            None => self.wrong_type(&pointer, "a pointer"),
        }
    }

    /// Pointer arithmetic needs the size of what it steps over.
    pub(super) fn require_steppable(&self, pointer: &CType, span: Span) -> Fallible<()> {
        match pointer.target() {
            Some(target) if target.lacks_length() && !self.unevaluated => {
                unsupported(span, "a variable-length array whose length is not known here")
            }
            Some(target) if !self.is_complete(target) => {
                invalid(span, format!("the size of `{}` is unknown", self.spell(&target.lowered())))
            }
            Some(target) => self.admit(target, span),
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
        if let Operand::Value(Value { ty, .. }) | Operand::Object(Object { ty, .. }) = &left
            && ty.int().is_some()
        {
            (base, index, left, right) = (index, base, right, left);
        }
        let index = self.read(right, index)?;
        if index.ty.int().is_none() {
            return self.wrong_type(&index, "an integer");
        }
        match left {
            Operand::Object(Object { place, ref ty }) if let Some(element) = ty.element() => {
                if ty.has_variable_size() || ty.opaque.is_some() {
                    self.admit(ty, place.span)?;
                }
                let kind = PlaceKind::Element(Box::new(place), Box::new(index.expr));
                Ok(Object::new(kind, element.clone(), span))
            }
            pointer => {
                let pointer = self.bytewise(self.read(pointer, base)?);
                let Some(target) = pointer.ty.target() else {
                    return invalid(span, "only an array or a pointer can be indexed");
                };
                self.require_steppable(&pointer.ty, span)?;
                let kind = PlaceKind::Offset(Box::new(pointer.expr), Box::new(index.expr));
                Ok(Object::new(kind, target.clone(), span))
            }
        }
    }

    pub(super) fn field(&mut self, node: &MemberExpression, span: Span) -> Fallible<Object> {
        let whole = self.span(&node.expression);
        let mut object = match node.operator.node {
            MemberOperator::Indirect => {
                let pointer = self.value(&node.expression)?;
                self.pointee(pointer, whole)?
            }
            MemberOperator::Direct => match self.operand(&node.expression)? {
                Operand::Object(object) => object,
                other => {
                    let Value { expr, ty } = self.read(other, &node.expression)?;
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
