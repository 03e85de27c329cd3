//! Diagnoses of several locations.

use faultline_logic::Stopped;

use crate::localize::{CandidateVerdict, LocalizationProblem, narrow, smallest_sets};
use crate::repair::{self, Unranked};

pub(super) fn diagnoses(
    problem: &LocalizationProblem<'_>,
    verdicts: &[CandidateVerdict],
    repairing: bool,
    also_unrepaired: bool,
) -> Result<Vec<Unranked>, Stopped> {
    let (all, sets) = (&problem.candidates.all, smallest_sets(problem, verdicts)?);
    let is_hole = |at: &usize| problem.is_hole(*at);
    let suffices = |at: usize| verdicts[at] == CandidateVerdict::Location;
    let mut diagnoses = Vec::new();
    if repairing {
        let families = |set: &Vec<usize>| {
            set.iter()
                .map(|&at| problem.candidates.family(at).into_iter().filter(is_hole).collect())
                .collect()
        };
        diagnoses = repair::jointly(problem, &sets.iter().map(families).collect::<Vec<_>>())?;
        if diagnoses.is_empty() {
            // One of two faults may be a location alone, as in the last `return`, and so in no smallest set.
            let anywhere: Vec<usize> = (0..all.len()).filter(is_hole).collect();
            let sufficient = anywhere.iter().copied().filter(|&at| suffices(at)).collect();
            diagnoses = repair::jointly(problem, &[vec![sufficient, anywhere]])?;
        }
    }
    for set in sets.into_iter().filter(|_| also_unrepaired) {
        let covers = |diagnosis: &Unranked| {
            diagnosis
                .holes
                .iter()
                .all(|hole| set.iter().any(|&at| problem.candidates.family(at).contains(hole)))
        };
        if !diagnoses.iter().any(covers) {
            diagnoses.push(Unranked::new(narrow(problem, set)?, Vec::new()));
        }
    }
    Ok(diagnoses)
}
