//! A piece of C on its way into a body: a function, a first value, or a replacement.

use faultline_frontend::typed::{self, ExprKind, FunctionId, Initializer, LabelId, Stmt, VarId};
use faultline_ir::{self as ir, Body, Expr, HoleId, Label, State, StatementKind, Type};
use rustc_hash::FxHashMap;

use super::Lowering;
use super::regions::Regions;
use super::scopes::Scopes;
use crate::candidates::Use;

pub(super) struct Code<'a> {
    pub source: Lowering<'a>,
    /// It has all declarations.
    pub core: &'a ir::Program,
    pub body: Body,
    /// Absent for a first value or a replacement.
    pub function: Option<FunctionId>,
    /// It is a first value, which has no statements.
    pub is_constant: bool,
    pub in_ghost_code: bool,
    /// Set while an operation is lowered whose order of evaluation matters.
    pub reversed: Option<bool>,
    pub scopes: Scopes,
    pub targets: Targets,
    pub candidate_scopes: Vec<(HoleId, Vec<VarId>)>,
    /// Present while the pieces that a patch can replace are being marked.
    pub regions: Option<Regions>,
    /// An annotation that has no meaning where it stands.
    pub unprovable: Option<ir::Note>,
}

/// What jumps and `\at` can name.
#[derive(Default)]
pub(super) struct Targets {
    pub exits: Vec<Label>,
    pub continues: Vec<Label>,
    pub labels: FxHashMap<LabelId, Label>,
    /// By the address of the statement.
    pub cases: FxHashMap<usize, Label>,
    pub passed: Vec<(LabelId, State)>,
    /// For each open loop, the states on entry and at its head.
    pub loops: Vec<[State; 2]>,
    /// Of the statements with a contract that are under way.
    pub promises: Vec<super::specified::Promise>,
    /// The goals of their `assigns` clauses.
    pub frames: Vec<(ir::Goal, Expr)>,
    /// A `calls` clause that waits for its call.
    pub callees: Option<ir::Clause>,
}

impl<'a> Code<'a> {
    pub fn new(source: Lowering<'a>, core: &'a ir::Program, function: Option<FunctionId>) -> Self {
        Code {
            source,
            core,
            body: Body::default(),
            function,
            is_constant: false,
            in_ghost_code: function.is_some_and(|id| source.program[id].ghost),
            reversed: None,
            scopes: Scopes::default(),
            targets: Targets::default(),
            candidate_scopes: Vec::new(),
            regions: None,
            unprovable: None,
        }
    }

    pub fn function(&mut self, id: FunctionId, body: &Stmt) {
        let parameters = &self.source.program[id].parameters;
        (self.scopes.visible, self.scopes.live) = (parameters.clone(), parameters.clone());
        self.statement(body);
        let brace =
            faultline_frontend::Span { start: body.span.end.saturating_sub(1), ..body.span };
        if self.body.falls_through() {
            self.leave(None, brace);
        }
        self.scopes.settle_jumps(&mut self.body);
    }

    pub fn constant(mut self, ty: &Type, initializer: &Initializer) -> Option<Expr> {
        self.is_constant = true;
        let value = self.initial_value(ty, initializer);
        self.body.statements.is_empty().then_some(value)
    }

    pub fn replacement(mut self, expr: &typed::Expr, usage: Use) -> Body {
        let value = match (usage, &expr.kind) {
            (Use::Truth, _) => self.condition(expr),
            (Use::Stored, ExprKind::Step { place, up, .. }) => {
                let kind = ExprKind::Step { place: place.clone(), up: *up, prefix: true };
                self.value(&typed::Expr { kind, ..expr.clone() })
            }
            _ => self.value(expr),
        };
        self.body.add(StatementKind::Return(Some(value)));
        self.body
    }
}
