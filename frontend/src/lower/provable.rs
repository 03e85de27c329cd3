//! The line between what can be proved, what can only be run, and what is unsupported.

use std::fmt::Display;

use super::Lowerer;
use super::ctype::{CType, Opaque, Shape};
use crate::error::{Fallible, contain, unsupported};
use crate::typed::Type;
use crate::{Note, Span};

impl Lowerer<'_> {
    /// Notes a construct that can be run, but that the prover has no model of. The first counts.
    pub(super) fn unprovable(&self, span: Span, construct: impl Display) {
        self.first_unprovable.get_or_init(|| Note::unsupported(span, construct));
    }

    /// Also gives the first unprovable construct that `lower` meets, and keeps that from the caller.
    pub(super) fn watching<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> (T, Option<Note>) {
        let outer = std::mem::take(&mut self.first_unprovable);
        let result = lower(self);
        (result, std::mem::replace(&mut self.first_unprovable, outer).into_inner())
    }

    /// Lowers a body or a global's initializer. What nobody could prove anyway must not keep the
    /// rest of the file from being proved, so an error in it waits for the compiler to confirm it.
    pub(super) fn contained<T>(
        &mut self,
        lower: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<(Result<T, Note>, Option<Note>)> {
        let (result, unprovable) = self.watching(lower);
        let result = match contain(result) {
            Err(error) if unprovable.is_some() => {
                let note = Note { message: error.message.clone(), span: error.span };
                self.suspected.get_or_insert(error);
                Err(note)
            }
            checked => checked?,
        };
        Ok((result, unprovable))
    }

    /// For each type that an object or a value has.
    pub(super) fn admit(&self, ty: &CType, span: Span) -> Fallible<()> {
        match self.obstacle(ty) {
            Some(obstacle) if ty.is_unsupported() => return unsupported(span, obstacle),
            Some(obstacle) => self.unprovable(span, obstacle),
            None => {}
        }
        Ok(())
    }

    /// What keeps the prover from an object or a value of this type.
    pub(super) fn obstacle(&self, ty: &CType) -> Option<String> {
        match (&ty.shape, ty.opaque) {
            (_, Some(Opaque::BitField(_))) => Some("a bit-field".into()),
            (Shape::VariableArray(..), _) | (_, Some(Opaque::Length)) => {
                Some("a variable-length array".into())
            }
            (Shape::Function(_), _) => Some("a function pointer".into()),
            (Shape::Array(element, _), _) => self.obstacle(element),
            (Shape::Pointer(target), None) => match (&target.shape, target.opaque) {
                (Shape::Function(_) | Shape::VariableArray(..), _) | (_, Some(Opaque::Length)) => {
                    self.obstacle(target)
                }
                _ => None,
            },
            _ => match self.modelled(ty) {
                Type::Unsupported(name) => Some(format!("the type `{name}`")),
                _ => None,
            },
        }
    }

    /// As annotations see it: what the prover cannot look into is [`Type::Unsupported`].
    pub(super) fn modelled(&self, ty: &CType) -> Type {
        let inner = |ty| Box::new(self.modelled(ty));
        Type::Unsupported(match (&ty.shape, ty.opaque) {
            (_, Some(Opaque::BitField(_))) => "bit-field".into(),
            (_, Some(Opaque::Named(name))) => name.into(),
            (Shape::VariableArray(..), _) | (_, Some(Opaque::Length)) => {
                "variable-length array".into()
            }
            (Shape::Pointer(target), _) => return Type::Pointer(inner(target)),
            (Shape::Array(element, length), _) => return Type::Array(inner(element), *length),
            _ => match ty.lowered() {
                opaque if self.program.is_opaque(&opaque) => self.spell(&opaque),
                plain => return plain,
            },
        })
    }

    /// Whether a proof may use the size of a type.
    pub(super) fn has_plain_layout(&self, ty: &CType) -> bool {
        match &ty.shape {
            _ if matches!(ty.opaque, Some(Opaque::Named(_) | Opaque::Length)) => false,
            Shape::Array(element, _) => self.has_plain_layout(element),
            Shape::Struct(id) => self.is_plain(*id),
            Shape::Void | Shape::Function(_) | Shape::VariableArray(..) => false,
            _ => true,
        }
    }
}
