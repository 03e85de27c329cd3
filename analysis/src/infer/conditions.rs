//! The conditions of a function, made once for any choice among its candidates.
//!
//! At each place that gets candidates, the body assumes one Boolean variable, its *slot*. A choice
//! of candidates is tried by putting their conjunction in the place of the slot.

use std::collections::BTreeMap;
use std::time::Duration;

use faultline_ir::{self as ir, Body, Expr, Goal, GoalKind, Origin, StatementKind, Type};
use faultline_logic::{Budget, Obligation, Problem, Query, Sealed, Term, Terms};
use faultline_vcgen::Decision;
use rustc_hash::FxHashMap;

use crate::modes::Mode;
use crate::session::Analysis;

/// The time limit of a question. A proof that takes longer is too fragile to be worth writing down.
const PATIENCE: Duration = Duration::from_secs(3);

/// Where a candidate is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Point {
    /// Ahead of the loop, where it has to hold.
    Entry,
    /// Where it is assumed.
    Head,
    /// After an iteration, where it has to hold again.
    Next,
}

/// What is read off the conditions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Probe {
    Slot(usize),
    Known(usize, Point),
    Candidate(usize, Point),
}

/// Puts probes into a body, as assertions that nothing relies on.
#[derive(Default)]
pub(crate) struct Probes {
    all: Vec<Probe>,
    /// For each candidate, its site and its cost.
    candidates: Vec<(usize, u32)>,
}

impl Probes {
    /// Gives the number of a new candidate.
    pub fn candidate(&mut self, site: usize, cost: u32) -> usize {
        self.candidates.push((site, cost));
        self.candidates.len() - 1
    }

    fn add(&mut self, body: &mut Body, probe: Probe, formula: Expr) {
        let name = Some(self.all.len().to_string());
        body.assert(Goal { name, ..Goal::new(GoalKind::Assert, Origin::NONE) }, formula);
        self.all.push(probe);
    }

    /// Reads candidates at a point of their site. At the head, the slot is then assumed.
    pub fn read(&mut self, body: &mut Body, site: usize, point: Point, all: &[(usize, Expr)]) {
        self.add(body, Probe::Known(site, point), Expr::boolean(false));
        for (candidate, formula) in all {
            self.add(body, Probe::Candidate(*candidate, point), formula.clone());
        }
        if point == Point::Head {
            let slot = body.choose("slot", Type::Boolean);
            self.add(body, Probe::Slot(site), slot.clone());
            body.add(StatementKind::Assume(slot));
        }
    }
}

pub(crate) struct Candidate {
    pub site: usize,
    pub cost: u32,
    /// By [`Point`].
    values: [Term; 3],
}

impl Candidate {
    pub fn at(&self, point: Point) -> Term {
        self.values[point as usize]
    }
}

pub(crate) struct Conditions {
    pub terms: Terms,
    /// Those of the function itself.
    pub goals: Vec<(Goal, Term)>,
    pub candidates: Vec<Candidate>,
    decisions: Vec<Decision>,
    returns: Term,
    /// By site. One that no run reaches has none.
    slots: Vec<Option<Term>>,
    /// By site and [`Point`].
    known: Vec<[Term; 3]>,
    sealed: Sealed,
    /// The same without the axioms, where these keep the solver from giving models.
    without_axioms: Option<Sealed>,
}

impl Conditions {
    /// `body` is that of the function, with the probes in it.
    pub fn new(
        analysis: &Analysis<'_>,
        id: ir::FunctionId,
        mode: Mode<'_>,
        body: Body,
        probes: &Probes,
    ) -> Option<Conditions> {
        let passive = mode.prepare_body(analysis, id, body).ok()?.passive().ok()?;
        let (terms, conditions) = (passive.terms, passive.conditions);
        let probe = |goal: &Goal| {
            let position =
                goal.name.as_ref().filter(|_| goal.origin == Origin::NONE)?.parse::<usize>();
            probes.all.get(position.ok()?).copied()
        };
        let claims = conditions
            .claims
            .iter()
            .filter_map(|it| Some((probe(&conditions.goals[it.goal].0)?, it)));
        let claims: FxHashMap<Probe, _> = claims.collect();
        let points = [Point::Entry, Point::Head, Point::Next];
        let sites = probes.all.iter().filter(|it| matches!(it, Probe::Slot(_))).count();
        let known = |site| {
            points.map(|at| claims.get(&Probe::Known(site, at)).map_or(Term::FALSE, |it| it.known))
        };
        let candidate = |(number, &(site, cost)): (usize, &(usize, u32))| {
            let values = points.map(|at| {
                claims.get(&Probe::Candidate(number, at)).map_or(Term::TRUE, |it| it.formula)
            });
            Candidate { site, cost, values }
        };
        let mut limits = analysis.options.limits;
        limits.time = limits.time.min(PATIENCE);
        let seal = |facts| Sealed::new(&terms, &Problem::of_facts(facts), limits);
        let sealed = seal(conditions.facts.clone());
        let without_axioms =
            conditions.facts.iter().any(|it| it.constrains || it.partial).then(|| seal(Vec::new()));
        let is_own = |it: &&(Goal, Term)| it.0.origin != Origin::NONE && it.1 != Term::TRUE;
        Some(Conditions {
            goals: conditions.goals.iter().filter(is_own).cloned().collect(),
            candidates: probes.candidates.iter().enumerate().map(candidate).collect(),
            slots: (0..sites)
                .map(|site| claims.get(&Probe::Slot(site)).map(|it| it.formula))
                .collect(),
            decisions: conditions.decisions.clone(),
            returns: conditions.returns.unwrap_or(Term::TRUE),
            known: (0..sites).map(known).collect(),
            sealed,
            without_axioms,
            terms,
        })
    }

    pub fn known(&self, site: usize, point: Point) -> Term {
        self.known[site][point as usize]
    }

    /// Makes one goal of all, which costs one question where they fail for one reason.
    pub fn join_goals(&mut self) {
        let all = self.terms.all(self.goals.iter().map(|it| it.1));
        self.goals.truncate(1);
        self.goals.iter_mut().for_each(|it| it.1 = all);
    }

    /// That the function returns, and for each of some conditions that it holds and that it fails.
    pub fn outcomes(&mut self, is_wanted: &dyn Fn(Origin) -> bool) -> Vec<Term> {
        let mut all: BTreeMap<(Origin, bool), Term> = BTreeMap::new();
        for &Decision { origin, reached, outcome } in
            self.decisions.iter().filter(|it| is_wanted(it.origin))
        {
            for (holds, outcome) in [(true, outcome), (false, self.terms.not(outcome))] {
                let (case, earlier) = (
                    self.terms.and(reached, outcome),
                    all.entry((origin, holds)).or_insert(Term::FALSE),
                );
                *earlier = self.terms.or(*earlier, case);
            }
        }
        [self.returns].into_iter().chain(all.into_values()).collect()
    }

    pub fn has_axioms(&self) -> bool {
        self.without_axioms.is_some()
    }

    /// The sites whose candidates bear on a formula.
    pub fn sites_of(&self, formula: Term) -> Vec<usize> {
        let free = self.terms.free_variables(&[formula]);
        (0..self.slots.len())
            .filter(|&site| self.slots[site].is_some_and(|it| free.contains(&it)))
            .collect()
    }

    /// Whether `claim` can be false where `known` and the chosen candidates hold.
    pub fn ask(&mut self, question: Question<'_>) -> Obligation {
        let Question { known, claim, chosen, wanted, effort, with_axioms } = question;
        let mark = self.terms.mark();
        let mut filled = Vec::new();
        for (site, slot) in self.slots.iter().enumerate() {
            let own = chosen.iter().map(|&it| &self.candidates[it]).filter(|it| it.site == site);
            let all = self.terms.all(own.map(|it| it.at(Point::Head)));
            filled.extend(slot.map(|slot| (slot, all)));
        }
        let goal = self.terms.implies(known, claim);
        let mut all = self.terms.substitute_all(&[&[goal], wanted].concat(), &filled);
        let formula = self.terms.not(all.remove(0));
        let sealed = self.without_axioms.as_ref().filter(|_| !with_axioms).unwrap_or(&self.sealed);
        let obligation = sealed.ask(&self.terms, &Query::Satisfy { formula, wanted: all, effort });
        self.terms.rewind(mark);
        obligation
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Question<'a> {
    pub known: Term,
    pub claim: Term,
    pub chosen: &'a [usize],
    pub wanted: &'a [Term],
    pub effort: Budget,
    pub with_axioms: bool,
}
