//! What symbolic execution leaves for others to use.

use faultline_frontend::typed::FunctionId;
use faultline_frontend::{Note, Span};
use faultline_logic::{Fact, Strictness, Term};

use crate::GoalKind;

/// Which goal a formula belongs to. A clause that is met on several paths is one goal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct GoalId {
    pub kind: GoalKind,
    pub span: Span,
    pub site: Option<Span>,
    pub name: Option<String>,
}

impl GoalId {
    pub(super) fn new(kind: GoalKind, span: Span) -> GoalId {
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
