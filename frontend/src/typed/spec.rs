//! ACSL contracts, loop annotations and logic declarations.

use super::{AxiomaticId, Binder, LogicId, Role, Term, Type};
use crate::{Note, Span};

/// A predicate that the user states.
#[derive(Clone, Debug)]
pub struct Clause {
    pub name: Option<String>,
    pub role: Role,
    pub predicate: Term,
    /// From the keyword to just before the semicolon.
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub struct Contract {
    /// The clauses outside any named behavior are a behavior without a name.
    pub behaviors: Vec<Behavior>,
    pub complete: Vec<BehaviorSet>,
    pub disjoint: Vec<BehaviorSet>,
    pub terminates: Option<Clause>,
    pub decreases: Option<Measure>,
    /// Of a statement: the behaviors of the function that its `for` names.
    pub only: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Behavior {
    pub name: Option<String>,
    pub assumes: Vec<Clause>,
    pub requires: Vec<Clause>,
    pub ensures: Vec<Clause>,
    pub exits: Vec<Clause>,
    /// Of a statement: what holds where it is left by a jump.
    pub jumps: Vec<(Jump, Clause)>,
    pub assigns: Option<Assigns>,
}

/// `breaks`, `continues` or `returns`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Jump {
    Break,
    Continue,
    Return,
}

#[derive(Clone, Debug)]
pub struct BehaviorSet {
    /// Positions in [`Contract::behaviors`].
    pub members: Vec<usize>,
    pub span: Span,
}

/// All `assigns` clauses of a behavior or loop, without `\result` and `\from`.
#[derive(Clone, Debug)]
pub struct Assigns {
    /// Lvalues or sets of them. `\nothing` has none.
    pub locations: Vec<Term>,
    pub span: Span,
}

/// A `loop variant` or `decreases` clause.
#[derive(Clone, Debug)]
pub struct Measure {
    pub term: Term,
    /// The predicate after `for`, which takes the old and the new value.
    pub relation: Option<LogicId>,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub struct LoopSpec {
    /// Each with the behaviors of its `for`.
    pub invariants: Vec<(Clause, Vec<String>)>,
    pub assigns: Option<Assigns>,
    pub variant: Option<Measure>,
}

/// A predicate or logic function. Overloads are separate entries.
#[derive(Clone, Debug)]
pub struct LogicFunction {
    pub name: String,
    pub span: Span,
    /// The number of label parameters: one where none is written. With one, `Here` stands for it.
    pub labels: usize,
    pub parameters: Vec<Binder>,
    pub result: Type,
    pub definition: Result<Definition, Note>,
    pub axiomatic: Option<AxiomaticId>,
}

#[derive(Clone, Debug)]
pub enum Definition {
    /// It may be recursive.
    Body(Term),
    Inductive(Vec<Proposition>),
    /// Known only by axioms, with its `reads` clause if it has one.
    Declared(Option<Vec<Term>>),
}

/// A closed predicate that holds for all states at its labels.
#[derive(Clone, Debug)]
pub struct Proposition {
    /// As [`LogicFunction::labels`].
    pub labels: usize,
    pub predicate: Term,
}

/// A lemma, or with [`Role::Admit`] an axiom.
#[derive(Clone, Debug)]
pub struct Fact {
    pub name: String,
    pub span: Span,
    pub role: Role,
    pub proposition: Result<Proposition, Note>,
    pub axiomatic: Option<AxiomaticId>,
    /// It is part of what ACSL means by a list, a set or a declared type, and so no assumption.
    pub is_meaning: bool,
}
