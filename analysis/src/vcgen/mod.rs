//! Verification conditions, by forward symbolic execution into passive form.
//!
//! Calls stand for their contracts and loops are cut at their invariants. Paths are joined by
//! `ite` and share what they know, so the conditions are linear in the size of the function.

mod bytes;
mod call_frames;
mod calls;
mod conditions;
mod contract;
mod cut_loops;
mod expression;
mod facts;
mod frames;
mod globals;
mod holes;
mod inductive;
mod inputs;
mod integers;
mod jumps;
mod layout;
mod logic;
mod memory;
mod operators;
mod order;
mod passify;
mod places;
mod regions;
mod sets;
mod spec;
mod statement;
mod statement_contracts;
mod termination;
#[cfg(test)]
mod tests;
mod trials;
mod unroll;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use faultline_frontend::typed::{FunctionId, LabelId, LogicId, Program, VarId};
use faultline_frontend::{Note, Span};
use faultline_logic::{Strictness, Term, Terms};
use rustc_hash::FxHashMap;

pub(crate) use conditions::{Claim, Conditions, Cut, Decision, GoalId};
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
    /// The expressions that get holes.
    pub candidates: Option<&'p Candidates<'p>>,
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
    jumps: Vec<jumps::Jump>,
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
