//! How a value of a type falls into integers, and where they lie in memory.

use faultline_frontend::typed::{IntType, Program, Type};
use faultline_logic::{Interval, Sort};

/// One integer of a value, or an array of them. A pointer has two: its block and its offset.
#[derive(Clone, Debug)]
pub(super) struct Leaf {
    pub scalar: Type,
    pub is_offset: bool,
    /// Its first cell within the object. Each scalar takes one cell.
    pub cell: i128,
    /// For each enclosing array, outermost first, the cells of an element and their number.
    pub dimensions: Vec<(i128, Option<u64>)>,
}

impl Leaf {
    pub fn sort(&self) -> Sort {
        if self.scalar == Type::Boolean { Sort::Bool } else { Sort::nested(self.dimensions.len()) }
    }
}

pub(super) fn range(ty: IntType) -> Interval {
    Interval::new(ty.lowest(), ty.highest())
}

pub(super) fn scalar_range(ty: &Type) -> Interval {
    if let Type::Int(ty) = ty { range(*ty) } else { Interval::ALL }
}

pub(super) fn leaves(program: &Program, ty: &Type) -> Vec<Leaf> {
    let scalar =
        |is_offset| Leaf { scalar: ty.clone(), is_offset, cell: 0, dimensions: Vec::new() };
    match ty {
        Type::Void => Vec::new(),
        // No expression looks into a float or a union, but a struct around one is copied and compared.
        Type::Int(_)
        | Type::Integer
        | Type::Boolean
        | Type::Float(_)
        | Type::VariableArray(..)
        | Type::Function
        | Type::Unsupported(_) => vec![scalar(false)],
        Type::Pointer(_) => vec![scalar(false), scalar(true)],
        Type::Array(element, length) => {
            let (mut inner, stride) = (leaves(program, element), cells(program, element));
            inner.iter_mut().for_each(|leaf| leaf.dimensions.insert(0, (stride, *length)));
            inner
        }
        Type::Struct(id) => {
            let (mut all, mut start) = (Vec::new(), 0);
            for field in &program[*id].fields {
                for mut leaf in leaves(program, &field.ty) {
                    leaf.cell += start;
                    // The elements of a flexible array member are no part of the struct's value.
                    leaf.dimensions.iter_mut().for_each(|size| size.1 = size.1.or(Some(0)));
                    all.push(leaf);
                }
                start += cells(program, &field.ty);
            }
            all
        }
    }
}

/// More cells than any object has. Counts stop here, so that no arithmetic on them overflows.
const VAST: i128 = 1 << 62;

pub(super) fn cells(program: &Program, ty: &Type) -> i128 {
    match ty {
        Type::Array(element, length) => {
            (cells(program, element) * length.map_or(1, i128::from)).clamp(1, VAST)
        }
        Type::Struct(id) => program[*id]
            .fields
            .iter()
            .map(|field| cells(program, &field.ty))
            .sum::<i128>()
            .clamp(1, VAST),
        _ => 1,
    }
}

/// A field's type, its first leaf and its first cell.
pub(super) fn field<'p>(
    program: &'p Program,
    whole: &Type,
    index: usize,
) -> (&'p Type, usize, i128) {
    let Type::Struct(id) = whole else { unreachable!("only a struct has fields") };
    let (before, rest) = program[*id].fields.split_at(index);
    let leaf = before.iter().map(|field| leaves(program, &field.ty).len()).sum();
    (&rest[0].ty, leaf, before.iter().map(|field| cells(program, &field.ty)).sum())
}

/// The size and the alignment in bytes.
pub(super) fn bytes(program: &Program, ty: &Type) -> Option<(u64, u64)> {
    match ty {
        Type::Int(int) => Some((int.bits.div_ceil(8).into(), int.bits.div_ceil(8).into())),
        Type::Pointer(_) => Some((8, 8)),
        Type::Array(element, length) => {
            let (size, alignment) = bytes(program, element)?;
            Some((size.checked_mul((*length)?)?, alignment))
        }
        Type::Struct(id) => {
            let (mut size, mut alignment) = (0_u64, 1);
            for field in &program[*id].fields {
                let (its_size, its_alignment) = bytes(program, &field.ty)?;
                size = size.checked_next_multiple_of(its_alignment)?.checked_add(its_size)?;
                alignment = its_alignment.max(alignment);
            }
            Some((size.checked_next_multiple_of(alignment)?, alignment))
                .filter(|layout| layout.0 > 0)
        }
        _ => None,
    }
}
