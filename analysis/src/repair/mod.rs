//! Repair: proposals from a grammar, sifted by a worker, then written into the source and verified.

mod confirm;
mod definitions;
mod degenerate;
mod draft;
mod file_wide;
mod grammar;
mod ingredients;
mod judge;
mod patch;
mod quote;
mod search;
mod specification;
mod templates;
mod termination;
mod types;

use faultline_logic::{Answer, Budget, Interval, Obligation, Query, Sort, Stopped, Term};

pub(crate) use definitions::diagnoses as definitions;
pub(crate) use degenerate::objection;
pub(crate) use file_wide::diagnoses as file_wide;
use patch::FURTHER_LOCATION;
pub(crate) use patch::{Patch, Unranked};
use search::{IngredientsByFunction, Pick, Search, Tier};
pub(crate) use templates::diagnoses as templates;
pub(crate) use types::diagnoses as types;

use crate::localize::{CandidateVerdict, LocalizationProblem};
use crate::session::Reply;
use crate::syntax::builder;

/// The repairs of each candidate alone. A replacement that verifies also shows that an undecided
/// candidate is a location, so those are searched even when no repair is `wanted`.
pub(crate) fn singly(
    problem: &LocalizationProblem<'_>,
    verdicts: &mut [CandidateVerdict],
    wanted: bool,
) -> Result<Vec<Vec<Patch>>, Stopped> {
    let mut patches = vec![Vec::new(); verdicts.len()];
    let is_open = |at: &usize| {
        matches!(verdicts[*at], CandidateVerdict::Undecided(_))
            || wanted && verdicts[*at] == CandidateVerdict::Location
    };
    let mut open: Vec<usize> = (0..verdicts.len()).filter(is_open).collect();
    let is_undecided = |at: usize| verdicts[at] != CandidateVerdict::Location;
    open.sort_by_cached_key(|&at| (is_undecided(at), problem.candidates.unlikelihood(at)));
    let mut by_function = IngredientsByFunction::default();
    for tier in
        [Tier::Edits, Tier::Rewrites, Tier::Inventions].into_iter().take(if wanted { 3 } else { 1 })
    {
        let searches: Vec<Search> = open
            .iter()
            .map(|&at| Search::new(problem, &mut by_function, &[vec![at]], tier))
            .collect();
        let found = search::run(problem, searches)?;
        for (&at, picks) in open.iter().zip(&found) {
            // Where the function may not terminate, a replacement can win by that, and is no witness.
            if !picks.is_empty() && problem.passive.conditions.open_loops.is_empty() {
                verdicts[at] = CandidateVerdict::Location;
            }
        }
        if wanted {
            for (&at, confirmed) in open.iter().zip(confirm::each(problem, &by_function, found)?) {
                if !confirmed.is_empty() {
                    (verdicts[at], patches[at]) = (CandidateVerdict::Location, confirmed);
                }
            }
        }
        if patches.iter().any(|patches| !patches.is_empty()) {
            break;
        }
    }
    Ok(patches)
}

/// For each group of slots, a repair that changes one candidate from every slot.
pub(crate) fn jointly(
    problem: &LocalizationProblem<'_>,
    groups: &[Vec<Vec<usize>>],
) -> Result<Vec<Unranked>, Stopped> {
    let mut by_function = IngredientsByFunction::default();
    let searches = groups
        .iter()
        .map(|slots| Search::new(problem, &mut by_function, slots, Tier::Edits))
        .collect();
    let confirmed = confirm::each(problem, &by_function, search::run(problem, searches)?)?;
    let diagnosis = |patches: Vec<Patch>| {
        Some(Unranked::new(patches.first()?.picks.iter().map(|pick| pick.hole).collect(), patches))
    };
    Ok(confirmed.into_iter().filter_map(diagnosis).collect())
}

/// Whether the function verifies with the constant 1 in a candidate's place.
pub(crate) fn verifies_if_true(
    problem: &LocalizationProblem<'_>,
    hole: usize,
) -> Result<bool, Stopped> {
    let mut passive = problem.passive.clone();
    let Some(alternative) =
        Pick::new(hole, builder::constant(1), 0, "").alternative(problem, &mut passive)
    else {
        return Ok(false);
    };
    let query = Query::Repair { slots: vec![vec![alternative]], count: 1 };
    let reply = problem.analysis.decide_one(problem.sealed.ask(&passive.terms, &query))?;
    Ok(matches!(reply, Ok(Answer::Repairs(repairs)) if !repairs.is_empty()))
}

/// Satisfiable if a repair changes what some run leaves behind that met the contract before.
pub(crate) fn disturbance(problem: &LocalizationProblem<'_>, patch: &Patch) -> Obligation {
    let (mut passive, alternatives) = patch.alternatives(problem);
    let (conditions, terms) = (&problem.passive.conditions, &mut passive.terms);
    let mut changes = Vec::new();
    for (reached, values) in &conditions.outcomes {
        let mut observed = vec![*reached];
        for &value in values {
            let anywhere: Vec<Term> = (0..terms.sort(value).depth())
                .map(|_| terms.input("index", Sort::Int, Interval::ALL))
                .collect();
            observed.push(terms.read(value, &anywhere));
        }
        let before = problem.encoded.filled(terms, &observed, &[]);
        let after =
            problem.encoded.filled(terms, &observed, &alternatives.iter().collect::<Vec<_>>());
        let differences: Vec<Term> =
            before.iter().zip(&after).skip(1).map(|(&a, &b)| terms.ne(a, b)).collect();
        let differs = terms.any(differences);
        changes.push(terms.all([before[0], after[0], differs]));
    }
    let goals: Vec<Term> = conditions.goals.iter().map(|goal| goal.1).collect();
    let mut parts = problem.encoded.filled(terms, &goals, &[]);
    parts.push(terms.any(changes));
    let formula = terms.all(parts);
    problem
        .sealed
        .ask(terms, &Query::Satisfy { formula, wanted: Vec::new(), effort: Budget::Brief })
}

/// The value that a search for one constant has found.
fn found_constant(reply: Reply) -> Option<i128> {
    let Ok(Answer::Repairs(repairs)) = reply else { return None };
    repairs.first()?.first()?.constant
}
