//! Faults in loops that have no invariant. A faulty function has none to infer, so it is localized
//! and repaired with its loops unrolled, and invariants are then inferred for the repaired one.

use faultline_frontend::typed::FunctionId;
use faultline_logic::Stopped;

use super::Diagnosed;
use crate::acsl::layout;
use crate::infer::{self, Aim, Failure};
use crate::session::{Analysis, counterpart};
use crate::verify::{self, Verified};
use crate::{Cause, Diagnosis, Repair, Status, advice};

/// The iterations that are followed: the first of these within which a run fails.
const BOUNDS: [u32; 2] = [3, 6];
/// Of how many repairs a proof is attempted.
const PROOFS: usize = 3;

/// Nothing, if no run fails within the bounds. Where `is_endless`, not to end counts as failing.
pub(crate) fn function(
    analysis: &Analysis<'_>,
    id: FunctionId,
    all: &[Verified],
    cause: &Cause,
    is_endless: bool,
    has_rival: bool,
) -> Result<Option<Diagnosed>, Stopped> {
    for bound in BOUNDS {
        let unrolled = Analysis { bound: Some(bound), ..*analysis };
        let verified = verify::function(&unrolled, id)?;
        if verified.finding.status == Status::Failed
            || verified.finding.status == Status::Proved && is_endless
        {
            let mut found = super::function(&unrolled, &verified, all, cause, has_rival)?;
            let repairs = found.diagnoses.iter_mut().flat_map(|it| &mut it.repairs);
            repairs.for_each(|it| it.checked_iterations = Some(bound));
            prove_best(analysis, id, &mut found.diagnoses)?;
            return Ok(Some(found));
        }
    }
    Ok(None)
}

/// Tries to prove the repairs of the first rank, and further ones until one is proved. A diagnosis
/// whose repair is proved moves ahead of those whose repair is not.
fn prove_best(
    analysis: &Analysis<'_>,
    id: FunctionId,
    diagnoses: &mut [Diagnosis],
) -> Result<(), Stopped> {
    let mut proved_group = None;
    for diagnosis in diagnoses.iter_mut().take(PROOFS) {
        if proved_group.is_some_and(|it| it != diagnosis.tie_group) {
            break;
        }
        if let Some(repair) = diagnosis.repairs.first_mut().filter(|it| it.objection.is_none()) {
            prove(analysis, id, repair)?;
            proved_group =
                proved_group.or(repair.checked_iterations.is_none().then_some(diagnosis.tie_group));
        }
    }
    let is_unproved =
        |it: &Diagnosis| it.repairs.first().is_none_or(|it| it.checked_iterations.is_some());
    if proved_group.is_some() {
        diagnoses.sort_by_key(is_unproved);
        diagnoses
            .iter_mut()
            .for_each(|it| it.tie_group = if is_unproved(it) { it.tie_group + 1 } else { 0 });
    }
    for diagnosis in diagnoses.iter_mut().filter(|it| is_unproved(it)) {
        diagnosis.reason = diagnosis.reason.replace("verified repair", "repair of short runs");
    }
    Ok(())
}

fn prove(analysis: &Analysis<'_>, id: FunctionId, repair: &mut Repair) -> Result<(), Stopped> {
    let Some(program) = analysis.reload(&repair.edits) else { return Ok(()) };
    let Some(repaired) = counterpart(analysis.program, id, &program) else { return Ok(()) };
    match analysis.of(&program, |it| infer::loops(it, repaired, Aim::Proof))? {
        Ok(found) => {
            let earlier = [analysis.pending, &repair.edits].concat();
            let Some(annotations) = layout::before_edits(&earlier, &found.edits) else {
                return Ok(());
            };
            if advice::is_proved_with(analysis, &[id], &[&repair.edits[..], &annotations].concat())?
            {
                (repair.annotations, repair.checked_iterations) = (annotations, None);
            }
        }
        Err(Failure::Refuted) => {
            repair.objection = Some("a longer run still breaks the contract".into())
        }
        Err(Failure::Unproved(_)) => {}
    }
    Ok(())
}
