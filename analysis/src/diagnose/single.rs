//! Diagnoses of one location.

use faultline_logic::Stopped;

use crate::candidates::Candidates;
use crate::localize::{CandidateVerdict, LocalizationProblem};
use crate::repair::{self, Patch, Unranked};

/// Without a variant, a guard that is always true can verify by never ending. The locations in
/// such a guard are vacuous, unless it has a real repair.
pub(super) fn mark_endless(
    problem: &LocalizationProblem<'_>,
    verdicts: &mut [CandidateVerdict],
    patches: &[Vec<Patch>],
) -> Result<(), Stopped> {
    for (at, candidate) in problem.candidates.all.iter().enumerate() {
        let is_open_guard = candidate.parent.is_none()
            && problem
                .passive
                .conditions
                .open_loops
                .iter()
                .any(|&open| Some(problem.analysis.origins.span(open)) == candidate.guard_of);
        if is_open_guard && verdicts[at] == CandidateVerdict::Location {
            let family = problem.candidates.family(at);
            if family.iter().all(|&member| patches[member].is_empty())
                && repair::verifies_if_true(problem, at)?
            {
                for member in family {
                    if verdicts[member] == CandidateVerdict::Location {
                        verdicts[member] = CandidateVerdict::Vacuous;
                    }
                }
            }
        }
    }
    Ok(())
}

/// The innermost locations, and the enclosing ones that have a repair.
pub(super) fn diagnoses(
    candidates: &Candidates<'_>,
    verdicts: &[CandidateVerdict],
    patches: &mut [Vec<Patch>],
) -> Vec<Unranked> {
    let mut diagnoses = Vec::new();
    for (at, verdict) in verdicts
        .iter()
        .enumerate()
        .filter(|entry| matches!(entry.1, CandidateVerdict::Location | CandidateVerdict::Vacuous))
    {
        let as_good = |inner: &usize| {
            verdicts[*inner] == CandidateVerdict::Location || verdicts[*inner] == *verdict
        };
        if !patches[at].is_empty() || !candidates.family(at)[1..].iter().any(as_good) {
            diagnoses.push(Unranked {
                target: None,
                holes: vec![at],
                patches: std::mem::take(&mut patches[at]),
                vacuous: *verdict == CandidateVerdict::Vacuous,
            });
        }
    }
    diagnoses
}
