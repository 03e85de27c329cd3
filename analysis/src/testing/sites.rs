//! The places at which a program can be changed, and which tests come by them.

use faultline_frontend::Span;
use faultline_frontend::typed::{BinaryOp, Expr, ExprKind, Program, Stmt, StmtKind, UnaryOp};
use faultline_ir::HoleId;
use faultline_runner::Role;

use super::plan::Plans;
use super::version::Version;
use crate::lower::{Fragment, Patchable};
use crate::syntax::printer::{self, Precedence};
use crate::walk;

/// A statement, a condition, or the step of a loop.
#[derive(Clone, Copy)]
pub(super) struct Site<'p> {
    pub fragment: Fragment<'p>,
    pub region: HoleId,
    /// Its text, or the first line of a statement that holds others.
    pub span: Span,
    pub position: Position,
    /// The `if`, loop or `switch` that it is a part of, or in whose body it stands.
    pub parent: Option<&'p Stmt>,
    /// Its neighbours between braces.
    pub previous: Option<&'p Stmt>,
    pub next: Option<&'p Stmt>,
    /// How many failing and passing tests execute it.
    pub failing: usize,
    pub passing: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    /// Between braces.
    Listed,
    /// All of a branch or of a loop's body, without braces.
    Body,
    /// Where no statement can be added or removed: in the head of a loop, or among declarators.
    Head,
}

/// An expression as the user wrote it.
#[derive(Clone, Copy)]
pub(super) struct Node<'p> {
    pub expr: &'p Expr,
    pub parent: Option<&'p Expr>,
    pub usage: Usage,
    /// How tightly a replacement must bind to need no parentheses.
    pub context: Precedence,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Usage {
    Value,
    Truth,
    Dropped,
}

impl<'p> Site<'p> {
    pub fn statement(&self) -> Option<&'p Stmt> {
        if let Fragment::Statement(statement) = self.fragment { Some(statement) } else { None }
    }

    /// The expressions in it that have a text of their own, outermost first.
    pub fn nodes(&self) -> Vec<Node<'p>> {
        let (wholes, usage) = match self.fragment {
            Fragment::Condition(expr) => (vec![expr], Usage::Truth),
            Fragment::Step(expr) => (vec![expr], Usage::Dropped),
            Fragment::Statement(statement) => match &statement.kind {
                StmtKind::Expression(expr) => (vec![expr], Usage::Dropped),
                StmtKind::If(..) | StmtKind::Loop(_) => return Vec::new(),
                _ => (walk::own_expressions(statement), Usage::Value),
            },
        };
        let mut nodes = Vec::new();
        for expr in wholes {
            let context =
                if usage == Usage::Value { Precedence::Assignment } else { Precedence::Comma };
            collect(Node { expr: walk::bare(expr), parent: None, usage, context }, &mut nodes);
        }
        nodes
    }

    /// Ochiai's score, given how many tests fail.
    pub fn suspicion(&self, failing: usize) -> f64 {
        self.failing as f64 / ((failing * (self.failing + self.passing)).max(1) as f64).sqrt()
    }
}

fn collect<'p>(node: Node<'p>, nodes: &mut Vec<Node<'p>>) {
    let Node { expr, usage, .. } = node;
    // An assertion is a claim, and the others have no printed form.
    let is_opaque = |it: &Expr| {
        matches!(
            it.kind,
            ExprKind::Assert(_) | ExprKind::Statements(..) | ExprKind::IndirectCall(..)
        )
    };
    if is_opaque(expr) {
        return;
    }
    // A macro can repeat its argument, which is still one text.
    if expr.origin.exact && nodes.iter().all(|it| it.expr.origin.span != expr.origin.span) {
        nodes.push(node);
    }
    for (position, operand) in walk::operands(expr).into_iter().enumerate() {
        let usage = match (&expr.kind, position) {
            (ExprKind::Unary(UnaryOp::Not, _), _)
            | (ExprKind::Binary(BinaryOp::And | BinaryOp::Or, ..), _)
            | (ExprKind::Conditional(..), 0) => Usage::Truth,
            (ExprKind::Comma(..), 0) => Usage::Dropped,
            (ExprKind::Comma(..) | ExprKind::Conditional(..), _) => usage,
            _ => Usage::Value,
        };
        let context = printer::context(expr, operand);
        collect(Node { expr: walk::bare(operand), parent: Some(expr), usage, context }, nodes);
    }
}

/// The loop that a statement is. A `for` stands in a block with its first clause.
pub(super) fn as_loop(statement: &Stmt) -> Option<&Stmt> {
    match &statement.kind {
        StmtKind::Loop(_) => Some(statement),
        StmtKind::Block(inner) => inner
            .last()
            .filter(|it| it.span == statement.span && matches!(it.kind, StmtKind::Loop(_))),
        _ => None,
    }
}

/// All sites in the user's files, in source order.
pub(super) fn sites<'p>(code: &Patchable<'p>, version: &Version, plans: &Plans) -> Vec<Site<'p>> {
    let program = code.lowered.program;
    let mut collector = Collector { program, code, found: Vec::new() };
    for function in program.functions.iter().filter(|it| !it.ghost) {
        if let Some(Ok(body)) = &function.body
            && !program.sources.file(body.span.file).is_system()
        {
            collector.body(body, None);
        }
    }
    for site in &mut collector.found {
        let covers =
            |&test: &usize| version.runs[test].0.covered.binary_search(&site.region).is_ok();
        (site.failing, site.passing) = (
            plans.tests(Role::Failing).filter(covers).count(),
            plans.tests(Role::Passing).filter(covers).count(),
        );
    }
    collector.found
}

struct Collector<'a, 'p> {
    program: &'p Program,
    code: &'a Patchable<'p>,
    found: Vec<Site<'p>>,
}

impl<'p> Collector<'_, 'p> {
    fn body(&mut self, body: &'p Stmt, parent: Option<&'p Stmt>) {
        self.statement(body, Position::Body, parent, [None; 2]);
    }

    fn statement(
        &mut self,
        statement: &'p Stmt,
        mut position: Position,
        parent: Option<&'p Stmt>,
        neighbours: [Option<&'p Stmt>; 2],
    ) {
        let repeat = as_loop(statement);
        let mut span = statement.span;
        match &statement.kind {
            StmtKind::Block(inner)
                if repeat.is_none() && self.program.sources.text(span) != ";" =>
            {
                for (at, one) in inner.iter().enumerate() {
                    let neighbours = [at.checked_sub(1).map(|at| &inner[at]), inner.get(at + 1)];
                    self.statement(one, Position::Listed, parent, neighbours);
                }
                return;
            }
            StmtKind::Specified(_, inner) => {
                return self.statement(inner, Position::Head, parent, [None; 2]);
            }
            StmtKind::Ghost(_)
            | StmtKind::Assertion(..)
            | StmtKind::Case(_)
            | StmtKind::Label(_) => return,
            StmtKind::Declare(..) if !self.program.sources.text(span).ends_with(';') => {
                position = Position::Head;
            }
            _ if !walk::substatements(statement).is_empty() => {
                span = walk::loop_head(self.program, span)
            }
            _ => {}
        }
        self.add(Fragment::Statement(statement), span, position, parent, neighbours);
        let whole = Some(statement);
        let head = |it: &mut Self, fragment, expr: &Expr| {
            it.add(fragment, expr.origin.span, Position::Head, whole, [None; 2]);
        };
        match &repeat.unwrap_or(statement).kind {
            StmtKind::If(condition, ..) => head(self, Fragment::Condition(condition), condition),
            StmtKind::Loop(parts) => {
                if let StmtKind::Block(inner) = &statement.kind {
                    for first in &inner[..inner.len() - 1] {
                        self.statement(first, Position::Head, whole, [None; 2]);
                    }
                }
                parts.guard.iter().for_each(|guard| head(self, Fragment::Condition(guard), guard));
                parts.step.iter().for_each(|step| head(self, Fragment::Step(step), step));
            }
            _ => {}
        }
        for inner in walk::substatements(repeat.unwrap_or(statement)) {
            self.body(inner, whole);
        }
    }

    fn add(
        &mut self,
        fragment: Fragment<'p>,
        span: Span,
        position: Position,
        parent: Option<&'p Stmt>,
        [previous, next]: [Option<&'p Stmt>; 2],
    ) {
        let region = self.code.region_of(fragment).filter(|_| span.start < span.end);
        let site = |region| Site {
            fragment,
            region,
            span,
            position,
            parent,
            previous,
            next,
            failing: 0,
            passing: 0,
        };
        self.found.extend(region.map(site));
    }
}
