//! Statements as text.

use super::{Printer, list};
use crate::{Call, Callee, Cause, Check, Havoc, Loop, Probe, Source, StatementKind, Temp};

fn assigned(temp: Option<Temp>) -> String {
    temp.map(|temp| format!("%{} = ", temp.0)).unwrap_or_default()
}

impl Printer<'_> {
    pub(super) fn statement(self, statement: &StatementKind) -> String {
        use StatementKind::*;
        match statement {
            Assign(temp, value) => format!("%{} = {}", temp.0, self.expr(value)),
            Define(temp, formula) => format!("%{} := {}", temp.0, self.expr(formula)),
            Store(place, value) => {
                format!("{} = {}", self.expr(&place.clone().load()), self.expr(value))
            }
            Allocate(object) => format!("allocate {}", self.declaration(*object)),
            Free(object) => format!("free {}", self.object(*object)),
            Call(call) => self.call(call),
            Label(label) => format!("L{}:", label.0),
            Goto(label) => format!("goto L{}", label.0),
            Branch { condition, when, target, .. } => {
                let word = if *when { "if" } else { "unless" };
                format!("{word} {} goto L{}", self.expr(condition), target.0)
            }
            Loop(repeat) => self.head(repeat),
            Repeat => "repeat".into(),
            Return(None) => "return".into(),
            Return(Some(value)) => format!("return {}", self.expr(value)),
            Stop => "stop".into(),
            Assume(formula) => format!("assume {}", self.expr(formula)),
            Assert(Check::Goal(goal), formula) => {
                format!("assert {:?}: {}", goal.kind, self.expr(formula))
            }
            Assert(check, formula) => format!("safeguard {check:?}: {}", self.expr(formula)),
            Choose(temp, name) => format!("%{} = any {name}", temp.0),
            Havoc(havoc) => self.havoc(havoc),
            StoreRange(store) => {
                let (word, source) = match &store.source {
                    Source::Byte(byte) => ("fill", byte),
                    Source::Objects(pointer) => ("copy", pointer),
                };
                format!("{} = {word} {}", self.expr(&store.written().load()), self.expr(source))
            }
            Save(temp) => format!("%{} = state", temp.0),
            Frame(temp, frame) => format!("%{} = frame {}", temp.0, self.frame(frame)),
            Candidate(id) => format!("candidate {}", id.0),
            EndCandidate(hole) => format!("end candidate {}: %{}", hole.id.0, hole.value.0),
            Hole(hole) => format!("%{} = hole {}", hole.value.0, hole.id.0),
            Recall(temp) => format!("%{} = the result of the call as written", temp.0),
            Probe(probe) => format!("note {}", self.probe(probe)),
        }
    }

    fn call(self, call: &Call) -> String {
        let callee = match &call.callee {
            Callee::Direct(id) => self.0[*id].name.clone(),
            Callee::Indirect(pointer) => format!("({})", self.expr(pointer)),
        };
        let word = if call.inlined.is_some() { "entering" } else { "call" };
        let arguments = list(&call.arguments, |it| self.expr(it));
        format!("{}{word} {callee}({arguments})", assigned(call.result))
    }

    fn head(self, repeat: &Loop) -> String {
        let invariants = repeat.invariants.iter().map(|it| ("invariant", self.expr(&it.predicate)));
        let assigns = repeat.assigns.iter().map(|it| ("assigns", self.regions(&it.regions)));
        let variant = repeat.variant.iter().map(|it| ("variant", self.expr(&it.term)));
        let clauses = invariants.chain(assigns).chain(variant);
        clauses.fold("loop".into(), |text, (word, clause)| format!("{text}\n    {word} {clause}"))
    }

    fn havoc(self, havoc: &Havoc) -> String {
        let kept = if let Cause::LoopAssigns(_, frame) = havoc.cause { Some(frame) } else { None };
        let mut text =
            format!("{}havoc {}", assigned(havoc.result.or(kept)), self.frame(&havoc.frame));
        if !havoc.ensures.is(true) {
            text += &format!(" such that {}", self.expr(&havoc.ensures));
        }
        text
    }

    fn probe(self, probe: &Probe) -> String {
        match probe {
            Probe::Admitted => "the input is admitted".into(),
            Probe::Returned(_) => "the function has returned".into(),
            Probe::Iterated => "an iteration has ended".into(),
            Probe::Unwinding => "the run goes past the bound".into(),
            Probe::OpenLoop(_) => "the loop has no variant".into(),
            Probe::CallResult(temp) => format!("%{} is a call's result", temp.0),
            Probe::Assumption(message) => format!("assumed: {message}"),
            Probe::Volatile(temp) => format!("%{} is volatile", temp.0),
            Probe::Bytewise(ty) => {
                format!("the bytes of {} are used", ty.spell(&|id| self.0[id].spell()))
            }
            Probe::Unsequenced => "the order of what follows is undefined".into(),
        }
    }
}
