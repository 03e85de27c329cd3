//! Flows that leave the order of the text, and where they join it again.

use faultline_frontend::Span;
use faultline_frontend::typed::{Expr, LabelId, Stmt, StmtKind};

use super::passify::Flow;
use super::{Decision, Generator, Supported, unsupported};
use crate::walk;

/// A flow that waits for execution to reach its target.
#[derive(Clone)]
pub(super) struct Jump {
    target: Target,
    pub flow: Flow,
    span: Span,
    pub time: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Target {
    Break,
    Continue,
    Return,
    Label(LabelId),
    /// By the address of its statement.
    Case(usize),
}

impl Generator<'_> {
    pub(super) fn tick(&mut self) -> u32 {
        self.clock += 1;
        self.clock
    }

    pub(super) fn jump(&mut self, target: Target, span: Span) {
        let flow = self.leave();
        self.send(flow, target, span);
    }

    pub(super) fn send(&mut self, flow: Flow, target: Target, span: Span) {
        let time = self.tick();
        self.activation().jumps.push(Jump { target, flow, span, time });
    }

    /// Joins the flows that have jumped to a target since `start`. The latest come first, as they
    /// share the most with this one.
    pub(super) fn land(&mut self, target: Target, start: u32) {
        let arrived = |jump: &mut Jump| jump.target == target && jump.time > start;
        let arrivals: Vec<Jump> = self.activation().jumps.extract_if(.., arrived).collect();
        for jump in arrivals.into_iter().rev() {
            if !jump.flow.is_dead() {
                self.forget_labels(jump.time);
            }
            self.join(jump.flow);
        }
    }

    pub(super) fn land_within_loop(&mut self, target: Target) -> Supported<()> {
        let start = self.activation().loops.last().map_or(0, |turn| turn.start);
        self.land(target, start);
        match self.activation().jumps.iter().find(|jump| jump.target == target) {
            Some(jump) => unsupported("a jump into a loop", jump.span),
            None => Ok(()),
        }
    }

    /// At the end of a function, a jump that has not landed goes backwards.
    pub(super) fn check_all_landed(&mut self) -> Supported<()> {
        self.activation()
            .jumps
            .first()
            .map_or(Ok(()), |jump| unsupported("a backward `goto`", jump.span))
    }

    /// `\at` has no meaning for a label that some path goes around.
    pub(super) fn forget_labels(&mut self, since: u32) {
        self.activation().labels.retain(|_, passed| passed.0 <= since);
    }

    pub(super) fn switch(&mut self, value: &Expr, body: &Stmt) -> Supported<()> {
        let (chosen, start) = (self.value(value)?[0], self.tick());
        let (mut default, mut pending) = ((Target::Break, body.span), vec![body]);
        while let Some(statement) = pending.pop() {
            let target = Target::Case(std::ptr::from_ref(statement).addr());
            match statement.kind {
                StmtKind::Case(Some(constant)) => {
                    let constant = self.terms.int(constant);
                    let outcome = self.terms.eq(chosen, constant);
                    let reached = self.terms.and(self.flow.known(), outcome);
                    self.conditions.decisions.push(Decision {
                        span: statement.span,
                        reached,
                        outcome,
                    });
                    let others = self.branch(outcome);
                    self.jump(target, statement.span);
                    self.flow = others;
                }
                StmtKind::Case(None) => default = (target, statement.span),
                StmtKind::Switch(..) => {}
                _ => pending.extend(walk::substatements(statement).into_iter().rev()),
            }
        }
        self.jump(default.0, default.1);
        self.execute(body)?;
        self.land(Target::Break, start);
        Ok(())
    }
}
