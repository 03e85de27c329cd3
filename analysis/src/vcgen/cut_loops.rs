//! Loops, cut at their invariants: one arbitrary turn stands for all.

use faultline_frontend::Span;
use faultline_frontend::program::{Loop, Role, Stmt};
use faultline_logic::Term;

use super::jumps::Target;
use super::memory::State;
use super::regions::{Forgotten, Region};
use super::{Cut, Generator, GoalId, Supported, Value};
use crate::GoalKind;

/// A turn of a loop that is under way.
#[derive(Clone)]
pub(super) struct Turn {
    pub entry: State,
    pub head: State,
    pub start: u32,
}

/// A frame that depends on what it covers settles within so many rounds, if at all.
const FRAME_ROUNDS: usize = 4;

impl Generator<'_> {
    pub(super) fn cut_loop(&mut self, statement: &Stmt, repeat: &Loop) -> Supported<()> {
        let (spec, span) = (&repeat.spec, self.loop_head(statement.span));
        let start = self.enter_loop();
        self.check_invariants(repeat, GoalKind::InvariantEstablished, &[])?;

        let (frame, forgotten) = self.forget_loop_frame(statement, repeat)?;
        let clause = spec.assigns.as_ref().map(|assigns| assigns.span);
        self.conditions.cuts.push(Cut { span, callee: None, frame: clause, forgotten });
        self.writes.extend(frame.iter().map(|region| (self.flow.reached(), region.clone())));
        self.start_turn();
        let mut at_head = Vec::new();
        for (clause, behaviors) in &spec.invariants {
            at_head.push(self.code_clause(clause, behaviors)?);
            if clause.role != Role::Check {
                self.assume(at_head[at_head.len() - 1]);
            }
        }
        let measure = self.variant(repeat)?;
        // The frame of earlier turns counts as written, as it may not shrink.
        let (first_write, first_declared) = (self.writes.len() - frame.len(), self.declared.len());

        self.turn(repeat)?;
        if spec.variant.is_none() {
            self.conditions.open_loops.push(statement.span);
            self.must_terminate(span, Term::FALSE);
        }
        self.record_outcome();
        self.start_turn();
        if let Some(assigns) = &spec.assigns {
            let allowed = self.declared_frame(assigns, &self.code_scope())?;
            let first = first_write + if allowed == frame { frame.len() } else { 0 };
            let claim = self.writes_within(&allowed, first, first_declared);
            self.prove(GoalId::new(GoalKind::LoopAssigns, assigns.span), claim);
        }
        self.check_turn(repeat, &at_head, measure)?;
        self.leave();
        self.exit_loop(start);
        Ok(())
    }

    /// The keyword and what follows it on its line.
    pub fn loop_head(&self, span: Span) -> Span {
        let line = self.program.sources.text(span).lines().next().unwrap_or_default();
        Span {
            end: span.start + line.trim_end_matches(['{', ' ', '\t', '\r']).len() as u32,
            ..span
        }
    }

    pub(super) fn enter_loop(&mut self) -> u32 {
        let (state, start) = (self.flow.state.clone(), self.tick());
        self.activation().loops.push(Turn { entry: state.clone(), head: state, start });
        start
    }

    pub(super) fn start_turn(&mut self) {
        let (head, start) = (self.flow.state.clone(), self.tick());
        let turn = self.activation().loops.last_mut().expect("inside a loop");
        (turn.head, turn.start) = (head, start);
    }

    pub(super) fn exit_loop(&mut self, start: u32) {
        self.activation().loops.pop();
        self.land(Target::Break, start);
    }

    /// Runs from the head of a loop back to it. Returns when the guard ends the loop.
    pub(super) fn turn(&mut self, repeat: &Loop) -> Supported<Term> {
        let start = self.tick();
        let mut exit = if repeat.guard_last { Term::FALSE } else { self.guard(repeat)? };
        self.execute(&repeat.body)?;
        self.land(Target::Continue, start);
        if let Some(step) = &repeat.step {
            self.value(step)?;
        }
        if repeat.guard_last {
            exit = self.guard(repeat)?;
        }
        Ok(exit)
    }

    fn guard(&mut self, repeat: &Loop) -> Supported<Term> {
        let Some(guard) = &repeat.guard else { return Ok(Term::FALSE) };
        let goes_on = self.decide(guard)?;
        let done = self.branch(goes_on);
        let exit = done.known();
        self.send(done, Target::Break, guard.origin.span);
        Ok(exit)
    }

    /// Each invariant may rely on those before it. A `check` one relies on itself at the head.
    pub(super) fn check_invariants(
        &mut self,
        repeat: &Loop,
        kind: GoalKind,
        at_head: &[Term],
    ) -> Supported<()> {
        let flow = self.flow.clone();
        for (position, (clause, behaviors)) in repeat.spec.invariants.iter().enumerate() {
            let mut claim = self.code_clause(clause, behaviors)?;
            if let (Role::Check, Some(&before)) = (clause.role, at_head.get(position)) {
                claim = self.terms.implies(before, claim);
            }
            self.establish(kind, clause, None, claim);
        }
        self.flow = flow;
        Ok(())
    }

    pub(super) fn variant(&mut self, repeat: &Loop) -> Supported<Option<Value>> {
        repeat
            .spec
            .variant
            .as_ref()
            .map(|variant| self.term(&variant.term, &self.code_scope()))
            .transpose()
    }

    /// The goals on the way back to the head.
    pub(super) fn check_turn(
        &mut self,
        repeat: &Loop,
        at_head: &[Term],
        measure: Option<Value>,
    ) -> Supported<()> {
        self.check_invariants(repeat, GoalKind::InvariantPreserved, at_head)?;
        if let (Some(variant), Some(before), Some(after)) =
            (&repeat.spec.variant, measure, self.variant(repeat)?)
        {
            let claim = self.decreases(variant, before, after, &self.code_scope())?;
            self.prove(GoalId::new(GoalKind::Variant, variant.span), claim);
        }
        Ok(())
    }

    /// Moves to the head of an arbitrary turn, and returns what may have been written by then.
    fn forget_loop_frame(
        &mut self,
        statement: &Stmt,
        repeat: &Loop,
    ) -> Supported<(Vec<Region>, Forgotten)> {
        let (entry, mut forgotten) = (self.flow.state.clone(), Vec::new());
        let forget = |generator: &mut Self, frame: &[Region], forgotten: &mut Forgotten| {
            let mut state = entry.clone();
            generator.havoc(&mut state, frame, forgotten);
            generator.flow.state = state;
        };
        let Some(assigns) = &repeat.spec.assigns else {
            let mut writes = self.setting.effects.of_statement(statement);
            let scope = self.activation().scope.clone();
            writes
                .variables
                .retain(|variable| !self.is_local(*variable) || scope.contains(variable));
            let mut frame = self.inferred_frame(&writes, |generator, root| {
                let lvalue = generator.variable(root);
                Some(generator.load(&entry, &lvalue))
            });
            self.narrow_to_own_frame(&mut frame);
            forget(self, &frame, &mut forgotten);
            return Ok((frame, forgotten));
        };
        // The clause is read at the head, as in `loop assigns i, a[0 .. i - 1]`.
        let mut frame = self.declared_frame(assigns, &self.code_scope())?;
        for _ in 0..FRAME_ROUNDS {
            forget(self, &frame, &mut forgotten);
            self.start_turn();
            let at_head = self.declared_frame(assigns, &self.code_scope())?;
            if at_head == frame {
                return Ok((frame, forgotten));
            }
            frame = at_head;
        }
        let coarse: Vec<Region> = frame
            .iter()
            .map(|region| self.region_under(region.chunk.clone(), &[], &region.name))
            .collect();
        forgotten.clear();
        forget(self, &coarse, &mut forgotten);
        self.start_turn();
        Ok((self.declared_frame(assigns, &self.code_scope())?, forgotten))
    }
}
