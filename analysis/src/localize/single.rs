//! Candidates one at a time, from the outside in.

use faultline_logic::{Answer, Query, Stopped, Strictness, Undecided};

use super::{Inquiry, Lead, Standing};
use crate::UndecidedCandidate;
use crate::candidates::{Candidates, Use};
use crate::repair::{self, Mend};

/// A pure expression that encloses a location is one too, so the inside of a cleared one is cleared.
pub(super) fn classify(inquiry: &Inquiry<'_>) -> Result<Vec<Standing>, Stopped> {
    let all = &inquiry.candidates.all;
    let mut standings = vec![Standing::Cleared; all.len()];
    // Whatever is not inside a pure expression is asked about in any case, so at once.
    let is_outermost = |at: &usize| all[*at].parent.is_none_or(|parent| !all[parent].pure);
    let mut round: Vec<usize> = (0..all.len()).filter(is_outermost).collect();
    while !round.is_empty() {
        round.retain(|&at| {
            !inquiry.problem.holes[at].occurrences.is_empty()
                && !matches!(all[at].usage, Use::Length(_))
        });
        let sets: Vec<Vec<usize>> = round.iter().map(|&at| vec![at]).collect();
        for (&at, standing) in round.iter().zip(locate(inquiry, &sets)?) {
            standings[at] = standing;
        }
        round.retain(|&at| all[at].pure && standings[at] != Standing::Cleared);
        round = round.iter().flat_map(|&at| all[at].children.clone()).collect();
    }
    Ok(standings)
}

pub(super) fn locate(inquiry: &Inquiry<'_>, sets: &[Vec<usize>]) -> Result<Vec<Standing>, Stopped> {
    let ask = |holes: &Vec<usize>, strictness| {
        inquiry.ask(&Query::Locate { holes: holes.clone(), strictness })
    };
    let replies = inquiry
        .analysis
        .decide(sets.iter().map(|set| ask(set, Strictness::Returning)).collect())?;
    let standing = |reply| match reply {
        Ok(Answer::Location) => Standing::Location,
        Ok(Answer::Cleared) => Standing::Cleared,
        Ok(other) => Standing::Undecided(Undecided::Rejected(format!("the answer was {other:?}"))),
        Err(reason) => Standing::Undecided(reason),
    };
    let mut standings: Vec<Standing> = replies.into_iter().map(standing).collect();
    if inquiry
        .generator
        .conditions
        .safeguards
        .iter()
        .any(|safeguard| safeguard.0 == Strictness::Returning)
    {
        let cleared: Vec<usize> =
            (0..sets.len()).filter(|&at| standings[at] == Standing::Cleared).collect();
        let replies = inquiry
            .analysis
            .decide(cleared.iter().map(|&at| ask(&sets[at], Strictness::Consistent)).collect())?;
        for (at, _) in
            cleared.into_iter().zip(replies).filter(|(_, reply)| *reply == Ok(Answer::Location))
        {
            standings[at] = Standing::Vacuous;
        }
    }
    Ok(standings)
}

/// Without a variant, a guard that is always true can verify by never ending. The locations in
/// such a guard are vacuous, unless it has a real repair.
pub(super) fn mark_endless(
    inquiry: &Inquiry<'_>,
    standings: &mut [Standing],
    mends: &[Vec<Mend>],
) -> Result<(), Stopped> {
    for (at, candidate) in inquiry.candidates.all.iter().enumerate() {
        let is_open_guard = candidate.parent.is_none()
            && inquiry
                .generator
                .conditions
                .open_loops
                .iter()
                .any(|&span| Some(span) == candidate.guard_of);
        if is_open_guard && standings[at] == Standing::Location {
            let family = inquiry.candidates.family(at);
            if family.iter().all(|&member| mends[member].is_empty())
                && repair::verifies_if_true(inquiry, at)?
            {
                for member in family {
                    if standings[member] == Standing::Location {
                        standings[member] = Standing::Vacuous;
                    }
                }
            }
        }
    }
    Ok(())
}

/// A pure expression around a location is one, whatever the solver made of it.
pub(super) fn undecided(
    candidates: &Candidates<'_>,
    standings: &[Standing],
) -> Vec<UndecidedCandidate> {
    let undecided = |(at, standing): (usize, &Standing)| {
        let (Standing::Undecided(reason), candidate) = (standing, &candidates.all[at]) else {
            return None;
        };
        let implied = candidate.pure
            && candidates.family(at).iter().any(|&member| standings[member] == Standing::Location);
        (!implied)
            .then(|| UndecidedCandidate { span: candidate.origin().span, reason: reason.clone() })
    };
    standings.iter().enumerate().filter_map(undecided).collect()
}

/// The innermost locations, and the enclosing ones that have a repair.
pub(super) fn leads(
    candidates: &Candidates<'_>,
    standings: &[Standing],
    mends: &mut [Vec<Mend>],
) -> Vec<Lead> {
    let mut leads = Vec::new();
    for (at, standing) in standings
        .iter()
        .enumerate()
        .filter(|entry| matches!(entry.1, Standing::Location | Standing::Vacuous))
    {
        let as_good = |inner: &usize| {
            standings[*inner] == Standing::Location || standings[*inner] == *standing
        };
        if !mends[at].is_empty() || !candidates.family(at)[1..].iter().any(as_good) {
            leads.push(Lead {
                target: None,
                holes: vec![at],
                mends: std::mem::take(&mut mends[at]),
                vacuous: *standing == Standing::Vacuous,
            });
        }
    }
    leads
}
