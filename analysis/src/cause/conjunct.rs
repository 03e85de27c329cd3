//! The part of a clause that a run makes false, found by evaluating its parts where it breaks.

use faultline_interpreter::{Driver, Inspector, Reading};
use faultline_ir::visit::change::Visitor;
use faultline_ir::{
    BinaryOp, Binder, Body, Check, Definition, Expr, ExprKind, Goal, Origin, Program, State,
    StatementKind, Type,
};

use crate::session::Analysis;
use crate::{Binding, Conjunct};

/// The values that are tried for a quantified variable. A model for people to read is small.
const WITNESSES: std::ops::RangeInclusive<i128> = -4..=300;
/// How many definitions are looked into.
const DEPTH: usize = 8;

/// Watches a replay for one goal to break.
pub(crate) struct Watch<'a> {
    pub analysis: &'a Analysis<'a>,
    pub body: &'a Body,
    pub goal: &'a Goal,
    pub found: Option<Conjunct>,
}

impl Driver for Watch<'_> {
    fn broken(&mut self, position: usize, view: &mut Inspector<'_, '_>) {
        if let Some(StatementKind::Assert(Check::Goal(goal), formula)) =
            self.body.statements.get(position).map(|it| &it.kind)
            && goal == self.goal
            && !goal.kind.is_run_time_check()
        {
            let (around, values) = Default::default();
            let mut descent = Descent { watch: self, position, view, around, values, depth: 0 };
            let found = descent.descend(formula);
            self.found = found;
        }
    }
}

/// What encloses a part of a formula.
enum Around {
    Let(Binder, Expr),
    At(State),
}

struct Descent<'d, 'v, 'm> {
    watch: &'d Watch<'d>,
    position: usize,
    view: &'d Inspector<'v, 'm>,
    around: Vec<Around>,
    values: Vec<Binding>,
    depth: usize,
}

impl Descent<'_, '_, '_> {
    fn read(&self, part: &Expr) -> Reading {
        let whole = self.around.iter().rfold(part.clone(), |inner, around| match around {
            Around::At(state) => inner.at(*state),
            Around::Let(binder, value) => {
                let ty = inner.ty.clone();
                Expr::new(ExprKind::Let(binder.clone(), value.clone().into(), inner.into()), ty)
            }
        });
        self.view.read(&whole, &[])
    }

    fn is_false(&self, part: &Expr) -> bool {
        self.read(part) == Reading::Integer(0)
    }

    /// `formula` is false.
    fn descend(&mut self, formula: &Expr) -> Option<Conjunct> {
        let watch = self.watch;
        let program: &Program = &watch.analysis.lowered.core;
        match &formula.kind {
            ExprKind::Temp(temp) => {
                let mut earlier = watch.body.statements[..self.position].iter().rev();
                return self.descend(earlier.find_map(|it| match &it.kind {
                    StatementKind::Define(own, value) if own == temp => Some(value),
                    _ => None,
                })?);
            }
            ExprKind::Binary(BinaryOp::And, a, b) => {
                return self.descend(if self.is_false(a) { a } else { b });
            }
            ExprKind::Implies(_, then) => return self.descend(then),
            ExprKind::At(inner, state) => {
                self.around.push(Around::At(*state));
                return self.descend(inner);
            }
            ExprKind::Let(binder, value, inner) => {
                self.around.push(Around::Let(binder.clone(), (**value).clone()));
                return self.descend(inner);
            }
            ExprKind::Forall(binders, inner)
                if let Some((binder, rest)) = binders.split_first() =>
            {
                let inner = if rest.is_empty() {
                    (**inner).clone()
                } else {
                    Expr::formula(ExprKind::Forall(rest.to_vec(), inner.clone()))
                };
                for value in WITNESSES.filter(|_| matches!(binder.ty, Type::Integer | Type::Int(_)))
                {
                    self.around.push(Around::Let(binder.clone(), Expr::integer(value)));
                    if self.is_false(&inner) {
                        self.values
                            .push(Binding { name: binder.name.clone(), value: value.to_string() });
                        return self.descend(&inner);
                    }
                    self.around.pop();
                }
            }
            ExprKind::Apply(id, states, arguments)
                if let Ok(Definition::Body(definition)) = &program[*id].definition
                    && self.depth < DEPTH
                    && !program.is_recursive(*id) =>
            {
                let mut definition = definition.clone();
                Labels(states).expr(&mut definition);
                self.depth += 1;
                let parameters = program[*id].parameters.iter().zip(arguments);
                self.around.extend(
                    parameters.map(|(binder, value)| Around::Let(binder.clone(), value.clone())),
                );
                self.around.extend(
                    states.first().filter(|it| **it != State::Here).map(|&it| Around::At(it)),
                );
                return self.descend(&definition);
            }
            _ => {}
        }
        self.note_operands(formula);
        let span = watch.analysis.origins.span(formula.origin);
        (formula.origin != Origin::NONE && !self.values.is_empty())
            .then(|| Conjunct { span, values: std::mem::take(&mut self.values) })
    }

    /// The values of the terms that a formula compares.
    fn note_operands(&mut self, formula: &Expr) {
        let analysis = self.watch.analysis;
        match &formula.kind {
            ExprKind::Binary(_, a, b) | ExprKind::Implies(a, b) if formula.ty == Type::Boolean => {
                self.note_operands(a);
                self.note_operands(b);
            }
            ExprKind::Unary(_, a) | ExprKind::Convert(a) if formula.ty == Type::Boolean => {
                self.note_operands(a)
            }
            ExprKind::Integer(_) => {}
            _ if matches!(formula.ty, Type::Int(_) | Type::Integer)
                && formula.origin != Origin::NONE =>
            {
                let name = analysis.program.sources.text(analysis.origins.span(formula.origin));
                let name = name.split_whitespace().collect::<Vec<_>>().join(" ");
                if let Reading::Integer(value) = self.read(formula)
                    && name != value.to_string()
                    && self.values.iter().all(|it| it.name != name)
                {
                    self.values.push(Binding { name, value: value.to_string() });
                }
            }
            _ => {}
        }
    }
}

/// Puts the states of a call in the place of a definition's label parameters.
struct Labels<'a>(&'a [State]);

impl Visitor for Labels<'_> {
    fn state(&mut self, state: &mut State) {
        if let State::Parameter(position) = *state {
            *state = self.0.get(position).copied().unwrap_or(State::Here);
        }
    }
}
