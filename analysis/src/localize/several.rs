//! Diagnoses of several locations.

use faultline_logic::{Answer, Query, Stopped};

use super::{Inquiry, Lead, Standing, single};
use crate::candidates::Use;
use crate::repair;

/// The most locations in one diagnosis.
const LARGEST: usize = 4;

pub(super) fn leads(
    inquiry: &Inquiry<'_>,
    standings: &[Standing],
    repairing: bool,
    also_unrepaired: bool,
) -> Result<Vec<Lead>, Stopped> {
    let all = &inquiry.candidates.all;
    let is_hole = |at: &usize| {
        !inquiry.problem.holes[*at].occurrences.is_empty()
            && !matches!(all[*at].usage, Use::Length(_))
    };
    let suffices = |at: usize| standings[at] == Standing::Location;
    // The largest expressions that do not suffice alone stand for all that is inside them.
    let is_largest = |at: &usize| {
        !suffices(*at) && all[*at].parent.is_none_or(|parent| suffices(parent) || !all[parent].pure)
    };
    let holes: Vec<usize> = (0..all.len()).filter(is_hole).filter(is_largest).collect();
    let sets = match inquiry
        .analysis
        .decide_one(inquiry.ask(&Query::Diagnose { holes, largest: LARGEST }))?
    {
        Ok(Answer::Sets(sets)) => sets,
        _ => Vec::new(),
    };

    let mut leads = Vec::new();
    if repairing {
        let families = |set: &Vec<usize>| {
            set.iter()
                .map(|&at| inquiry.candidates.family(at).into_iter().filter(is_hole).collect())
                .collect()
        };
        leads = repair::jointly(inquiry, &sets.iter().map(families).collect::<Vec<_>>())?;
        if leads.is_empty() {
            // One of two faults may be a location alone, as in the last `return`, and so in no smallest set.
            let anywhere: Vec<usize> = (0..all.len()).filter(is_hole).collect();
            let sufficient = anywhere.iter().copied().filter(|&at| suffices(at)).collect();
            leads = repair::jointly(inquiry, &[vec![sufficient, anywhere]])?;
        }
    }
    for set in sets.into_iter().filter(|_| also_unrepaired) {
        let covers = |lead: &Lead| {
            lead.holes
                .iter()
                .all(|hole| set.iter().any(|&at| inquiry.candidates.family(at).contains(hole)))
        };
        if !leads.iter().any(covers) {
            leads.push(Lead::new(narrow(inquiry, set)?, Vec::new()));
        }
    }
    Ok(leads)
}

/// Moves each member inwards for as long as the set suffices.
fn narrow(inquiry: &Inquiry<'_>, mut set: Vec<usize>) -> Result<Vec<usize>, Stopped> {
    for position in 0..set.len() {
        loop {
            let with = |&child: &usize| [&set[..position], &[child], &set[position + 1..]].concat();
            let mut narrower: Vec<Vec<usize>> =
                inquiry.candidates.all[set[position]].children.iter().map(with).collect();
            match single::locate(inquiry, &narrower)?
                .iter()
                .rposition(|standing| *standing == Standing::Location)
            {
                Some(found) => set = narrower.swap_remove(found),
                None => break,
            }
        }
    }
    Ok(set)
}
