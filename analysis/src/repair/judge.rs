//! Whether edits to the source are a repair: the edited text is read and verified again.

use std::sync::OnceLock;

use faultline_frontend::Edit;
use faultline_frontend::typed::{FunctionId, Program};
use faultline_logic::Stopped;

use super::specification;
use super::termination::{Termination, may_not_terminate, termination};
use crate::localize::LocalizationProblem;
use crate::session::{Analysis, counterpart};
use crate::verify::{self, Verified};
use crate::{Status, effects, walk};

pub(super) struct Judge<'a> {
    analysis: &'a Analysis<'a>,
    function: FunctionId,
    verified: &'a [Verified],
    may_not_terminate: bool,
    /// Of the function as it is written.
    termination: OnceLock<Result<Termination, Stopped>>,
}

impl<'a> Judge<'a> {
    pub fn new(problem: &LocalizationProblem<'a>) -> Judge<'a> {
        let LocalizationProblem { analysis, function, verified, .. } = *problem;
        Judge {
            analysis,
            function,
            verified,
            may_not_terminate: may_not_terminate(problem),
            termination: OnceLock::new(),
        }
    }

    /// The edited function is proved, and so is every other that the edits bear on.
    pub fn accepts(&self, edits: &[Edit]) -> Result<bool, Stopped> {
        self.accepts_unless(edits, |_, _| Ok(false))
    }

    /// The same, with a cheaper test first that can rule the edited function out.
    pub fn accepts_unless(
        &self,
        edits: &[Edit],
        is_ruled_out: fn(&Analysis<'_>, FunctionId) -> Result<bool, Stopped>,
    ) -> Result<bool, Stopped> {
        let old = self.analysis.program;
        if edits.windows(2).any(|pair| pair[0].span.overlaps(pair[1].span)) {
            return Ok(false);
        }
        let Some(program) = self.analysis.reload(edits) else { return Ok(false) };
        if program.undeclared_calls > old.undeclared_calls
            || program.volatile_writes != old.volatile_writes
            || self.calls_unproved(&program) > self.calls_unproved(old)
        {
            return Ok(false);
        }
        let is_private = |edit: &Edit| {
            walk::body(old, self.function).is_some_and(|body| body.span.contains(edit.span))
        };
        let is_private = edits.iter().all(is_private);
        if !is_private && specification::symbols(&program) != specification::symbols(old) {
            return Ok(false);
        }
        let Some(edited) = counterpart(old, self.function, &program) else { return Ok(false) };
        self.analysis.of(&program, |analysis| {
            Ok(analysis.effects.calls_to_world() == self.analysis.effects.calls_to_world()
                && !is_ruled_out(analysis, edited)?
                && self.all_are_proved(analysis, edits, is_private)?
                && self.ends_as_before(analysis, edited)?)
        })
    }

    /// How often the text calls a function whose contract may be false.
    fn calls_unproved(&self, program: &Program) -> usize {
        let old = self.analysis.program;
        let unproved = self
            .verified
            .iter()
            .filter(|it| it.finding.status != Status::Proved && it.id != self.function);
        let unproved: Vec<&str> = unproved
            .filter(|it| old[it.id].contract.is_some())
            .map(|it| &*old[it.id].name)
            .collect();
        let bodies = walk::functions(program)
            .filter(|_| !unproved.is_empty())
            .filter_map(|id| walk::body(program, id));
        bodies.flat_map(effects::calls).filter(|&id| unproved.contains(&&*program[id].name)).count()
    }

    fn all_are_proved(
        &self,
        analysis: &Analysis<'_>,
        edits: &[Edit],
        is_private: bool,
    ) -> Result<bool, Stopped> {
        let old = self.analysis.program;
        let counterpart = |id: FunctionId| counterpart(old, id, analysis.program);
        let shared = !is_private || self.analysis.effects.is_inlined(self.function);
        let uses_edit = |id: FunctionId| {
            let code = walk::body(old, id).into_iter().flat_map(walk::expressions);
            let mut definitions = code.filter_map(|expr| expr.origin.from_macro.as_ref());
            definitions.any(|used| edits.iter().any(|edit| edit.span.contains(used.definition)))
        };
        let others = self.verified.iter().filter(|other| shared && other.id != self.function);
        let others = others.filter(|other| {
            other.finding.status == Status::Proved
                || other.finding.status == Status::Failed && uses_edit(other.id)
        });
        for id in [self.function].into_iter().chain(others.map(|other| other.id)) {
            if !counterpart(id).map_or(Ok(false), |id| verify::is_proved(analysis, id))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn ends_as_before(&self, analysis: &Analysis<'_>, edited: FunctionId) -> Result<bool, Stopped> {
        if !self.may_not_terminate {
            return Ok(true);
        }
        Ok(match termination(analysis, edited)? {
            Termination::Always => true,
            Termination::Never => false,
            other => {
                let before =
                    self.termination.get_or_init(|| termination(self.analysis, self.function));
                other >= before.clone()?
            }
        })
    }
}
