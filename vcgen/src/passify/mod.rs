//! Passification: a body without loops or calls becomes terms, by forward symbolic execution.
//!
//! Paths are joined by `ite` and share what they know, so the conditions are linear in the size of
//! the body.

mod allocation;
mod entry;
mod flow;
mod havoc;
mod holes;
mod liveness;
mod postcondition;
mod reachability;
mod stores;

use faultline_ir::{
    self as ir, Body, Check, Expr, FunctionId, Label, Note, Probe, Statement, StatementKind,
    Supported, Temp, unsupported,
};
use faultline_logic::{Hole, Strictness, Term};
use rustc_hash::FxHashMap;

pub(crate) use entry::is_start;
use flow::Flow;
pub(crate) use holes::Sites;
use liveness::Liveness;
use reachability::Reachability;

use crate::Value;
use crate::conditions::{Conditions, Decision};
use crate::encode::{Content, Encoder, Log, Scope, Snapshot};
use crate::memory::{Chunk, Holder, State};
use crate::witness::{Choice, Target};

pub(crate) struct Passifier<'a> {
    pub encoder: Encoder<'a>,
    pub conditions: Conditions,
    /// What statements leave open.
    pub choices: Vec<Choice>,
    /// Of the statement at hand.
    position: usize,
    flow: Flow,
    /// The flows that have jumped to labels ahead, the earliest first.
    waiting: FxHashMap<Label, Vec<Flow>>,
    pre: State,
    log: Log,
    reachability: Reachability,
    holes: &'a mut [Hole],
    sites: &'a mut Sites,
}

/// The scope of code here. As a macro, it borrows only the fields that it reads.
macro_rules! scope {
    ($it:ident) => {
        &Scope::in_code($it.flow.state.clone(), $it.pre.clone(), &$it.flow.temps, &$it.log)
    };
}
use scope;

impl<'a> Passifier<'a> {
    pub fn new(encoder: Encoder<'a>, holes: &'a mut [Hole], sites: &'a mut Sites) -> Self {
        let (conditions, choices, position, flow, waiting, pre, log) = Default::default();
        let reachability = Reachability::default();
        Passifier {
            encoder,
            conditions,
            choices,
            position,
            flow,
            waiting,
            pre,
            log,
            reachability,
            holes,
            sites,
        }
    }

    pub fn function(&mut self, id: FunctionId, body: &Body) -> Supported<()> {
        self.pre = entry::state(&mut self.encoder, id);
        (self.flow.state, self.sites.pre) = (self.pre.clone(), self.pre.clone());
        self.assume_truths();
        self.run(body, Liveness::new(body))?;
        self.conditions.barriers = std::mem::take(&mut self.reachability.barriers);
        self.conditions.assumptions.extend(entry::types_apart(&self.encoder, id));
        self.conditions.assumptions.extend(entry::addresses_apart(&self.encoder, id));
        self.conditions.assumptions.extend(entry::globals_apart(&self.encoder, id));
        Ok(())
    }

    /// Gives the value of the first `Return` that a run reaches.
    fn run(&mut self, body: &Body, mut liveness: Liveness) -> Supported<Option<Value>> {
        for (position, statement) in body.statements.iter().enumerate() {
            self.position = position;
            let before = self.flow.condition();
            match &statement.kind {
                StatementKind::Label(label) => {
                    // The latest flows come first, as they share the most with this one.
                    for mut other in self.waiting.remove(label).into_iter().flatten().rev() {
                        other.temps.retain(|held| liveness.is_live(*label, held.0));
                        self.flow.join(&mut self.encoder.memory(), other);
                    }
                }
                _ if self.flow.is_dead() => self.conditions.note_unreached(statement),
                StatementKind::Return(Some(value)) => return self.value(value).map(Some),
                _ => self.execute(body, statement).map_err(|note| match note.origin {
                    ir::Origin::NONE => Note { origin: statement.origin, ..note },
                    _ => note,
                })?,
            }
            self.reachability.pass(self.encoder.terms, statement, before, self.flow.condition());
            while let Some(temp) = liveness.next_death(position) {
                self.flow.temps.retain(|held| held.0 != temp);
                self.flow.state.set_limits(Holder::Temp(temp), None);
            }
        }
        Ok(None)
    }

    fn value(&mut self, expr: &Expr) -> Supported<Value> {
        let value = self.encoder.value(expr, scope!(self));
        self.assume_truths();
        value
    }

    fn assume_truths(&mut self) {
        for truth in std::mem::take(&mut self.encoder.tables.chunks.truths) {
            self.assume(truth);
        }
    }

    fn jump(&mut self, target: Label, flow: Flow) {
        self.reachability.jump(target, flow.known());
        self.waiting.entry(target).or_default().push(flow);
    }

    fn assume(&mut self, fact: Term) {
        self.flow.assume(self.encoder.terms, fact);
    }

    /// Notes that some cells of a target take their values from a variable.
    fn choose(&mut self, target: Target, outer: &[Term], variable: Term, content: Term) {
        let (statement, reached, outer) =
            (Some(self.position), self.flow.reached(), outer.to_vec());
        self.choices.push(Choice { statement, reached, target, outer, variable, content });
    }

    fn choose_result(&mut self, ty: &ir::Type, variables: &[Term], value: &[Term]) {
        for (leaf, (&variable, &content)) in variables.iter().zip(value).enumerate() {
            self.choose(Target::Result(ty.clone(), leaf), &[], variable, content);
        }
    }

    fn execute(&mut self, body: &Body, statement: &Statement) -> Supported<()> {
        use StatementKind::*;
        let origin = statement.origin;
        self.encoder.tables.in_code =
            matches!(statement.kind, Assign(..) | Store(..) | Branch { .. });
        match &statement.kind {
            Assign(temp, value) | Define(temp, value) => {
                match self.marks_of(value)? {
                    Some(marks) => self.flow.marks.insert(*temp, marks),
                    None => self.flow.marks.remove(temp),
                };
                let (limits, value) =
                    (self.encoder.limits(value, scope!(self))?, self.value(value)?);
                self.flow.state.set_limits(Holder::Temp(*temp), limits);
                self.flow.set(*temp, Content::Value(value));
            }
            Store(place, value) => self.store(place, value)?,
            Allocate(object) => self.allocate(*object)?,
            Call(call) => self.manage_memory(call)?,
            Free(object) => self.encoder.memory().free(&mut self.flow.state, *object),
            Goto(label) => {
                let flow = self.flow.leave();
                self.jump(*label, flow);
            }
            Branch { condition, when, target, decision } => {
                let outcome = self.value(condition)?[0];
                let terms = &mut *self.encoder.terms;
                let reached = match decision {
                    ir::Decision::Hidden => None,
                    ir::Decision::Condition => Some(self.flow.known()),
                    ir::Decision::Case => Some(terms.and(self.flow.known(), outcome)),
                };
                self.conditions.decisions.extend(reached.map(|reached| Decision {
                    origin,
                    reached,
                    outcome,
                }));
                let stays = if *when { terms.not(outcome) } else { outcome };
                let flow = self.flow.branch(terms, stays);
                self.jump(*target, flow);
            }
            Stop | Return(_) => drop(self.flow.leave()),
            Assume(formula) => {
                let fact = self.value(formula)?[0];
                self.assume(fact);
            }
            Assert(check, formula) => {
                let (claim, known) = (self.value(formula)?[0], self.flow.known());
                let terms = &mut *self.encoder.terms;
                match check {
                    Check::Goal(goal) => self.conditions.prove(terms, goal, known, claim),
                    Check::Safe => self.conditions.safeguard(terms, Strictness::Safe, known, claim),
                    Check::Returning => {
                        self.conditions.safeguard(terms, Strictness::Returning, known, claim)
                    }
                }
            }
            Choose(temp, name) => {
                let any = self.encoder.memory().fresh(name, &body.temps[temp.0 as usize]);
                self.choose_result(&body.temps[temp.0 as usize], &any, &any);
                self.flow.set(*temp, Content::Value(any));
            }
            Havoc(havoc) => self.havoc(body, havoc, origin)?,
            StoreRange(store) => self.store_range(store, origin)?,
            Save(temp) => {
                let (writes, allocations) = (self.log.writes.len(), self.log.allocations.len());
                let state = self.flow.state.clone();
                self.flow.set(*temp, Content::State(Snapshot { state, writes, allocations }));
            }
            Frame(temp, frame) => {
                let cells = self.encoder.frame(frame, scope!(self))?;
                self.flow.set(*temp, Content::Frame(cells));
            }
            Hole(hole) => self.hole(body, *hole)?,
            Recall(temp) => self.recall(*temp, origin)?,
            Probe(probe) => self.probe(probe, origin)?,
            Label(_) | Loop(_) | Repeat | Candidate(_) | EndCandidate(_) => {
                unreachable!("the passes have left {:?}", statement.kind)
            }
        }
        self.assume_truths();
        Ok(())
    }

    fn held(&self, temp: Temp) -> Supported<Value> {
        (scope!(self)).value(temp, ir::Origin::NONE).cloned()
    }

    fn probe(&mut self, probe: &Probe, origin: ir::Origin) -> Supported<()> {
        let known = self.flow.known();
        match probe {
            Probe::Admitted => {
                let runs = &mut self.encoder.tables.chunks.valid_runs;
                (runs.1, self.conditions.precondition) = (runs.0.len(), Some(known));
            }
            Probe::Returned(result) => {
                self.conditions.returns = Some(known);
                let result = result.map(|result| self.held(result)).transpose()?;
                self.record_outcome(result.unwrap_or_default());
            }
            Probe::Iterated => self.record_outcome(Vec::new()),
            Probe::Unwinding => self.conditions.unwindings.push(known),
            Probe::OpenLoop(_) | Probe::Assumption(_) => self.conditions.note(probe, origin),
            Probe::CallResult(result) => {
                let result = self.held(*result)?;
                self.sites.results.push((origin, result));
            }
            Probe::Bytewise(ty) => [ty, &ir::Type::BYTE]
                .into_iter()
                .for_each(|ty| self.encoder.memory().keep_as_bytes(ty)),
            Probe::Volatile(_) => return unsupported("reading a volatile object here", origin),
            Probe::Unsequenced => {
                let what = "changing a variable and using it again with no sequence point between";
                return unsupported(what, origin);
            }
        }
        Ok(())
    }

    fn record_outcome(&mut self, mut values: Value) {
        let written = self.flow.state.written.iter();
        values.extend(
            written
                .filter(|it| matches!(it.0, Chunk::Variable(..) | Chunk::Heap(..)))
                .map(|it| *it.1),
        );
        self.conditions.outcomes.push((self.flow.known(), values));
    }
}
