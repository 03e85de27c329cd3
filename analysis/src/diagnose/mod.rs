//! From a failing function to its diagnoses: the locations, their repairs, and their order.

mod rank;
mod several;
mod single;
mod unrolled;

use faultline_logic::{Stopped, Undecided};

pub(crate) use unrolled::function as unrolled;

use crate::candidates::Candidates;
use crate::localize::{self, LocalizationProblem};
use crate::repair::{self, Patch, Unranked};
use crate::session::Analysis;
use crate::verify::Verified;
use crate::{Cause, Depth, Diagnosis, UndecidedCandidate};

#[derive(Default)]
pub(crate) struct Diagnosed {
    pub candidates: usize,
    pub undecided: Vec<UndecidedCandidate>,
    pub diagnoses: Vec<Diagnosis>,
    /// So many of the first diagnoses are small changes, led by one that keeps the correct runs as
    /// they were. It is found out only where they have a rival.
    pub gentle: usize,
    /// So many are likely mistakes, led by one that a patch may hold.
    pub plausible: usize,
}

/// `has_rival` says that a change of the contract would do too.
pub(crate) fn function(
    analysis: &Analysis<'_>,
    verified: &Verified,
    all: &[Verified],
    cause: &Cause,
    has_rival: bool,
) -> Result<Diagnosed, Stopped> {
    let candidates = &Candidates::new(analysis.program, analysis.effects, verified.id);
    let mut finding = Diagnosed { candidates: candidates.all.len(), ..Diagnosed::default() };
    let problem = match LocalizationProblem::new(analysis, verified, all, candidates) {
        Ok(problem) => problem,
        Err(note) => {
            let reason = Undecided::Rejected(note.message);
            let roots = candidates.all.iter().filter(|candidate| candidate.parent.is_none());
            finding.undecided = roots
                .map(|root| UndecidedCandidate { span: root.origin().span, reason: reason.clone() })
                .collect();
            return Ok(finding);
        }
    };

    let repairing = analysis.options.depth == Depth::Repair;
    let mut verdicts = localize::classify(&problem)?;
    let mut patches = repair::singly(&problem, &mut verdicts, repairing)?;
    single::mark_endless(&problem, &mut verdicts, &patches)?;
    finding.undecided = localize::undecided(candidates, &verdicts);
    let mut diagnoses = single::diagnoses(candidates, &verdicts, &mut patches);
    diagnoses.extend(repair::file_wide(&problem, verified, &diagnoses)?);

    let explains = |diagnosis: &Unranked| {
        !diagnosis.vacuous && (!repairing || diagnosis.patches.iter().any(Patch::is_plausible))
    };
    let blames_annotation = matches!(cause, Cause::Annotation { .. }) && !diagnoses.is_empty();
    if repairing && !blames_annotation {
        diagnoses.extend(repair::definitions(&problem, verified)?);
        diagnoses.extend(repair::templates(&problem, &diagnoses)?);
        if !diagnoses.iter().flat_map(|it| &it.patches).any(Patch::is_edit) {
            diagnoses.extend(repair::types(&problem, verified)?);
        }
    }
    if !blames_annotation && !diagnoses.iter().any(explains) {
        // Beside a single location, a set of several says more only if it has a repair.
        let alone = diagnoses.iter().all(|diagnosis| diagnosis.vacuous);
        diagnoses.extend(several::diagnoses(&problem, &verdicts, repairing, alone)?);
    }
    if !repairing {
        diagnoses.iter_mut().for_each(|diagnosis| diagnosis.patches.clear());
    }
    rank::diagnoses(&problem, diagnoses, has_rival, &mut finding)?;
    Ok(finding)
}
