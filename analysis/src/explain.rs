//! Why a function is not proved. Three questions are asked in order:
//!
//! 1. Is an annotation malformed? Then the others are asked of the corrected one.
//! 2. Do auxiliary annotations suffice? Then the code is right, and no change to it is offered.
//! 3. Otherwise the code or the contract is wrong, and the best fix of each kind is ranked.

use faultline_frontend::Note;
use faultline_ir::{ExprKind, Storage};
use faultline_logic::Stopped;

use crate::advice::{self, Deference, malformed};
use crate::budget::{Account, Phase};
use crate::diagnose::{self, Diagnosed};
use crate::infer::Aim;
use crate::sampling::Samples;
use crate::session::Analysis;
use crate::verify::{self, Verified};
use crate::{
    Advice, AdviceKind, Binding, Cause, Depth, FunctionFinding, GoalKind, Status, acsl, cause,
};

/// The finding with its cause, diagnoses and advice, and some warnings.
pub(crate) fn function(
    analysis: &Analysis<'_>,
    verified: &Verified,
    all: &[Verified],
) -> Result<(FunctionFinding, Vec<Note>), Stopped> {
    let FunctionFinding { name, span, .. } = &verified.finding;
    let account = Account::new(name, analysis.options.budget());
    let explained =
        within_budget(&Analysis { account: Some(&account), ..*analysis }, verified, all);
    analysis.prover.note_budget(name, None);
    let (finding, mut warnings) = explained?;
    warnings.extend(account.shortfall().map(|message| Note { message, span: *span }));
    Ok((finding, warnings))
}

fn within_budget(
    analysis: &Analysis<'_>,
    verified: &Verified,
    all: &[Verified],
) -> Result<(FunctionFinding, Vec<Note>), Stopped> {
    let malformed = malformed::find(&analysis.during(Phase::Advising), verified)?;
    let Some(fixes) =
        malformed.written(analysis).filter(|_| analysis.options.depth == Depth::Repair)
    else {
        let (finding, warnings) = well_formed(analysis, verified, all)?;
        return Ok((finding, [malformed.warnings, warnings].concat()));
    };
    let program = advice::amended(analysis.program, &malformed.fixes);
    let (mut finding, warnings) =
        Analysis { pending: &fixes.edits, ..*analysis }.of(&program, |fixed| {
            let again = verify::function(fixed, verified.id)?;
            if again.finding.status != Status::Proved {
                return well_formed(fixed, &again, all);
            }
            let mut finding = verified.finding.clone();
            if advice::is_proved_with(fixed, &[verified.id], &[])? {
                finding.advice.push(Advice::new(AdviceKind::Malformed, Default::default()));
            }
            finding.cause =
                Some(Cause::Annotation { suspects: Vec::new(), checked_iterations: None });
            Ok((finding, Vec::new()))
        })?;
    for advice in &mut finding.advice {
        advice.edits.extend(fixes.edits.iter().cloned());
        advice.clauses.extend(fixes.clauses.iter().cloned());
    }
    let repairs = finding.diagnoses.iter_mut().flat_map(|it| &mut it.repairs);
    repairs.for_each(|it| it.annotations.extend(fixes.edits.iter().cloned()));
    let (status, goals) = (verified.finding.status, verified.finding.goals.clone());
    Ok((FunctionFinding { status, goals, ..finding }, [malformed.warnings, warnings].concat()))
}

fn well_formed(
    analysis: &Analysis<'_>,
    verified: &Verified,
    all: &[Verified],
) -> Result<(FunctionFinding, Vec<Note>), Stopped> {
    let (id, mut finding, mut warnings) = (verified.id, verified.finding.clone(), Vec::new());
    let advising = &analysis.during(Phase::Advising);
    let cause = cause::find(advising, verified)?;
    finding.counterexample = match &cause {
        Cause::Code(run) | Cause::Either(run) => run.input.clone(),
        _ => verify::counterexample(analysis, verified)?,
    };
    let (is_refuted, repairing) =
        (matches!(cause, Cause::Code(_)), analysis.options.depth == Depth::Repair);
    let has_bare_loop = advice::has_bare_loop(analysis, id);
    let is_endless = has_bare_loop
        && !is_refuted
        && Samples::of_all_loops(analysis, id).is_some_and(|it| it.is_endless());
    let mut diagnosed = None;
    if is_endless {
        let message = format!("a run of `{}` on a small input does not seem to end", finding.name);
        warnings.push(Note { message, span: finding.span });
        diagnosed = diagnose::unrolled(analysis, id, all, &cause, true, false)?
            .filter(|it| it.plausible > 0);
    }
    if repairing && !is_refuted && diagnosed.is_none() {
        if let Some(found) = advice::prove(advising, id, &[], Aim::Proof)? {
            finding.advice.push(Advice::new(AdviceKind::Auxiliary, found));
            let suspects =
                if let Cause::Annotation { suspects, .. } = cause { suspects } else { Vec::new() };
            finding.cause = Some(Cause::Annotation { suspects, checked_iterations: None });
            return Ok((finding, warnings));
        }
        warnings.extend(malformed::doubtful_axioms(analysis, verified));
    }

    let rivals =
        if repairing { advice::on_contract(advising, verified, all, &cause)? } else { Vec::new() };
    let has_rival = rivals.iter().any(|it| it.0 == Deference::Gentle);
    let mut diagnosed = match diagnosed {
        Some(found) => found,
        None => in_code(analysis, verified, all, &cause, has_rival)?,
    };
    if let Some(objection) = objection(analysis, verified, &cause).filter(|_| !is_endless) {
        let repairs = diagnosed.diagnoses.iter_mut().flat_map(|it| &mut it.repairs);
        repairs.for_each(|it| it.objection = Some(objection.into()));
        (diagnosed.gentle, diagnosed.plausible) = (0, 0);
    }
    for (deference, advice) in rivals {
        let outranked_by = match deference {
            Deference::None => 0,
            Deference::Gentle => diagnosed.gentle,
            Deference::Plausible => diagnosed.plausible,
            Deference::All => diagnosed.diagnoses.len(),
        };
        finding.advice.push(Advice { outranked_by, ..advice });
    }
    finding.advice.sort_by_key(|it| it.outranked_by);
    (finding.candidates, finding.undecided) = (diagnosed.candidates, diagnosed.undecided);
    (finding.diagnoses, finding.cause) = (diagnosed.diagnoses, Some(cause));
    Ok((finding, warnings))
}

/// A loop's invariants show a fault best. Where they are missing or hide it, the loop is unrolled.
fn in_code(
    analysis: &Analysis<'_>,
    verified: &Verified,
    all: &[Verified],
    cause: &Cause,
    has_rival: bool,
) -> Result<Diagnosed, Stopped> {
    let id = verified.id;
    let may_unroll =
        matches!(cause, Cause::Code(_)) && acsl::loops(analysis.program, id).next().is_some();
    let unrolled = || diagnose::unrolled(analysis, id, all, cause, false, has_rival);
    let has_bare_loop = advice::has_bare_loop(analysis, id);
    if may_unroll
        && has_bare_loop
        && let Some(found) = unrolled()?.filter(|it| !it.diagnoses.is_empty())
    {
        return Ok(found);
    }
    let found = diagnose::function(analysis, verified, all, cause, has_rival)?;
    let lacks_repair = analysis.options.depth == Depth::Repair && found.plausible == 0;
    if may_unroll && !has_bare_loop && lacks_repair && !has_rival {
        return Ok(unrolled()?.filter(|it| it.plausible > 0).unwrap_or(found));
    }
    Ok(found)
}

/// Code that no real run shows to be wrong is not patched.
fn objection(analysis: &Analysis<'_>, verified: &Verified, cause: &Cause) -> Option<&'static str> {
    let is_invariant = |span| {
        let mut goals = verified.finding.goals.iter().filter(|it| it.span == span);
        goals.any(|it| {
            matches!(
                it.kind,
                GoalKind::InvariantEstablished
                    | GoalKind::InvariantPreserved
                    | GoalKind::LoopAssigns
            )
        })
    };
    match cause {
        Cause::Annotation { .. } => Some("no real run breaks the contract"),
        Cause::Either(run)
            if is_invariant(run.broken)
                && verified
                    .open_goals
                    .iter()
                    .all(|it| GoalKind::of(it.kind) != GoalKind::Variant) =>
        {
            Some("a real run breaks only an annotation of the loop")
        }
        Cause::Code(run)
            if run
                .input
                .iter()
                .any(|it| it.value.contains("NAN") || it.value.contains("INFINITY")) =>
        {
            Some(
                "the run needs a NaN or an infinity, which a precondition may be meant to rule out",
            )
        }
        Cause::Code(run) if run.input.iter().any(|it| is_later_value(analysis, verified, it)) => {
            Some("the run needs a value of a `static` local that it may never have")
        }
        _ => None,
    }
}

/// Whether it is of a `static` integer in the function, and not the first one.
fn is_later_value(analysis: &Analysis<'_>, verified: &Verified, binding: &Binding) -> bool {
    let core = &analysis.lowered.core;
    let mut named = core[verified.id].globals.iter().map(|it| &core[it.0]);
    named.find(|it| it.storage == Storage::StaticLocal && it.name == binding.name).is_some_and(
        |it| {
            let first = match it.initializer.as_ref().map(|it| &it.unconverted().kind) {
                Some(ExprKind::Integer(value)) => *value,
                Some(ExprKind::Aggregate(_)) => 0,
                _ => return false,
            };
            binding.value.parse().is_ok_and(|value: i128| value != first)
        },
    )
}

/// For `verify --infer` and `annotate`: the function is proved, if auxiliary annotations prove it.
pub(crate) fn with_inference(
    analysis: &Analysis<'_>,
    verified: &Verified,
) -> Result<Option<FunctionFinding>, Stopped> {
    let aim = if analysis.options.annotate { Aim::Completeness } else { Aim::Proof };
    Ok(advice::prove(analysis, verified.id, &[], aim)?.map(|found| {
        let mut finding = verified.finding.clone();
        finding.status = Status::Proved;
        for goal in &mut finding.goals {
            (goal.status, goal.undecided) = (Status::Proved, None);
            goal.given.retain(|it| it.kind == crate::PremiseKind::Lemma);
        }
        finding.advice.push(Advice::new(AdviceKind::Auxiliary, found));
        finding
    }))
}
