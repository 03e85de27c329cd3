//! How a value of a type falls into integers, and where they lie in memory.

use std::borrow::Cow;

use faultline_ir::{Field, IntType, Program, Type};
use faultline_logic::{Interval, Sort, Term, Terms};

use crate::Value;

/// One integer of a value, or an array of them. A pointer has two: its block and its offset.
#[derive(Clone, Debug)]
pub(crate) struct Leaf {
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

pub(crate) fn range(ty: IntType) -> Interval {
    Interval::new(ty.lowest(), ty.highest())
}

pub(crate) fn scalar_range(ty: &Type) -> Interval {
    if let Type::Int(ty) = ty { range(*ty) } else { Interval::ALL }
}

pub(crate) fn leaves(program: &Program, ty: &Type) -> Vec<Leaf> {
    let scalar =
        |is_offset| Leaf { scalar: ty.clone(), is_offset, cell: 0, dimensions: Vec::new() };
    match ty {
        Type::Void => Vec::new(),
        // No expression looks into a float or a union, but a struct around one is copied and compared.
        _ if ty.is_opaque(&program.structs) => vec![scalar(false)],
        Type::Pointer(_) => vec![scalar(false), scalar(true)],
        Type::Array(element, length) => {
            let (mut inner, stride) = (leaves(program, element), cells(program, element));
            inner.iter_mut().for_each(|leaf| leaf.dimensions.insert(0, (stride, *length)));
            inner
        }
        Type::Struct(id) => {
            let (mut all, mut start) = (Vec::new(), 0);
            for field in &program[*id].fields {
                for mut leaf in leaves(program, &type_of(field)) {
                    leaf.cell += start;
                    // The elements of a flexible array member are no part of the struct's value.
                    leaf.dimensions.iter_mut().for_each(|size| size.1 = size.1.or(Some(0)));
                    all.push(leaf);
                }
                start += cells(program, &field.ty);
            }
            all
        }
        _ => vec![scalar(false)],
    }
}

/// More cells than any object has. Counts stop here, so that no arithmetic on them overflows.
const VAST: i128 = 1 << 62;

pub(crate) fn cells(program: &Program, ty: &Type) -> i128 {
    match ty {
        Type::Array(element, length) => {
            (cells(program, element) * length.map_or(1, i128::from)).clamp(1, VAST)
        }
        Type::Struct(id) if !program[*id].is_union => program[*id]
            .fields
            .iter()
            .map(|field| cells(program, &field.ty))
            .sum::<i128>()
            .clamp(1, VAST),
        _ => 1,
    }
}

/// A bit-field is one opaque value.
fn type_of(field: &Field) -> Cow<'_, Type> {
    match field.bits {
        Some(_) => Cow::Owned(Type::Unsupported("bit-field".into())),
        None => Cow::Borrowed(&field.ty),
    }
}

/// A field's type, its first leaf and its first cell. Nothing for a bit-field, or in a union.
pub(crate) fn field<'p>(
    program: &'p Program,
    whole: &Type,
    index: usize,
) -> Option<(&'p Type, usize, i128)> {
    let Type::Struct(id) = whole else { unreachable!("only a struct has fields") };
    let (before, rest) = program[*id].fields.split_at(index);
    let leaf = before.iter().map(|field| leaves(program, &field.ty).len()).sum();
    let cell = before.iter().map(|field| cells(program, &field.ty)).sum();
    (!program[*id].is_union && rest[0].bits.is_none()).then_some((&rest[0].ty, leaf, cell))
}

pub(crate) fn choose(terms: &mut Terms, condition: Term, a: &[Term], b: &[Term]) -> Value {
    a.iter().zip(b).map(|(&a, &b)| terms.ite(condition, a, b)).collect()
}
