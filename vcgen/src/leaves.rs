//! How a value of a type falls into integers, and where they lie in its bytes.

use faultline_ir::{BitField, FloatType, IntType, Program, StructId, Type};
use faultline_logic::{Interval, Sort, Term, Terms};

use crate::Value;

/// A field, by its position.
pub(crate) type Member = (StructId, usize);

/// One integer of a value, or an array of them.
#[derive(Clone, Debug)]
pub(crate) struct Leaf {
    pub scalar: Type,
    pub part: Part,
    /// Its first byte within the object.
    pub start: i128,
    /// For each enclosing array, outermost first, the bytes of an element and their number.
    pub dimensions: Vec<(i128, Option<u64>)>,
    /// The innermost field around it.
    pub member: Option<Member>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Part {
    /// An integer, the bits of a float, or the block of a pointer.
    Whole,
    /// It follows the block of a pointer.
    Offset,
    Bits {
        shift: u8,
        width: u8,
    },
    /// The value of a union is the array of its bytes.
    Byte,
}

impl Part {
    pub fn of(bits: Option<BitField>) -> Part {
        bits.map_or(Part::Whole, |BitField { shift, width }| Part::Bits { shift, width })
    }

    /// The integer type whose values this part of a scalar has.
    pub fn int(self, scalar: &Type) -> Option<IntType> {
        let unsigned = |bits| Some(IntType { bits, signed: false });
        match (self, scalar) {
            (Part::Byte, _) => unsigned(8),
            (Part::Bits { width, .. }, Type::Int(int)) => Some(IntType { bits: width, ..*int }),
            (_, Type::Int(int)) => Some(*int),
            (_, Type::Float(FloatType::Single)) => unsigned(32),
            (_, Type::Float(FloatType::Double)) => unsigned(64),
            (_, Type::Float(FloatType::Extended)) => unsigned(80),
            _ => None,
        }
    }

    pub fn range(self, scalar: &Type) -> Interval {
        self.int(scalar).map_or(Interval::ALL, range)
    }
}

impl Leaf {
    pub fn sort(&self) -> Sort {
        if self.scalar == Type::Boolean { Sort::Bool } else { Sort::nested(self.dimensions.len()) }
    }

    pub fn range(&self) -> Interval {
        self.part.range(&self.scalar)
    }

    pub fn is_block(&self) -> bool {
        matches!(self.scalar, Type::Pointer(_)) && self.part == Part::Whole
    }

    /// How many bytes hold one of its scalars.
    pub fn width(&self, program: &Program) -> i128 {
        match (self.part, self.part.int(&self.scalar)) {
            (Part::Bits { shift, width }, _) => (shift + width).div_ceil(8).into(),
            (_, Some(int)) => int.bits.div_ceil(8).into(),
            _ => size(program, &self.scalar),
        }
    }
}

pub(crate) fn range(ty: IntType) -> Interval {
    Interval::new(ty.lowest(), ty.highest())
}

pub(crate) fn leaves(program: &Program, ty: &Type) -> Vec<Leaf> {
    let scalar =
        |part| Leaf { scalar: ty.clone(), part, start: 0, dimensions: Vec::new(), member: None };
    let repeated = |element: &Type, length| {
        let (mut inner, stride) = (leaves(program, element), size(program, element));
        inner.iter_mut().for_each(|leaf| leaf.dimensions.insert(0, (stride, length)));
        inner
    };
    match ty {
        Type::Void => Vec::new(),
        Type::Pointer(_) => vec![scalar(Part::Whole), scalar(Part::Offset)],
        Type::Array(element, length) => repeated(element, *length),
        Type::VariableArray(element, _) => repeated(element, None),
        Type::Struct(id) if program[*id].is_union => vec![Leaf {
            dimensions: vec![(1, Some(size(program, ty) as u64))],
            ..scalar(Part::Byte)
        }],
        Type::Struct(id) => (0..program[*id].fields.len())
            .flat_map(|index| of_field(program, (*id, index)))
            .collect(),
        _ => vec![scalar(Part::Whole)],
    }
}

/// The leaves of a field, as parts of its struct or union.
pub(crate) fn of_field(program: &Program, (id, index): Member) -> Vec<Leaf> {
    let field = &program[id].fields[index];
    let (mut all, start) = (leaves(program, &field.ty), offset(program, (id, index)));
    for leaf in &mut all {
        leaf.start += start;
        leaf.member.get_or_insert((id, index));
        if field.bits.is_some() {
            leaf.part = Part::of(field.bits);
        }
        // The elements of a flexible array member are no part of the struct's value.
        leaf.dimensions.iter_mut().for_each(|size| size.1 = size.1.or(Some(0)));
    }
    all
}

/// The position of a field's first leaf among those of its struct.
pub(crate) fn first_leaf(program: &Program, (id, index): Member) -> usize {
    program[id].fields[..index].iter().map(|field| count(program, &field.ty)).sum()
}

pub(crate) fn count(program: &Program, ty: &Type) -> usize {
    match ty.innermost() {
        Type::Void => 0,
        Type::Pointer(_) => 2,
        Type::Struct(id) if !program[*id].is_union => {
            first_leaf(program, (*id, program[*id].fields.len()))
        }
        _ => 1,
    }
}

/// More bytes than any object has. Sizes stop here, so that no arithmetic on them overflows.
pub(crate) const VAST: i128 = 1 << 64;

/// What a member is rounded up to where the layout of its struct is not known. No byte of such a
/// struct can be named, so any layout will do that keeps its members apart.
const SLOT: i128 = 16;

/// In bytes, and at least 1. A length that is not a constant counts as 1.
pub(crate) fn size(program: &Program, ty: &Type) -> i128 {
    let size = match (ty, ty.layout(&program.structs)) {
        (_, Some(layout)) => layout.size.into(),
        (Type::Array(element, length), _) => {
            size(program, element).saturating_mul(length.map_or(1, i128::from))
        }
        (Type::VariableArray(element, _), _) => size(program, element),
        (Type::Struct(id), _) => program[*id].fields.iter().map(|it| slot(program, &it.ty)).sum(),
        _ => 1,
    };
    size.clamp(1, VAST)
}

fn slot(program: &Program, ty: &Type) -> i128 {
    (size(program, ty) + SLOT - 1) / SLOT * SLOT
}

pub(crate) fn offset(program: &Program, (id, index): Member) -> i128 {
    match &program[id] {
        record if record.layout.is_some() || record.is_union => record.fields[index].offset.into(),
        record => record.fields[..index].iter().map(|it| slot(program, &it.ty)).sum(),
    }
}

/// Of a scalar.
pub(crate) fn align(program: &Program, ty: &Type) -> i128 {
    ty.layout(&program.structs).map_or(1, |layout| layout.align.into())
}

pub(crate) fn choose(terms: &mut Terms, condition: Term, a: &[Term], b: &[Term]) -> Value {
    a.iter().zip(b).map(|(&a, &b)| terms.ite(condition, a, b)).collect()
}
