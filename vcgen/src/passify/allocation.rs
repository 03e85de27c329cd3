//! Objects that come into being and end: locals, and the blocks of `malloc` and its kin.

use faultline_ir::{Call, Callee, Object, Supported};
use faultline_logic::Term;

use super::{Passifier, scope};
use crate::Value;
use crate::encode::{Content, Scope};
use crate::memory::{Chunk, Mark};
use crate::witness::Target;

impl Passifier<'_> {
    pub(super) fn allocate(&mut self, object: Object) -> Supported<()> {
        let about = &self.encoder.program[object.variable];
        let count = self.encoder.times_lengths(Term::ONE, &about.ty, scope!(self))?;
        let mut memory = self.encoder.memory();
        let unset = memory.fresh(&about.name, &about.ty);
        let scalars = unset.iter().filter(|&&leaf| memory.terms.sort(leaf).depth() == 0);
        memory.chunks.unset.extend(scalars);
        memory.allocate(&mut self.flow.state, object, count, &unset);
        if memory.chunks.known.tracks_unset {
            let regions = memory.variable_regions(object, "");
            memory.mark(&mut self.flow.state, &regions, Mark::Unset);
        }
        self.log.allocations.push(object);
        for (leaf, value) in unset.into_iter().enumerate() {
            self.choose(Target::Chunk(Chunk::Variable(object, leaf)), &[], value, value);
        }
        Ok(())
    }

    /// The passes have checked the arguments, and have taken out the runs in which it fails.
    pub(super) fn manage_memory(&mut self, call: &Call) -> Supported<()> {
        let Callee::Direct(id) = call.callee else { unreachable!("the passes leave no such call") };
        let name = &*self.encoder.program[id].name;
        let arguments: Vec<Value> =
            call.arguments.iter().map(|it| self.value(it)).collect::<Supported<_>>()?;
        let (mut memory, state) = (self.encoder.memory(), &mut self.flow.state);
        let first = arguments[0][0];
        let block = match name {
            "malloc" => memory.malloc(state, first),
            "calloc" => {
                let size = memory.terms.mul(first, arguments[1][0]);
                let block = memory.malloc(state, size);
                memory.clear_block(state, block);
                block
            }
            "realloc" if call.result.is_some() => {
                let block = memory.malloc(state, arguments[1][0]);
                memory.copy_block(state, first, block);
                block
            }
            _ => Term::ZERO,
        };
        if let "free" | "realloc" = name {
            memory.free_block(state, first);
        }
        if let Some(result) = call.result {
            self.flow.set(result, Content::Value(vec![block, Term::ZERO]));
        }
        Ok(())
    }
}
