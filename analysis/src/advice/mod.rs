//! Advice on annotations: what to add or change in them so that a function is proved as it stands.
//!
//! Each piece of advice has been written into the source, and that text read and verified.

mod amendment;
mod callees;
mod claims;
mod frame;
pub(crate) mod malformed;
mod preconditions;
mod proof;
mod symbolic;

use faultline_frontend::typed::{FunctionId, StmtKind};
use faultline_frontend::{Edit, Span};
use faultline_logic::Stopped;

pub(crate) use amendment::amended;
pub(crate) use proof::{is_proved_with, prove};

use crate::infer::Annotations;
use crate::session::Analysis;
use crate::verify::Verified;
use crate::{Cause, GoalKind};

/// A verified change to annotations.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Advice {
    pub kind: AdviceKind,
    /// What changes, clause by clause.
    pub clauses: Vec<ClauseChange>,
    /// The same as changes to the text.
    pub edits: Vec<Edit>,
    /// How many of the function's diagnoses rank above it.
    pub outranked_by: usize,
    /// Why no patch holds it, though it is verified.
    pub objection: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AdviceKind {
    /// Loop annotations, and what a callee's body gives. The code is proved to meet its contract.
    Auxiliary,
    /// A clause does not say what it seems to: it has a wrong label, or lacks `\old`.
    Malformed,
    Precondition,
    /// The function's `assigns` clause lists too little.
    Frame,
    Assertion,
    Postcondition,
}

impl AdviceKind {
    /// A stable name for scripts.
    pub fn name(self) -> &'static str {
        match self {
            AdviceKind::Auxiliary => "auxiliary",
            AdviceKind::Malformed => "malformed",
            AdviceKind::Precondition => "precondition",
            AdviceKind::Frame => "frame",
            AdviceKind::Assertion => "assertion",
            AdviceKind::Postcondition => "postcondition",
        }
    }

    /// What such advice says of a function.
    pub fn meaning(self) -> &'static str {
        match self {
            AdviceKind::Auxiliary => "the code is right, and these annotations prove it",
            AdviceKind::Malformed => "the code is proved once this clause reads the right state",
            AdviceKind::Precondition => {
                "the code is proved if its callers meet a further precondition"
            }
            AdviceKind::Frame => "the code is proved if it may write more",
            AdviceKind::Assertion => "the code is proved if it is the assertion that is wrong",
            AdviceKind::Postcondition => {
                "the code is proved if it is the postcondition that is wrong"
            }
        }
    }
}

/// One clause that is added, rewritten or removed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClauseChange {
    /// The clause as it is, or the loop or function that gets a new one.
    pub span: Span,
    pub is_new: bool,
    /// The clause as it is to be, without its semicolon. Nothing, if it is removed.
    pub text: Option<String>,
}

impl Advice {
    pub(crate) fn new(kind: AdviceKind, annotations: Annotations) -> Advice {
        let Annotations { mut edits, mut clauses } = annotations;
        edits.sort_by_key(|it| it.span);
        clauses.sort_by_key(|it| it.span);
        Advice { kind, clauses, edits, outranked_by: 0, objection: None }
    }
}

/// Which changes of the code a change of the contract gives way to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Deference {
    None,
    /// A small one that keeps the correct runs as they were.
    Gentle,
    /// Any that is a likely mistake.
    Plausible,
    All,
}

/// The changes of the contract or of an assertion that would do, given that no auxiliary
/// annotations were found. Only the author knows whether one of them is meant.
pub(crate) fn on_contract(
    analysis: &Analysis<'_>,
    verified: &Verified,
    all: &[Verified],
    cause: &Cause,
) -> Result<Vec<(Deference, Advice)>, Stopped> {
    let id = verified.id;
    let mut found = Vec::from_iter(preconditions::advice(analysis, id, cause)?);
    if let Cause::Code(run) = cause {
        let broken = verified.finding.goals.iter().find(|it| it.span == run.broken);
        match broken.map(|it| it.kind) {
            Some(GoalKind::Assigns) => found.extend(frame::advice(analysis, id)?),
            Some(GoalKind::Assert | GoalKind::Ensures) => {
                found.extend(claims::advice(analysis, verified)?)
            }
            _ => {}
        }
    }
    for (deference, advice) in &mut found {
        if let Some(caller) = proof::broken_caller(analysis, id, all, &advice.edits)? {
            advice.objection = Some(format!("`{caller}` is then no longer proved"));
            *deference = Deference::All;
        }
    }
    found.sort_by_key(|it| it.0);
    Ok(found)
}

/// Whether a loop of the function writes something, and has no invariant.
pub(crate) fn has_bare_loop(analysis: &Analysis<'_>, id: FunctionId) -> bool {
    crate::acsl::statements(analysis.program, id).into_iter().any(|it| {
        matches!(&it.kind, StmtKind::Loop(repeat) if repeat.spec.invariants.is_empty())
            && analysis.effects.of_statement(it) != Default::default()
    })
}
