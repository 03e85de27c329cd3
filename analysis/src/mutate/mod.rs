//! Seeds faults into proved functions, and keeps the mutants that fail.
//!
//! It shares nothing with the repair grammar, so that a suite does not favour what repair can undo.

mod draw;
mod scope;
mod sites;

use std::sync::Mutex;

use faultline_frontend::Edit;
use faultline_frontend::program::Program;
use faultline_frontend::typed::{self, FunctionId};
use faultline_logic::{Prover, Stopped};

use draw::Urn;

use crate::effects::Effects;
use crate::parallel::{deep, each};
use crate::session::Analysis;
use crate::walk;
use crate::{Depth, Options, Reloader, Status, verify};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    /// Another operator of the same family.
    Operator,
    /// A neighbouring value or name.
    Constant,
    /// Another variable that is in scope and initialized.
    Operand,
    /// One side of `&&` or `||` is left out.
    MissingCondition,
}

impl FaultKind {
    pub const ALL: &[FaultKind] =
        &[Self::Operator, Self::Constant, Self::Operand, Self::MissingCondition];

    /// A stable name for scripts.
    pub fn name(self) -> &'static str {
        match self {
            Self::Operator => "operator",
            Self::Constant => "constant",
            Self::Operand => "operand",
            Self::MissingCondition => "missing-condition",
        }
    }
}

/// Which mutants to make.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MutationPlan {
    pub seed: u64,
    /// How many that fail are wanted.
    pub count: usize,
    pub kinds: Vec<FaultKind>,
    /// Each has two faults, on different lines, either of which fails alone.
    pub two_faults: bool,
}

impl Default for MutationPlan {
    fn default() -> Self {
        MutationPlan { seed: 0, count: 100, kinds: FaultKind::ALL.into(), two_faults: false }
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mutant {
    /// A position among the programs.
    pub program: usize,
    /// In one file, in source order.
    pub faults: Vec<(FaultKind, Edit)>,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Mutants {
    /// Fewer than asked for where the programs have no more.
    pub failing: Vec<Mutant>,
    /// How many were set aside because they verify.
    pub verified: usize,
    /// How many were set aside because they were neither proved nor refuted.
    pub undecided: usize,
    /// The functions of each program that were analysed, with their status before any mutation.
    pub originals: Vec<Vec<(String, Status)>>,
}

/// Draws mutants of the functions that are proved, evenly over files and kinds of fault.
///
/// The same plan gives the same mutants, as long as the prover decides the same ones.
pub fn mutate(
    programs: &[&Program],
    plan: &MutationPlan,
    options: &Options,
    prover: &dyn Prover,
    reloader: &dyn Reloader,
) -> Result<Mutants, Stopped> {
    let options = Options { depth: Depth::Verify, ..options.clone() };
    let judge = Judge { options: &options, prover, reloader };
    let originals = each(programs, |program| judge.original(program))?;
    let urns = deep(|| draw::urns(&originals, plan))?;
    let mut urns: Vec<Mutex<Urn>> = urns.into_iter().map(Mutex::new).collect();
    let mut mutants = Mutants::default();
    // In a round each urn gives one failing mutant, so what is kept is as even as what is drawn.
    while mutants.failing.len() < plan.count && !urns.is_empty() {
        let round = urns.len().min(plan.count - mutants.failing.len());
        let drawn = each(&urns[..round], |urn| {
            judge.first_failing(&originals, &mut urn.lock().expect("one thread takes it"))
        })?;
        let turn: Vec<_> = urns.drain(..round).collect();
        for (urn, drawn) in turn.into_iter().zip(drawn) {
            urns.extend((!drawn.failing.is_empty()).then_some(urn));
            mutants.failing.extend(drawn.failing);
            mutants.verified += drawn.verified;
            mutants.undecided += drawn.undecided;
        }
    }
    mutants.originals = originals.into_iter().map(|original| original.statuses).collect();
    Ok(mutants)
}

struct Original<'p> {
    loaded: &'p Program,
    program: &'p typed::Program,
    statuses: Vec<(String, Status)>,
    /// The proved functions, each with those that an edit to it can make fail.
    proved: Vec<(FunctionId, Vec<String>)>,
}

struct Judge<'a> {
    options: &'a Options,
    prover: &'a dyn Prover,
    reloader: &'a dyn Reloader,
}

impl Judge<'_> {
    fn statuses(
        &self,
        program: &Program,
        options: &Options,
    ) -> Result<Vec<(FunctionId, Status)>, Stopped> {
        let statuses = |analysis: &Analysis<'_>| {
            let status = |id| Ok((id, verify::status_of(analysis, id)?));
            analysis.functions().into_iter().map(status).collect()
        };
        Ok(Analysis::run(program, options, self.prover, self.reloader, statuses)?.0)
    }

    fn original<'p>(&self, loaded: &'p Program) -> Result<Original<'p>, Stopped> {
        let program = loaded.typed();
        let effects = Effects::new(program);
        let statuses = self.statuses(loaded, self.options)?;
        let proved = || statuses.iter().filter(|it| it.1 == Status::Proved).map(|it| it.0);
        let name = |id: FunctionId| program[id].name.clone();
        let affected = |id| {
            let sees = |&other: &FunctionId| {
                other == id
                    || (effects.is_inlined(id) && effects.calls.reachable(other).contains(&id))
            };
            (id, proved().filter(sees).map(name).collect())
        };
        Ok(Original {
            loaded,
            program,
            proved: proved().map(affected).collect(),
            statuses: statuses.iter().map(|&(id, status)| (name(id), status)).collect(),
        })
    }

    fn first_failing(&self, originals: &[Original], urn: &mut Urn) -> Result<Mutants, Stopped> {
        let mut tally = Mutants::default();
        while let Some(mutant) = urn.draw() {
            let edits: Vec<Edit> = mutant.faults.iter().map(|fault| fault.1.clone()).collect();
            let alone = edits.chunks(1).filter(|_| edits.len() > 1);
            let mut status = Some(Status::Failed);
            for part in alone.chain([&edits[..]]) {
                status = self.status(&originals[mutant.program], part)?;
                if status != Some(Status::Failed) {
                    urn.discard(part);
                    break;
                }
            }
            match status {
                Some(Status::Failed) => return Ok(Mutants { failing: vec![mutant], ..tally }),
                Some(Status::Proved) => tally.verified += 1,
                Some(Status::Unknown | Status::Unsupported) => tally.undecided += 1,
                None => {}
            }
        }
        Ok(tally)
    }

    /// Nothing, if the edited text is no C program.
    fn status(&self, original: &Original, edits: &[Edit]) -> Result<Option<Status>, Stopped> {
        let Ok(edited) = self.reloader.reload(original.loaded, edits) else { return Ok(None) };
        let is_edited = |id| {
            walk::body(original.program, id)
                .is_some_and(|body| edits.iter().any(|edit| body.span.contains(edit.span)))
        };
        let affected = original.proved.iter().filter(|it| is_edited(it.0));
        let functions = affected.flat_map(|it| it.1.clone()).collect();
        let statuses = self.statuses(&edited, &Options { functions, ..self.options.clone() })?;
        Ok(statuses.into_iter().map(|it| it.1).max())
    }
}
