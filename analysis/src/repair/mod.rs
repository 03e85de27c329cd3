//! Repair: proposals from a grammar, sifted by a worker, then written into the source and verified.

mod atoms;
mod confirm;
mod definitions;
mod draft;
mod ending;
mod file_wide;
mod grammar;
mod judge;
mod quote;
mod search;
mod slips;
mod specification;

use faultline_frontend::Edit;
use faultline_logic::{Answer, Effort, Interval, Obligation, Query, Sort, Stopped, Term};

pub(crate) use definitions::leads as definitions;
pub(crate) use file_wide::leads as file_wide;
use grammar::REWRITE;
use search::{Pick, Search, Stocks, Tier};
pub(crate) use slips::leads as slips;

use crate::Repair;
use crate::localize::{Inquiry, Lead, Standing};
use crate::session::Reply;
use crate::syntax::builder;

/// What each further location adds to the cost of a repair.
const FURTHER_LOCATION: u32 = 6;

/// A verified repair, with what ranks it.
#[derive(Clone)]
pub(crate) struct Mend {
    pub repair: Repair,
    pub cost: u32,
    /// The kind of change, in words.
    pub what: String,
    picks: Vec<Pick>,
}

impl Mend {
    /// One that fills no hole.
    fn of_edit(edit: Edit, cost: u32, what: &str) -> Mend {
        let repair = Repair { replacements: vec![edit.text.clone()], edits: vec![edit] };
        Mend { repair, cost, what: what.into(), picks: Vec::new() }
    }

    /// Whether it changes what is there, and adds no term.
    pub fn is_edit(&self) -> bool {
        self.cost < REWRITE
    }

    /// Whether it fills holes, so that [`disturbance`] can follow what it changes.
    pub fn is_traceable(&self) -> bool {
        !self.picks.is_empty()
    }

    /// Whether it is a likelier explanation than two small slips.
    pub fn is_plausible(&self) -> bool {
        self.cost <= REWRITE + FURTHER_LOCATION + 2
    }
}

/// The repairs of each candidate alone. A replacement that verifies also shows that an undecided
/// candidate is a location, so those are searched even when no repair is `wanted`.
pub(crate) fn singly(
    inquiry: &Inquiry<'_>,
    standings: &mut [Standing],
    wanted: bool,
) -> Result<Vec<Vec<Mend>>, Stopped> {
    let mut mends = vec![Vec::new(); standings.len()];
    let is_open = |at: &usize| {
        matches!(standings[*at], Standing::Undecided(_))
            || wanted && standings[*at] == Standing::Location
    };
    let open: Vec<usize> = (0..standings.len()).filter(is_open).collect();
    let mut stocks = Stocks::default();
    for tier in
        [Tier::Edits, Tier::Rewrites, Tier::Inventions].into_iter().take(if wanted { 3 } else { 1 })
    {
        let searches: Vec<Search> =
            open.iter().map(|&at| Search::new(inquiry, &mut stocks, &[vec![at]], tier)).collect();
        let found = search::run(inquiry, searches)?;
        for (&at, picks) in open.iter().zip(&found) {
            // Where the function may not terminate, a replacement can win by that, and is no witness.
            if !picks.is_empty() && inquiry.generator.conditions.open_loops.is_empty() {
                standings[at] = Standing::Location;
            }
        }
        if wanted {
            for (&at, confirmed) in open.iter().zip(confirm::each(inquiry, &stocks, found)?) {
                if !confirmed.is_empty() {
                    (standings[at], mends[at]) = (Standing::Location, confirmed);
                }
            }
        }
        if mends.iter().any(|mends| !mends.is_empty()) {
            break;
        }
    }
    Ok(mends)
}

/// For each group of slots, a repair that changes one candidate from every slot.
pub(crate) fn jointly(
    inquiry: &Inquiry<'_>,
    groups: &[Vec<Vec<usize>>],
) -> Result<Vec<Lead>, Stopped> {
    let mut stocks = Stocks::default();
    let searches =
        groups.iter().map(|slots| Search::new(inquiry, &mut stocks, slots, Tier::Edits)).collect();
    let confirmed = confirm::each(inquiry, &stocks, search::run(inquiry, searches)?)?;
    let lead = |mends: Vec<Mend>| {
        Some(Lead::new(mends.first()?.picks.iter().map(|pick| pick.hole).collect(), mends))
    };
    Ok(confirmed.into_iter().filter_map(lead).collect())
}

/// Whether the function verifies with the constant 1 in a candidate's place.
pub(crate) fn verifies_if_true(inquiry: &Inquiry<'_>, hole: usize) -> Result<bool, Stopped> {
    let mut generator = inquiry.generator.clone();
    let Some(alternative) =
        Pick::new(hole, builder::constant(1), 0, "").alternative(inquiry, &mut generator)
    else {
        return Ok(false);
    };
    let query = Query::Repair { slots: vec![vec![alternative]], count: 1 };
    let reply = inquiry.analysis.decide_one(inquiry.sealed.ask(&generator.terms, &query))?;
    Ok(matches!(reply, Ok(Answer::Repairs(repairs)) if !repairs.is_empty()))
}

/// Satisfiable if a repair changes what some run leaves behind that met the contract before.
pub(crate) fn disturbance(inquiry: &Inquiry<'_>, mend: &Mend) -> Obligation {
    let mut generator = inquiry.generator.clone();
    let alternatives: Vec<_> =
        mend.picks.iter().filter_map(|pick| pick.alternative(inquiry, &mut generator)).collect();
    let (conditions, terms) = (&inquiry.generator.conditions, &mut generator.terms);
    let mut changes = Vec::new();
    for (reached, values) in &conditions.outcomes {
        let mut observed = vec![*reached];
        for &value in values {
            let anywhere: Vec<Term> = (0..terms.sort(value).depth())
                .map(|_| terms.input("index", Sort::Int, Interval::ALL))
                .collect();
            observed.push(terms.read(value, &anywhere));
        }
        let before = inquiry.problem.filled(terms, &observed, &[]);
        let after =
            inquiry.problem.filled(terms, &observed, &alternatives.iter().collect::<Vec<_>>());
        let differences: Vec<Term> =
            before.iter().zip(&after).skip(1).map(|(&a, &b)| terms.ne(a, b)).collect();
        let differs = terms.any(differences);
        changes.push(terms.all([before[0], after[0], differs]));
    }
    let goals: Vec<Term> = conditions.goals.iter().map(|goal| goal.1).collect();
    let mut parts = inquiry.problem.filled(terms, &goals, &[]);
    parts.push(terms.any(changes));
    let formula = terms.all(parts);
    inquiry
        .sealed
        .ask(terms, &Query::Satisfy { formula, wanted: Vec::new(), effort: Effort::Brief })
}

/// The value that a search for one constant has found.
fn found_constant(reply: Reply) -> Option<i128> {
    let Ok(Answer::Repairs(repairs)) = reply else { return None };
    repairs.first()?.first()?.constant
}
