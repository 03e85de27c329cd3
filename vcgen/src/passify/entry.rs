//! The state in which a function starts, and what is assumed of it.

use faultline_ir::{FunctionId, Note, Program, Storage};

use crate::encode::Encoder;
use crate::leaves::leaves;
use crate::memory::{Chunk, State};

/// Whether it is a `main` that nothing calls.
pub(crate) fn is_start(program: &Program, id: FunctionId) -> bool {
    program[id].name == "main" && !program.calls.is_called(id)
}

/// Globals have their first values at the start, and constants everywhere.
pub(super) fn state(encoder: &mut Encoder<'_>, id: FunctionId) -> State {
    let (program, mut state) = (encoder.program, State::default());
    let in_main = is_start(program, id);
    for variable in program.variable_ids().filter(|&it| !program[it].storage.is_automatic()) {
        let (about, in_memory) = (&program[variable], encoder.tables.chunks.is_in_memory(variable));
        if in_memory {
            encoder.memory().set_alive(&mut state, variable.into(), true);
        }
        if if about.constant || about.storage == Storage::Literal { in_memory } else { in_main } {
            encoder.initialize(&mut state, variable);
        }
    }
    for &parameter in &program[id].parameters {
        let passed = encoder.memory().argument(parameter);
        encoder.memory().allocate(&mut state, parameter.into(), &passed);
    }
    state
}

/// As in WP, no pointer points to a global unless the function takes the global's address.
pub(super) fn globals_apart(encoder: &Encoder<'_>, id: FunctionId) -> Vec<Note> {
    let (program, chunks) = (encoder.program, &encoder.tables.chunks);
    let heaps: Vec<Chunk> = chunks.heaps().collect();
    let apart = encoder.tables.named.iter().filter(|&&variable| {
        let about = &program[variable];
        about.storage == Storage::Global
            && !about.constant
            && !chunks.is_in_memory(variable)
            && leaves(program, &about.ty).iter().any(|leaf| heaps.contains(&Chunk::heap(leaf)))
    });
    let note = |&variable| {
        let about: &faultline_ir::Variable = &program[variable];
        let message = format!("no pointer in `{}` points to `{}`", program[id].name, about.name);
        Note { message, origin: about.origin }
    };
    apart.map(note).collect()
}
