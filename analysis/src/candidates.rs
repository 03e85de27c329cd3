//! The expressions of a function that could be at fault, as a forest.

use faultline_frontend::program::{
    BinaryOp, Expr, ExprKind, FunctionId, IntType, PlaceKind, Program, Stmt, StmtKind, Type,
    UnaryOp, VarId,
};
use faultline_frontend::{Origin, Span};
use rustc_hash::FxHashMap;

use crate::effects::{self, Effects};
use crate::repair::spell::{self, Precedence};
use crate::{Location, walk};

/// What a hole stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Use {
    Value,
    Truth,
    /// What `++`, `--` or a compound assignment stores.
    Stored,
    /// The declared length of an array.
    Length(VarId),
}

pub(crate) struct Candidate<'p> {
    pub expr: &'p Expr,
    pub usage: Use,
    pub pure: bool,
    pub parent: Option<usize>,
    pub children: Vec<usize>,
    /// How tightly a replacement must bind to need no parentheses.
    pub context: Precedence,
    /// The function whose text it is in.
    pub function: FunctionId,
    /// It is all or part of the value of the function's last statement.
    pub in_last_return: bool,
    /// The loop of whose guard it is all or part.
    pub guard_of: Option<Span>,
}

impl Candidate<'_> {
    pub fn origin(&self) -> &Origin {
        &self.expr.origin
    }

    pub fn location(&self) -> Location {
        let definition =
            self.origin().from_macro.as_ref().map(|used| (used.name.clone(), used.definition));
        Location { span: self.origin().span, definition }
    }
}

#[derive(Default)]
pub(crate) struct Candidates<'p> {
    /// A parent comes before its children.
    pub all: Vec<Candidate<'p>>,
    /// By the address of an expression, and whether what it stores is meant.
    positions: FxHashMap<(usize, bool), usize>,
    /// A macro can repeat its argument, which is still one text.
    texts: FxHashMap<(Origin, Use, Type), usize>,
}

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

impl<'p> Candidates<'p> {
    /// Those of a function, and of the callees that stand for their bodies in it.
    pub fn new(program: &'p Program, effects: &Effects<'p>, id: FunctionId) -> Candidates<'p> {
        let mut collector = Collector { program, effects, found: Candidates::default() };
        let mut functions = vec![id];
        for position in 0.. {
            let Some(&function) = functions.get(position) else { break };
            let Some(Ok(body)) = &program[function].body else { continue };
            let last = walk::substatements(body).pop().filter(|_| function == id);
            collector.statement(body, function, last);
            for callee in effects::calls(body) {
                if effects.is_inlined(callee) && !functions.contains(&callee) {
                    functions.push(callee);
                }
            }
        }
        collector.found
    }

    /// Those of just these functions.
    pub fn among(program: &'p Program, effects: &Effects<'p>, ids: &[FunctionId]) -> Self {
        let mut collector = Collector { program, effects, found: Candidates::default() };
        for &id in ids {
            if let Some(Ok(body)) = &program[id].body {
                collector.statement(body, id, None);
            }
        }
        collector.found
    }

    /// The candidates at these positions, each standing alone.
    pub fn only(self, kept: &[usize]) -> Self {
        let (mut chosen, mut moved) = (Candidates::default(), FxHashMap::default());
        for (at, candidate) in self.all.into_iter().enumerate().filter(|it| kept.contains(&it.0)) {
            moved.insert(at, chosen.all.len());
            chosen.all.push(Candidate { parent: None, children: Vec::new(), ..candidate });
        }
        let positions = self.positions.into_iter();
        chosen.positions =
            positions.filter_map(|(key, at)| Some((key, *moved.get(&at)?))).collect();
        chosen
    }

    pub fn of_value(&self, expr: &Expr) -> Option<usize> {
        self.positions.get(&(std::ptr::from_ref(expr).addr(), false)).copied()
    }

    pub fn of_store(&self, expr: &Expr) -> Option<usize> {
        self.positions.get(&(std::ptr::from_ref(expr).addr(), true)).copied()
    }

    pub fn of_length(&self, array: VarId) -> Option<usize> {
        self.all.iter().position(|candidate| candidate.usage == Use::Length(array))
    }

    /// A candidate and all inside it.
    pub fn family(&self, position: usize) -> Vec<usize> {
        let inner = self.all[position].children.iter().flat_map(|&child| self.family(child));
        [position].into_iter().chain(inner).collect()
    }
}

struct Collector<'a, 'p> {
    program: &'p Program,
    effects: &'a Effects<'p>,
    found: Candidates<'p>,
}

impl<'p> Collector<'_, 'p> {
    fn statement(&mut self, statement: &'p Stmt, function: FunctionId, last: Option<&Stmt>) {
        let in_last_return = last.is_some_and(|last| std::ptr::eq(last, statement))
            && matches!(statement.kind, StmtKind::Return(_));
        for expr in walk::own_expressions(statement) {
            let is_guard = matches!(&statement.kind, StmtKind::Loop(repeat) if repeat.guard.as_ref().is_some_and(|guard| std::ptr::eq(guard, expr)));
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
        for inner in walk::substatements(statement)
            .into_iter()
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
        let (all, pure) = (&mut self.found.all, self.effects.is_pure(expr));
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
        let (written, to_bool) = (walk::bare(expr), |expr: &Expr| {
            matches!(expr.kind, ExprKind::Convert { .. }) && expr.ty == Type::Int(IntType::BOOL)
        });
        let has_arrays = |ty: &Type| matches!(ty, Type::Struct(id) if self.program[*id].fields.iter().any(|field| !matches!(field.ty, Type::Int(_) | Type::Pointer(_))));
        let is_text = matches!(&written.kind, ExprKind::Decay(place) if walk::root_variable(place).is_some_and(|v| self.program[v].storage == faultline_frontend::program::Storage::Literal));
        if let Some(usage) =
            spot.usage.filter(|_| expr.ty != Type::Void && !has_arrays(&expr.ty) && !is_text)
        {
            spot.parent = self.add(expr, usage, spot);
        }
        if matches!(written.kind, ExprKind::Update { .. } | ExprKind::Step { .. }) {
            spot.parent = self.add(written, Use::Stored, spot);
        }
        self.lengths(written, spot);
        let operands = walk::operands(written);
        let real = match written.kind {
            // An assertion is a claim, and a ghost argument is annotation.
            ExprKind::Assert(_) => 0,
            ExprKind::Call(callee, _) => {
                operands.len()
                    - self.program[callee]
                        .parameters
                        .iter()
                        .filter(|&&p| self.program[p].ghost)
                        .count()
            }
            _ => operands.len(),
        };
        for (position, operand) in operands.into_iter().take(real).enumerate() {
            let usage = match (&written.kind, position) {
                (
                    ExprKind::Unary(UnaryOp::Not, _)
                    | ExprKind::Binary(BinaryOp::And | BinaryOp::Or, ..),
                    _,
                )
                | (ExprKind::Conditional(..), 0) => Some(Use::Truth),
                (ExprKind::Convert { .. }, _) if to_bool(written) => Some(Use::Truth),
                (ExprKind::Convert { .. }, _) if written.ty == Type::Void => None,
                (ExprKind::Comma(..), 0) => None,
                (ExprKind::Comma(..) | ExprKind::Conditional(..), _) => {
                    spot.usage.map(|_| Use::Value)
                }
                _ => Some(Use::Value),
            };
            self.expression(
                operand,
                Spot { usage, context: spell::context(written, operand), ..spot },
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
