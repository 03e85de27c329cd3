//! A proof of a function under some amendments, with whatever auxiliary annotations it needs.

use faultline_frontend::Edit;
use faultline_frontend::typed::FunctionId;
use faultline_logic::Stopped;

use super::amendment::{self, Amendment, amended};
use super::callees;
use crate::infer::{self, Aim, Annotations, Failure};
use crate::session::{Analysis, counterpart};
use crate::verify::{self, Verified};
use crate::{Status, acsl};

/// How often a callee's postcondition is given up for another.
const ROUNDS: usize = 3;

/// The amendments and the auxiliary annotations, if the text that has them all is verified.
pub(crate) fn prove(
    analysis: &Analysis<'_>,
    id: FunctionId,
    amendments: &[Amendment],
    aim: Aim,
) -> Result<Option<Annotations>, Stopped> {
    match loops(analysis, id, amendments, aim)? {
        Ok(found) => return confirmed(analysis, &[id], amendments, found),
        Err(Failure::Refuted) => return Ok(None),
        Err(Failure::Unproved(_)) => {}
    }
    let mut offered = callees::offers(analysis, id);
    for _ in 0..ROUNDS {
        let with = |more: &[Amendment]| [amendments, more].concat();
        if offered.is_empty() {
            break;
        }
        let Ok(mut found) = loops(analysis, id, &with(&offered), aim)? else { break };
        let mut needed = offered.clone();
        for position in (0..needed.len()).rev() {
            let fewer = [&needed[..position], &needed[position + 1..]].concat();
            if confirmed(analysis, &[id], &with(&fewer), found.clone())?.is_some() {
                needed = fewer;
            }
        }
        let mut functions: Vec<FunctionId> = needed.iter().map(|it| it.function).collect();
        functions.dedup();
        let mut unproved = None;
        for &callee in &functions {
            match loops(analysis, callee, &needed, aim)? {
                Ok(own) => found.extend(own),
                Err(failure) => unproved = Some((callee, failure)),
            }
        }
        let Some((callee, failure)) = unproved else {
            return confirmed(analysis, &[&[id], &functions[..]].concat(), &with(&needed), found);
        };
        let name = if let Failure::Unproved(Some(goal)) = failure { goal.name } else { None };
        let culprit =
            (0..needed.len()).find(|&it| amendment::name(it) == name).map(|it| &needed[it]);
        offered.retain(|it| {
            it.function != callee || culprit.is_some_and(|culprit| !callees::same(it, culprit))
        });
    }
    Ok(None)
}

/// The loop annotations that a function needs under some amendments.
fn loops(
    analysis: &Analysis<'_>,
    id: FunctionId,
    amendments: &[Amendment],
    aim: Aim,
) -> Result<Result<Annotations, Failure>, Stopped> {
    let has_loops = acsl::loops(analysis.program, id).next().is_some();
    if amendments.is_empty() {
        return if has_loops {
            infer::loops(analysis, id, aim)
        } else {
            Ok(Err(Failure::Unproved(None)))
        };
    }
    analysis.of(&amended(analysis.program, amendments), |analysis| {
        if has_loops {
            return infer::loops(analysis, id, aim);
        }
        let verified = verify::function(analysis, id)?;
        Ok(match verified.finding.status {
            Status::Proved => Ok(Annotations::default()),
            _ => Err(Failure::Unproved(verified.open_goals.into_iter().next())),
        })
    })
}

fn confirmed(
    analysis: &Analysis<'_>,
    functions: &[FunctionId],
    amendments: &[Amendment],
    mut found: Annotations,
) -> Result<Option<Annotations>, Stopped> {
    let Some(written) = amendment::written(analysis.program, amendments) else { return Ok(None) };
    found.extend(written);
    let is_proved = !found.edits.is_empty() && is_proved_with(analysis, functions, &found.edits)?;
    Ok(is_proved.then_some(found))
}

/// Whether some functions are proved in the text as it is after the edits.
pub(crate) fn is_proved_with(
    analysis: &Analysis<'_>,
    functions: &[FunctionId],
    edits: &[Edit],
) -> Result<bool, Stopped> {
    let Some(program) =
        analysis.reload(edits).filter(|it| it.errors.len() <= analysis.program.errors.len())
    else {
        tracing::debug!(?edits, "the edited text cannot be read");
        return Ok(false);
    };
    analysis.of(&program, |edited| {
        for &id in functions {
            if !counterpart(analysis.program, id, &program)
                .map_or(Ok(false), |id| verify::is_proved(edited, id))?
            {
                tracing::debug!(?edits, "the edited text is not proved");
                return Ok(false);
            }
        }
        Ok(true)
    })
}

/// The name of a caller that is proved now, and is not after edits of the function's contract.
pub(super) fn broken_caller(
    analysis: &Analysis<'_>,
    id: FunctionId,
    all: &[Verified],
    edits: &[Edit],
) -> Result<Option<String>, Stopped> {
    let calls =
        |it: &&Verified| it.id != id && analysis.effects.calls.0[it.id.0 as usize].contains(&id);
    for caller in all.iter().filter(calls).filter(|it| it.finding.status == Status::Proved) {
        if !is_proved_with(analysis, &[caller.id], edits)? {
            return Ok(Some(caller.finding.name.clone()));
        }
    }
    Ok(None)
}
