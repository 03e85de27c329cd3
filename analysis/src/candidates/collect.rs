//! Finds the candidates in the text of a function.

use faultline_frontend::Span;
use faultline_frontend::typed::{
    BinaryOp, Expr, ExprKind, FunctionId, IntType, PlaceKind, Program, Stmt, StmtKind, Storage,
    Type, UnaryOp,
};

use super::{Candidate, Candidates, Use};
use crate::effects::Effects;
use crate::syntax::printer::{self, Precedence};
use crate::walk;

/// Where an expression stands.
#[derive(Clone, Copy)]
struct Spot {
    /// Nothing, if its value is dropped.
    usage: Option<Use>,
    parent: Option<usize>,
    context: Precedence,
    function: FunctionId,
    in_last_return: bool,
    guard_of: Option<Span>,
}

pub(super) struct Collector<'a, 'p> {
    pub program: &'p Program,
    pub effects: &'a Effects<'p>,
    pub found: Candidates<'p>,
}

impl<'p> Collector<'_, 'p> {
    pub(super) fn statement(
        &mut self,
        statement: &'p Stmt,
        function: FunctionId,
        last: Option<&Stmt>,
    ) {
        let in_last_return = last.is_some_and(|last| std::ptr::eq(last, statement))
            && matches!(statement.kind, StmtKind::Return(_));
        for expr in walk::own_expressions(statement) {
            let is_guard = walk::is_guard(statement, expr);
            let usage = match statement.kind {
                StmtKind::If(..) => Some(Use::Truth),
                StmtKind::Loop(_) | StmtKind::Expression(_) => is_guard.then_some(Use::Truth),
                _ => Some(Use::Value),
            };
            let guard_of = is_guard.then_some(statement.span);
            self.expression(
                expr,
                Spot {
                    usage,
                    parent: None,
                    context: Precedence::Assignment,
                    function,
                    in_last_return,
                    guard_of,
                },
            );
        }
        // Ghost code is annotation, not code.
        for inner in walk::enclosed_statements(statement)
            .into_iter()
            .chain(walk::substatements(statement))
            .filter(|inner| !matches!(inner.kind, StmtKind::Ghost(_)))
        {
            self.statement(inner, function, last);
        }
    }

    fn add(&mut self, expr: &'p Expr, usage: Use, spot: Spot) -> Option<usize> {
        let origin = &expr.origin;
        let editable = |span: Span| !self.program.sources.file(span.file).is_system();
        let is_users = editable(origin.span)
            && (origin.exact
                || origin.from_macro.as_ref().is_some_and(|used| editable(used.definition)));
        if !is_users {
            return spot.parent;
        }
        let Spot { parent, context, function, in_last_return, guard_of, .. } = spot;
        let pure = !walk::subexpressions(expr).into_iter().any(|it| self.effects.must_stay(it));
        let all = &mut self.found.all;
        let position =
            *self.found.texts.entry((origin.clone(), usage, expr.ty.clone())).or_insert_with(
                || {
                    let position = all.len();
                    all.push(Candidate {
                        expr,
                        usage,
                        pure,
                        parent,
                        children: Vec::new(),
                        context,
                        function,
                        in_last_return,
                        guard_of,
                    });
                    parent.into_iter().for_each(|parent| all[parent].children.push(position));
                    position
                },
            );
        if !matches!(usage, Use::Length(_)) {
            self.found
                .positions
                .insert((std::ptr::from_ref(expr).addr(), usage == Use::Stored), position);
        }
        Some(position)
    }

    fn expression(&mut self, expr: &'p Expr, mut spot: Spot) {
        let written = walk::bare(expr);
        if let Some(usage) = spot.usage.filter(|_| can_be_replaced(self.program, expr)) {
            spot.parent = self.add(expr, usage, spot);
        }
        if matches!(written.kind, ExprKind::Update { .. } | ExprKind::Step { .. }) {
            spot.parent = self.add(written, Use::Stored, spot);
        }
        self.lengths(written, spot);
        for (position, operand) in
            walk::code_operands(self.program, written).into_iter().enumerate()
        {
            let usage = match (&written.kind, position) {
                (
                    ExprKind::Unary(UnaryOp::Not, _)
                    | ExprKind::Binary(BinaryOp::And | BinaryOp::Or, ..),
                    _,
                )
                | (ExprKind::Conditional(..), 0) => Some(Use::Truth),
                (ExprKind::Convert { .. }, _) if written.ty == Type::Int(IntType::BOOL) => {
                    Some(Use::Truth)
                }
                (ExprKind::Convert { .. }, _) if written.ty == Type::Void => None,
                (ExprKind::Comma(..), 0) => None,
                (ExprKind::Comma(..) | ExprKind::Conditional(..), _) => {
                    spot.usage.map(|_| Use::Value)
                }
                _ => Some(Use::Value),
            };
            self.expression(
                operand,
                Spot { usage, context: printer::context(written, operand), ..spot },
            );
        }
    }

    fn lengths(&mut self, expr: &'p Expr, spot: Spot) {
        let mut place = walk::place(expr);
        while let Some(PlaceKind::Element(inner, _) | PlaceKind::Field(inner, _)) =
            place.map(|place| &place.kind)
        {
            if let PlaceKind::Variable(array) = inner.kind
                && let Some(length) = &self.program[array].length
            {
                let alone = Spot {
                    parent: None,
                    context: Precedence::Assignment,
                    in_last_return: false,
                    guard_of: None,
                    ..spot
                };
                self.add(length, Use::Length(array), alone);
            }
            place = Some(inner);
        }
    }
}

/// A hole is a few integers, so it stands for no string literal and no struct with nested parts.
fn can_be_replaced(program: &Program, expr: &Expr) -> bool {
    let is_scalar = |ty: &Type| matches!(ty, Type::Int(_) | Type::Pointer(_));
    match (&expr.ty, &walk::bare(expr).kind) {
        (Type::Void, _) => false,
        (Type::Struct(id), _) => {
            !program[*id].is_union
                && program[*id]
                    .fields
                    .iter()
                    .all(|field| is_scalar(&field.ty) && field.bits.is_none())
        }
        (_, ExprKind::Decay(place)) => {
            walk::root_variable(place).is_none_or(|id| program[id].storage != Storage::Literal)
        }
        _ => true,
    }
}
