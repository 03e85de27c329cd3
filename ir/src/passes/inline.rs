//! Inlining: a call is replaced by the callee's body, or by what a format says that it does.

use super::MOST_STEPS;
use super::dispatch::dispatch;
use super::formats::formatted_call;
use super::single_exit::single_exit;
use crate::visit::change::{self, Visitor};
use crate::{
    Body, Call, Callee, Decision, FunctionId, Label, Object, Origin, Place, Probe, Program, State,
    Statement, StatementKind, Supported, Temp, Type, unsupported,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inlining {
    /// The callees that stand for their bodies.
    WithoutContract,
    /// Every callee with a body, and recursion to this depth.
    All(u32),
}

/// `body` is code of the function `caller`.
pub fn inline(
    program: &Program,
    caller: FunctionId,
    mut body: Body,
    inlining: Inlining,
) -> Supported<Body> {
    let statements = body.take();
    let mut inliner = Inliner { program, inlining, body, stack: vec![caller], steps: 0 };
    inliner.expand(statements)?;
    Ok(inliner.body)
}

struct Inliner<'a> {
    program: &'a Program,
    inlining: Inlining,
    body: Body,
    stack: Vec<FunctionId>,
    steps: usize,
}

impl<'a> Inliner<'a> {
    fn expand(&mut self, statements: Vec<Statement>) -> Supported<()> {
        for Statement { kind, origin } in self.dispatched(statements) {
            match kind {
                StatementKind::Probe(Probe::Volatile(temp)) => {
                    self.body.push(StatementKind::Choose(temp, "volatile"), origin)
                }
                StatementKind::Call(call)
                    if formatted_call(self.program, &mut self.body, &call, origin)? => {}

                StatementKind::Call(call) if let Some((id, callee)) = self.body_for(&call) => {
                    self.call(id, callee, *call, origin)?
                }
                StatementKind::Branch {
                    decision: Decision::Condition | Decision::Case, ..
                } => {
                    self.steps += usize::from(self.stack.len() > 1);
                    self.body.push(kind, origin);
                }
                _ => self.body.push(kind, origin),
            }
        }
        Ok(())
    }

    fn dispatched(&mut self, statements: Vec<Statement>) -> Vec<Statement> {
        let before = std::mem::take(&mut self.body.statements);
        for statement in statements {
            match &statement.kind {
                StatementKind::Call(call) if let Callee::Indirect(pointer) = &call.callee => {
                    dispatch(self.program, &mut self.body, pointer, call, statement.origin)
                }
                _ => self.body.statements.push(statement),
            }
        }
        std::mem::replace(&mut self.body.statements, before)
    }

    fn body_for(&self, call: &Call) -> Option<(FunctionId, &'a Body)> {
        let Callee::Direct(id) = call.callee else { return None };
        let body = self.program[id].provable_body()?.ok()?;
        let wanted =
            self.inlining != Inlining::WithoutContract || self.program[id].stands_for_its_body;
        (wanted && !self.program[id].weak).then_some((id, body))
    }

    fn call(&mut self, id: FunctionId, callee: &Body, call: Call, at: Origin) -> Supported<()> {
        let (program, function, ghost) = (self.program, &self.program[id], call.ghost);
        let arguments: Vec<_> =
            call.arguments.into_iter().map(|it| self.body.evaluate(it)).collect();
        if function.contract.is_some() {
            let (arguments, inlined) = (arguments.clone(), Some(self.stack.len() as u32 - 1));
            let check = Call { arguments, result: None, inlined, ..call };
            self.body.push(StatementKind::Call(Box::new(check)), at);
        }
        let instance = self.stack.iter().filter(|&&active| active == id).count() as u32;
        self.steps += 1;
        match self.inlining {
            Inlining::All(depth) if instance > depth || self.steps > MOST_STEPS => {
                self.body.push(StatementKind::Probe(Probe::Unwinding), at);
                self.body.push(StatementKind::Stop, at);
                return Ok(());
            }
            Inlining::WithoutContract if self.steps > MOST_STEPS && self.stack.len() > 1 => {
                return unsupported("inlining this many calls of functions without a contract", at);
            }
            _ => {}
        }

        for (&variable, value) in function.parameters.iter().zip(arguments) {
            let object = Object { variable, instance };
            self.body.add(StatementKind::Allocate(object));
            self.body.push(StatementKind::Store(Place::variable(program, object), value), at);
        }
        let (entry, temps) = (self.body.temp(Type::Void), self.body.temps.len() as u32);
        let labels = self.body.labels;
        let mut renaming = Renaming { program, temps, labels, instance, entry, reads_entry: false };
        self.body.temps.extend_from_slice(&callee.temps);
        self.body.labels += callee.labels;
        let mut statements = callee.statements.clone();
        for statement in statements.iter_mut().filter(|_| ghost) {
            if let StatementKind::Call(inner) = &mut statement.kind {
                inner.ghost = true;
            }
        }
        statements.iter_mut().for_each(|statement| renaming.statement(statement));
        if renaming.reads_entry {
            self.body.add(StatementKind::Save(entry));
        }

        let before = std::mem::take(&mut self.body.statements);
        single_exit(&mut self.body, statements, call.result);
        let statements = std::mem::replace(&mut self.body.statements, before);
        self.stack.push(id);
        self.expand(statements)?;
        self.stack.pop();
        Ok(())
    }
}

/// Moves a callee's names clear of its caller's.
struct Renaming<'a> {
    program: &'a Program,
    temps: u32,
    labels: u32,
    instance: u32,
    /// What takes the place of `Pre`.
    entry: Temp,
    reads_entry: bool,
}

impl Renaming<'_> {
    fn statement(&mut self, statement: &mut Statement) {
        if let StatementKind::Loop(repeat) = &mut statement.kind {
            repeat.instance = self.instance;
        }
        change::statement(self, statement);
    }
}

impl Visitor for Renaming<'_> {
    fn state(&mut self, state: &mut State) {
        match state {
            State::Pre => (*state, self.reads_entry) = (State::Saved(self.entry), true),
            State::Saved(temp) => self.used(temp),
            _ => {}
        }
    }

    fn used(&mut self, temp: &mut Temp) {
        temp.0 += self.temps;
    }

    fn defined(&mut self, temp: &mut Temp) {
        self.used(temp);
    }

    fn object(&mut self, object: &mut Object) {
        if self.program[object.variable].storage.is_automatic() {
            object.instance = self.instance;
        }
    }

    fn label(&mut self, label: &mut Label) {
        label.0 += self.labels;
    }
}
