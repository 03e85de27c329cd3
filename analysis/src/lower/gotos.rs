//! A `goto` back to a label of an enclosing block makes a loop. The assertions that follow the label
//! are its invariants.

use faultline_frontend::typed::{LabelId, LoopSpec, Stmt, StmtKind};
use faultline_ir::{State, StatementKind};

use super::code::Code;
use crate::walk;

impl Code<'_> {
    pub fn sequence(&mut self, mut statements: &[Stmt]) {
        while let [first, rest @ ..] = statements {
            self.statement(first);
            let length = loop_length(statements);
            if let (StmtKind::Label(label), 1..) = (&first.kind, length) {
                self.loop_at(*label, first, &rest[..length]);
            }
            statements = &rest[length..];
        }
    }

    fn loop_at(&mut self, label: LabelId, head: &Stmt, mut body: &[Stmt]) {
        let mut spec = LoopSpec::default();
        while let [Stmt { kind: StmtKind::Assertion(clause, behaviors), .. }, rest @ ..] = body
            && !super::statements::lists_callees(clause)
        {
            spec.invariants.push((clause.clone(), behaviors.clone()));
            body = rest;
        }
        let (next, exit, live) = (self.body.label(), self.body.label(), self.scopes.live.len());
        self.targets.passed.push((label, State::Here));
        let (repeat, origin) = (self.head(head, body, &spec), self.source.origins.of(head.span));
        self.body.push(StatementKind::Loop(Box::new(repeat)), origin);
        *self.targets.passed.last_mut().expect("just pushed") =
            (label, State::Saved(self.body.save()));
        let start = self.targets.labels.insert(label, next);
        self.sequence(body);
        self.targets.labels.extend(start.map(|start| (label, start)));
        self.body.add(StatementKind::Goto(exit));
        // What the body declares lives on behind the loop, and the jump back frees it.
        let declared = self.scopes.live.split_off(live);
        self.scopes.land(&mut self.body, next);
        self.scopes.live.extend(declared);
        self.body.push(StatementKind::Repeat, origin);
        self.body.add(StatementKind::Label(exit));
    }
}

/// How many statements after the first belong to the loop that it starts, with the loops in them.
fn loop_length(statements: &[Stmt]) -> usize {
    let (mut last, mut at) = (0, 0);
    while at <= last {
        if let StmtKind::Label(label) = statements[at].kind {
            let jumps = |it: &Stmt| {
                walk::statements(it)
                    .iter()
                    .any(|it| matches!(it.kind, StmtKind::Goto(target) if target == label))
            };
            last = last
                .max(statements[at..].iter().rposition(jumps).map_or(0, |distance| at + distance));
        }
        at += 1;
    }
    last
}
