//! Loops, cut at their invariants: one arbitrary turn stands for all.

use std::collections::BTreeMap;

use faultline_frontend::Span;
use faultline_frontend::typed::{Assigns, Loop, Role, Stmt};
use faultline_logic::{Interval, Term};

use super::jumps::Target;
use super::memory::{Chunk, State};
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
        if let Some(assigns) = &repeat.spec.assigns {
            return self.forget_declared_frame(assigns);
        }
        let mut writes = self.setting.effects.of_statement(statement);
        let (entry, scope) = (self.flow.state.clone(), self.activation().scope.clone());
        writes.variables.retain(|variable| !self.is_local(*variable) || scope.contains(variable));
        let mut frame = self.inferred_frame(&writes, |generator, root| {
            let lvalue = generator.variable(root);
            Some(generator.load(&entry, &lvalue))
        });
        self.narrow_to_own_frame(&mut frame);
        let forgotten = self.forget_frame(&frame);
        Ok((frame, forgotten))
    }

    /// The clause is read at the head, as in `loop assigns i, a[0 .. i - 1]`, and the head depends
    /// on the clause. Reading it on entry would miss a loop that widens its own frame. So it is
    /// first read with a guess for each array that it covers a part of.
    fn forget_declared_frame(&mut self, assigns: &Assigns) -> Supported<(Vec<Region>, Forgotten)> {
        let (scalars, parts): (Vec<Region>, Vec<Region>) =
            self.frame_at_head(assigns)?.into_iter().partition(|region| region.indices.is_empty());
        let mut forgotten = self.forget_frame(&scalars);
        let (before, mut guesses) = (self.flow.state.clone(), BTreeMap::new());
        for Region { chunk, name, .. } in parts {
            let sort = self.describe(&chunk).1;
            let new = || self.terms.variable(&name, sort, Interval::ALL);
            let guess = *guesses.entry(chunk.clone()).or_insert_with(new);
            self.flow.state.set(chunk, guess);
        }
        let guessed = self.frame_at_head(assigns)?;
        let mut cells = Vec::new();
        let mut forget_cells = |generator: &mut Self, frame: &[Region]| {
            let (mut state, mut parts) = (before.clone(), frame.to_vec());
            parts.retain(|region| !region.indices.is_empty());
            generator.havoc(&mut state, &parts, &mut cells);
            generator.flow.state = state;
            generator.frame_at_head(assigns)
        };
        let mut frame = forget_cells(self, &guessed)?;
        let free = self.terms.free_variables(&frame_terms(&frame));
        if guesses.values().any(|guess| free.contains(guess)) {
            self.assume_guessed_right(&guessed, &guesses);
        } else if frame != guessed {
            frame = forget_cells(self, &frame)?;
        }
        forgotten.extend(cells);
        Ok((frame, forgotten))
    }

    fn frame_at_head(&mut self, assigns: &Assigns) -> Supported<Vec<Region>> {
        self.start_turn();
        self.declared_frame(assigns, &self.code_scope())
    }

    /// Each cell that the frame has read from a guess holds the same now.
    fn assume_guessed_right(&mut self, frame: &[Region], guesses: &BTreeMap<Chunk, Term>) {
        for (chunk, &guess) in guesses {
            let actual = self.current(chunk);
            for indices in self.terms.cells_read(&frame_terms(frame), guess) {
                let [a, b] = [guess, actual].map(|array| self.terms.read(array, &indices));
                let right = self.terms.eq(a, b);
                self.assume(right);
            }
        }
    }
}

fn frame_terms(frame: &[Region]) -> Vec<Term> {
    frame.iter().flat_map(|region| region.indices.iter().copied().chain([region.guard])).collect()
}
