//! Verification conditions, by forward symbolic execution into passive form.
//!
//! Calls stand for their contracts and loops are cut at their invariants. Paths are joined by
//! `ite` and share what they know, so the conditions are linear in the size of the function.

mod bytes;
mod calls;
mod contract;
mod cut_loops;
mod expression;
mod facts;
mod frames;
mod globals;
mod holes;
mod inputs;
mod integers;
mod layout;
mod logic;
mod memory;
mod order;
mod passify;
mod places;
mod regions;
mod sets;
mod spec;
mod statement;
#[cfg(test)]
mod tests;
mod unroll;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use faultline_frontend::program::{FunctionId, LabelId, LogicId, Program, VarId};
use faultline_frontend::{Note, Span};
use faultline_logic::{Fact, Strictness, Term, Terms};
use rustc_hash::FxHashMap;

use memory::{Chunk, Memory, Object, State};
use passify::Flow;
use regions::Region;

use crate::GoalKind;
use crate::candidates::Candidates;
use crate::effects::Effects;

/// A result, or the construct that is unsupported.
pub(crate) type Supported<T> = Result<T, Note>;

fn unsupported<T>(what: &str, span: Span) -> Supported<T> {
    Err(Note { message: format!("{what} is not supported"), span })
}

/// One term for each leaf of a type.
pub(crate) type Value = Vec<Term>;

#[derive(Clone, Copy)]
pub(crate) struct Setting<'p> {
    pub program: &'p Program,
    pub effects: &'p Effects<'p>,
    pub rte: bool,
    /// Follow real runs: unroll each loop up to so many times, and inline every callee with a body.
    pub unroll: Option<u32>,
    /// Take the variable that is written at a span to be another.
    pub retarget: Option<(Span, VarId)>,
    /// The expressions that get holes.
    pub candidates: Option<&'p Candidates<'p>>,
}

/// Which goal a formula belongs to. A clause that is met on several paths is one goal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct GoalId {
    pub kind: GoalKind,
    pub span: Span,
    pub site: Option<Span>,
    pub name: Option<String>,
}

impl GoalId {
    fn new(kind: GoalKind, span: Span) -> GoalId {
        GoalId { kind, span, site: None, name: None }
    }
}

/// A loop or call at which values are forgotten.
#[derive(Clone, Debug)]
pub(crate) struct Cut {
    pub span: Span,
    pub callee: Option<FunctionId>,
    /// A loop's `assigns` clause.
    pub frame: Option<Span>,
    /// The new variables, by the names of what they stand for.
    pub forgotten: Vec<(String, Term)>,
}

/// A condition, and when it is reached.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decision {
    pub span: Span,
    pub reached: Term,
    pub outcome: Term,
}

/// What has to hold at one point, and what is known there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Claim {
    /// A position among the goals.
    pub goal: usize,
    pub known: Term,
    pub formula: Term,
}

/// What execution leaves for others to use.
#[derive(Clone, Default)]
pub(crate) struct Conditions {
    pub goals: Vec<(GoalId, Term)>,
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
    /// An unrolled run is cut short by one of these.
    pub overruns: Vec<Term>,
    /// What a run leaves behind, at its end and after each turn of a loop, and when.
    pub outcomes: Vec<(Term, Vec<Term>)>,
    pub decisions: Vec<Decision>,
    /// What an unrolled run executes, with the branches that lead there and all that is known there.
    pub visits: Vec<(Span, Term, Term)>,
    pub cuts: Vec<Cut>,
    /// The loops without a variant.
    pub open_loops: Vec<Span>,
    pub assumptions: Vec<Note>,
    pub warnings: Vec<Note>,
    pub overflow_unchecked: bool,
}

/// What execution must know from its start, and finds out only on its way. It is run again
/// until this stops growing.
#[derive(Clone, Default, PartialEq)]
struct Foresight {
    /// The variables that live in memory because their address is taken.
    addressed: BTreeSet<VarId>,
    /// The heaps in use, where something may write them all.
    heaps: Option<BTreeSet<Chunk>>,
    /// What a logic function reads, at which of its labels.
    footprints: BTreeMap<LogicId, BTreeSet<(usize, Chunk)>>,
}

/// A function in execution. All but the first are inlined.
#[derive(Clone)]
struct Activation {
    function: FunctionId,
    entry: State,
    /// Those that every path to here has passed, and when.
    labels: BTreeMap<LabelId, (u32, State)>,
    scope: Vec<VarId>,
    loops: Vec<cut_loops::Turn>,
    jumps: Vec<statement::Jump>,
    /// When each named behavior applies.
    behaviors: Vec<(String, Term)>,
}

#[derive(Clone)]
pub(crate) struct Generator<'p> {
    setting: Setting<'p>,
    program: &'p Program,
    pub terms: Terms,
    pub conditions: Conditions,
    pub holes: holes::Holes,
    foreseen: Rc<Foresight>,
    seen: Foresight,
    memory: Memory,
    logic: logic::Symbols,
    ranges: sets::Ranges,
    flow: Flow,
    stack: Vec<Activation>,
    goal_positions: FxHashMap<GoalId, usize>,
    own: contract::Own,
    /// What was written within the loops that are open, and when.
    writes: Vec<(Term, Region)>,
    declared: Vec<Object>,
    /// Counts jumps and turns of loops.
    clock: u32,
    /// Chosen while an operation is evaluated whose order matters.
    order: Option<order::Order>,
}

impl<'p> Generator<'p> {
    pub fn function(setting: Setting<'p>, id: FunctionId) -> Supported<Generator<'p>> {
        Generator::settle(setting, |generator| {
            generator.verify(id)?;
            generator.gather_facts(setting.program[id].facts_before)
        })
    }

    /// The one goal of a lemma, by its position among the facts.
    pub fn lemma(setting: Setting<'p>, position: usize) -> Supported<Generator<'p>> {
        Generator::settle(setting, |generator| {
            generator.state_lemma(position)?;
            generator.gather_facts(position)
        })
    }

    fn settle(
        setting: Setting<'p>,
        run: impl Fn(&mut Generator<'p>) -> Supported<()>,
    ) -> Supported<Generator<'p>> {
        let mut foreseen = Foresight::default();
        loop {
            let mut generator = Generator {
                setting,
                program: setting.program,
                terms: Terms::default(),
                conditions: Conditions::default(),
                holes: holes::Holes::default(),
                foreseen: Rc::new(foreseen.clone()),
                seen: foreseen,
                memory: Memory::default(),
                logic: logic::Symbols::default(),
                ranges: sets::Ranges::default(),
                flow: Flow::default(),
                stack: Vec::new(),
                goal_positions: FxHashMap::default(),
                own: contract::Own::default(),
                writes: Vec::new(),
                declared: Vec::new(),
                clock: 0,
                order: None,
            };
            generator.make_holes();
            run(&mut generator)?;
            if let Some(heaps) = &mut generator.seen.heaps {
                heaps.extend(generator.memory.heaps());
            }
            if generator.seen == *generator.foreseen {
                return Ok(generator);
            }
            foreseen = generator.seen;
        }
    }

    /// Whether the last run has to be repeated for something that this one has not foreseen.
    pub fn is_surprised(&self) -> bool {
        self.seen != *self.foreseen
    }

    fn activation(&mut self) -> &mut Activation {
        self.stack.last_mut().expect("inside a function")
    }

    /// Records that a claim has to hold here.
    fn prove(&mut self, id: GoalId, claim: Term) {
        let formula = self.terms.implies(self.flow.known(), claim);
        let goals = &mut self.conditions.goals;
        let position = *self.goal_positions.entry(id).or_insert_with_key(|id| {
            goals.push((id.clone(), Term::TRUE));
            goals.len() - 1
        });
        goals[position].1 = self.terms.and(goals[position].1, formula);
        if formula != Term::TRUE {
            self.conditions.claims.push(Claim {
                goal: position,
                known: self.flow.known(),
                formula: claim,
            });
        }
    }

    fn safeguard(&mut self, strictness: Strictness, claim: Term) {
        if self.setting.candidates.is_some() && claim != Term::TRUE {
            let formula = self.terms.implies(self.flow.known(), claim);
            self.conditions.safeguards.push((strictness, formula));
        }
    }

    /// A condition without which the program has a run-time error.
    fn run_time_check(&mut self, kind: GoalKind, span: Span, claim: Term) {
        if claim == Term::TRUE {
            return;
        }
        if self.setting.rte {
            self.prove(GoalId::new(kind, span), claim);
            self.assume(claim);
        } else if kind == GoalKind::Overflow {
            self.conditions.overflow_unchecked = true;
        } else if kind != GoalKind::Pointer || self.own.states_validity {
            self.safeguard(Strictness::Safe, claim);
        }
    }

    fn note_assumption(&mut self, message: String, span: Span) {
        let note = Note { message, span };
        if !self.conditions.assumptions.contains(&note) {
            self.conditions.assumptions.push(note);
        }
    }
}
