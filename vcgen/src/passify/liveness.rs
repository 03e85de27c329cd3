//! Which temporaries are still needed, so that flows carry and join no others.

use std::collections::BTreeSet;

use faultline_ir::visit::read::{self, Visitor};
use faultline_ir::{Body, Label, StatementKind, Temp};
use rustc_hash::FxHashMap;

/// By default, it knows of no temporary that is dead.
#[derive(Default)]
pub(super) struct Liveness {
    at_labels: FxHashMap<Label, BTreeSet<Temp>>,
    /// Each temporary with the position of a statement after which it is dead, the last first.
    deaths: Vec<(usize, Temp)>,
}

#[derive(Default)]
struct Mentions {
    used: Vec<Temp>,
    defined: Vec<Temp>,
}

impl Visitor for Mentions {
    fn used(&mut self, temp: &Temp) {
        self.used.push(*temp);
    }

    fn defined(&mut self, temp: &Temp) {
        self.defined.push(*temp);
    }
}

impl Liveness {
    /// All jumps of the body go forward, so one pass from its end will do.
    pub fn new(body: &Body) -> Liveness {
        let (mut found, mut live, mut named) =
            (Liveness::default(), BTreeSet::new(), Mentions::default());
        for (position, statement) in body.statements.iter().enumerate().rev() {
            let at = |label| found.at_labels.get(&label).into_iter().flatten().copied();
            match statement.kind {
                StatementKind::Label(label) => drop(found.at_labels.insert(label, live.clone())),
                StatementKind::Goto(label) => live = at(label).collect(),
                StatementKind::Branch { target, .. } => live.extend(at(target)),
                StatementKind::Stop => live.clear(),
                _ => {}
            }
            read::statement(&mut named, statement);
            let dead = named.used.iter().chain(&named.defined).filter(|temp| !live.contains(temp));
            found.deaths.extend(dead.map(|&temp| (position, temp)));
            live.extend(named.used.drain(..));
            for temp in named.defined.drain(..) {
                live.remove(&temp);
            }
        }
        found
    }

    pub fn is_live(&self, label: Label, temp: Temp) -> bool {
        self.at_labels.get(&label).is_none_or(|live| live.contains(&temp))
    }

    /// Positions have to be asked for in order.
    pub fn next_death(&mut self, position: usize) -> Option<Temp> {
        self.deaths.pop_if(|death| death.0 <= position).map(|death| death.1)
    }
}
