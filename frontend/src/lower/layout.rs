//! Sizes and offsets in the System V ABI, and other facts about a type.

use super::Lowerer;
use super::ctype::{CType, Shape};
use crate::typed::Layout;
use crate::typed::Type;

/// Lays out fields one after the other.
pub(super) struct Packer {
    /// In a union every field starts at zero.
    overlay: bool,
    bits: u128,
    align: u64,
    known: bool,
}

impl Packer {
    pub fn new(overlay: bool) -> Self {
        Packer { overlay, bits: 0, align: 1, known: true }
    }

    /// Gives the field's offset in bytes.
    pub fn place(&mut self, field: Option<Layout>) -> u64 {
        self.known &= field.is_some();
        let Some(Layout { size, align }) = field else { return 0 };
        let start =
            if self.overlay { 0 } else { self.bits.next_multiple_of(8 * u128::from(align)) };
        self.bits = self.bits.max(start + 8 * u128::from(size));
        self.align = self.align.max(align);
        (start / 8) as u64
    }

    /// A bit-field never straddles a unit of its declared type.
    pub fn place_bits(&mut self, field: Option<(Layout, i128)>, named: bool) {
        let field = field.filter(|(unit, width)| (0..=8 * i128::from(unit.size)).contains(width));
        self.known &= field.is_some();
        let Some((unit, width)) = field else { return };
        let (unit_bits, width) = (8 * u128::from(unit.align), width as u128);
        let start = match self.overlay {
            true => 0,
            false if width == 0 || self.bits % unit_bits + width > unit_bits => {
                self.bits.next_multiple_of(unit_bits)
            }
            false => self.bits,
        };
        self.bits = self.bits.max(start + width);
        self.align = self.align.max(if named { unit.align } else { 1 });
    }

    pub fn finish(&self) -> Option<Layout> {
        let size = self.bits.div_ceil(8).next_multiple_of(self.align.into()).try_into().ok()?;
        self.known.then_some(Layout { size, align: self.align })
    }
}

impl Lowerer<'_> {
    pub(super) fn layout(&self, ty: &CType) -> Option<Layout> {
        let scalar = |size| Some(Layout { size, align: size });
        match &ty.shape {
            Shape::Int(int) => scalar(int.bits.div_ceil(8).into()),
            Shape::Pointer(_) => scalar(8),
            Shape::Array(element, length) => {
                let element = self.layout(element)?;
                Some(Layout { size: element.size.checked_mul((*length)?)?, ..element })
            }
            Shape::Struct(_) => self.body_of(ty)?.layout,
            Shape::Unsupported(_, layout) => *layout,
            Shape::Void | Shape::Function(_) | Shape::VariableArray(_) => None,
        }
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
            Shape::Pointer(inner) | Shape::Array(inner, _) | Shape::VariableArray(inner) => {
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
