//! Where an object of one type may lie within one of another.

use faultline_ir::{Program, Type};

use crate::leaves::{self, size};

/// How many places of one type in another are listed.
const PLACES: usize = 32;

/// Whether a pointer to it says nothing of what it points to.
pub(super) fn is_untyped(program: &Program, ty: &Type) -> bool {
    ty.innermost().layout(&program.structs).is_none()
}

/// Whether a `part` starts so many bytes into a `whole`.
pub(super) fn has_part(program: &Program, whole: &Type, offset: i128, part: &Type) -> bool {
    match whole {
        _ if is_untyped(program, whole)
            || is_untyped(program, part)
            || offset == 0 && whole == part.innermost() =>
        {
            true
        }
        Type::Array(inner, _) => {
            has_part(program, inner, offset.rem_euclid(size(program, inner)), part)
        }
        Type::Struct(id) => program[*id].fields.iter().enumerate().any(|(index, field)| {
            let rest = offset - leaves::offset(program, (*id, index));
            let is_inside =
                rest < size(program, &field.ty) || matches!(field.ty, Type::Array(_, None));
            rest >= 0 && is_inside && has_part(program, &field.ty, rest, part)
        }),
        _ => false,
    }
}

/// Whether it ends in an array that has no length.
pub(super) fn is_flexible(program: &Program, ty: &Type) -> bool {
    let Type::Struct(id) = ty else { return false };
    program[*id].fields.last().is_some_and(|last| matches!(last.ty, Type::Array(_, None)))
}

/// The first few offsets in `whole` at which a `part` starts.
pub(super) fn places(program: &Program, whole: &Type, part: &Type) -> Vec<i128> {
    let all = 0..size(program, whole).min(256 * PLACES as i128);
    all.filter(|&offset| has_part(program, whole, offset, part)).take(PLACES).collect()
}

/// How deep structs nest in it.
pub(super) fn depth(program: &Program, ty: &Type) -> usize {
    let Type::Struct(id) = ty.innermost() else { return usize::from(!is_untyped(program, ty)) };
    program[*id].fields.iter().map(|field| 1 + depth(program, &field.ty)).max().unwrap_or(0)
}
