//! Holes, and replacements that are evaluated where a hole is.

use faultline_ir::{Body, Hole, HoleId, Origin, Supported, Temp, unsupported};
use faultline_logic::{Interval, Occurrence, Sort, Strictness, Term};

use super::liveness::Liveness;
use super::{Passifier, scope};
use crate::encode::{Content, Encoder, Scope};
use crate::memory::State;
use crate::{Value, leaves};

/// The occurrences of the holes, as a replacement would find them.
#[derive(Clone, Default)]
pub(crate) struct Sites {
    /// For each hole: the state at each occurrence, and how many of the results there were.
    of: Vec<Vec<(State, usize)>>,
    pub(super) pre: State,
    /// What the calls with effects have returned.
    pub(super) results: Vec<(Origin, Value)>,
}

impl Sites {
    pub fn new(holes: usize) -> Sites {
        Sites { of: vec![Vec::new(); holes], ..Sites::default() }
    }

    /// The terms for a hole's variables at every occurrence, and whether the code has goals.
    pub fn try_out(
        &self,
        mut encoder: Encoder<'_>,
        hole: HoleId,
        code: &Body,
    ) -> Option<(Vec<Term>, bool)> {
        let (mut terms, mut has_goals) = (Vec::new(), false);
        let recalls = code
            .statements
            .iter()
            .any(|it| matches!(it.kind, faultline_ir::StatementKind::Recall(_)));
        for (state, results) in &self.of[hole.0 as usize] {
            let results = self.results[..if recalls { *results } else { 0 }].to_vec();
            let mut sites = Sites { results, ..Sites::default() };
            let mut passifier = Passifier::new(encoder.again(), &mut [], &mut sites);
            (passifier.flow.state, passifier.pre) = (state.clone(), self.pre.clone());
            terms.extend(passifier.run(code, Liveness::default()).ok()??);
            let Passifier { conditions, encoder, flow, .. } = passifier;
            let goals = conditions.goals.iter().map(|goal| goal.1);
            let safe = encoder.terms.all(goals.chain(conditions.safeguards.iter().map(|it| it.1)));
            terms.extend([safe, flow.known()]);
            has_goals |= !conditions.goals.is_empty();
        }
        Some((terms, has_goals))
    }
}

impl Passifier<'_> {
    /// Besides its value, a hole has a variable for what a replacement has to prove, and one for what
    /// it lets the code after it assume.
    pub(super) fn hole(&mut self, body: &Body, Hole { id, value, before }: Hole) -> Supported<()> {
        let before = (scope!(self)).snapshot(before, Origin::NONE)?.state.clone();
        let Encoder { program, terms, tables } = &mut self.encoder;
        let stage = terms.next_stage();
        let leaves = leaves::leaves(program, &body.temps[value.0 as usize]);
        let new = |leaf: &leaves::Leaf| {
            let range = leaf.range();
            let range =
                if tables.chunks.is_unbounded_for_holes(range) { Interval::ALL } else { range };
            terms.variable("hole", leaf.sort(), range)
        };
        let values: Value = leaves.iter().map(new).collect();
        let [safe, provided] =
            ["safe", "provided"].map(|name| terms.variable(name, Sort::Bool, Interval::ALL));
        self.conditions.safeguard(terms, Strictness::Safe, self.flow.known(), safe);
        self.assume(provided);
        self.flow.set(value, Content::Value(values.clone()));

        let occurrence = Occurrence { stage, values, side_conditions: vec![safe, provided] };
        self.holes[id.0 as usize].occurrences.push(occurrence);
        self.sites.of[id.0 as usize].push((before, self.sites.results.len()));
        Ok(())
    }

    pub(super) fn recall(&mut self, temp: Temp, call: Origin) -> Supported<()> {
        let Some((_, result)) = self.sites.results.iter().rfind(|result| result.0 == call) else {
            return unsupported("a new call with effects", call);
        };
        self.flow.set(temp, Content::Value(result.clone()));
        Ok(())
    }
}
