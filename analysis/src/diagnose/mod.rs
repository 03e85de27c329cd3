//! From a failing function to its diagnoses: the locations, their repairs, and their order.

mod rank;
mod several;
mod single;

use faultline_frontend::Note;
use faultline_frontend::typed::{Stmt, StmtKind};
use faultline_logic::{Stopped, Undecided};

use crate::candidates::Candidates;
use crate::localize::{self, LocalizationProblem};
use crate::repair::{self, Patch, Unranked};
use crate::session::Analysis;
use crate::verify::Verified;
use crate::{Cause, Depth, FunctionFinding, UndecidedCandidate, walk};

/// Fills in the finding, and gives warnings about what could not be looked into.
pub(crate) fn function(
    analysis: &Analysis<'_>,
    verified: &Verified,
    all: &[Verified],
    cause: &Cause,
    finding: &mut FunctionFinding,
) -> Result<Vec<Note>, Stopped> {
    let candidates = &Candidates::new(analysis.program, analysis.effects, verified.id);
    finding.candidates = candidates.all.len();
    let problem = match LocalizationProblem::new(analysis, verified, all, candidates) {
        Ok(problem) => problem,
        Err(note) => {
            let reason = Undecided::Rejected(note.message);
            let roots = candidates.all.iter().filter(|candidate| candidate.parent.is_none());
            finding.undecided = roots
                .map(|root| UndecidedCandidate { span: root.origin().span, reason: reason.clone() })
                .collect();
            return Ok(Vec::new());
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
    }
    if !blames_annotation && !diagnoses.iter().any(explains) {
        // Beside a single location, a set of several says more only if it has a repair.
        let alone = diagnoses.iter().all(|diagnosis| diagnosis.vacuous);
        diagnoses.extend(several::diagnoses(&problem, &verdicts, repairing, alone)?);
    }
    let is_found = diagnoses.iter().flat_map(|diagnosis| &diagnosis.patches).any(Patch::is_edit);
    if !repairing {
        diagnoses.iter_mut().for_each(|diagnosis| diagnosis.patches.clear());
    }
    finding.diagnoses = rank::diagnoses(&problem, diagnoses)?;
    Ok(if matches!(cause, Cause::Code(_)) && !is_found {
        blind_spots(&problem)
    } else {
        Vec::new()
    })
}

/// What a loop without an invariant writes is unknown after it, whatever its body says.
fn blind_spots(problem: &LocalizationProblem<'_>) -> Vec<Note> {
    let body = walk::body(problem.analysis.program, problem.function);
    let mut loops: Vec<&Stmt> = body.into_iter().flat_map(walk::statements).collect();
    loops.retain(
        |it| matches!(&it.kind, StmtKind::Loop(repeat) if repeat.spec.invariants.is_empty()),
    );
    let message = "this loop has no invariant, so a fault in it may not be found";
    loops
        .iter()
        .map(|it| Note {
            message: message.into(),
            span: walk::loop_head(problem.analysis.program, it.span),
        })
        .collect()
}
