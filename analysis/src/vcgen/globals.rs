//! As in WP, no pointer points to a global unless the function takes the global's address.

use faultline_frontend::typed::{FunctionId, Storage, Term as Spec, TermKind, Type, VarId};
use faultline_frontend::{Note, Span};

use super::memory::{Chunk, Origin};
use super::{Generator, Value, layout};
use crate::walk;

impl Generator<'_> {
    /// Looks for what a call that is not inlined does to that assumption, on either side.
    pub(super) fn mind_globals(&mut self, callee: FunctionId, arguments: &[Value], span: Span) {
        let (program, function) = (self.program, &self.program[callee]);
        let mut used = self.setting.effects.variables_of(callee);
        if let (Some(Ok(contract)), Some(_)) = (&function.contract, function.provable_body()) {
            let terms = walk::predicates(contract).into_iter().flat_map(walk::subterms);
            used.extend(terms.filter_map(named_variable));
        }
        for &(variable, by_address) in &used {
            let about = &program[variable];
            if !matches!(about.storage, Storage::Global | Storage::StaticLocal) || about.constant {
                continue;
            }
            // No contract says where the callee leaves the address, and none can for a static local.
            if by_address && (function.contract.is_none() || about.storage != Storage::Global) {
                self.seen.addressed.insert(variable);
            }
            let block = self.block(self.object(variable));
            let is_passed = function.parameters.iter().zip(arguments).any(|(&parameter, value)| {
                matches!(program[parameter].ty, Type::Pointer(_)) && value[0] == block
            });
            if is_passed && function.contract.is_some() && !used.contains(&(variable, true)) {
                let message = format!(
                    "`{}` is proved for pointers that do not point to `{}`, and here it gets one",
                    function.name, about.name
                );
                self.conditions.warnings.push(Note { message, span });
            }
        }
    }

    pub(super) fn note_globals_apart(&mut self, id: FunctionId) {
        let Some(body) = walk::body(self.program, id) else { return };
        let heaps: Vec<Chunk> = self.memory.heaps().collect();
        let mut globals: Vec<VarId> = walk::expressions(body)
            .into_iter()
            .filter_map(walk::place)
            .filter_map(walk::root_variable)
            .collect();
        globals.extend(self.memory.read_from(Origin::Entry).filter_map(|(chunk, _)| match chunk {
            Chunk::Variable(object, _) => Some(object.variable),
            _ => None,
        }));
        for variable in globals {
            let about = &self.program[variable];
            let in_reach = |ty: &Type| {
                layout::leaves(self.program, ty)
                    .iter()
                    .any(|leaf| heaps.contains(&Chunk::heap(leaf)))
            };
            if about.storage == Storage::Global
                && !about.constant
                && !self.foreseen.addressed.contains(&variable)
                && in_reach(&about.ty)
            {
                let message =
                    format!("no pointer in `{}` points to `{}`", self.program[id].name, about.name);
                self.note_assumption(message, about.span);
            }
        }
    }
}

/// The variable that a term names, with whether by its address.
fn named_variable(term: &Spec) -> Option<(VarId, bool)> {
    match &term.kind {
        TermKind::Variable(variable) => Some((*variable, false)),
        TermKind::Element(whole, _) | TermKind::Field(whole, _) => named_variable(whole),
        TermKind::AddressOf(inner) | TermKind::Decay(inner) => {
            Some((named_variable(inner)?.0, true))
        }
        _ => None,
    }
}
