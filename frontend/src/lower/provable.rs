//! The line between what can be proved, what can only be run, and what is unsupported.

use std::fmt::Display;

use super::Lowerer;
use super::ctype::{CType, Opaque, Shape};
use crate::error::{Fallible, contain, unsupported};
use crate::typed::{FloatType, Type};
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
    fn obstacle(&self, ty: &CType) -> Option<String> {
        match (&ty.shape, ty.opaque) {
            (_, Some(Opaque::Length)) => Some("an array of such a length".into()),
            (Shape::Array(element, _) | Shape::VariableArray(element, _), _) => {
                self.obstacle(element)
            }
            _ => match self.modelled(ty) {
                Type::Unsupported(name) => Some(format!("the type `{name}`")),
                _ => None,
            },
        }
    }

    /// As annotations see it: what the prover cannot look into is [`Type::Unsupported`].
    pub(super) fn modelled(&self, ty: &CType) -> Type {
        let inner = |ty| Box::new(self.modelled(ty));
        match (&ty.shape, ty.opaque) {
            (_, Some(Opaque::Named(name))) => Type::Unsupported(name.into()),
            _ if ty.lacks_length() => Type::Unsupported("variable-length array".into()),
            (Shape::Pointer(target), _) => Type::Pointer(inner(target)),
            (Shape::Array(element, length), _) => Type::Array(inner(element), *length),
            (Shape::Float(FloatType::Extended), _) => Type::Unsupported(self.spell(&ty.lowered())),
            _ => ty.lowered(),
        }
    }
}
