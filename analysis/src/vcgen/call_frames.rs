//! What a call may write.

use faultline_frontend::typed::Type;
use faultline_logic::Term;

use super::calls::Call;
use super::regions::Region;
use super::{Generator, Supported};
use crate::effects::has_frame;

impl Generator<'_> {
    /// What the call may write. It is checked against the caller's own frames here.
    pub(super) fn call_frame(&mut self, call: &Call<'_>) -> Supported<Vec<Region>> {
        // The clause of a behavior that applies is taken before a general one.
        let mut behaviors: Vec<_> = call.contract.behaviors.iter().zip(&call.applies).collect();
        behaviors.sort_by_key(|(behavior, _)| behavior.assumes.is_empty());
        let (mut frame, mut uncovered) = (Vec::new(), Term::TRUE);
        for (behavior, &applies) in behaviors {
            if let Some(assigns) = &behavior.assigns {
                let (regions, case) = (
                    self.declared_frame(assigns, &call.scope)?,
                    self.terms.and(uncovered, applies),
                );
                self.add_case(&mut frame, regions, case);
                let otherwise = self.terms.not(applies);
                uncovered = self.terms.and(uncovered, otherwise);
            }
        }
        let mut accounted = frame.clone();
        if !has_frame(call.contract) {
            let (written, named) = self.undeclared_frame(call);
            self.add_case(&mut frame, written, uncovered);
            self.add_case(&mut accounted, named, uncovered);
        }
        self.account_for(&accounted);
        Ok(frame)
    }

    fn add_case(&mut self, frame: &mut Vec<Region>, regions: Vec<Region>, case: Term) {
        frame.extend(
            regions
                .into_iter()
                .map(|region| Region { guard: self.terms.and(region.guard, case), ..region }),
        );
    }

    /// What a callee without `assigns` may write, and what its caller has to allow for. Of a
    /// prototype, the whole blocks behind its arguments are forgotten.
    fn undeclared_frame(&mut self, call: &Call<'_>) -> (Vec<Region>, Vec<Region>) {
        let (program, function) = (self.program, &self.program[call.callee]);
        if function.body.is_some() {
            let frame = self.inferred_frame(
                self.setting.effects.of_function(call.callee),
                |generator, root| {
                    let lvalue = (!generator.is_local(root)).then(|| generator.variable(root));
                    let passed =
                        function.parameters.iter().zip(call.values).find(|pair| *pair.0 == root);
                    passed
                        .map(|pair| pair.1.clone())
                        .or_else(|| Some(generator.load(&call.scope.here, &lvalue?)))
                },
            );
            return (frame.clone(), frame);
        }
        let message = format!(
            "`{}` writes only through its pointer arguments that are not `const`",
            function.name
        );
        self.note_assumption(message, function.span);
        let (mut written, mut named) = (Vec::new(), Vec::new());
        for (position, (argument, value)) in call.arguments.iter().zip(call.values).enumerate() {
            let constant = function
                .parameters
                .get(position)
                .is_some_and(|&parameter| program[parameter].points_to_constant);
            if let (Type::Pointer(ty), false) = (&argument.ty, constant) {
                let name = format!("*{}", program.sources.text(argument.origin.span));
                let block = self.block_regions(ty, Some(value[0]), &name);
                let object = self.regions(&self.pointee(value, ty), &[], Term::TRUE, &name);
                let object = if object.is_empty() { block.clone() } else { object };
                let not_null = self.nonzero(value);
                self.add_case(&mut named, object, not_null);
                written.extend(block);
            }
        }
        (written, named)
    }
}
