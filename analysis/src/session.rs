//! What every step of an analysis needs, and its way to the prover.

use std::sync::{Arc, Mutex};

use faultline_frontend::typed::{FunctionId, Program};
use faultline_frontend::{Edit, program};
use faultline_logic::{Answer, Obligation, Prover, Sealed, Stopped, Undecided, Verdict};

use crate::budget::{Account, Phase};
use crate::candidates::Candidates;
use crate::effects::Effects;
use crate::lower::{Lowered, Origins};
use crate::parallel::deep;
use crate::{Effort, Options, Reloader, walk};

pub(crate) struct Analysis<'a> {
    pub program: &'a Program,
    pub effects: &'a Effects<'a>,
    pub origins: &'a Origins,
    /// The three above, and the core program.
    pub lowered: &'a Lowered<'a>,
    pub options: &'a Options,
    /// The program as the caller gave it, which is the one that `reloader` can read again.
    pub loaded: &'a program::Program,
    pub reloader: &'a dyn Reloader,
    pub prover: &'a dyn Prover,
    pub effort: &'a Mutex<Effort>,
    /// If set, a proof follows each loop for so many iterations, and needs no invariant.
    pub bound: Option<u32>,
    /// The edits of annotations by which `program` differs from `loaded`. It keeps that one's spans.
    pub pending: &'a [Edit],
    /// Of the function that is being explained.
    pub account: Option<&'a Account>,
    pub phase: Phase,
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
        let (program, spent) = (loaded.typed(), Mutex::default());
        let (lowered, effort) = (&deep(|| Lowered::new(program))?, &spent);
        let Lowered { effects, origins, .. } = lowered;
        let result = work(&Analysis {
            program,
            effects,
            origins,
            lowered,
            options,
            loaded,
            reloader,
            prover,
            effort,
            bound: None,
            pending: &[],
            account: None,
            phase: Phase::Confirming,
        })?;
        Ok((result, spent.into_inner().expect("no panic while it is held")))
    }

    /// The same analysis of another program, such as the edited one.
    pub fn of<R>(&self, program: &Program, work: impl FnOnce(&Analysis<'_>) -> R) -> R {
        let lowered @ Lowered { effects, origins, .. } = &Lowered::new(program);
        work(&Analysis { program, effects, origins, lowered, ..*self })
    }

    pub fn during(&self, phase: Phase) -> Analysis<'a> {
        Analysis { phase, ..*self }
    }

    /// Nothing, if the edited text is no C program.
    pub fn reload(&self, edits: &[Edit]) -> Option<Arc<Program>> {
        Some(
            self.reloader
                .reload(self.loaded, &[self.pending, edits].concat())
                .ok()?
                .typed()
                .clone(),
        )
    }

    pub fn decide(&self, obligations: Vec<Obligation>) -> Result<Vec<Reply>, Stopped> {
        if obligations.is_empty() {
            return Ok(Vec::new());
        }
        let verdicts = match self.account {
            Some(account) => account.decide(self.phase, obligations, |wave| {
                self.prover.note_budget(&account.function, Some(account.share_used()));
                self.ask(wave)
            }),
            None => self.ask(obligations),
        };
        Ok(verdicts?.iter().map(|verdict| verdict.outcome.answer()).collect())
    }

    fn ask(&self, obligations: Vec<Obligation>) -> Result<Vec<Verdict>, Stopped> {
        let verdicts = self.prover.decide(obligations)?;
        let mut effort = self.effort.lock().expect("no panic while it is held");
        for verdict in &verdicts {
            effort.obligations += 1;
            effort.cached += usize::from(verdict.cached);
            effort.solver_time += verdict.time;
        }
        Ok(verdicts)
    }

    /// Tells the prover where the holes of a problem are, for its records.
    pub fn name_holes(&self, sealed: &Sealed, candidates: &Candidates<'_>) {
        self.prover.name_holes(sealed.digest(), &|| {
            let ranges =
                candidates.all.iter().map(|it| self.program.sources.range(it.origin().span));
            ranges.map(|range| (range.file, range.line, range.column)).collect()
        });
    }

    pub fn decide_one(&self, obligation: Obligation) -> Result<Reply, Stopped> {
        Ok(self.decide(vec![obligation])?.remove(0))
    }

    pub fn functions(&self) -> Vec<FunctionId> {
        self.options.chosen(self.program)
    }
}

/// The same function in the program as it is after some edits.
pub(crate) fn counterpart(old: &Program, id: FunctionId, new: &Program) -> Option<FunctionId> {
    let path = old.sources.file(old[id].span.file).path();
    walk::functions(new).find(|&other| {
        new[other].name == old[id].name && new.sources.file(new[other].span.file).path() == path
    })
}
