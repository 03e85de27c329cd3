//! Expressions and formulas as terms.

mod expressions;
mod floats;
mod frames;
mod logic;
mod places;
mod pointers;
mod primitives;
mod sets;
mod states;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use faultline_ir::{self as ir, BinderId, Overlaps, Program, Temp, VarId};
use faultline_logic::{Hole, Term, Terms};

pub(crate) use frames::{Cells, Log};

use crate::Value;
use crate::footprints::Footprints;
use crate::integers::{self, Integers};
use crate::memory::{Chunks, Memory, State};

pub(crate) struct Encoder<'a> {
    pub program: &'a Program,
    pub terms: &'a mut Terms,
    pub tables: &'a mut Tables,
}

/// The variables and symbols that have been made, which stand for the same wherever they are used.
#[derive(Clone, Default)]
pub(crate) struct Tables {
    pub chunks: Chunks,
    pub integers: integers::Table,
    pub logic: logic::Symbols,
    /// The variables with static storage that something has named.
    pub named: BTreeSet<VarId>,
    /// The constant of the replacement at hand.
    pub unknown: Option<Term>,
    /// For each hole its selector, and its value if that is one for all inputs.
    holes: Rc<[(Term, Option<Term>)]>,
    ranges: sets::Ranges,
    /// Whether each weak function without a body has one in the end.
    linked: BTreeMap<ir::FunctionId, Term>,
    /// The expression at hand is code, where a pointer that is not aligned is a run-time error.
    pub in_code: bool,
}

impl Tables {
    pub fn new(
        footprints: Footprints,
        overlaps: Rc<Overlaps>,
        holes: &[Hole],
        overflow_checked: bool,
    ) -> Tables {
        let hole = |it: &Hole| (it.selector, it.occurrences.first().map(|fixed| fixed.values[0]));
        Tables {
            chunks: Chunks::new(footprints, overlaps, overflow_checked, !holes.is_empty()),
            holes: holes.iter().map(hole).collect(),
            ..Tables::default()
        }
    }
}

impl Encoder<'_> {
    pub fn memory(&mut self) -> Memory<'_> {
        Memory { program: self.program, terms: self.terms, chunks: &mut self.tables.chunks }
    }

    pub fn integers(&mut self) -> Integers<'_> {
        Integers { terms: self.terms, table: &mut self.tables.integers }
    }

    pub fn again(&mut self) -> Encoder<'_> {
        Encoder { program: self.program, terms: self.terms, tables: self.tables }
    }
}

/// What a temporary holds.
#[derive(Clone)]
pub(crate) enum Content {
    Value(Value),
    State(Snapshot),
    Frame(Rc<Cells>),
}

/// A saved state, with how far the log had got.
#[derive(Clone)]
pub(crate) struct Snapshot {
    pub state: State,
    pub writes: usize,
    pub allocations: usize,
}

/// What the names and states in an expression stand for.
#[derive(Clone)]
pub(crate) struct Scope<'a> {
    pub here: State,
    /// The formula's own state, where `At` has moved `here` away from it.
    own: Option<State>,
    pre: State,
    temps: &'a [(Temp, Content)],
    log: Option<&'a Log>,
    /// The label parameters of a logic function or fact.
    labels: Vec<State>,
    bound: Vec<(BinderId, Value)>,
    /// Of the pointers among those that were made from a member.
    limits: Vec<(BinderId, [Term; 2])>,
}

impl<'a> Scope<'a> {
    pub fn in_code(here: State, pre: State, temps: &'a [(Temp, Content)], log: &'a Log) -> Self {
        Scope { here, pre, temps, log: Some(log), ..Scope::with_labels(Vec::new(), Vec::new()) }
    }

    /// The scope of a logic definition or a fact.
    fn with_labels(labels: Vec<State>, bound: Vec<(BinderId, Value)>) -> Self {
        let (here, pre) = (labels.first().cloned().unwrap_or_default(), State::default());
        Scope { here, own: None, pre, temps: &[], log: None, labels, bound, limits: Vec::new() }
    }

    /// Only the state at a label of the user's can be missing.
    pub fn temp(&self, temp: Temp, origin: ir::Origin) -> ir::Supported<&'a Content> {
        match self.temps.iter().rfind(|held| held.0 == temp) {
            Some(held) => Ok(&held.1),
            None => ir::unsupported("a label that not every path has passed", origin),
        }
    }

    pub fn snapshot(&self, temp: Temp, origin: ir::Origin) -> ir::Supported<&'a Snapshot> {
        let Content::State(snapshot) = self.temp(temp, origin)? else { unreachable!("no state") };
        Ok(snapshot)
    }

    pub fn value(&self, temp: Temp, origin: ir::Origin) -> ir::Supported<&'a Value> {
        let Content::Value(value) = self.temp(temp, origin)? else { unreachable!("no value") };
        Ok(value)
    }
}
