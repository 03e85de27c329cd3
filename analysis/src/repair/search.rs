//! One search for a worker: the proposals for some candidates, as logic terms.

use std::collections::BTreeMap;
use std::ops::Range;

use faultline_frontend::typed::{BinaryOp, Expr, ExprKind, FunctionId};
use faultline_logic::{Alternative, Answer, Choice, Interval, Obligation, Query, Stopped, Term};
use faultline_vcgen::{Passive, Replacement};
use rustc_hash::FxHashSet;

use super::grammar::{Grammar, INVENTION, REWRITE};
use super::ingredients::{Ingredients, constant_value};
use super::termination::may_not_terminate;
use crate::budget::Phase;
use crate::candidates::Use;
use crate::localize::LocalizationProblem;
use crate::syntax::builder;
use crate::walk;

/// The most proposals in a search of one slot, and in each slot of a joint search.
const SINGLE: usize = 1500;
const JOINT: usize = 300;
/// How many repairs a worker is asked for. Some may not survive being written down.
const REPAIRS: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tier {
    Edits,
    Rewrites,
    Inventions,
}

impl Tier {
    fn costs(self) -> Range<u32> {
        match self {
            Tier::Edits => 0..REWRITE,
            Tier::Rewrites => REWRITE..INVENTION,
            Tier::Inventions => INVENTION..u32::MAX,
        }
    }
}

/// By the function whose text a hole is in.
#[derive(Default)]
pub(super) struct IngredientsByFunction<'p>(pub BTreeMap<FunctionId, Ingredients<'p>>);

/// An expression for a hole.
#[derive(Clone)]
pub(super) struct Pick {
    pub hole: usize,
    pub expr: Expr,
    /// The value of its unknown constant, once it is found.
    pub constant: Option<i128>,
    pub cost: u32,
    pub what: &'static str,
}

impl Pick {
    pub fn new(hole: usize, expr: Expr, cost: u32, what: &'static str) -> Pick {
        Pick { hole, expr, constant: None, cost, what }
    }

    /// There is none if the expression has the wrong type, or cannot be evaluated there.
    pub fn alternative(
        &self,
        problem: &LocalizationProblem<'_>,
        passive: &mut Passive,
    ) -> Option<Alternative> {
        Some(self.evaluate(problem, passive)?.0)
    }

    /// With whether it has goals of its own.
    fn evaluate(
        &self,
        problem: &LocalizationProblem<'_>,
        passive: &mut Passive,
    ) -> Option<(Alternative, bool)> {
        let candidate = &problem.candidates.all[self.hole];
        let converted = match candidate.usage {
            Use::Truth if !builder::is_scalar(&self.expr) => return None,
            Use::Value if self.expr.ty != candidate.expr.ty => {
                Some(builder::converted(&self.expr, &candidate.expr.ty)?)
            }
            _ => None,
        };
        let expr = converted.as_ref().unwrap_or(&self.expr);
        let Replacement { mut terms, mut constant, has_goals } =
            problem.replacement(passive, self.hole, candidate.usage, expr)?;
        if let Some((unknown, value)) =
            constant.take_if(|_| self.constant.is_some()).zip(self.constant)
        {
            let value = passive.terms.int(value);
            terms = passive.terms.substitute_all(&terms, &[(unknown, value)]);
        }
        Some((Alternative { hole: self.hole, terms, constant, cost: self.cost }, has_goals))
    }
}

pub(super) struct Search {
    slots: Vec<Vec<Pick>>,
    obligation: Obligation,
}

impl Search {
    /// Each slot lists the candidates of which one is to change.
    pub fn new<'p>(
        problem: &LocalizationProblem<'p>,
        by_function: &mut IngredientsByFunction<'p>,
        slots: &[Vec<usize>],
        tier: Tier,
    ) -> Search {
        let mut passive = problem.passive.clone();
        let slots_count = slots.len();
        let most = if slots_count == 1 { SINGLE } else { JOINT };
        let (slots, alternatives) = (slots.iter())
            .map(|holes| {
                let mut slot: Vec<_> = holes
                    .iter()
                    .flat_map(|&hole| {
                        proposals(problem, by_function, &mut passive, hole, tier, most)
                    })
                    .collect();
                slot.sort_by_key(|(pick, _)| pick.cost);
                slot.into_iter().take(most).unzip::<_, _, Vec<Pick>, Vec<Alternative>>()
            })
            .unzip();
        // A replacement that never ends is weeded out only later.
        let count = if slots_count > 1 {
            1
        } else if may_not_terminate(problem) || problem.analysis.bound.is_some() {
            4 * REPAIRS
        } else {
            REPAIRS
        };
        Search {
            slots,
            obligation: problem
                .sealed
                .ask(&passive.terms, &Query::Repair { slots: alternatives, count }),
        }
    }
}

/// The distinct replacements of one candidate, cheapest first.
fn proposals<'p>(
    problem: &LocalizationProblem<'p>,
    by_function: &mut IngredientsByFunction<'p>,
    passive: &mut Passive,
    hole: usize,
    tier: Tier,
    most: usize,
) -> Vec<(Pick, Alternative)> {
    let (program, candidate) = (problem.analysis.program, &problem.candidates.all[hole]);
    let ingredients = by_function.0.entry(candidate.function).or_insert_with(|| {
        Ingredients::new(problem.analysis, candidate.function, problem.function)
    });
    let occurrences = problem.encoded.holes[hole].occurrences.len();
    if !problem.is_hole(hole) {
        return Vec::new();
    }
    let atoms = ingredients.at(&problem.scopes[hole], candidate.origin().span, |variable| {
        problem.is_set(passive, hole, variable)
    });
    let old = walk::bare(candidate.expr);
    let Some(written) = Pick::new(hole, old.clone(), 0, "").alternative(problem, passive) else {
        return Vec::new();
    };
    let as_written = problem.encoded.filled(&mut passive.terms, &written.terms[..1], &[])[0];
    let is_flag = passive.terms.interval(as_written) == Interval::new(0, 1);
    let parent = candidate.parent.map(|parent| walk::bare(problem.candidates.all[parent].expr));
    let within =
        parent.and_then(
            |parent| if let ExprKind::Binary(op, ..) = parent.kind { Some(op) } else { None },
        );
    let mut grammar = Grammar {
        within,
        is_flag,
        program,
        ingredients,
        atoms: &atoms,
        old,
        usage: candidate.usage,
        pure: candidate.pure,
        proposals: Vec::new(),
    };
    grammar.edits();
    if tier != Tier::Edits {
        grammar.rewrites(tier == Tier::Inventions);
    }
    let mut proposals = grammar.proposals;
    // `400` is a better repair of `400 + 1` than `399 + 1` is.
    if within.is_some() && parent.is_some_and(builder::is_constant) {
        proposals.iter_mut().for_each(|proposal| proposal.cost += 1);
    }
    // To drop an operand is the parent's repair, and is not to be had again as `+ 0` or `* 1`.
    let neutral = match within {
        Some(BinaryOp::Add) => Some(0),
        Some(BinaryOp::Mul) => Some(1),
        Some(BinaryOp::Sub)
            if parent
                .is_some_and(|parent| !std::ptr::eq(walk::operands(parent)[0], candidate.expr)) =>
        {
            Some(0)
        }
        _ => None,
    };
    proposals.retain(|proposal| neutral.is_none() || constant_value(&proposal.expr) != neutral);
    proposals.retain(|proposal| tier.costs().contains(&proposal.cost));
    proposals.sort_by_key(|proposal| proposal.cost);

    let width = written.terms.len() / occurrences;
    let mut seen: FxHashSet<Vec<Term>> = [written.terms.clone()].into_iter().collect();
    let mut found = Vec::new();
    for proposal in proposals {
        let pick = Pick::new(hole, proposal.expr, proposal.cost, proposal.what);
        let Some((mut alternative, has_goals)) = pick.evaluate(problem, passive) else { continue };
        let is_new = seen.insert(alternative.terms.clone());
        // Without run-time checks, a replacement need only be as safe as what it replaces.
        for safe in (width - 2..written.terms.len())
            .step_by(width)
            .filter(|_| !problem.analysis.options.rte && !has_goals)
            .collect::<Vec<_>>()
        {
            alternative.terms[safe] =
                passive.terms.implies(written.terms[safe], alternative.terms[safe]);
        }
        found.extend(is_new.then_some((pick, alternative)));
        if found.len() == most {
            break;
        }
    }
    found
}

/// For each search, its repairs, each with one pick for each slot.
pub(super) fn run(
    problem: &LocalizationProblem<'_>,
    searches: Vec<Search>,
) -> Result<Vec<Vec<Vec<Pick>>>, Stopped> {
    let (slots, obligations): (Vec<_>, Vec<_>) =
        searches.into_iter().map(|search| (search.slots, search.obligation)).unzip();
    let picks = |(slots, reply): (Vec<Vec<Pick>>, _)| {
        let Ok(Answer::Repairs(repairs)) = reply else { return Vec::new() };
        let repair = |choices: Vec<Choice>| {
            let pick = |(slot, choice): (&Vec<Pick>, Choice)| {
                Some(Pick { constant: choice.constant, ..slot.get(choice.alternative)?.clone() })
            };
            slots.iter().zip(choices).map(pick).collect::<Option<Vec<Pick>>>()
        };
        repairs.into_iter().filter_map(repair).collect()
    };
    Ok(slots
        .into_iter()
        .zip(problem.analysis.during(Phase::Searching).decide(obligations)?)
        .map(picks)
        .collect())
}
