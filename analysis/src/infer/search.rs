//! Chooses few candidates that together are inductive and prove the goals.
//!
//! Houdini assumes all candidates and drops those that fail, which buries the solver in quantifiers.
//! This search starts from none, as Sorcar does. Each counterexample to a goal is answered with the
//! cheapest candidate that is false in it, whose own conditions then become goals. Where no
//! candidate is false, Houdini's rule applies: what the counterexample breaks is dropped for good.

use std::collections::{BTreeMap, BTreeSet};

use faultline_ir::{Goal, GoalKind};
use faultline_logic::{Answer, Budget, Stopped, Term};

use super::conditions::{Conditions, Point, Question};
use crate::session::{Analysis, Reply};

/// The search ends after so many questions, or so many that the solver leaves open. Both are
/// counts, so its result does not depend on the clock.
const QUESTIONS: u32 = 900;
const OPEN_QUESTIONS: u32 = 16;
/// The most candidates that are chosen for the sake of one goal.
const MOST_ADDED: usize = 26;
/// Without a counterexample to go by, the cheapest are added in batches: so many, and whether they
/// are those in linear arithmetic or the others.
const BATCHES: [(usize, bool); 3] = [(10, true), (4, false), (8, false)];

/// What has to be proved. They are taken up in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Task {
    Entry(usize),
    Goal(usize),
    Next(usize),
}

/// The candidates that a question is about.
#[derive(Clone, Copy, PartialEq, Eq)]
enum View {
    All,
    /// Those in linear arithmetic without quantifiers.
    Plain,
}

enum Finding {
    Proved,
    /// The candidates that are false at their heads in a counterexample, and those that it breaks.
    Refuted {
        excluding: Vec<usize>,
        broken: Vec<usize>,
    },
    Open,
}

pub(crate) struct Search<'a> {
    analysis: &'a Analysis<'a>,
    conditions: Conditions,
    dropped: BTreeSet<usize>,
    pub chosen: BTreeSet<usize>,
    /// Those that stay chosen whether the proof needs them or not.
    pub wanted: BTreeSet<usize>,
    /// For each task that is done, the candidates that were assumed.
    proofs: BTreeMap<Task, Vec<usize>>,
    /// The task that each candidate was chosen for.
    reasons: BTreeMap<usize, Task>,
    sites: BTreeMap<Term, Vec<usize>>,
    asked: u32,
    left_open: u32,
}

impl<'a> Search<'a> {
    pub fn new(analysis: &'a Analysis<'a>, mut conditions: Conditions) -> Search<'a> {
        // Under a frame that is too small, the other goals mean nothing.
        conditions.goals.sort_by_key(|it| it.0.kind != GoalKind::LoopAssigns);
        let (dropped, chosen, wanted, proofs, reasons, sites) = Default::default();
        Search {
            analysis,
            conditions,
            dropped,
            chosen,
            wanted,
            proofs,
            reasons,
            sites,
            asked: 0,
            left_open: 0,
        }
    }

    pub fn want(&mut self, candidate: usize) {
        self.wanted.insert(candidate);
        self.chosen.insert(candidate);
    }

    pub fn drop_candidate(&mut self, candidate: usize) {
        self.dropped.insert(candidate);
        self.chosen.remove(&candidate);
        self.proofs.retain(|_, assumed| !assumed.contains(&candidate));
    }

    fn tasks(&self) -> BTreeSet<Task> {
        let own = self.chosen.iter().flat_map(|&it| [Task::Entry(it), Task::Next(it)]);
        (0..self.conditions.goals.len()).map(Task::Goal).chain(own).collect()
    }

    /// Chooses until all is proved, or else gives the goal that cannot be.
    pub fn close(&mut self) -> Result<Option<Goal>, Stopped> {
        while let Some(task) = self.tasks().into_iter().find(|it| !self.proofs.contains_key(it)) {
            match (self.prove(task)?, task) {
                (true, _) => self.record(task),
                (false, Task::Goal(at)) => return Ok(Some(self.conditions.goals[at].0.clone())),
                (false, Task::Entry(candidate) | Task::Next(candidate)) => {
                    tracing::trace!(?task, "dropped");
                    self.drop_candidate(candidate)
                }
            }
        }
        Ok(None)
    }

    /// Lets go of each candidate that the proof can do without, the dearest first.
    pub fn minimize(&mut self) -> Result<(), Stopped> {
        loop {
            let mut spare: Vec<usize> = self.chosen.difference(&self.wanted).copied().collect();
            spare.sort_by_key(|&it| std::cmp::Reverse((self.conditions.candidates[it].cost, it)));
            let before = self.chosen.len();
            for candidate in spare {
                self.try_without(candidate)?;
            }
            if self.chosen.len() == before {
                return Ok(());
            }
        }
    }

    /// Lets go of a candidate, if all is still proved then.
    pub fn try_without(&mut self, candidate: usize) -> Result<(), Stopped> {
        self.chosen.remove(&candidate);
        let mut tasks: Vec<Task> = self.tasks().into_iter().collect();
        tasks.retain(|task| self.proofs.get(task).is_none_or(|it| it.contains(&candidate)));
        tasks.sort_by_key(|task| self.reasons.get(&candidate) != Some(task));
        for &task in &tasks {
            if !self.holds(task)? {
                self.reasons.insert(candidate, task);
                self.chosen.insert(candidate);
                return Ok(());
            }
        }
        tasks.into_iter().for_each(|task| self.record(task));
        Ok(())
    }

    fn record(&mut self, task: Task) {
        let assumed = self.assumed(task);
        self.proofs.insert(task, assumed);
    }

    /// A chosen candidate that keeps one of `needed` from happening, or one of `usual` that can
    /// happen without any.
    pub fn shuts_out(&mut self, needed: &[Term], usual: &[Term]) -> Result<Option<usize>, Stopped> {
        let chosen: Vec<usize> = self.chosen.iter().copied().collect();
        for (position, &known) in needed.iter().chain(usual).enumerate() {
            let mut is_impossible = |chosen: &[usize]| {
                let question = Question {
                    known,
                    claim: Term::FALSE,
                    chosen,
                    wanted: &[],
                    effort: Budget::Glance,
                    with_axioms: true,
                };
                Ok(self.analysis.decide_one(self.conditions.ask(question))?
                    == Ok(Answer::Unsatisfiable))
            };
            if is_impossible(&chosen)? && (position < needed.len() || !is_impossible(&[])?) {
                for count in 1..chosen.len() {
                    if is_impossible(&chosen[..count])? {
                        return Ok(Some(chosen[count - 1]));
                    }
                }
                return Ok(chosen.last().copied());
            }
        }
        Ok(None)
    }

    /// What is known where a task has to hold, and what has to hold.
    fn claim(&self, task: Task) -> (Term, Term) {
        let of = |candidate: usize, point| {
            let candidate = &self.conditions.candidates[candidate];
            (self.conditions.known(candidate.site, point), candidate.at(point))
        };
        match task {
            Task::Entry(candidate) => of(candidate, Point::Entry),
            Task::Next(candidate) => of(candidate, Point::Next),
            Task::Goal(at) => (Term::TRUE, self.conditions.goals[at].1),
        }
    }

    fn sites(&mut self, task: Task) -> Vec<usize> {
        let (known, claim) = self.claim(task);
        let formula = if let Task::Goal(_) = task { claim } else { known };
        self.sites.entry(formula).or_insert_with(|| self.conditions.sites_of(formula)).clone()
    }

    /// The chosen candidates that bear on a task.
    fn assumed(&mut self, task: Task) -> Vec<usize> {
        let sites = self.sites(task);
        self.chosen.iter().copied().filter(|&it| self.bears(it, &sites)).collect()
    }

    fn bears(&self, candidate: usize, sites: &[usize]) -> bool {
        let candidate = &self.conditions.candidates[candidate];
        sites.contains(&candidate.site) && candidate.at(Point::Head) != Term::TRUE
    }

    /// Those that could be added for a task, the cheapest first, and of equals the nearest.
    fn available(&mut self, task: Task) -> Vec<usize> {
        let (sites, all) = (self.sites(task), &self.conditions.candidates);
        let is_free = |it: &usize| !self.chosen.contains(it) && !self.dropped.contains(it);
        let mut free: Vec<usize> =
            (0..all.len()).filter(|it| is_free(it) && self.bears(*it, &sites)).collect();
        free.sort_by_key(|&it| (all[it].cost, std::cmp::Reverse(all[it].site)));
        free
    }

    fn ask(
        &mut self,
        task: Task,
        view: View,
        wanted: &[Term],
        effort: Budget,
        with_axioms: bool,
    ) -> Result<Reply, Stopped> {
        let ((known, claim), mut chosen) = (self.claim(task), self.assumed(task));
        chosen.retain(|&it| self.is_in(it, view));
        let chosen = &chosen;
        if claim == Term::TRUE || known == Term::FALSE {
            return Ok(Ok(Answer::Unsatisfiable));
        }
        let effort = if self.left_open < OPEN_QUESTIONS { effort } else { Budget::Glance };
        let obligation =
            self.conditions.ask(Question { known, claim, chosen, wanted, effort, with_axioms });

        let reply = self.analysis.decide_one(obligation)?;
        tracing::trace!(?task, ?chosen, ?effort, with_axioms,  proved = ?reply.as_ref().map(|it| *it == Answer::Unsatisfiable));
        self.asked += 1;
        self.left_open += u32::from(reply.is_err() && effort != Budget::Glance);
        Ok(reply)
    }

    fn holds(&mut self, task: Task) -> Result<bool, Stopped> {
        let effort = if self.conditions.has_axioms() { Budget::Glance } else { Budget::Brief };
        Ok(self.ask(task, View::All, &[], effort, true)? == Ok(Answer::Unsatisfiable))
    }

    /// Adds candidates until a task is proved. If it cannot be, they are taken back.
    fn prove(&mut self, task: Task) -> Result<bool, Stopped> {
        let (mut added, mut batches) = (Vec::new(), BATCHES.into_iter());
        // Quantifiers and recursion can keep the solver from a counterexample. The search then goes
        // on without the candidates that have any, for as long as that gives it counterexamples.
        let (mut is_proved, mut view, mut has_narrowed) = (false, View::All, false);
        while added.len() < MOST_ADDED && self.asked < QUESTIONS {
            let finding = self.examine(task, view)?;
            let is_stuck =
                matches!(&finding, Finding::Refuted { excluding, .. } if excluding.is_empty());
            // A counterexample that ignores the axioms may be none.
            let doubts =
                self.conditions.has_axioms() && (is_stuck || [2, 5, 10].contains(&added.len()));
            is_proved = matches!(finding, Finding::Proved)
                || doubts
                    && self.ask(task, View::All, &[], Budget::Brief, true)?
                        == Ok(Answer::Unsatisfiable);
            let more = match (finding, view) {
                _ if is_proved => break,
                (Finding::Refuted { excluding, .. }, _) if !is_stuck => vec![excluding[0]],
                (_, View::Plain) => {
                    view = View::All;
                    continue;
                }
                (Finding::Refuted { broken, .. }, _) => {
                    let is_real = !self.conditions.has_axioms();
                    broken.into_iter().filter(|_| is_real).for_each(|it| self.drop_candidate(it));
                    break;
                }
                _ if !has_narrowed
                    && self.has_plain_claim(task)
                    && self.assumed(task).iter().any(|&it| !self.is_in(it, View::Plain)) =>
                {
                    (view, has_narrowed) = (View::Plain, true);
                    continue;
                }
                _ if let Some((size, is_plain)) = batches.next() => {
                    let mut available = self.available(task);
                    available.retain(|&it| self.is_in(it, View::Plain) == is_plain);
                    available.into_iter().take(size).collect()
                }
                _ => break,
            };

            self.chosen.extend(&more);
            added.extend(more);
        }
        if !is_proved {
            self.chosen.retain(|it| !added.contains(it));
            return Ok(false);
        }
        self.reasons.extend(added.iter().map(|&it| (it, task)));
        // The last one that answered a counterexample is needed.
        added.pop_if(|_| batches.len() == BATCHES.len() && !has_narrowed);
        for candidate in added.into_iter().rev() {
            self.chosen.remove(&candidate);
            if !self.holds(task)? {
                self.chosen.insert(candidate);
            }
        }
        Ok(true)
    }

    /// A candidate that is left out of a question cannot be shown to be preserved.
    fn has_plain_claim(&self, task: Task) -> bool {
        !matches!(task, Task::Next(own) if !self.is_in(own, View::Plain))
    }

    fn is_in(&self, candidate: usize, view: View) -> bool {
        let formula = self.conditions.candidates[candidate].at(Point::Head);
        view == View::All || self.conditions.terms.is_quantifier_free_linear(formula)
    }

    fn examine(&mut self, task: Task, view: View) -> Result<Finding, Stopped> {
        let (sites, mut available) = (self.sites(task), self.available(task));
        available.retain(|&it| self.is_in(it, view));
        let all = &self.conditions.candidates;
        let (peers, point): (Vec<usize>, Point) = match task {
            Task::Goal(_) => (Vec::new(), Point::Head),
            Task::Entry(own) | Task::Next(own) => {
                let is_peer =
                    |it: &usize| all[*it].site == all[own].site && !self.dropped.contains(it);
                let point = if task == Task::Entry(own) { Point::Entry } else { Point::Next };
                ((0..all.len()).filter(is_peer).collect(), point)
            }
        };
        let reached = sites.iter().map(|&site| self.conditions.known(site, Point::Head));
        let heads = available.iter().map(|&it| all[it].at(Point::Head));
        let wanted: Vec<Term> =
            reached.chain(heads).chain(peers.iter().map(|&it| all[it].at(point))).collect();

        if self.conditions.has_axioms() && self.holds(task)? {
            return Ok(Finding::Proved);
        }
        let values = match self.ask(task, view, &wanted, Budget::Brief, false)? {
            Ok(Answer::Unsatisfiable) => return Ok(Finding::Proved),
            Ok(Answer::Satisfied(values)) if values.len() == wanted.len() => values,
            _ => return Ok(Finding::Open),
        };
        let (reached, values) = values.split_at(sites.len());
        let (at_heads, at_point) = values.split_at(available.len());
        let all = &self.conditions.candidates;
        let is_reached = |it: usize| {
            sites
                .iter()
                .zip(reached)
                .any(|(&site, value)| site == all[it].site && *value != Some(0))
        };
        let mut excluding: Vec<_> = available
            .into_iter()
            .zip(at_heads)
            .filter(|it| *it.1 != Some(1) && is_reached(it.0))
            .collect();
        // One without a value in the model may be false in it.
        excluding.sort_by_key(|(it, value)| all[*it].cost + if value.is_none() { 4 } else { 0 });
        Ok(Finding::Refuted {
            excluding: excluding.into_iter().map(|it| it.0).collect(),
            broken: peers
                .into_iter()
                .zip(at_point)
                .filter(|it| *it.1 == Some(0))
                .map(|it| it.0)
                .collect(),
        })
    }
}
