//! C statements.

use super::{Clause, Contract, Expr, Initializer, LabelId, LoopSpec, VarId};
use crate::Span;

#[derive(Clone, Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StmtKind {
    /// A scope. The first clause of a `for` shares a block with its loop.
    Block(Vec<Stmt>),
    /// A local or a static local. The initializer of the latter is on its variable.
    Declare(VarId, Option<Initializer>),
    Expression(Expr),
    /// A condition is any scalar, unconverted, here and in a loop.
    If(Expr, Box<Stmt>, Option<Box<Stmt>>),
    Loop(Box<Loop>),
    /// The value is promoted, and the cases lie anywhere in the body.
    Switch(Expr, Box<Stmt>),
    /// A `case` with its converted value, or `default`. It marks a point between statements.
    Case(Option<i128>),
    /// Marks a point between statements.
    Label(LabelId),
    Goto(LabelId),
    Break,
    Continue,
    /// The value has the function's result type.
    Return(Option<Expr>),
    /// `assert`, `check` or `admit`, and the behaviors of its `for`.
    Assertion(Clause, Vec<String>),
    /// Ghost code. It opens no scope.
    Ghost(Vec<Stmt>),
    /// A statement with a contract of its own.
    Specified(Box<Contract>, Box<Stmt>),
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub guard: Option<Expr>,
    /// A `do` loop tests its guard after the body.
    pub guard_last: bool,
    pub body: Stmt,
    /// The last clause of a `for`.
    pub step: Option<Expr>,
    pub spec: LoopSpec,
}
