//! The candidates of all loops of a function, numbered and put into its body.

use faultline_frontend::typed::{Assigns, Term};
use faultline_ir::{self as ir, BinaryOp, Body, Expr, Origin, StatementKind};

use super::candidates::Guess;
use super::conditions::{Point, Probes};
use super::given::Given;
use super::subject::Subject;

/// What is on offer for one loop.
pub(super) struct Offer {
    pub given: Vec<Given>,
    pub guesses: Vec<Guess>,
    /// Empty where the loop keeps the variant that it has, or goes without.
    pub variants: Vec<Term>,
    /// In the place of the user's.
    pub frame: Option<Vec<Term>>,
}

/// What a candidate is, by positions in its loop's offer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Given(usize),
    Correction(usize, usize),
    Guess(usize),
    Variant(usize),
}

pub(super) struct Plan {
    pub body: Body,
    pub probes: Probes,
    /// For each candidate, its loop and its role there.
    pub roles: Vec<(usize, Role)>,
}

/// The candidates of a loop whose end has not come yet.
struct Open {
    site: usize,
    next: Vec<(usize, Expr)>,
}

pub(super) fn of(subject: &Subject<'_>, offers: &[Offer]) -> Option<Plan> {
    let (analysis, mut open) = (subject.analysis, Vec::new());
    let mut body = analysis.lowered.core[subject.id].provable_body()?.ok()?.clone();
    let statements = body.take();
    let mut plan = Plan { body, probes: Probes::default(), roles: Vec::new() };
    for mut statement in statements {
        match &mut statement.kind {
            StatementKind::Loop(repeat) => {
                let span = analysis.origins.span(statement.origin);
                let Some(site) = subject.sites.iter().position(|it| it.statement.span == span)
                else {
                    open.push(None);
                    plan.body.statements.push(statement);
                    continue;
                };
                let (offer, entry) = (&offers[site], plan.body.save());
                let lower = |term: &Term| analysis.lowered.formula(term, Some(entry));
                let mut position = 0..;
                repeat.invariants.retain(|_| {
                    position.next().is_some_and(|at| offer.given.iter().all(|it| it.clause != at))
                });
                if let Some(locations) = offer.frame.clone() {
                    repeat.assigns =
                        Some(analysis.lowered.loop_frame(&Assigns { locations, span }, entry)?);
                }
                if !offer.variants.is_empty() {
                    // Its goal has no origin and is ignored, but the loop no longer counts as endless.
                    repeat.variant = Some(ir::Measure {
                        term: Expr::integer(0),
                        relation: None,
                        origin: Origin::NONE,
                    });
                }
                let all = offer.invariants().filter_map(|(role, term, cost)| {
                    Some(plan.number(site, role, cost, lower(term)?))
                });
                let mut all: Vec<(usize, Expr)> = all.collect();
                plan.probes.read(&mut plan.body, site, Point::Entry, &all);
                plan.body.statements.push(statement);
                plan.probes.read(&mut plan.body, site, Point::Head, &all);
                for (position, measure) in offer.variants.iter().enumerate() {
                    let (after, zero) = (lower(measure)?, Expr::integer(0));
                    let before = plan.body.define(after.clone());
                    let falls = Expr::compare(BinaryOp::Le, zero, before.clone())
                        .and(Expr::compare(BinaryOp::Lt, after, before));
                    all.push(plan.number(site, Role::Variant(position), 0, falls));
                }
                open.push(Some(Open { site, next: all }));
            }
            StatementKind::Repeat => {
                if let Some(Open { site, next }) = open.pop().flatten() {
                    plan.probes.read(&mut plan.body, site, Point::Next, &next);
                }
                plan.body.statements.push(statement);
            }
            _ => plan.body.statements.push(statement),
        }
    }
    Some(plan)
}

impl Plan {
    fn number(&mut self, site: usize, role: Role, cost: u32, formula: Expr) -> (usize, Expr) {
        self.roles.push((site, role));
        (self.probes.candidate(site, cost), formula)
    }

    pub fn find(&self, site: usize, role: Role) -> Option<usize> {
        self.roles.iter().position(|&it| it == (site, role))
    }
}

impl Offer {
    fn invariants(&self) -> impl Iterator<Item = (Role, &Term, u32)> {
        let given = self.given.iter().enumerate().flat_map(|(at, given)| {
            let cost = if given.may_hold { 11 } else { 2 };
            let corrections = given
                .corrections
                .iter()
                .enumerate()
                .map(move |(near, it)| (Role::Correction(at, near), it, cost + near as u32));
            given
                .may_hold
                .then_some((Role::Given(at), &given.formula, 0))
                .into_iter()
                .chain(corrections)
        });
        given.chain(
            self.guesses.iter().enumerate().map(|(at, it)| (Role::Guess(at), &it.formula, it.cost)),
        )
    }
}
