//! Where the cells of a type lie in its bytes.

use faultline_ir::{Program, Type};

use crate::leaves::cells;

/// How many places of one type in another are listed.
const PLACES: usize = 32;

/// The type without the arrays around it.
pub(super) fn element(mut ty: &Type) -> &Type {
    while let Type::Array(inner, _) = ty {
        ty = inner;
    }
    ty
}

pub(super) fn size(program: &Program, ty: &Type) -> i128 {
    ty.layout(&program.structs).map_or(1, |layout| layout.size.max(1).into())
}

/// Whether a pointer to it says nothing of what it points to.
pub(super) fn is_untyped(program: &Program, ty: &Type) -> bool {
    element(ty).layout(&program.structs).is_none()
}

/// The offset in bytes of the `part` that starts at a cell of `whole`, if there is one.
pub(super) fn offset(program: &Program, whole: &Type, cell: i128, part: &Type) -> Option<i128> {
    if cell == 0 && (whole == element(part) || is_untyped(program, part)) {
        return Some(0);
    }
    match whole {
        Type::Array(inner, _) => {
            let stride = cells(program, inner);
            let start = cell.div_euclid(stride).checked_mul(size(program, inner))?;
            start.checked_add(offset(program, inner, cell.rem_euclid(stride), part)?)
        }
        Type::Struct(id) if !program[*id].is_union => {
            let (mut rest, mut fields) = (cell, program[*id].fields.iter());
            loop {
                let field = fields.next()?;
                let length = cells(program, &field.ty);
                if rest < length || matches!(field.ty, Type::Array(_, None)) {
                    let inner =
                        offset(program, &field.ty, rest, part).filter(|_| field.bits.is_none());
                    return inner?.checked_add(field.offset.into());
                }
                rest -= length;
            }
        }
        _ => None,
    }
}

/// Whether it ends in an array that has no length.
pub(super) fn is_flexible(program: &Program, ty: &Type) -> bool {
    let Type::Struct(id) = ty else { return false };
    program[*id].fields.last().is_some_and(|last| matches!(last.ty, Type::Array(_, None)))
}

/// The first few cells of `whole` at which a `part` starts.
pub(super) fn places(program: &Program, whole: &Type, part: &Type) -> Vec<i128> {
    let all = 0..cells(program, whole).min(64 * PLACES as i128);
    all.filter(|&cell| offset(program, whole, cell, part).is_some()).take(PLACES).collect()
}

/// How deep structs nest in it.
pub(super) fn depth(program: &Program, ty: &Type) -> usize {
    let Type::Struct(id) = element(ty) else { return usize::from(!is_untyped(program, ty)) };
    program[*id].fields.iter().map(|field| 1 + depth(program, &field.ty)).max().unwrap_or(0)
}
