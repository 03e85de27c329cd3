//! The state in which a function starts, and what is assumed of it.

use faultline_ir::{FunctionId, Note, Program, Storage, Type, VarId};
use faultline_logic::Term;

use crate::encode::Encoder;
use crate::leaves::{self, leaves};
use crate::memory::{Chunk, Lvalue, Mark, State};

/// With more constants in memory, their values are assumed and not stored. Otherwise each read through a
/// pointer would be compared with them all.
const MOST_STORED: usize = 16;

/// Of so many elements of their arrays.
const MOST_ASSUMED: u64 = 256;

/// Whether it is a `main` that nothing calls.
pub(crate) fn is_start(program: &Program, id: FunctionId) -> bool {
    program[id].name == "main" && !program.calls.is_called(id)
}

/// Globals have their first values at the start, and constants everywhere.
pub(super) fn state(encoder: &mut Encoder<'_>, id: FunctionId) -> State {
    let (program, mut state) = (encoder.program, State::default());
    let in_memory = encoder.tables.chunks.known.address_taken.clone();
    let mut assumed: Vec<VarId> =
        in_memory.iter().copied().filter(|&it| program.is_unchanging(it)).collect();
    if assumed.len() <= MOST_STORED {
        assumed.clear();
    }
    assume_constants(encoder, &assumed);
    for variable in program
        .variable_ids()
        .filter(|&it| !program[it].storage.is_automatic() && assumed.binary_search(&it).is_err())
    {
        if in_memory.contains(&variable) {
            for (table, entry) in encoder.memory().description(variable.into(), Term::ONE) {
                encoder.memory().set_entry(&mut state, table, variable.into(), entry);
            }
        }
        if if program.is_unchanging(variable) {
            in_memory.contains(&variable)
        } else {
            is_start(program, id)
        } {
            encoder.initialize(&mut state, variable);
        }
    }
    // A pointer that a loop or a call leaves is not valid by pointing to a local that is yet to come.
    for &local in in_memory
        .iter()
        .filter(|&&it| program[it].storage.is_automatic() && !program[id].parameters.contains(&it))
    {
        encoder.memory().set_entry(&mut state, Chunk::Size, local.into(), Term::ZERO);
    }
    for &parameter in &program[id].parameters {
        let mut memory = encoder.memory();
        let passed = memory.argument(parameter);
        memory.allocate(&mut state, parameter.into(), Term::ONE, &passed);
        if in_memory.contains(&parameter) {
            let regions = memory.variable_regions(parameter.into(), "");
            memory.mark(&mut state, &regions, Mark::Set);
        }
    }
    keep_structs_apart(encoder, id, &state);
    state
}

fn assume_constants(encoder: &mut Encoder<'_>, variables: &[VarId]) {
    let (program, entry) = (encoder.program, State::default());
    let length =
        |id: VarId| if let Type::Array(_, Some(length)) = program[id].ty { length } else { 0 };
    let has_few_elements =
        variables.iter().map(|&it| length(it)).fold(0, u64::saturating_add) <= MOST_ASSUMED;
    for &variable in variables {
        let first = encoder.first_value(variable);
        let mut memory = encoder.memory();
        let block = memory.block(variable.into());
        for (table, value) in memory.description(variable.into(), Term::ONE) {
            let own = memory.entry(&entry, table, block);
            let truth = memory.terms.eq(own, value);
            memory.state_truth(truth);
        }
        let is_text = program[variable].ty.innermost().is_character();
        if first.is_none() || is_text && length(variable) > 0 && !has_few_elements {
            continue;
        }
        let mut pairs =
            vec![[memory.variable(variable.into()), memory.outside_memory(variable.into())]];
        if (1..=MOST_ASSUMED).contains(&length(variable)) {
            let whole = pairs.remove(0);
            for index in 0..length(variable) {
                let index = memory.terms.int(index.into());
                pairs.push(whole.clone().map(|array| memory.element(array, index)));
            }
        }
        for pair in pairs {
            let [own, first] = pair.each_ref().map(|it: &Lvalue| memory.load(&entry, it));
            let truth = memory.equal(&own, &first, &pair[0].ty);
            memory.state_truth(truth);
        }
    }
}

/// Two structs that parameters point to are the same or apart, unless one may be within the other.
fn keep_structs_apart(encoder: &mut Encoder<'_>, id: FunctionId, state: &State) {
    let (program, mut memory, mut earlier) = (encoder.program, encoder.memory(), Vec::new());
    for &parameter in &program[id].parameters {
        let Some(ty @ Type::Struct(record)) = program[parameter].ty.element() else { continue };
        if program[*record].layout.is_none() || memory.chunks.overlaps.overlaid.contains(record) {
            continue;
        }
        let pointer = memory.argument(parameter);
        let start = memory.in_bytes(pointer[1], ty);
        let run = [pointer[0], start, memory.terms.offset(start, leaves::size(program, ty))];
        for &(other_ty, other) in &earlier {
            let [own_parts, other_parts] =
                [ty, other_ty].map(|it: &Type| it.parts(&program.structs));
            let is_nested =
                ty != other_ty && (own_parts.contains(other_ty) || other_parts.contains(ty));
            if !is_nested && !own_parts.is_disjoint(&other_parts) {
                let [valid, other_valid] = [run, other].map(|it| memory.valid(state, it, false));
                let terms = &mut *memory.terms;
                let other: [Term; 3] = other;
                let overlap = [
                    valid,
                    other_valid,
                    terms.eq(run[0], other[0]),
                    terms.lt(run[1], other[2]),
                    terms.lt(other[1], run[2]),
                ];
                let same = if ty == other_ty { terms.eq(run[1], other[1]) } else { Term::FALSE };
                let overlap = terms.all(overlap);
                let truth = terms.implies(overlap, same);
                memory.state_truth(truth);
            }
        }
        earlier.push((ty, run));
    }
}

/// C lets a character overlap any object, and an integer one of the other sign. The heaps do not.
pub(super) fn types_apart(encoder: &Encoder<'_>, id: FunctionId) -> Vec<Note> {
    let (program, shared) = (encoder.program, &encoder.tables.chunks.usage.shared);
    let mut notes = Vec::new();
    for (own, &(_, is_written)) in shared.iter().filter(|it| it.1.0) {
        let may_alias = |(other, usage): &(&Type, &(bool, bool))| {
            let is_twin = are_twins(own, other);
            let is_listed = is_twin && usage.0 && *other < own;
            *other != own
                && (is_written || usage.1)
                && (own.is_character() || is_twin)
                && !is_listed
        };
        let spell = |ty: &Type| format!("`{}`", ty.spell(&|id| program[id].spell()));
        let others: Vec<String> = shared.iter().filter(may_alias).map(|it| spell(it.0)).collect();
        if !others.is_empty() {
            let (pointer, others) = (spell(&own.pointer()), others.join(" or "));
            let message = format!(
                "no {pointer} in `{}` points into an object of type {others}",
                program[id].name
            );
            notes.push(Note { message, origin: program[id].origin });
        }
    }
    notes
}

/// A machine may reuse an address, or put one object right behind another.
pub(super) fn addresses_apart(encoder: &Encoder<'_>, id: FunctionId) -> Option<Note> {
    let function = &encoder.program[id];
    encoder.tables.chunks.shows_addresses.then(|| {
        let message = format!(
            "in `{}`, objects are aligned as their types are, and pointers to different ones are \
             different integers, even past their ends or lives",
            function.name
        );
        Note { message, origin: function.origin }
    })
}

/// No pointer points to a global unless the program takes the global's address.
pub(super) fn globals_apart(encoder: &Encoder<'_>, id: FunctionId) -> Vec<Note> {
    let (program, chunks) = (encoder.program, &encoder.tables.chunks);
    let heaps: Vec<Chunk> = chunks.heaps().collect();
    let has_bytes = heaps.contains(&crate::memory::BYTES)
        || chunks.usage.shared.iter().any(|it| it.0.is_character() && it.1.0);
    let apart = encoder.tables.named.iter().filter(|&&variable| {
        let about = &program[variable];
        about.storage == Storage::Global
            && !program.is_unchanging(variable)
            && !chunks.is_in_memory(variable)
            && (has_bytes
                || leaves(program, &about.ty).iter().any(|leaf| {
                    leaf.part == leaves::Part::Byte && !heaps.is_empty()
                        || heaps.iter().any(|it| matches!(it, Chunk::Heap(ty, _) if *ty == leaf.scalar || are_twins(ty, &leaf.scalar)))
                }))
    });
    let note = |&variable| {
        let about: &faultline_ir::Variable = &program[variable];
        let message = format!("no pointer in `{}` points to `{}`", program[id].name, about.name);
        Note { message, origin: about.origin }
    };
    apart.map(note).collect()
}

fn are_twins(a: &Type, b: &Type) -> bool {
    matches!((a, b), (Type::Int(a), Type::Int(b)) if a.bits == b.bits)
}
