//! Candidates one at a time, from the outside in.

use faultline_logic::{Answer, Query, Stopped, Strictness, Undecided};

use super::{CandidateVerdict, LocalizationProblem};
use crate::UndecidedCandidate;
use crate::budget::Phase;
use crate::candidates::Candidates;

/// A pure expression that encloses a location is one too, so the inside of a cleared one is cleared.
pub(crate) fn classify(
    problem: &LocalizationProblem<'_>,
) -> Result<Vec<CandidateVerdict>, Stopped> {
    let all = &problem.candidates.all;
    let mut verdicts = vec![CandidateVerdict::Cleared; all.len()];
    // Whatever is not inside a pure expression is asked about in any case, so at once.
    let is_outermost = |at: &usize| all[*at].parent.is_none_or(|parent| !all[parent].pure);
    let mut round: Vec<usize> = (0..all.len()).filter(is_outermost).collect();
    while !round.is_empty() {
        round.retain(|&at| problem.is_hole(at));
        round.sort_by_cached_key(|&at| problem.candidates.unlikelihood(at));
        let sets: Vec<Vec<usize>> = round.iter().map(|&at| vec![at]).collect();
        for (&at, verdict) in round.iter().zip(locate(problem, &sets)?) {
            verdicts[at] = verdict;
        }
        round.retain(|&at| all[at].pure && verdicts[at] != CandidateVerdict::Cleared);
        round = round.iter().flat_map(|&at| all[at].children.clone()).collect();
    }
    Ok(verdicts)
}

pub(super) fn locate(
    problem: &LocalizationProblem<'_>,
    sets: &[Vec<usize>],
) -> Result<Vec<CandidateVerdict>, Stopped> {
    let ask = |holes: &Vec<usize>, strictness| {
        problem.ask(&Query::Locate { holes: holes.clone(), strictness })
    };
    let analysis = problem.analysis.during(Phase::Locating);
    let replies =
        analysis.decide(sets.iter().map(|set| ask(set, Strictness::Returning)).collect())?;
    let verdict = |reply| match reply {
        Ok(Answer::Location) => CandidateVerdict::Location,
        Ok(Answer::Cleared) => CandidateVerdict::Cleared,
        Ok(other) => {
            CandidateVerdict::Undecided(Undecided::Rejected(format!("the answer was {other:?}")))
        }
        Err(reason) => CandidateVerdict::Undecided(reason),
    };
    let mut verdicts: Vec<CandidateVerdict> = replies.into_iter().map(verdict).collect();
    if problem
        .passive
        .conditions
        .safeguards
        .iter()
        .any(|safeguard| safeguard.0 == Strictness::Returning)
    {
        let cleared: Vec<usize> =
            (0..sets.len()).filter(|&at| verdicts[at] == CandidateVerdict::Cleared).collect();
        let replies = analysis
            .decide(cleared.iter().map(|&at| ask(&sets[at], Strictness::Consistent)).collect())?;
        for (at, _) in
            cleared.into_iter().zip(replies).filter(|(_, reply)| *reply == Ok(Answer::Location))
        {
            verdicts[at] = CandidateVerdict::Vacuous;
        }
    }
    Ok(verdicts)
}

/// A pure expression around a location is one, whatever the solver made of it.
pub(crate) fn undecided(
    candidates: &Candidates<'_>,
    verdicts: &[CandidateVerdict],
) -> Vec<UndecidedCandidate> {
    let undecided = |(at, verdict): (usize, &CandidateVerdict)| {
        let (CandidateVerdict::Undecided(reason), candidate) = (verdict, &candidates.all[at])
        else {
            return None;
        };
        let implied = candidate.pure
            && candidates
                .family(at)
                .iter()
                .any(|&member| verdicts[member] == CandidateVerdict::Location);
        (!implied)
            .then(|| UndecidedCandidate { span: candidate.origin().span, reason: reason.clone() })
    };
    verdicts.iter().enumerate().filter_map(undecided).collect()
}
