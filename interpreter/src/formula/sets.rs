//! Sets of objects and of pointers, and `\valid` and `\separated` of them.

use std::ops::Range;

use faultline_ir::{BinaryOp, Expr, ExprKind, Place, PlaceKind, Program, Type};

use super::evaluator::Evaluator;
use crate::memory::{Owner, Pointer};

/// Stands for the open end of a range. It lies beyond every block.
const FAR: i128 = 1 << 70;

/// `count` addresses in one block, `stride` bytes apart. There is at least one.
#[derive(Clone, Copy)]
pub(super) struct Series {
    block: Pointer,
    offset: i128,
    count: i128,
    stride: i128,
}

/// Bytes of the block that the pointer is the start of.
pub(super) type Span = (Pointer, Range<i128>);

impl Series {
    fn of(pointer: Pointer) -> Series {
        Series { block: pointer.start(), offset: pointer.offset().into(), count: 1, stride: 0 }
    }

    fn each(self, evaluator: &mut Evaluator) -> Option<impl Iterator<Item = Series> + use<>> {
        evaluator.spend(self.count.try_into().ok()?)?;
        let one = move |at| Series { offset: self.offset + at * self.stride, count: 1, ..self };
        Some((0..self.count).map(one))
    }

    /// From the start of the first object of a size to the end of the last.
    fn hull(self, size: i128) -> Span {
        (self.block, self.offset..self.offset + (self.count - 1) * self.stride + size)
    }
}

pub(super) fn single(set: &[Series]) -> Option<Pointer> {
    let [Series { block, offset, count: 1, .. }] = *set else { return None };
    Some(block.plus(i32::try_from(offset).ok()?.into()))
}

pub(super) fn address(evaluator: &mut Evaluator, place: &Place) -> Option<Pointer> {
    single(&objects(evaluator, place)?)
}

pub(super) fn lies_in_value(place: &Place) -> bool {
    match &place.kind {
        PlaceKind::Element(whole, _) | PlaceKind::Field(whole, _) => lies_in_value(whole),
        kind => matches!(kind, PlaceKind::Value(_)),
    }
}

/// The size of what a pointer points to, or an array holds.
pub(super) fn stride(program: &Program, ty: &Type) -> Option<i128> {
    match ty.element()? {
        Type::Void => Some(1),
        element => Some(element.layout(&program.structs)?.size.into()),
    }
}

/// The addresses of the objects that a place names.
pub(super) fn objects(evaluator: &mut Evaluator, place: &Place) -> Option<Vec<Series>> {
    let program = evaluator.machine.program;
    match &place.kind {
        PlaceKind::Variable(object) => Some(vec![Series::of(evaluator.variable(*object)?)]),
        PlaceKind::Deref(pointer) => pointers(evaluator, pointer),
        PlaceKind::At(inner, state) => evaluator.at(*state, |it| objects(it, inner)),
        PlaceKind::Field(whole, field) if let Type::Struct(id) = whole.ty => {
            let offset = i128::from(program[id].fields[*field].offset);
            let all = objects(evaluator, whole)?.into_iter();
            Some(all.map(|it| Series { offset: it.offset + offset, ..it }).collect())
        }
        PlaceKind::Element(array, index) => {
            let open = match array.ty {
                Type::Array(_, Some(length)) => (0, i128::from(length) - 1),
                _ => (0, FAR),
            };
            let (bases, indices) = (objects(evaluator, array)?, integers(evaluator, index, open)?);
            moved(evaluator, &bases, &indices, stride(program, &array.ty)?)
        }
        _ => None,
    }
}

pub(super) fn pointers(evaluator: &mut Evaluator, set: &Expr) -> Option<Vec<Series>> {
    match &set.kind {
        ExprKind::Address(place) => objects(evaluator, place),
        ExprKind::At(inner, state) => evaluator.at(*state, |it| pointers(it, inner)),
        ExprKind::Convert(inner) if matches!(inner.ty, Type::Pointer(_)) => {
            pointers(evaluator, inner)
        }
        ExprKind::Union(all) => {
            Some(all.iter().map(|it| pointers(evaluator, it)).collect::<Option<Vec<_>>>()?.concat())
        }
        ExprKind::Binary(op @ (BinaryOp::Add | BinaryOp::Sub), base, index) => {
            let (bases, mut indices) =
                (pointers(evaluator, base)?, integers(evaluator, index, (-FAR, FAR))?);
            if *op == BinaryOp::Sub {
                indices.iter_mut().for_each(|(low, high)| (*low, *high) = (-*high, -*low));
            }
            moved(evaluator, &bases, &indices, stride(evaluator.machine.program, &set.ty)?)
        }
        _ if let Some(pointer) = evaluator.pointer(set) => Some(vec![Series::of(pointer)]),
        ExprKind::Load(place) => {
            let mut all = Vec::new();
            for series in objects(evaluator, place)? {
                for one in series.each(evaluator)? {
                    let value = evaluator.read(single(&[one])?, &place.ty, None)?.value()?;
                    all.push(Series::of(value.as_pointer()));
                }
            }
            Some(all)
        }
        _ => None,
    }
}

/// Inclusive ranges, none of them empty. `open` stands for the ends that a range leaves out.
fn integers(
    evaluator: &mut Evaluator,
    set: &Expr,
    open: (i128, i128),
) -> Option<Vec<(i128, i128)>> {
    let mut number = |term: &Expr| evaluator.integer(term).filter(|it| (-FAR..FAR).contains(it));
    let (low, high) = match &set.kind {
        ExprKind::Range(low, high) => (
            low.as_deref().map_or(Some(open.0), &mut number)?,
            high.as_deref().map_or(Some(open.1), &mut number)?,
        ),
        _ => number(set).map(|it| (it, it))?,
    };
    Some(Vec::from_iter((low <= high).then_some((low, high))))
}

fn moved(
    evaluator: &mut Evaluator,
    bases: &[Series],
    indices: &[(i128, i128)],
    stride: i128,
) -> Option<Vec<Series>> {
    let mut all = Vec::new();
    for (&base, &(low, high)) in
        bases.iter().flat_map(|base| indices.iter().map(move |it| (base, it)))
    {
        let (distance, count) =
            (low.checked_mul(stride).filter(|_| stride < 1 << 40)?, high - low + 1);
        if count == 1 {
            all.push(Series { offset: base.offset + distance, ..base });
        } else {
            let rows = base.each(evaluator)?;
            all.extend(rows.map(|row| Series {
                offset: row.offset + distance,
                count,
                stride,
                ..row
            }));
        }
    }
    Some(all)
}

/// The bytes of the objects of a size at these addresses.
pub(super) fn spans(evaluator: &mut Evaluator, set: &[Series], size: i128) -> Option<Vec<Span>> {
    let mut all = Vec::new();
    for series in set {
        if series.count == 1 || series.stride <= size {
            all.push(series.hull(size));
        } else {
            all.extend(series.each(evaluator)?.map(|one| one.hull(size)));
        }
    }
    Some(all)
}

pub(super) fn is_valid(evaluator: &mut Evaluator, set: &Expr, write: bool) -> Option<bool> {
    let size = stride(evaluator.machine.program, &set.ty)?;
    for series in pointers(evaluator, set)? {
        let (start, bytes) = series.hull(size);
        let Some(block) = evaluator.block(start) else { return Some(false) };
        if let Owner::Extern(_) = block.owner {
            return None;
        }
        if bytes.start < 0 || bytes.end > block.size.into() || write && !block.writable {
            return Some(false);
        }
    }
    Some(true)
}

pub(super) fn are_separated(evaluator: &mut Evaluator, sets: &[Expr]) -> Option<bool> {
    let mut earlier: Vec<Span> = Vec::new();
    for set in sets {
        let (series, size) =
            (pointers(evaluator, set)?, stride(evaluator.machine.program, &set.ty)?);
        let these = spans(evaluator, &series, size)?;
        evaluator.spend(these.len() as u64 * earlier.len() as u64)?;
        let overlap = |a: &Span, b: &Span| a.0 == b.0 && a.1.start < b.1.end && b.1.start < a.1.end;
        if these.iter().any(|a| earlier.iter().any(|b| overlap(a, b))) {
            return Some(false);
        }
        earlier.extend(these);
    }
    Some(true)
}
