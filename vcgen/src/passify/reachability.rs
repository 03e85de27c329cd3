//! The places behind which an assumption may have left no run, so that anything is proved there.

use faultline_ir::{Cause, Label, Origin, Probe, Statement, StatementKind};
use faultline_logic::{Term, Terms};

use crate::conditions::{Barrier, BarrierKind};

/// A loop whose end has not been reached.
struct OpenLoop {
    head: Origin,
    entered: Term,
    /// The jumps out of it, as far as is known yet, each with when it is taken.
    exits: Vec<(Label, Term)>,
    has_variant: bool,
}

#[derive(Default)]
pub(super) struct Reachability {
    loops: Vec<OpenLoop>,
    /// The last clause that was admitted.
    admitted: Option<Origin>,
    pub barriers: Vec<Barrier>,
}

impl Reachability {
    pub fn jump(&mut self, target: Label, taken: Term) {
        self.loops.iter_mut().for_each(|open| open.exits.push((target, taken)));
    }

    /// Takes in each statement, with what is known before and after it.
    pub fn pass(&mut self, terms: &mut Terms, statement: &Statement, before: Term, after: Term) {
        let origin = statement.origin;
        let mut add = |kind, origin, before, after| {
            if before != after && before != Term::FALSE {
                self.barriers.push(Barrier { kind, origin, before, after });
            }
        };
        match &statement.kind {
            StatementKind::Havoc(havoc) => match havoc.cause {
                Cause::Call(callee) if !havoc.ensures.is(true) => {
                    add(BarrierKind::Call(callee), origin, before, after)
                }
                Cause::Loop | Cause::LoopAssigns(..) => self.loops.push(OpenLoop {
                    head: origin,
                    entered: before,
                    exits: Vec::new(),
                    has_variant: true,
                }),
                _ => {}
            },
            StatementKind::Probe(Probe::Assumption(_)) => self.admitted = Some(origin),
            StatementKind::Assume(_) if self.admitted == Some(origin) => {
                add(BarrierKind::Admit, origin, before, after)
            }
            StatementKind::Label(label) => {
                self.loops.iter_mut().for_each(|open| open.exits.retain(|exit| exit.0 != *label))
            }
            StatementKind::Probe(Probe::OpenLoop(_)) if let Some(open) = self.loops.last_mut() => {
                open.has_variant = false
            }
            // With a variant the loop ends, and with no jump out of it, it is not meant to.
            StatementKind::Probe(Probe::Iterated)
                if let Some(open) = self.loops.pop()
                    && !open.has_variant
                    && !open.exits.is_empty() =>
            {
                let left = terms.any(open.exits.iter().map(|exit| exit.1));
                add(BarrierKind::Loop, open.head, open.entered, left)
            }
            _ => {}
        }
    }
}
