//! What C demands of the pointers that a function is handed, and the memory model does not.

use faultline_ir::{FunctionId, Type};
use faultline_logic::{Interval, Term};

use super::shapes;
use crate::leaves::{Part, align, leaves, size};
use crate::memory::{Chunk, Memory, Origin, State};

/// So many pointers are constrained. A scenario is refused if another is ill-formed.
const POINTERS: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pointers {
    /// They are aligned, and no valid range runs from one member into the next. Nothing more is asked.
    Any,
    MayBeNull,
    /// The parameters and globals are not null, and one that shares a block with a struct points into it.
    NotNull,
    /// Each of them also has a block to itself.
    Apart,
}

struct Pointer {
    block: Term,
    /// In bytes.
    offset: Term,
    pointee: Type,
    /// It is the address of a variable, whose type is that of its whole block.
    is_variable: bool,
}

/// Objects start at multiples of their size, and two pointers share a block only where one's object
/// may be a part of the other's. That is more than C demands, so it serves only to find a state.
pub(crate) fn well_formed(
    memory: &mut Memory<'_>,
    function: FunctionId,
    formulas: &[Term],
    nulls: Pointers,
) -> Term {
    let (program, mut parts) = (memory.program, Vec::new());
    let mut pointers = handed(memory, function, formulas, false);
    let direct = pointers.len().min(POINTERS);
    if matches!(nulls, Pointers::NotNull | Pointers::Apart) {
        parts.extend(pointers.iter().map(|it| memory.terms.ne(it.block, Term::ZERO)));
    }
    pointers.extend(handed(memory, function, formulas, true));
    pointers.truncate(POINTERS);
    for variable in memory.chunks.known.address_taken.clone() {
        if !program[variable].storage.is_automatic() {
            let (block, pointee) =
                (memory.block(variable.into()), program[variable].ty.innermost().clone());
            pointers.push(Pointer { block, offset: Term::ZERO, pointee, is_variable: true });
        }
    }
    for (at, one) in pointers[..direct].iter().enumerate().filter(|_| nulls == Pointers::Apart) {
        parts.push(memory.terms.eq(one.offset, Term::ZERO));
        parts.extend(pointers[at + 1..].iter().map(|it| memory.terms.ne(one.block, it.block)));
    }
    let sizes =
        memory.chunks.read_from(Origin::Entry).find(|it| *it.0 == Chunk::Size).map(|it| it.1);
    parts.extend(pointers.iter().map(|pointer| ranges_within_members(memory, pointer)));
    let terms = &mut *memory.terms;
    if nulls == Pointers::Any {
        for pointer in &pointers {
            let alignment = terms.int(align(program, &pointer.pointee));
            let rest = terms.modulo(pointer.offset, alignment);
            parts.push(terms.eq(rest, Term::ZERO));
        }
        return terms.all(parts);
    }
    for (at, pointer) in pointers.iter().enumerate().filter(|it| !it.1.is_variable) {
        let [is_null, at_start] =
            [pointer.block, pointer.offset].map(|it| terms.eq(it, Term::ZERO));
        parts.push(terms.implies(is_null, at_start));
        let mut is_part = is_null;
        for (_, other) in
            pointers.iter().enumerate().filter(|it| it.0 != at && it.1.pointee != pointer.pointee)
        {
            let shares = terms.eq(pointer.block, other.block);
            let stride = terms.int(size(program, &other.pointee));
            let cell = terms.modulo(pointer.offset, stride);
            let places = shapes::places(program, &other.pointee, &pointer.pointee);
            if places.is_empty()
                && !other.is_variable
                && !shapes::places(program, &pointer.pointee, &other.pointee).is_empty()
            {
                continue;
            }
            let places: Vec<Term> = places.into_iter().map(|it| terms.int(it)).collect();
            let cases: Vec<Term> =
                places.into_iter().map(|it| terms.eq(cell, it)).chain([is_null]).collect();
            let fits = terms.any(cases);
            parts.push(terms.implies(shares, fits));
            is_part = terms.or(is_part, shares);
            if nulls != Pointers::MayBeNull
                && !other.is_variable
                && !shapes::is_flexible(program, &other.pointee)
            {
                let distance = terms.sub(pointer.offset, other.offset);
                let is_inside =
                    terms.inside(distance, Interval::new(0, size(program, &other.pointee) - 1));
                parts.push(terms.implies(shares, is_inside));
            }
        }
        let stride = terms.int(size(program, &pointer.pointee));
        let sizes = sizes.filter(|_| !shapes::is_flexible(program, &pointer.pointee));
        for multiple in
            sizes.map(|it| terms.select(it, pointer.block)).into_iter().chain([pointer.offset])
        {
            let rest = terms.modulo(multiple, stride);
            let is_whole = terms.eq(rest, Term::ZERO);
            parts.push(terms.or(is_part, is_whole));
        }
    }
    terms.all(parts)
}

/// A range of scalars that the precondition calls valid does not run from one member into the next.
fn ranges_within_members(memory: &mut Memory<'_>, whole: &Pointer) -> Term {
    let (program, terms, (runs, count)) =
        (memory.program, &mut *memory.terms, &memory.chunks.valid_runs);
    let (members, mut parts) = (leaves(program, &whole.pointee), Vec::new());
    for ([block, start, end], ty) in runs[..*count]
        .iter()
        .filter(|it| it.1 != whole.pointee && members.iter().any(|leaf| leaf.scalar == it.1))
    {
        let stride = terms.int(size(program, &whole.pointee));
        let distance = terms.sub(*start, whole.offset);
        let (first, length) = (terms.modulo(distance, stride), terms.sub(*end, *start));
        let mut cases = vec![terms.ne(*block, whole.block), terms.le(length, Term::ZERO)];
        for leaf in members.iter().filter(|leaf| leaf.scalar == *ty) {
            let count = leaf
                .dimensions
                .last()
                .filter(|it| it.0 == size(program, ty))
                .map_or(1, |it| it.1.filter(|&it| it > 0).map_or(1 << 30, i128::from));
            let (low, last) = (terms.int(leaf.start), terms.add(first, length));
            let high = terms.int(leaf.start + count * size(program, ty));
            let inside = [terms.le(low, first), terms.le(last, high)];
            cases.push(terms.all(inside));
        }
        parts.push(terms.any(cases));
    }
    terms.all(parts)
}

/// The pointers on entry that some formulas read: those in arrays and in memory, or else the others.
fn handed(
    memory: &mut Memory<'_>,
    function: FunctionId,
    formulas: &[Term],
    indexed: bool,
) -> Vec<Pointer> {
    let (program, free) = (memory.program, memory.terms.free_variables(formulas));
    let parameters = &program[function].parameters;
    let chunks: Vec<(Chunk, Term)> =
        memory.chunks.read_from(Origin::Entry).map(|it| (it.0.clone(), it.1)).collect();
    let mut found = Vec::new();
    for (chunk, blocks) in chunks {
        let (ty, offsets, is_parameter) = match chunk {
            Chunk::Heap(ty, Part::Whole) => (ty.clone(), Chunk::Heap(ty, Part::Offset), false),
            Chunk::Variable(object, at) => {
                let leaf = leaves(program, &program[object.variable].ty).swap_remove(at);
                if !leaf.is_block() {
                    continue;
                }
                (
                    leaf.scalar,
                    Chunk::Variable(object, at + 1),
                    parameters.contains(&object.variable),
                )
            }
            _ => continue,
        };
        let Type::Pointer(pointee) = ty else { continue };
        if indexed != (memory.terms.sort(blocks).depth() > 0)
            || !(is_parameter || free.contains(&blocks))
        {
            continue;
        }
        let offsets = memory.chunk(&State::default(), &offsets);
        let cells =
            if indexed { memory.terms.cells_read(formulas, blocks) } else { vec![Vec::new()] };
        for indices in cells {
            let [block, offset] = [blocks, offsets].map(|it| memory.terms.read(it, &indices));
            let offset = memory.in_bytes(offset, &pointee);
            found.push(Pointer {
                block,
                offset,
                pointee: pointee.innermost().clone(),
                is_variable: false,
            });
        }
    }
    found
}
