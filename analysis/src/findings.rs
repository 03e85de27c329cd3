//! What an analysis found, in the user's terms.

use std::time::Duration;

use faultline_frontend::typed::Function;
use faultline_frontend::{Edit, Note, Span};
use faultline_logic::Undecided;

use crate::Advice;

/// The findings on one program. Spans point into its sources.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Findings {
    /// The definitions that were analysed, in source order.
    pub functions: Vec<FunctionFinding>,
    pub lemmas: Vec<LemmaFinding>,
    pub warnings: Vec<Note>,
    /// What the proofs take for granted.
    pub assumptions: Vec<Note>,
    /// Some signed arithmetic was taken as exact, which run-time checks would have tested.
    pub overflow_unchecked: bool,
    /// Diagnoses of different functions tie where their `tie_group` is equal.
    pub ties_span_functions: bool,
    pub effort: Effort,
    /// Present if tests are the specification.
    #[doc(hidden)]
    pub tests: Option<crate::testing::TestSummary>,
}

/// The solver work behind some findings.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Effort {
    pub obligations: usize,
    /// How many of the verdicts came from an earlier run.
    pub cached: usize,
    pub solver_time: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Proved,
    Unknown,
    Unsupported,
    Failed,
}

impl Status {
    pub const ALL: [Status; 4] =
        [Status::Proved, Status::Failed, Status::Unknown, Status::Unsupported];

    /// A stable name for scripts.
    pub fn name(self) -> &'static str {
        match self {
            Status::Proved => "proved",
            Status::Unknown => "unknown",
            Status::Unsupported => "unsupported",
            Status::Failed => "failed",
        }
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FunctionFinding {
    pub name: String,
    pub span: Span,
    /// With [`Status::Unknown`], any diagnoses rest on a goal that is unproved and not refuted.
    pub status: Status,
    /// The construct behind [`Status::Unsupported`].
    pub unsupported: Option<Note>,
    pub goals: Vec<Goal>,
    /// The unproved lemmas that [`Status::Proved`] rests on.
    pub given: Vec<Premise>,
    /// The input of a real run that fails, or else values under which the first failed goal does.
    pub counterexample: Vec<Binding>,
    /// Set when the function was localized.
    pub cause: Option<Cause>,
    /// What a baseline could not use of the tests that it was given.
    pub left_out: Vec<String>,
    /// The number of expressions that could have been locations.
    pub candidates: usize,
    pub undecided: Vec<UndecidedCandidate>,
    /// Best first.
    pub diagnoses: Vec<Diagnosis>,
    /// Changes to annotations that make the function verify, best first.
    pub advice: Vec<Advice>,
}

impl FunctionFinding {
    /// With no goal, and so proved.
    pub(crate) fn new(function: &Function) -> FunctionFinding {
        FunctionFinding {
            name: function.name.clone(),
            span: function.span,
            status: Status::Proved,
            unsupported: None,
            goals: Vec::new(),
            given: Vec::new(),
            counterexample: Vec::new(),
            cause: None,
            left_out: Vec::new(),
            candidates: 0,
            undecided: Vec::new(),
            diagnoses: Vec::new(),
            advice: Vec::new(),
        }
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LemmaFinding {
    pub name: String,
    pub span: Span,
    pub status: Status,
    pub unsupported: Option<Note>,
    /// The unproved lemmas that [`Status::Proved`] rests on.
    pub given: Vec<Premise>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Goal {
    pub kind: GoalKind,
    /// The clause, or for a run-time check the expression.
    pub span: Span,
    /// The call, for a callee's precondition.
    pub site: Option<Span>,
    /// The name of the clause or of its behavior.
    pub name: Option<String>,
    pub status: Status,
    /// The reason behind [`Status::Unknown`].
    pub undecided: Option<Undecided>,
    /// What [`Status::Proved`] rests on.
    pub given: Vec<Premise>,
}

/// Something that a proof assumes, and that is not proved itself.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Premise {
    pub kind: PremiseKind,
    pub name: Option<String>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PremiseKind {
    Lemma,
    Assertion,
    Invariant,
}

impl PremiseKind {
    /// A stable name for scripts.
    pub fn name(self) -> &'static str {
        match self {
            PremiseKind::Lemma => "lemma",
            PremiseKind::Assertion => "assertion",
            PremiseKind::Invariant => "invariant",
        }
    }
}

macro_rules! goal_kinds {
    ($($kind:ident $name:literal $failure:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum GoalKind { $($kind,)* }

        impl GoalKind {
            pub(crate) fn of(kind: faultline_ir::GoalKind) -> GoalKind {
                match kind { $(faultline_ir::GoalKind::$kind => GoalKind::$kind,)* }
            }

            /// A stable name for scripts.
            pub fn name(self) -> &'static str {
                match self { $(GoalKind::$kind => $name,)* }
            }

            /// What it means for such a goal to fail.
            pub fn failure(self) -> &'static str {
                match self { $(GoalKind::$kind => $failure,)* }
            }
        }
    };
}

goal_kinds! {
    Ensures "ensures" "the postcondition may not hold",
    Exits "exits" "the exit condition may not hold",
    Assigns "assigns" "a write may lie outside this clause",
    Requires "requires" "a call may break this precondition",
    Assert "assert" "the assertion may not hold",
    InvariantEstablished "loop_invariant_established" "the invariant may not hold on entry",
    InvariantPreserved "loop_invariant_preserved" "an iteration may break the invariant",
    LoopAssigns "loop_assigns" "a write in the loop may lie outside this clause",
    Variant "loop_variant" "the variant may be negative or fail to decrease",
    Decreases "decreases" "the measure may be negative or fail to decrease",
    Terminates "terminates" "the function may not terminate",
    Complete "complete_behaviors" "the behaviors may leave a case out",
    Disjoint "disjoint_behaviors" "the behaviors may overlap",
    Bounds "bounds" "the index may be out of bounds",
    Pointer "pointer" "the pointer may be invalid",
    Division "division" "the divisor may be zero",
    Overflow "overflow" "the signed result may overflow",
    Shift "shift" "the shift may be out of range",
    Initialized "initialized" "this may be read before it is set",
}

/// A value, under the C text that names it: `n`, `a[2]`, `p->next`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Binding {
    pub name: String,
    pub value: String,
}

/// Whether the code or an annotation is to blame.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Cause {
    /// A real run breaks the contract.
    Code(Run),
    /// No real run does, and these annotations let an impossible state through.
    Annotation {
        /// The most likely first.
        suspects: Vec<Suspect>,
        /// The bound on loop iterations and recursion, unless all runs were covered.
        checked_iterations: Option<u32>,
    },
    /// A real run breaks only an invariant or a like clause, so either could be wrong.
    Either(Run),
    /// The replay was not decided.
    Undetermined,
}

impl Cause {
    /// A stable name for scripts.
    pub fn name(&self) -> &'static str {
        match self {
            Cause::Code(_) => "code",
            Cause::Annotation { .. } => "annotation",
            Cause::Either(_) | Cause::Undetermined => "undetermined",
        }
    }
}

/// A real execution that breaks a clause.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    pub input: Vec<Binding>,
    /// Each condition on the way, with its outcome.
    pub path: Vec<(Span, bool)>,
    pub broken: Span,
    /// The part of the clause that is false, where that is less than the whole or has values.
    pub conjunct: Option<Conjunct>,
}

/// The part of a clause that a run makes false. It may lie under a quantifier or in a predicate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conjunct {
    pub span: Span,
    /// Of the quantified variables, and of the terms that it compares.
    pub values: Vec<Binding>,
}

/// A loop or a callee whose annotation may say too little.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Suspect {
    /// The loop's head, or the call.
    pub span: Span,
    pub callee: Option<String>,
    /// The variables whose values it leaves open.
    pub open: Vec<String>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct UndecidedCandidate {
    pub span: Span,
    pub reason: Undecided,
}

/// A smallest set of locations that suffice together.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnosis {
    pub locations: Vec<Location>,
    /// Verified, best first.
    pub repairs: Vec<Repair>,
    /// Equal for those diagnoses of one function that the evidence cannot tell apart.
    pub tie_group: usize,
    /// It wins only by keeping the function from returning.
    pub vacuous: bool,
    /// Why it ranks where it does.
    pub reason: String,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Location {
    pub span: Span,
    /// The name of the macro that it comes from, and its place in the definition.
    pub definition: Option<(String, Span)>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Repair {
    /// The new text of each location.
    pub replacements: Vec<String>,
    /// The changes that make the repair: at the locations, or in a macro's definition.
    pub edits: Vec<Edit>,
    /// The edits of annotations that its proof needs, such as inferred invariants.
    pub annotations: Vec<Edit>,
    /// Set if it is not proved, and only checked for runs of up to so many iterations of a loop.
    pub checked_iterations: Option<u32>,
    /// Why no patch holds it, though it is verified: it may disable a loop or discard an input.
    pub objection: Option<String>,
}

impl Repair {
    pub(crate) fn new(replacements: Vec<String>, edits: Vec<Edit>) -> Repair {
        let (annotations, checked_iterations, objection) = Default::default();
        Repair { replacements, edits, annotations, checked_iterations, objection }
    }

    /// Whether it changes text other than the locations of its diagnosis: a macro's definition.
    pub fn edits_elsewhere(&self, diagnosis: &Diagnosis) -> bool {
        let at_location = |span: Span| diagnosis.locations.iter().any(|at| span.contains(at.span));
        self.edits.iter().any(|edit| !at_location(edit.span))
    }
}
