//! Unrolls loops: a copy of the body for each iteration, and then an unwinding assertion.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::MOST_STEPS;
use super::constants::Constants;
use super::loops::require_structured;
use crate::{Body, Decision, Label, Object, Probe, Program, Statement, StatementKind, Supported};

/// Iterations that every run makes do not count against the bound, up to so many.
const CERTAIN_ITERATIONS: u32 = 300;

/// Follows each loop for `bound` iterations, and through the test that may end it after those.
pub fn unroll(program: &Program, mut body: Body, bound: u32) -> Supported<Body> {
    require_structured(&body)?;
    let (in_memory, statements) = (body.address_taken(), body.take());
    let mut unroller = Unroller {
        program,
        bound,
        in_memory,
        labels: (0..body.labels).map(Label).collect(),
        body,
        here: Some(Constants::default()),
        ahead: FxHashMap::default(),
        steps: 0,
    };
    unroller.copy(&statements);
    Ok(unroller.body)
}

struct Unroller<'a> {
    program: &'a Program,
    bound: u32,
    in_memory: BTreeSet<Object>,
    body: Body,
    /// The copy of each label in the iteration at hand.
    labels: Vec<Label>,
    /// Nothing, where no run gets.
    here: Option<Constants>,
    ahead: FxHashMap<Label, Constants>,
    steps: usize,
}

impl Unroller<'_> {
    /// Says whether these statements, outside their inner loops, have a guard that all runs pass
    /// by the values of their variables.
    fn copy(&mut self, statements: &[Statement]) -> bool {
        let (mut rest, mut certain) = (statements, Vec::new());
        while let [statement, later @ ..] = rest {
            rest = later;
            if let StatementKind::Loop(_) = statement.kind {
                let length = body_length(later);
                self.repeat(&later[..length], statement);
                rest = &later[length + 1..];
                continue;
            }
            let mut copy = statement.clone();
            match &mut copy.kind {
                StatementKind::Label(label) => {
                    certain.retain(|inner| inner != label);
                    *label = self.labels[label.0 as usize];
                    self.land(*label);
                }
                StatementKind::Goto(label) => {
                    *label = self.labels[label.0 as usize];
                    self.jump(*label);
                    self.here = None;
                }
                StatementKind::Branch { condition, when, target, decision } => {
                    self.steps += usize::from(*decision != Decision::Hidden);
                    let value = |known: &Constants| known.value(self.program, condition);
                    let taken = self.here.as_ref().and_then(value).map(|it| (it != 0) == *when);
                    if taken == Some(false) && value(&Constants::default()).is_none() {
                        certain.push(*target);
                    }
                    *target = self.labels[target.0 as usize];
                    if taken != Some(false) {
                        self.jump(*target);
                    }
                    self.here.take_if(|_| taken == Some(true));
                }
                StatementKind::Stop | StatementKind::Return(_) => self.here = None,
                _ => {
                    if let Some(here) = &mut self.here {
                        here.step(self.program, &self.in_memory, statement);
                    }
                }
            }
            self.body.statements.push(copy);
        }
        // A guard is a branch whose target lies beyond the body.
        !certain.is_empty()
    }

    fn repeat(&mut self, body: &[Statement], head: &Statement) {
        let mut counted = 0;
        for _ in 0..CERTAIN_ITERATIONS.max(self.bound + 1) {
            self.steps += 1;
            if self.here.is_none() || counted > self.bound || self.steps > MOST_STEPS {
                break;
            }
            for statement in body {
                if let StatementKind::Label(label) = statement.kind {
                    self.labels[label.0 as usize] = self.body.label();
                }
            }
            counted += u32::from(!self.copy(body));
        }
        self.body.push(StatementKind::Probe(Probe::Unwinding), head.origin);
        self.body.push(StatementKind::Stop, head.origin);
        self.here = None;
    }

    fn jump(&mut self, target: Label) {
        if let Some(here) = &self.here {
            self.ahead.entry(target).and_modify(|known| known.meet(here)).or_insert(here.clone());
        }
    }

    fn land(&mut self, label: Label) {
        self.jump(label);
        self.here = self.ahead.remove(&label);
    }
}

/// How many statements come before the `Repeat` of the loop that has just begun.
fn body_length(statements: &[Statement]) -> usize {
    let mut depth = 1;
    let closes = |statement: &Statement| {
        depth += i32::from(matches!(statement.kind, StatementKind::Loop(_)));
        depth -= i32::from(matches!(statement.kind, StatementKind::Repeat));
        depth == 0
    };
    statements.iter().position(closes).expect("loops nest")
}
