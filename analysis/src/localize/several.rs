//! Sets of candidates that are a location together.

use faultline_logic::{Answer, Query, Stopped};

use super::{CandidateVerdict, LocalizationProblem, single};
use crate::budget::Phase;

/// The most locations in one diagnosis.
const LARGEST: usize = 4;

pub(crate) fn smallest_sets(
    problem: &LocalizationProblem<'_>,
    verdicts: &[CandidateVerdict],
) -> Result<Vec<Vec<usize>>, Stopped> {
    let all = &problem.candidates.all;
    let suffices = |at: usize| verdicts[at] == CandidateVerdict::Location;
    // The largest expressions that do not suffice alone stand for all that is inside them.
    let is_largest = |at: &usize| {
        !suffices(*at) && all[*at].parent.is_none_or(|parent| suffices(parent) || !all[parent].pure)
    };
    let holes: Vec<usize> =
        (0..all.len()).filter(|&at| problem.is_hole(at)).filter(is_largest).collect();
    let query = Query::Diagnose { holes, largest: LARGEST };
    Ok(match problem.analysis.during(Phase::Searching).decide_one(problem.ask(&query))? {
        Ok(Answer::Sets(sets)) => sets,
        _ => Vec::new(),
    })
}

/// Moves each member inwards for as long as the set suffices.
pub(crate) fn narrow(
    problem: &LocalizationProblem<'_>,
    mut set: Vec<usize>,
) -> Result<Vec<usize>, Stopped> {
    for position in 0..set.len() {
        loop {
            let with = |&child: &usize| [&set[..position], &[child], &set[position + 1..]].concat();
            let mut narrower: Vec<Vec<usize>> =
                problem.candidates.all[set[position]].children.iter().map(with).collect();
            match single::locate(problem, &narrower)?
                .iter()
                .rposition(|verdict| *verdict == CandidateVerdict::Location)
            {
                Some(found) => set = narrower.swap_remove(found),
                None => break,
            }
        }
    }
    Ok(set)
}
