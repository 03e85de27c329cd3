//! What every step of an analysis needs, and its way to the prover.

use std::sync::{Arc, Mutex};

use faultline_frontend::typed::{FunctionId, Program};
use faultline_frontend::{Edit, program};
use faultline_logic::{Answer, Obligation, Prover, Stopped, Undecided};

use crate::effects::Effects;
use crate::parallel::deep;
use crate::vcgen::Setting;
use crate::{Effort, Options, Reloader, walk};

pub(crate) struct Analysis<'a> {
    pub program: &'a Program,
    pub effects: &'a Effects<'a>,
    pub options: &'a Options,
    /// The program as the caller gave it, which is the one that `reloader` can read again.
    pub loaded: &'a program::Program,
    pub reloader: &'a dyn Reloader,
    pub prover: &'a dyn Prover,
    pub effort: &'a Mutex<Effort>,
}

pub(crate) type Reply = Result<Answer, Undecided>;

impl<'a> Analysis<'a> {
    /// Gives what `work` gives, and the solver work that it took.
    pub fn run<R>(
        loaded: &program::Program,
        options: &Options,
        prover: &dyn Prover,
        reloader: &dyn Reloader,
        work: impl FnOnce(&Analysis<'_>) -> Result<R, Stopped>,
    ) -> Result<(R, Effort), Stopped> {
        let program = loaded.typed();
        let (effects, effort) = (&deep(|| Effects::new(program))?, Mutex::default());
        let result = work(&Analysis {
            program,
            effects,
            options,
            loaded,
            reloader,
            prover,
            effort: &effort,
        })?;
        Ok((result, effort.into_inner().expect("no panic while it is held")))
    }

    /// Nothing, if the edited text is no C program.
    pub fn reload(&self, edits: &[Edit]) -> Option<Arc<Program>> {
        Some(self.reloader.reload(self.loaded, edits).ok()?.typed().clone())
    }

    pub fn setting(&self) -> Setting<'a> {
        Setting {
            program: self.program,
            effects: self.effects,
            rte: self.options.rte,
            unroll: None,
            candidates: None,
        }
    }

    pub fn decide(&self, obligations: Vec<Obligation>) -> Result<Vec<Reply>, Stopped> {
        if obligations.is_empty() {
            return Ok(Vec::new());
        }
        let verdicts = self.prover.decide(obligations)?;
        let mut effort = self.effort.lock().expect("no panic while it is held");
        for verdict in &verdicts {
            effort.obligations += 1;
            effort.cached += usize::from(verdict.cached);
            effort.solver_time += verdict.time;
        }
        Ok(verdicts.iter().map(|verdict| verdict.outcome.answer()).collect())
    }

    pub fn decide_one(&self, obligation: Obligation) -> Result<Reply, Stopped> {
        Ok(self.decide(vec![obligation])?.remove(0))
    }

    /// The definitions in the user's files that the options ask for.
    pub fn functions(&self) -> Vec<FunctionId> {
        let Options { functions, skip_functions, .. } = self.options;
        let mut chosen: Vec<FunctionId> = walk::functions(self.program).collect();
        chosen.retain(|&id| {
            let function = &self.program[id];
            function.body.is_some()
                && !self.program.sources.file(function.span.file).is_system()
                && (functions.is_empty() || functions.contains(&function.name))
                && !skip_functions.contains(&function.name)
        });
        chosen
    }
}
