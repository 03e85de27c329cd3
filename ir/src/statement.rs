//! Statements. A body is a control-flow graph, written as a list with labels and jumps.

use serde::{Deserialize, Serialize};

use crate::{
    Assigns, Clause, Expr, Frame, FunctionId, HoleId, Label, Measure, Object, Origin, Place, Temp,
    Type, Writes,
};

/// Control goes from each statement to the next, unless it jumps. Every path ends in
/// [`StatementKind::Return`] or [`StatementKind::Stop`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Body {
    pub statements: Vec<Statement>,
    /// The type of each temporary. One that holds a state or a frame is `void`.
    pub temps: Vec<Type>,
    /// How many labels are in use.
    pub labels: u32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Statement {
    pub kind: StatementKind,
    pub origin: Origin,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum StatementKind {
    Assign(Temp, Expr),
    /// The value has the type of the place.
    Store(Place, Expr),
    /// Begins the life of a local, whose value is unset.
    Allocate(Object),
    Free(Object),
    Call(Box<Call>),

    Label(Label),
    Goto(Label),
    /// Jumps if the truth value is `when`.
    Branch {
        condition: Expr,
        when: bool,
        target: Label,
        decision: Decision,
    },
    /// The head of a loop. Loops nest like brackets, and are left by jumps.
    Loop(Box<Loop>),
    /// The end of the innermost open loop: back to its head.
    Repeat,
    /// Without a value in a function that has a result, the result is unset.
    Return(Option<Expr>),
    /// No run that counts gets here.
    Stop,

    /// Only the runs in which it holds go on.
    Assume(Expr),
    /// It has to hold. Runs go on whether it does or not.
    Assert(Check, Expr),
    /// Gives a temporary the value of a formula, which unlike code has no run-time errors.
    Define(Temp, Expr),
    /// Gives a temporary any value of its type, under a name. A run that is not told which takes 0.
    Choose(Temp, #[serde(skip)] &'static str),
    Havoc(Box<Havoc>),
    /// What `memset`, `memcpy` and `memmove` do to whole objects.
    StoreRange(Box<StoreRange>),
    /// Keeps the state, for [`State::Saved`](crate::State::Saved).
    Save(Temp),
    /// Keeps the objects that a frame names here.
    Frame(Temp, Frame),

    /// What lies between this and its [`StatementKind::EndCandidate`] computes a candidate, and
    /// is left out where a hole takes its place. The two nest like brackets.
    Candidate(HoleId),
    EndCandidate(Hole),
    /// Gives the temporary a value that is to be found.
    Hole(Hole),
    /// In a replacement: what the call of this origin returned, as [`Probe::CallResult`] kept it.
    Recall(Temp),
    /// Tells an analysis about this point, and changes nothing.
    Probe(Probe),
}

/// What a branch is to the user who reads the path of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Decision {
    /// A step within an expression, or no part of the source.
    Hidden,
    Condition,
    /// Shown only where it is taken.
    Case,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Call {
    pub callee: Callee,
    /// They have the types of the parameters, except that a pointer which goes to a prototype as
    /// `void *` keeps its own. Those beyond the parameters are promoted.
    pub arguments: Vec<Expr>,
    /// Absent for `void`, and where the value is dropped.
    pub result: Option<Temp>,
    /// For a prototype, what the user calls each argument.
    pub names: Vec<String>,
    /// Set where the callee's body follows: how many inlined calls lie around this one. All that is
    /// left to do is to check the callee's precondition.
    pub inlined: Option<u32>,
    /// Ghost code makes it, so it has to return.
    pub ghost: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Callee {
    Direct(FunctionId),
    Indirect(Expr),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Loop {
    pub invariants: Vec<Clause>,
    pub assigns: Option<Assigns>,
    pub variant: Option<Measure>,
    /// Of the locals, only those that outlive an iteration.
    pub writes: Writes,
    /// The instance of the locals in `writes`.
    pub instance: u32,
    /// The first line of the loop. Its statement has the origin of the whole.
    pub head: Origin,
    /// It is ghost code, so it has to end.
    pub ghost: bool,
}

/// Gives new values to a frame and to a result, such that a formula holds.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Havoc {
    pub frame: Frame,
    /// What counts as written, where that is less than the frame.
    pub counted: Option<Frame>,
    pub result: Option<Temp>,
    pub ensures: Expr,
    pub cause: Cause,
}

/// What a [`Havoc`] stands for.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Cause {
    Call(FunctionId),
    /// A call through a pointer to a function that is not in sight.
    UnknownCall,
    /// What a call or earlier iterations do to dynamic memory. The frame is empty.
    Lifetimes(Lifetimes),
    /// A call that ends the program.
    Exit,
    /// Earlier iterations of a loop without `loop assigns`.
    Loop,
    /// The same under this clause. The frame is read in the new state, and kept in the temporary.
    LoopAssigns(Origin, Temp),
}

/// What some code may do to blocks from `malloc`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lifetimes {
    pub allocates: bool,
    pub frees: bool,
}

impl Lifetimes {
    pub fn or(self, other: Lifetimes) -> Lifetimes {
        Lifetimes { allocates: self.allocates || other.allocates, frees: self.frees || other.frees }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StoreRange {
    /// Points to the first of `count` objects.
    pub target: Expr,
    pub count: Expr,
    pub source: Source,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Source {
    /// An `int` whose lowest byte goes into every byte.
    Byte(Expr),
    /// A pointer to as many objects, which may overlap the target.
    Objects(Expr),
}

/// One place where a candidate is computed.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Hole {
    pub id: HoleId,
    pub value: Temp,
    /// The saved state in which a replacement would start.
    pub before: Temp,
}

/// Why a formula has to hold.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Check {
    Goal(Goal),
    /// Against a run-time error. It is no goal, but a repair must not make it worse.
    Safe,
    /// The same, against a call that never returns.
    Returning,
}

/// A clause that is met on several paths is one goal.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Goal {
    pub kind: GoalKind,
    pub origin: Origin,
    /// The call or loop at which the clause has to hold.
    pub site: Option<Origin>,
    pub name: Option<String>,
}

impl Goal {
    pub fn new(kind: GoalKind, origin: Origin) -> Goal {
        Goal { kind, origin, site: None, name: None }
    }

    /// The compiled program skips ghost code, so a proof must not rest on its never ending.
    pub(crate) fn ghost_terminates(origin: Origin) -> Goal {
        Goal { name: Some("ghost".into()), ..Goal::new(GoalKind::Terminates, origin) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum GoalKind {
    Ensures,
    Requires,
    Assert,
    Assigns,
    Exits,
    Terminates,
    Decreases,
    Complete,
    Disjoint,
    InvariantEstablished,
    InvariantPreserved,
    LoopAssigns,
    Variant,
    Bounds,
    Pointer,
    Division,
    Overflow,
    Shift,
    Initialized,
}

impl GoalKind {
    pub fn is_run_time_check(self) -> bool {
        matches!(
            self,
            Self::Bounds
                | Self::Pointer
                | Self::Division
                | Self::Overflow
                | Self::Shift
                | Self::Initialized
        )
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Probe {
    /// The precondition has been assumed.
    Admitted,
    /// The function has returned this.
    Returned(Option<Temp>),
    /// An iteration of a loop has ended.
    Iterated,
    /// A run that gets here goes past the bound of unrolling or inlining.
    Unwinding,
    /// An iteration of a loop without a variant has ended. It holds [`Loop::head`].
    OpenLoop(Origin),
    /// The result of a call with effects, which a replacement takes over.
    CallResult(Temp),
    /// Something that a proof rests on.
    Assumption(String),
    /// The temporary has been read from a `volatile` object, so a proof knows nothing of it.
    Volatile(Temp),
    /// A library function is about to work on the bytes of objects of this type.
    Bytewise(Type),
    /// A variable is changed and used again with no sequence point between.
    Unsequenced,
}
