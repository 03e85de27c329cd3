//! The course of an analysis: verify everything, then look into what is not proved.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use faultline_frontend::program::{FunctionId, Program, Role};
use faultline_logic::{Answer, Obligation, Prover, Stopped, Undecided};

use crate::effects::Effects;
use crate::vcgen::Setting;
use crate::verify::{self, Verified};
use crate::{
    Cause, Depth, Effort, Findings, FunctionFinding, Options, Reloader, Status, cause, localize,
};

/// Passes recurse as deep as the program nests and its formulas chain.
const STACK_BYTES: usize = 512 << 20;
/// Threads mostly wait for verdicts, so there are more of them than cores.
const THREADS: usize = 16;

/// What every step of an analysis needs.
pub(crate) struct Analysis<'a> {
    pub program: &'a Program,
    pub effects: &'a Effects<'a>,
    pub options: &'a Options,
    pub reloader: &'a dyn Reloader,
    pub prover: &'a dyn Prover,
    pub effort: &'a Mutex<Effort>,
}

pub(crate) type Reply = Result<Answer, Undecided>;

impl<'a> Analysis<'a> {
    pub fn setting(&self) -> Setting<'a> {
        Setting {
            program: self.program,
            effects: self.effects,
            rte: self.options.rte,
            unroll: None,
            retarget: None,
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
        let mut chosen: Vec<FunctionId> =
            (0..self.program.functions.len() as u32).map(FunctionId).collect();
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

/// Maps in parallel, on threads with deep stacks, and keeps the order.
pub(crate) fn each<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(&T) -> Result<R, Stopped> + Sync,
) -> Result<Vec<R>, Stopped> {
    let next = AtomicUsize::new(0);
    let take_turns = || {
        let turn = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&at| at < items.len());
        std::iter::from_fn(turn)
            .map(|at| Ok((at, work(&items[at])?)))
            .collect::<Result<Vec<_>, Stopped>>()
    };
    std::thread::scope(|scope| {
        let spawn =
            |_| std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, take_turns);
        let threads: Vec<_> =
            (0..items.len().min(THREADS)).map(spawn).filter_map(Result::ok).collect();
        let mut done = Vec::new();
        for thread in threads {
            done.extend(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
        }
        if done.len() < items.len() {
            return Err(Stopped("no thread could be started for the analysis".into()));
        }
        done.sort_by_key(|result| result.0);
        Ok(done.into_iter().map(|result| result.1).collect())
    })
}

/// Verifies a program's functions and lemmas, and as far as the options ask explains the failures.
pub fn analyse(
    program: &Program,
    options: &Options,
    prover: &dyn Prover,
    reloader: &dyn Reloader,
) -> Result<Findings, Stopped> {
    let effects = each(&[()], |()| Ok(Effects::new(program)))?.remove(0);
    let effort = Mutex::default();
    let analysis =
        Analysis { program, effects: &effects, options, reloader, prover, effort: &effort };
    let mut findings = Findings { warnings: program.warnings.clone(), ..Findings::default() };

    let verified = each(&analysis.functions(), |&id| verify::function(&analysis, id))?;
    let mut lemmas: Vec<usize> = (0..program.facts.len()).collect();
    lemmas.retain(|&at| program.facts[at].role != Role::Admit);
    findings.lemmas = each(&lemmas, |&at| verify::lemma(&analysis, at))?;
    let is_open = |one: &&Verified| matches!(one.finding.status, Status::Failed | Status::Unknown);
    let open: Vec<&Verified> = verified.iter().filter(is_open).collect();
    let mut explained = each(&open, |one| explain(&analysis, one, &verified))?.into_iter();

    for one in &verified {
        let explanation = if is_open(&one) { explained.next() } else { None };
        findings.functions.push(explanation.unwrap_or_else(|| one.finding.clone()));
        findings.warnings.extend(one.warnings.clone());
        findings.overflow_unchecked |= one.overflow_unchecked;
        for note in &one.assumptions {
            if !findings.assumptions.contains(note) {
                findings.assumptions.push(note.clone());
            }
        }
    }
    findings.effort = effort.into_inner().expect("no panic while it is held");
    Ok(findings)
}

fn explain(
    analysis: &Analysis<'_>,
    verified: &Verified,
    all: &[Verified],
) -> Result<FunctionFinding, Stopped> {
    let mut finding = verified.finding.clone();
    if analysis.options.depth == Depth::Verify {
        finding.counterexample = verify::counterexample(analysis, verified)?;
        return Ok(finding);
    }
    let cause = cause::find(analysis, verified)?;
    finding.counterexample = match &cause {
        Cause::Code(run) | Cause::Either(run) => run.input.clone(),
        _ => verify::counterexample(analysis, verified)?,
    };
    localize::function(analysis, verified, all, &cause, &mut finding)?;
    finding.cause = Some(cause);
    Ok(finding)
}
