//! Lvalues and addresses.

use super::Checker;
use super::types::require_modelled;
use crate::acsl::hint;
use crate::acsl::syntax::{Expr, ExprKind, Word};
use crate::acsl::terms::{self, decay, is_lvalue, wrap};
use crate::error::{Fallible, invalid, invalid_with, unsupported};
use crate::typed::{BinaryOp, StructId, Term, TermKind, Type};

impl Checker<'_> {
    pub(super) fn dereference(&mut self, pointer: &Expr, sets: bool) -> Fallible<Term> {
        let pointer = decay(self.infer(pointer, sets)?);
        self.target_of(pointer)
    }

    fn target_of(&self, pointer: Term) -> Fallible<Term> {
        match pointer.ty.clone() {
            Type::Pointer(target) if *target == Type::Void => {
                invalid(pointer.span, "a `void *` points to no value")
            }
            Type::Pointer(target) if *target == Type::Function => Ok(pointer),
            Type::Pointer(target) => Ok(wrap(pointer, *target, TermKind::Deref)),
            Type::Struct(_) => invalid_with(
                pointer.span,
                format!("expected a pointer, found a term of type `{}`", self.spell(&pointer.ty)),
                Some("the field of a struct is reached with `.`".into()),
            ),
            _ => self.mismatch("a pointer", &pointer),
        }
    }

    pub(super) fn address_of(&mut self, place: &Expr, sets: bool) -> Fallible<Term> {
        let place = self.infer(place, sets)?;
        match place.kind {
            TermKind::Deref(pointer) => Ok(*pointer),
            TermKind::Primitive(crate::typed::Primitive::Function(_), ..) => Ok(place),
            _ if is_lvalue(&place) => {
                let ty = Type::Pointer(Box::new(place.ty.clone()));
                Ok(wrap(place, ty, TermKind::AddressOf))
            }
            _ => invalid(place.span, "this is not an lvalue, so it has no address"),
        }
    }

    /// An index or what is added to a pointer.
    pub(super) fn offset(&mut self, offset: &Expr, sets: bool) -> Fallible<Term> {
        match &offset.kind {
            ExprKind::Range(low, high) if sets => {
                let mut end = |end: &Option<Box<Expr>>| {
                    end.as_ref().map(|end| self.integer(end).map(Box::new)).transpose()
                };
                let kind = TermKind::Range(end(low)?, end(high)?);
                Ok(Term { kind, ty: Type::Integer, span: offset.span })
            }
            _ => self.integer(offset),
        }
    }

    pub(super) fn index(&mut self, whole: &Expr, index: &Expr, sets: bool) -> Fallible<Term> {
        let whole = self.infer(whole, sets)?;
        if terms::is_integer(&whole.ty) {
            // As in C, `i[p]` is `p[i]`.
            let pointer = decay(self.term(index)?);
            if !matches!(pointer.ty, Type::Pointer(_)) {
                return self.mismatch("an array or a pointer", &whole);
            }
            return self.target_of(self.add(BinaryOp::Add, pointer, whole, sets)?);
        }
        let index = self.offset(index, sets)?;
        match whole.ty.clone() {
            Type::Array(element, _) | Type::VariableArray(element, _) => {
                Ok(wrap(whole, *element, |whole| TermKind::Element(whole, Box::new(index))))
            }
            Type::Pointer(_) => self.target_of(terms::binary(BinaryOp::Add, whole, index)),
            _ => self.mismatch("an array or a pointer", &whole),
        }
    }

    pub(super) fn field(&mut self, whole: &Expr, name: &Word, sets: bool) -> Fallible<Term> {
        let whole = self.infer(whole, sets)?;
        self.member(whole, name)
    }

    pub(super) fn member(&mut self, whole: Term, name: &Word) -> Fallible<Term> {
        let path = match whole.ty {
            Type::Struct(id) => self.field_path(id, &name.text),
            _ => None,
        };
        let Some(path) = path else { return self.no_field(&whole, name) };
        path.into_iter().rev().try_fold(whole, |whole, (position, ty)| {
            require_modelled(&ty, name.span)?;
            Ok(wrap(whole, ty, |whole| TermKind::Field(whole, position)))
        })
    }

    /// The steps to a field through anonymous members, the last step first.
    fn field_path(&mut self, id: StructId, name: &str) -> Option<Vec<(usize, Type)>> {
        self.scope.fields(id).into_iter().enumerate().find_map(|(position, field)| {
            let mut path = match field.ty {
                _ if field.name == name => Vec::new(),
                Type::Struct(inner) if field.name.is_empty() => self.field_path(inner, name)?,
                _ => return None,
            };
            path.push((position, field.ty));
            Some(path)
        })
    }

    fn no_field(&mut self, whole: &Term, name: &Word) -> Fallible<Term> {
        if self.names().model_fields.contains(&name.text) {
            return unsupported(name.span, "a model field");
        }
        let help = match &whole.ty {
            Type::Struct(id) => {
                let fields = self.scope.fields(*id);
                // It may be inside an anonymous union.
                for field in fields.iter().filter(|field| field.name.is_empty()) {
                    require_modelled(&field.ty, name.span)?;
                }
                hint::nearest(&name.text, fields.iter().map(|field| &field.name))
            }
            Type::Pointer(_) => Some("a field behind a pointer is reached with `->`".into()),
            _ => None,
        };
        invalid_with(
            name.span,
            format!("`{}` has no field `{}`", self.spell(&whole.ty), name.text),
            help,
        )
    }
}
