//! C statements as jumps and labels.

use faultline_frontend::Span;
use faultline_frontend::typed::{self, Initializer, Stmt, StmtKind, TermKind, VarId};
use faultline_ir::passes::{establish, on_entry};
use faultline_ir::{
    BinaryOp, Clause, Decision, Expr, ExprKind, GoalKind, Label, Loop, Place, State, StatementKind,
    Supported, Type,
};

use super::code::Code;
use super::formulas::Formulas;
use super::regions::Fragment;
use crate::walk;

impl Code<'_> {
    pub fn statement(&mut self, statement: &Stmt) {
        let (span, region) = (statement.span, self.open_region(Fragment::Statement(statement)));
        match &statement.kind {
            StmtKind::Block(statements) => {
                let scope = self.scopes.open();
                for literal in walk::compound_literals(statement) {
                    self.body.add(StatementKind::Allocate(literal.into()));
                    self.scopes.live.push(literal);
                }
                self.sequence(statements);
                self.scopes.close(&mut self.body, scope);
            }
            StmtKind::Ghost(statements) => {
                let outer = std::mem::replace(&mut self.in_ghost_code, true);
                statements.iter().for_each(|it| self.statement(it));
                self.in_ghost_code = outer;
            }
            StmtKind::Declare(variable, initializer) => {
                self.declare(*variable, initializer.as_ref())
            }
            StmtKind::Expression(expr) => self.effect(expr),
            StmtKind::If(condition, then, otherwise) => {
                let region = self.open_region(Fragment::Condition(condition));
                let mut end = self.unless(condition);
                self.close_region(region, Some(end));
                self.statement(then);
                if let Some(otherwise) = otherwise {
                    let start = std::mem::replace(&mut end, self.body.label());
                    self.body.add(StatementKind::Goto(end));
                    self.body.add(StatementKind::Label(start));
                    self.statement(otherwise);
                }
                self.body.add(StatementKind::Label(end));
            }
            StmtKind::Loop(repeat) => self.repeat(statement, repeat),
            StmtKind::Switch(value, body) => self.switch(value, body),
            StmtKind::Case(_) => {
                let label = self.targets.cases.get(&std::ptr::from_ref(statement).addr());
                label.into_iter().for_each(|&label| self.scopes.land(&mut self.body, label));
            }
            StmtKind::Label(id) => {
                let label = *self.targets.labels.entry(*id).or_insert_with(|| self.body.label());
                self.scopes.land(&mut self.body, label);
                self.targets.passed.push((*id, State::Saved(self.body.save())));
            }
            StmtKind::Goto(id) => {
                let label = *self.targets.labels.entry(*id).or_insert_with(|| self.body.label());
                self.jump(label, span);
            }
            StmtKind::Break => {
                self.keep_promises(Some(typed::Jump::Break), None);
                self.jump(*self.targets.exits.last().expect("in a loop or switch"), span)
            }
            StmtKind::Continue => {
                self.keep_promises(Some(typed::Jump::Continue), None);
                self.jump(*self.targets.continues.last().expect("in a loop"), span)
            }
            StmtKind::Return(value) => self.leave(value.as_ref(), span),
            StmtKind::Assertion(clause, _) if lists_callees(clause) => {
                let clause = self.formulas().clause(clause);
                self.targets.callees = self.supported(clause);
            }
            StmtKind::Assertion(clause, behaviors) => {
                let clause = self.clause(self.formulas(), clause, behaviors);
                if let Some(clause) = self.supported(clause) {
                    let claim = clause.predicate.clone();
                    establish(&mut self.body, GoalKind::Assert, &clause, None, claim);
                }
            }
            StmtKind::Specified(contract, inner) => self.specified(contract, inner),
        }
        self.close_region(region, None);
    }

    /// Goes on where a condition that steers control holds, and otherwise jumps to the label given.
    pub fn unless(&mut self, condition: &typed::Expr) -> Label {
        let (truth, at) =
            (self.condition(condition), self.source.origins.of(condition.origin.span));
        self.body.branch(truth, false, Decision::Condition, at)
    }

    /// The same, with a label that is there already.
    pub fn leave_unless(&mut self, guard: &typed::Expr, target: Label) {
        let (condition, decision) = (self.condition(guard), Decision::Condition);
        let branch = StatementKind::Branch { condition, when: false, target, decision };
        self.body.push(branch, self.source.origins.of(guard.origin.span));
    }

    fn jump(&mut self, label: Label, span: Span) {
        self.keep_frames();
        self.scopes.note_jump(&self.body);
        self.body.push(StatementKind::Goto(label), self.source.origins.of(span));
    }

    pub fn leave(&mut self, value: Option<&typed::Expr>, span: Span) {
        let function = &self.source.program[self.function.expect("inside a function")];
        let value = match value {
            Some(value) if value.ty == Type::Void || function.result == Type::Void => {
                self.effect(value);
                None
            }
            _ => value.map(|value| self.value(value)),
        };
        let unsaid = (function.name == "main" && matches!(function.result, Type::Int(_)))
            .then(|| Expr::new(ExprKind::Integer(0), function.result.clone()));
        let value = value.map(|value| self.body.evaluate(value)).or(unsaid);
        self.keep_promises(Some(typed::Jump::Return), value.as_ref());
        self.keep_frames();
        self.scopes.free_all(&mut self.body);
        self.body.push(StatementKind::Return(value), self.source.origins.of(span));
    }

    fn declare(&mut self, variable: VarId, initializer: Option<&Initializer>) {
        let about = &self.core[variable];
        self.scopes.visible.push(variable);
        if about.storage.is_automatic() {
            self.body.push(StatementKind::Allocate(variable.into()), about.origin);
            self.scopes.live.push(variable);
        }
        if let Some(initializer) = initializer {
            let value = self.initial_value(&about.ty, initializer);
            let place =
                Place { origin: about.origin, ..Place::variable(self.core, variable.into()) };
            self.body.push(StatementKind::Store(place, value), about.origin);
        }
    }

    fn repeat(&mut self, statement: &Stmt, repeat: &typed::Loop) {
        let (exit, next, entry) = (self.body.label(), self.body.label(), self.body.save());
        // A loop's own annotations are read at its head.
        self.targets.loops.push([State::Saved(entry), State::Here]);
        let head = self.head(statement, std::slice::from_ref(statement), &repeat.spec);
        self.body.push(StatementKind::Loop(Box::new(head)), self.source.origins.of(statement.span));
        self.targets.loops.last_mut().expect("just pushed")[1] = State::Saved(self.body.save());

        let test = |code: &mut Self, is_due: bool| {
            if let Some(guard) = repeat.guard.as_ref().filter(|_| is_due) {
                let region = code.open_region(Fragment::Condition(guard));
                code.leave_unless(guard, exit);
                code.close_region(region, Some(exit));
            }
        };
        test(self, !repeat.guard_last);
        self.targets.exits.push(exit);
        self.targets.continues.push(next);
        self.statement(&repeat.body);
        self.targets.exits.pop();
        self.targets.continues.pop();
        self.scopes.land(&mut self.body, next);
        if let Some(step) = &repeat.step {
            let region = self.open_region(Fragment::Step(step));
            self.effect(step);
            self.close_region(region, None);
        }
        test(self, repeat.guard_last);
        self.body.push(StatementKind::Repeat, self.source.origins.of(statement.span));
        self.targets.loops.pop();
        self.scopes.land(&mut self.body, exit);
    }

    pub fn head(&mut self, statement: &Stmt, repeated: &[Stmt], spec: &typed::LoopSpec) -> Loop {
        let (program, formulas) = (self.source.program, self.formulas());
        let invariants = spec.invariants.iter().map(|(it, only)| self.clause(formulas, it, only));
        let invariants = invariants.collect();
        let assigns = spec.assigns.as_ref().map(|it| formulas.assigns(&program.sources, it));
        let variant = spec.variant.as_ref().map(|it| formulas.measure(it));
        let mut writes = self.source.effects.of_statements(repeated);
        writes
            .variables
            .retain(|it| !walk::is_local(program, *it) || self.scopes.live.contains(it));
        Loop {
            invariants: self.supported(invariants).unwrap_or_default(),
            assigns: assigns.and_then(|it| self.supported(it)),
            variant: variant.and_then(|it| self.supported(it)),
            writes,
            instance: 0,
            head: self.source.origins.of(walk::loop_head(program, statement.span)),
            ghost: self.in_ghost_code,
        }
    }

    fn switch(&mut self, value: &typed::Expr, body: &Stmt) {
        let (chosen, exit) = (self.value(value), self.body.label());
        let chosen = self.body.evaluate(chosen);
        let (mut default, mut pending) = ((exit, value.origin.span), vec![body]);
        while let Some(statement) = pending.pop() {
            let StmtKind::Case(constant) = statement.kind else {
                if !matches!(statement.kind, StmtKind::Switch(..)) {
                    pending.extend(walk::substatements(statement).into_iter().rev());
                }
                continue;
            };
            let (label, at) = (self.body.label(), self.source.origins.of(statement.span));
            self.targets.cases.insert(std::ptr::from_ref(statement).addr(), label);
            let Some(constant) = constant else {
                default = (label, statement.span);
                continue;
            };
            let constant = Expr::new(ExprKind::Integer(constant), chosen.ty.clone());
            let matches = Expr::compare(BinaryOp::Eq, chosen.clone(), constant);
            let others = self.body.branch(matches, false, Decision::Case, at);
            self.jump(label, statement.span);
            self.body.add(StatementKind::Label(others));
        }
        self.jump(default.0, default.1);
        self.targets.exits.push(exit);
        self.statement(body);
        self.targets.exits.pop();
        self.scopes.land(&mut self.body, exit);
    }

    pub fn formulas(&self) -> Formulas<'_> {
        let innermost = self.targets.loops.last();
        Formulas {
            loop_entry: innermost.map(|states| states[0]),
            loop_current: innermost.map(|states| states[1]),
            labels: &self.targets.passed,
            ..Formulas::new(self.source.origins)
        }
    }

    /// An assertion or invariant, which with `for` holds only in some of the function's behaviors.
    fn clause(
        &self,
        formulas: Formulas<'_>,
        it: &typed::Clause,
        only: &[String],
    ) -> Supported<Clause> {
        let clause = formulas.clause(it)?;
        Ok(Clause { predicate: self.applies(only).implies(clause.predicate), ..clause })
    }

    /// That one of these behaviors of the function applies. True, if none is named.
    pub fn applies(&self, only: &[String]) -> Expr {
        let function = &self.core[self.function.expect("inside a function")];
        let behaviors = function.contract().ok().flatten().into_iter().flat_map(|it| &it.behaviors);
        let named = behaviors.filter(|it| it.name.as_ref().is_some_and(|name| only.contains(name)));
        let cases: Vec<Expr> =
            named.map(|it| Expr::all(it.assumes.iter().map(|it| it.predicate.clone()))).collect();
        if cases.is_empty() {
            Expr::boolean(true)
        } else {
            on_entry(self.core, function, &Expr::any(cases))
        }
    }

    pub fn supported<T>(&mut self, annotation: Supported<T>) -> Option<T> {
        annotation.map_err(|note| self.unprovable.get_or_insert(note).origin).ok()
    }
}

pub(super) fn lists_callees(clause: &typed::Clause) -> bool {
    matches!(clause.predicate.kind, TermKind::Primitive(typed::Primitive::Calls, ..))
}
