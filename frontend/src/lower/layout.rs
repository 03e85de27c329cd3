//! Facts about a type that depend on the structs of the program.

use super::Lowerer;
use super::ctype::{CType, Shape};
use crate::typed::{Layout, Target, Type};

impl Lowerer<'_> {
    /// Of the unit at hand.
    pub(super) fn target(&self) -> Target {
        self.program.structs.target
    }

    pub(super) fn layout(&self, ty: &CType) -> Option<Layout> {
        ty.lowered().layout(&self.program.structs)
    }

    pub(super) fn is_complete(&self, ty: &CType) -> bool {
        match ty.shape {
            Shape::Void | Shape::Function(_) | Shape::Array(_, None) => false,
            Shape::Struct(_) => self.body_of(ty).is_some(),
            _ => true,
        }
    }

    pub(super) fn type_depth(&self, ty: &CType) -> usize {
        match &ty.shape {
            // A linked list does not nest, and no pass follows a pointer into a struct's fields.
            Shape::Pointer(target) if matches!(target.shape, Shape::Struct(_)) => 1,
            Shape::Pointer(inner) | Shape::Array(inner, _) | Shape::VariableArray(inner, _) => {
                1 + self.type_depth(inner)
            }
            Shape::Struct(_) => 1 + self.body_of(ty).map_or(0, |body| body.depth),
            Shape::Function(signature) => 1 + self.type_depth(&signature.result),
            _ => 0,
        }
    }

    pub(super) fn spell(&self, ty: &Type) -> String {
        self.program.spell(ty)
    }
}
