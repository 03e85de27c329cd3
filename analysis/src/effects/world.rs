//! The calls through which a program reads or changes the world around it.

use std::collections::BTreeMap;

use faultline_frontend::typed::{Expr, ExprKind, FunctionId};

use super::{Effects, has_frame};
use crate::walk;

/// How the names of the library's functions start that only compute.
const COMPUTING: &str = "str mem is to abs labs llabs ato sprintf snprintf sscanf __builtin_ \
    sqrt cbrt pow exp log sin cos tan asin acos atan hypot fabs fmod fmin fmax floor ceil trunc \
    round lround llround";

impl Effects<'_> {
    /// A function without a body does, unless its author has said all that it writes.
    fn is_input_or_output(&self, id: FunctionId) -> bool {
        let (function, sources) = (&self.program[id], &self.program.sources);
        let is_described = function.contract.iter().flatten().any(|contract| {
            let mut frames = contract.behaviors.iter().filter_map(|it| it.assigns.as_ref());
            has_frame(contract) && frames.all(|it| !sources.file(it.span.file).is_system())
        });
        function.body.is_none()
            && !is_described
            && !COMPUTING.split(' ').any(|start| function.name.starts_with(start))
    }

    pub fn uses_world(&self, id: FunctionId) -> bool {
        self.calls.reachable(id).into_iter().chain([id]).any(|id| self.is_input_or_output(id))
    }

    /// Whether a repair has to keep this operation, apart from its operands, as it is.
    pub fn must_stay(&self, expr: &Expr) -> bool {
        self.acts(expr) || matches!(expr.kind, ExprKind::Call(callee, _) if self.uses_world(callee))
    }

    /// How often the program's text calls each function that uses the world.
    pub fn calls_to_world(&self) -> BTreeMap<&str, usize> {
        let program = self.program;
        let bodies = walk::functions(program).filter_map(|id| walk::body(program, id));
        let mut counts: BTreeMap<FunctionId, usize> = BTreeMap::new();
        bodies.flat_map(super::calls).for_each(|callee| *counts.entry(callee).or_default() += 1);
        let outward = counts.into_iter().filter(|&(id, _)| self.uses_world(id));
        outward.map(|(id, count)| (&*program[id].name, count)).collect()
    }
}
