//! A repair counts once it has been written into the source, and that has been read and verified.

use faultline_frontend::typed::FunctionId;
use faultline_logic::Stopped;

use super::Patch;
use super::draft::drafts;
use super::judge::Judge;
use super::search::{IngredientsByFunction, Pick};
use crate::localize::LocalizationProblem;
use crate::parallel;
use crate::sampling::Samples;
use crate::session::Analysis;

/// How many repairs are confirmed of a location that has the cheapest. Any other gets one.
const SHOWN: usize = 2;

/// The repairs that survive, for each search.
pub(super) fn each(
    problem: &LocalizationProblem<'_>,
    by_function: &IngredientsByFunction<'_>,
    found: Vec<Vec<Vec<Pick>>>,
) -> Result<Vec<Vec<Patch>>, Stopped> {
    let drafts = |repairs: Vec<Vec<Pick>>| {
        repairs.into_iter().map(|picks| drafts(problem, by_function, picks)).collect()
    };
    let drafts: Vec<Vec<Vec<Patch>>> = found.into_iter().map(drafts).collect();
    let judge = Judge::new(problem);
    let busy: Vec<&Vec<Vec<Patch>>> = drafts.iter().filter(|repairs| !repairs.is_empty()).collect();
    let cost = |repairs: &[Vec<Patch>]| repairs.iter().flatten().map(|patch| patch.cost).min();
    let cheapest = busy.iter().filter_map(|repairs| cost(repairs)).min();
    let mut confirmed = parallel::each(&busy, |repairs| {
        let (mut confirmed, wanted) =
            (Vec::new(), if cost(repairs) == cheapest { SHOWN } else { 1 });
        for spellings in *repairs {
            for patch in spellings {
                if confirmed.len() < wanted
                    && judge.accepts_unless(&patch.repair.edits, fails_in_a_run)?
                {
                    confirmed.push(patch.clone());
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

/// Where loops are unrolled, the solver sees only short runs. Sampled runs are longer.
pub(super) fn fails_in_a_run(edited: &Analysis<'_>, id: FunctionId) -> Result<bool, Stopped> {
    let samples = edited.bound.and_then(|_| Samples::of_all_loops(edited, id));
    Ok(samples.is_some_and(|it| !it.broken.is_empty() || it.is_endless()))
}
