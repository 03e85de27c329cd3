//! What passification leaves for others to use.

use faultline_ir::{Check, FunctionId, Goal, Note, Origin, Probe, Statement, StatementKind};
use faultline_logic::{Fact, Strictness, Term, Terms};
use rustc_hash::FxHashMap;

/// A loop or call at which values are forgotten.
#[derive(Clone, Debug)]
pub struct Cut {
    pub origin: Origin,
    pub callee: Option<FunctionId>,
    /// A loop's `assigns` clause.
    pub frame: Option<Origin>,
    /// The new variables, by the names of what they stand for.
    pub forgotten: Vec<(String, Term)>,
}

/// A place that assumes something, with what is known before and after it.
#[derive(Clone, Copy, Debug)]
pub struct Barrier {
    pub kind: BarrierKind,
    pub origin: Origin,
    pub before: Term,
    pub after: Term,
}

#[derive(Clone, Copy, Debug)]
pub enum BarrierKind {
    Call(FunctionId),
    Admit,
    /// One without a variant.
    Loop,
}

/// A condition, and when it is reached.
#[derive(Clone, Copy, Debug)]
pub struct Decision {
    pub origin: Origin,
    pub reached: Term,
    pub outcome: Term,
}

/// What has to hold at one point, and what is known there.
#[derive(Clone, Copy, Debug)]
pub struct Claim {
    /// A position among the goals.
    pub goal: usize,
    pub known: Term,
    pub formula: Term,
}

#[derive(Clone, Default)]
pub struct Conditions {
    pub goals: Vec<(Goal, Term)>,
    /// What a replacement must not make worse.
    pub safeguards: Vec<(Strictness, Term)>,
    /// The parts of the goals.
    pub claims: Vec<Claim>,
    pub facts: Vec<Fact>,
    pub has_axioms: bool,
    /// Each can be met unless a recursive definition contradicts itself.
    pub definitions: Vec<Term>,
    pub precondition: Option<Term>,
    /// The function returns.
    pub returns: Option<Term>,
    /// An unrolled run goes past its bound by one of these.
    pub unwindings: Vec<Term>,
    /// What a run leaves behind, at its end and after each iteration of a loop, and when.
    pub outcomes: Vec<(Term, Vec<Term>)>,
    pub decisions: Vec<Decision>,
    /// The calls that stand for contracts or prototypes, and when each is made.
    pub calls: Vec<(FunctionId, Term)>,
    pub cuts: Vec<Cut>,
    pub barriers: Vec<Barrier>,
    /// The loops without a variant.
    pub open_loops: Vec<Origin>,
    pub assumptions: Vec<Note>,
    pub warnings: Vec<Note>,
    /// Some signed result may not fit its type.
    pub may_overflow: bool,
    positions: FxHashMap<Goal, usize>,
}

impl Conditions {
    /// Records that a claim has to hold where `known` does. A run-time check that evidently holds is
    /// no goal.
    pub(crate) fn prove(&mut self, terms: &mut Terms, goal: &Goal, known: Term, claim: Term) {
        if claim == Term::TRUE && goal.kind.is_run_time_check() {
            return;
        }
        let (position, formula) = (self.position(goal), terms.implies(known, claim));
        self.goals[position].1 = terms.and(self.goals[position].1, formula);
        if formula != Term::TRUE {
            self.claims.push(Claim { goal: position, known, formula: claim });
        }
    }

    fn position(&mut self, goal: &Goal) -> usize {
        *self.positions.entry(goal.clone()).or_insert_with(|| {
            self.goals.push((goal.clone(), Term::TRUE));
            self.goals.len() - 1
        })
    }

    pub(crate) fn safeguard(
        &mut self,
        terms: &mut Terms,
        from: Strictness,
        known: Term,
        claim: Term,
    ) {
        if claim != Term::TRUE {
            self.safeguards.push((from, terms.implies(known, claim)));
        }
    }

    /// A statement that no run reaches still has its goal, which holds.
    pub(crate) fn note_unreached(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Assert(Check::Goal(goal), _) if !goal.kind.is_run_time_check() => {
                self.position(goal);
            }
            StatementKind::Probe(Probe::Admitted) => self.precondition = Some(Term::FALSE),
            StatementKind::Probe(Probe::Returned(_)) => self.returns = Some(Term::FALSE),
            StatementKind::Probe(probe) => self.note(probe, statement.origin),
            _ => {}
        }
    }

    /// Takes in a probe that says the same of every run.
    pub(crate) fn note(&mut self, probe: &Probe, origin: Origin) {
        match probe {
            Probe::OpenLoop(_) => self.open_loops.push(origin),
            Probe::Assumption(message) => {
                let note = Note { message: message.clone(), origin };
                if !self.assumptions.contains(&note) {
                    self.assumptions.push(note);
                }
            }
            _ => {}
        }
    }
}
