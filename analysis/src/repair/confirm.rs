//! A repair counts once it has been written into the source, and that has been read and verified.

use faultline_logic::Stopped;

use super::Mend;
use super::draft::drafts;
use super::judge::Judge;
use super::search::{Pick, Stocks};
use crate::localize::Inquiry;
use crate::parallel;

/// How many repairs are confirmed of a location that has the cheapest. Any other gets one.
const SHOWN: usize = 2;

/// The repairs that survive, for each search.
pub(super) fn each(
    inquiry: &Inquiry<'_>,
    stocks: &Stocks<'_>,
    found: Vec<Vec<Vec<Pick>>>,
) -> Result<Vec<Vec<Mend>>, Stopped> {
    let drafts = |repairs: Vec<Vec<Pick>>| {
        repairs.into_iter().map(|picks| drafts(inquiry, stocks, picks)).collect()
    };
    let drafts: Vec<Vec<Vec<Mend>>> = found.into_iter().map(drafts).collect();
    let judge = Judge::new(inquiry);
    let busy: Vec<&Vec<Vec<Mend>>> = drafts.iter().filter(|repairs| !repairs.is_empty()).collect();
    let cost = |repairs: &[Vec<Mend>]| repairs.iter().flatten().map(|mend| mend.cost).min();
    let cheapest = busy.iter().filter_map(|repairs| cost(repairs)).min();
    let mut confirmed = parallel::each(&busy, |repairs| {
        let (mut confirmed, wanted) =
            (Vec::new(), if cost(repairs) == cheapest { SHOWN } else { 1 });
        for spellings in *repairs {
            for mend in spellings {
                if confirmed.len() < wanted && judge.accepts(&mend.repair.edits)? {
                    confirmed.push(mend.clone());
                    break;
                }
            }
        }
        Ok(confirmed)
    })?
    .into_iter();
    Ok(drafts
        .iter()
        .map(
            |repairs| {
                if repairs.is_empty() { Vec::new() } else { confirmed.next().unwrap_or_default() }
            },
        )
        .collect())
}
