//! The conditions under which a guess may hold that does not hold always: `i > 0 ==> ...`.

use std::collections::BTreeSet;

use faultline_frontend::typed::{BinaryOp, Label, Term, TermKind};

use super::{Source, Tier};
use crate::acsl::{build, linear, rewrite};

const MOST: usize = 40;
/// A variable with no more values than this is a flag or a state.
const FLAG_VALUES: usize = 3;

pub(super) struct Guard {
    pub formula: Term,
    pub cost: u32,
    /// In each sampled state.
    pub holds: Vec<bool>,
    /// It says that the loop ends, which no sampled run may have got to.
    pub is_exit: bool,
    /// It holds just where the loop has had an iteration.
    pub has_started: bool,
}

impl Guard {
    pub fn is_wider_than(&self, other: &Guard) -> bool {
        self.holds != other.holds
            && self.holds.iter().zip(&other.holds).all(|(own, its)| *own || !its)
    }
}

/// The cheapest first.
pub(super) fn of(source: &Source<'_>, tier: Tier) -> Vec<Guard> {
    let mut all: Vec<(Term, u32)> = Vec::new();
    let visits = &source.samples.visits[source.at];
    for quantity in &source.words.changing {
        let (term, values) = (&quantity.term, &quantity.values);
        let first: BTreeSet<_> = visits
            .iter()
            .zip(values)
            .filter(|it| it.0.iteration == 0)
            .filter_map(|it| *it.1)
            .collect();
        let taken: BTreeSet<i128> = values.iter().flatten().copied().collect();
        let is_first =
            |value: &Option<i128>| value.is_some_and(|it| first.len() == 1 && first.contains(&it));
        let start = match values.iter().find(|it| is_first(it)) {
            Some(&Some(value)) => build::integer(value),
            _ => start_of(source, term, values),
        };
        all.push((beyond(term, &start, false), 10));
        all.push((beyond(term, &start, true), 10));
        all.push((linear::relation(term, BinaryOp::Eq, &start, 0), 12));
        all.push((linear::relation(term, BinaryOp::Ne, &start, 0), 13));
        for &value in taken.iter().filter(|_| taken.len() <= FLAG_VALUES) {
            all.push((build::equal(term.clone(), build::integer(value)), 11));
        }
    }
    let exit = source.site.guard.as_ref().map(build::not);
    all.extend(exit.clone().map(|it| (it, 16)));
    let mut conditions = source.subject.conditions(source.subject.body);
    for claim in source.claims {
        let (own, _) = build::conditions(&claim.formula);
        conditions.extend(
            own.into_iter().filter(|it| tier == Tier::Wide || rewrite::is_plain(it)).cloned(),
        );
    }
    conditions.retain(|it| tier == Tier::Wide || !rewrite::reads_cell(it));
    for condition in conditions {
        all.extend([(build::not(&condition), 15), (condition, 14)]);
    }
    for limit in &source.words.limits {
        all.extend([0, 1].map(|least| (beyond(limit, &build::integer(least - 1), false), 15)));
    }
    all.retain(|it| source.subject.can_state(source.site, &it.0));
    all.sort_by_key(|it| it.1);

    let formulas: Vec<Term> = all.iter().map(|it| it.0.clone()).collect();
    let mut guards: Vec<Guard> = Vec::new();
    for ((formula, cost), column) in
        all.into_iter().zip(source.samples.columns(source.at, &formulas))
    {
        let holds: Vec<bool> = column.iter().map(|it| *it == Some(1)).collect();
        let is_exit = exit.as_ref().is_some_and(|it| rewrite::same(it, &formula));
        let variables = rewrite::variables(&formula);
        let is_known =
            |it: &Guard| it.holds == holds && rewrite::variables(&it.formula) == variables;
        let divides =
            holds.contains(&true) && holds.contains(&false) && !guards.iter().any(is_known);
        if guards.len() < MOST && (divides || is_exit && !holds.contains(&true)) {
            let has_started =
                holds.iter().zip(visits).all(|(holds, visit)| *holds == (visit.iteration > 0));
            guards.push(Guard { formula, cost, holds, is_exit, has_started });
        }
    }
    guards
}

/// `term > start`, or `term < start`.
fn beyond(term: &Term, start: &Term, downwards: bool) -> Term {
    match (downwards, &start.kind) {
        _ if linear::is_distance(term) && !downwards => {
            linear::relation(start, BinaryOp::Le, term, -1)
        }
        (true, _) => linear::relation(term, BinaryOp::Le, start, -1),
        (false, TermKind::Integer(-1)) => {
            build::binary(BinaryOp::Ge, term.clone(), build::integer(0))
        }
        (false, _) => build::binary(BinaryOp::Gt, term.clone(), start.clone()),
    }
}

/// The fixed quantity that a changing one starts from.
fn start_of(source: &Source<'_>, term: &Term, values: &[Option<i128>]) -> Term {
    let visits = &source.samples.visits[source.at];
    let starts = |it: &&super::vocabulary::Quantity| {
        (0..visits.len())
            .all(|state| visits[state].iteration > 0 || it.values[state] == values[state])
    };
    let fixed = source.words.fixed.iter().find(starts);
    fixed.map_or_else(|| rewrite::at(term, Label::LoopEntry), |it| it.term.clone())
}
