//! C statements.

use std::rc::Rc;

use faultline_frontend::Span;
use faultline_frontend::typed::{Clause, Expr, Initializer, Role, Stmt, StmtKind, Storage, VarId};
use faultline_logic::Term;

use super::jumps::Target;
use super::memory::Chunk;
use super::{Decision, Generator, GoalId, Supported};
use crate::GoalKind;

impl Generator<'_> {
    pub(super) fn execute(&mut self, statement: &Stmt) -> Supported<()> {
        let span = statement.span;
        if let StmtKind::Goto(_) | StmtKind::Break | StmtKind::Continue | StmtKind::Return(_) =
            statement.kind
        {
            self.visit(span);
        }
        match &statement.kind {
            StmtKind::Block(statements) => {
                let (start, depth) = (self.tick(), self.activation().scope.len());
                statements.iter().try_for_each(|statement| self.execute(statement))?;
                self.close_scope(depth, start);
            }
            StmtKind::Ghost(statements) => {
                statements.iter().try_for_each(|statement| self.execute(statement))?
            }
            StmtKind::Declare(variable, initializer) => {
                self.declare(*variable, initializer.as_ref())?
            }
            StmtKind::Expression(expr) => drop(self.value(expr)?),
            StmtKind::If(condition, then, otherwise) => {
                let truth = self.decide(condition)?;
                self.either(truth, |it| it.arm(Some(then)), |it| it.arm(otherwise.as_deref()))?;
            }
            StmtKind::Loop(repeat) => match self.setting.unroll {
                Some(bound) => self.unroll(repeat, bound)?,
                None => self.cut_loop(statement, repeat)?,
            },
            StmtKind::Switch(value, body) => self.switch(value, body)?,
            StmtKind::Case(_) => {
                self.land_within_loop(Target::Case(std::ptr::from_ref(statement).addr()))?
            }
            StmtKind::Label(label) => {
                self.land_within_loop(Target::Label(*label))?;
                let passed = (self.tick(), self.flow.state.clone());
                self.activation().labels.insert(*label, passed);
            }
            StmtKind::Goto(label) => self.jump(Target::Label(*label), span),
            StmtKind::Break => self.jump(Target::Break, span),
            StmtKind::Continue => self.jump(Target::Continue, span),
            StmtKind::Return(value) => {
                let value = value.as_ref().map_or(Ok(Vec::new()), |value| self.value(value))?;
                self.set_result(&value);
                self.jump(Target::Return, span);
            }
            StmtKind::Assertion(clause, behaviors) => {
                let claim = self.code_clause(clause, behaviors)?;
                self.establish(GoalKind::Assert, clause, None, claim);
            }
            StmtKind::Specified(contract, inner) => self.specified(contract, inner)?,
        }
        Ok(())
    }

    fn arm(&mut self, statement: Option<&Stmt>) -> Supported<()> {
        let start = self.clock;
        statement.into_iter().try_for_each(|statement| self.execute(statement))?;
        self.forget_labels(start);
        Ok(())
    }

    pub(super) fn set_result(&mut self, value: &[Term]) {
        for (leaf, &term) in value.iter().enumerate() {
            self.flow.state.set(Chunk::Result(self.stack.len(), leaf), term);
        }
    }

    /// Proves a clause and assumes it from then on, as far as its role says so.
    pub(super) fn establish(
        &mut self,
        kind: GoalKind,
        clause: &Clause,
        site: Option<Span>,
        claim: Term,
    ) {
        if clause.role != Role::Admit {
            self.prove(GoalId { kind, span: clause.span, site, name: clause.name.clone() }, claim);
        } else {
            self.note_admitted(clause);
        }
        if clause.role != Role::Check {
            self.assume(claim);
        }
    }

    pub(super) fn note_admitted(&mut self, clause: &Clause) {
        self.note_assumption("this clause is admitted without proof".into(), clause.span);
    }

    /// A condition that steers control.
    pub(super) fn decide(&mut self, condition: &Expr) -> Supported<Term> {
        let outcome = self.condition(condition)?;
        if !self.flow.is_dead() {
            let decision =
                Decision { span: condition.origin.span, reached: self.flow.known(), outcome };
            self.conditions.decisions.push(decision);
        }
        Ok(outcome)
    }

    pub(super) fn declare(
        &mut self,
        variable: VarId,
        initializer: Option<&Initializer>,
    ) -> Supported<()> {
        let about = &self.program[variable];
        if about.storage != Storage::StaticLocal {
            let unset = self.fresh(&about.name, &about.ty);
            let scalars = unset.iter().filter(|&&leaf| self.terms.sort(leaf).depth() == 0);
            self.holes.unset.extend(scalars);
            self.bind(variable, &unset);
        } else {
            self.activation().scope.push(variable);
        }
        if let Some(initializer) = initializer {
            let (value, lvalue) =
                (self.initial_value(&about.ty, initializer)?, self.variable(variable));
            self.put(&lvalue, &value);
        }
        Ok(())
    }

    /// Brings a local or a parameter into being.
    pub(super) fn bind(&mut self, variable: VarId, value: &[Term]) {
        let (object, lvalue) = (self.object(variable), self.variable(variable));
        if self.foreseen.addressed.contains(&variable) {
            let mut state = self.flow.state.clone();
            self.allocate(&mut state, object, true);
            self.flow.state = state;
        }
        self.put(&lvalue, value);
        self.declared.push(object);
        self.activation().scope.push(variable);
    }

    /// Ends the variables beyond the first `depth`, also in the flows that have jumped out since `start`.
    pub(super) fn close_scope(&mut self, depth: usize, start: u32) {
        let mut ended = self.activation().scope.split_off(depth);
        ended.retain(|&variable| self.is_local(variable));
        if ended.is_empty() {
            return;
        }
        let objects: Vec<_> = ended.iter().map(|&variable| self.object(variable)).collect();
        let (mut jumps, mut state) =
            (std::mem::take(&mut self.activation().jumps), self.flow.state.clone());
        let leaving =
            jumps.iter_mut().filter(|jump| jump.time > start).map(|jump| &mut jump.flow.state);
        for state in leaving.chain([&mut state]) {
            Rc::make_mut(&mut state.written)
                .retain(|chunk, _| !matches!(chunk, Chunk::Variable(o, _) if objects.contains(o)));
            for &object in &objects {
                if self.foreseen.addressed.contains(&object.variable) {
                    self.allocate(state, object, false);
                }
            }
        }
        (self.activation().jumps, self.flow.state) = (jumps, state);
    }
}
