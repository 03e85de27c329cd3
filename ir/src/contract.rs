//! Contracts, loop annotations and logic declarations.

use serde::{Deserialize, Serialize};

use crate::{AxiomaticId, Binder, Expr, LogicId, Origin, Region, Supported, Type};

/// A predicate that the user states.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Clause {
    pub name: Option<String>,
    pub role: Role,
    pub predicate: Expr,
    pub origin: Origin,
}

impl Clause {
    /// The predicate under the origin of the whole, which the statements that assume it take on.
    pub fn claim(&self) -> Expr {
        Expr { origin: self.origin, ..self.predicate.clone() }
    }
}

/// Whether a clause is to be proved, assumed afterwards, or both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    Assert,
    Check,
    Admit,
}

/// In its formulas, [`State::Pre`](crate::State::Pre) is the state before the call.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Contract {
    /// The clauses outside any named behavior are a behavior without a name.
    pub behaviors: Vec<Behavior>,
    /// Its `assigns` clauses cover every call.
    pub has_frame: bool,
    pub complete: Vec<BehaviorSet>,
    pub disjoint: Vec<BehaviorSet>,
    pub terminates: Option<Clause>,
    pub decreases: Option<Measure>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Behavior {
    pub name: Option<String>,
    pub assumes: Vec<Clause>,
    pub requires: Vec<Clause>,
    pub ensures: Vec<Clause>,
    pub exits: Vec<Clause>,
    pub assigns: Option<Assigns>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct BehaviorSet {
    /// Positions in [`Contract::behaviors`].
    pub members: Vec<usize>,
    pub origin: Origin,
}

/// All `assigns` clauses of a behavior or loop.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Assigns {
    pub regions: Vec<Region>,
    pub origin: Origin,
}

/// A `loop variant` or `decreases` clause.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Measure {
    pub term: Expr,
    /// The predicate after `for`, which takes the old and the new value.
    pub relation: Option<LogicId>,
    pub origin: Origin,
}

/// A predicate or logic function. Overloads are separate entries.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LogicFunction {
    pub name: String,
    pub origin: Origin,
    /// The number of label parameters: one where none is written. With one, `Here` stands for it.
    pub labels: usize,
    pub parameters: Vec<Binder>,
    pub result: Type,
    pub definition: Supported<Definition>,
    pub axiomatic: Option<AxiomaticId>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Definition {
    /// It may be recursive.
    Body(Expr),
    Inductive(Vec<Proposition>),
    /// Known only by axioms, with its `reads` clause if it has one.
    Declared(Option<Vec<Expr>>),
}

/// A closed predicate that holds for all states at its labels.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Proposition {
    /// As [`LogicFunction::labels`].
    pub labels: usize,
    pub predicate: Expr,
}

/// A lemma, or with [`Role::Admit`] an axiom.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Fact {
    pub name: String,
    pub origin: Origin,
    pub role: Role,
    pub proposition: Supported<Proposition>,
    pub axiomatic: Option<AxiomaticId>,
    /// It is part of what ACSL means by a list, a set or a declared type, and so no assumption.
    pub is_meaning: bool,
}
