//! Repair by enumeration: combinations of alternatives in order of cost, sifted by the inputs that
//! refuted earlier ones.

use faultline_logic::{Alternative, Choice, Model, Strictness, Term, Undecided};
use rustc_hash::FxHashMap;

use super::sample::Sample;
use super::satisfy::Decided;
use super::session::Session;

/// How many combinations that survive all known inputs may go to the solver.
const CHECKS: usize = 120;
/// Each that the solver leaves undecided costs as much as this many others.
const UNDECIDED_WEIGHT: usize = 40;
/// Once there is a repair, one that costs this much more is of no interest.
const COST_SPREAD: u32 = 4;

/// The ways to take one alternative from each slot, each for another hole, cheapest first.
fn combinations(slots: &[Vec<Alternative>]) -> Vec<(u32, Vec<usize>)> {
    let mut all = vec![(0, Vec::new())];
    for slot in slots {
        let mut longer = Vec::new();
        for (cost, taken) in &all {
            for (position, alternative) in slot.iter().enumerate() {
                let repeats = taken
                    .iter()
                    .zip(slots)
                    .any(|(&at, slot): (&usize, _)| slot[at].hole == alternative.hole);
                if !repeats && (slots.len() == 1 || alternative.constant.is_none()) {
                    longer.push((cost + alternative.cost, [&taken[..], &[position]].concat()));
                }
            }
        }
        all = longer;
    }
    all.sort_by_key(|combination| combination.0);
    all
}

impl Session<'_> {
    pub fn enumerate(
        &mut self,
        slots: &[Vec<Alternative>],
        count: usize,
        failures: &[Model],
    ) -> Result<Vec<Vec<Choice>>, Undecided> {
        let mut samples: Vec<Sample> = failures.iter().cloned().map(Sample::new).collect();
        if let Some(goal) = self.problem.failed_goals().next()
            && (self.terms.has_floats(goal) || self.terms.is_bit_level(goal))
        {
            let guesses = self.terms.guesses(goal, &self.terms.free_variables(&[goal]));
            samples.extend(guesses.iter().map(|values| Sample::new(Model::of_values(values))));
        }
        let mut opened: FxHashMap<Vec<usize>, Option<Term>> = FxHashMap::default();
        let (mut repairs, mut spent, mut dearest) = (Vec::new(), 0, u32::MAX);
        for (cost, positions) in combinations(slots) {
            if repairs.len() == count || spent >= CHECKS || cost > dearest {
                break;
            }
            let chosen: Vec<&Alternative> =
                slots.iter().zip(&positions).map(|(slot, &at)| &slot[at]).collect();
            let mut holes: Vec<usize> = chosen.iter().map(|alternative| alternative.hole).collect();
            holes.sort_unstable();
            let open = |holes: &Vec<usize>| {
                Some(self.problem.open(self.terms, holes, Strictness::Safe)?.broken)
            };
            let Some(broken) = *opened.entry(holes).or_insert_with_key(open) else { continue };
            let unknown = chosen[0].constant;
            let refutes =
                |sample: &mut Sample| sample.refutes(self.terms, self.problem, broken, &chosen);
            if unknown.is_none() && samples.iter_mut().any(refutes) {
                continue;
            }
            spent += 1;
            let verdict = match unknown {
                Some(_) => {
                    let models: Vec<Model> =
                        samples.iter().map(|sample| sample.model.clone()).collect();
                    let found = self.synthesize(&[vec![chosen[0].clone()]], &models);
                    found.map(|choices| choices.map(|choices| choices[0].constant))
                }
                None => {
                    self.try_out(broken, &chosen, &mut samples).map(|fixes| fixes.then_some(None))
                }
            };
            match verdict {
                Ok(Some(constant)) => {
                    repairs.push(
                        positions
                            .iter()
                            .map(|&alternative| Choice { alternative, constant })
                            .collect(),
                    );
                    dearest = dearest.min(cost + COST_SPREAD);
                }
                Ok(None) => {}
                Err(Undecided::GaveUp | Undecided::TimeLimit) if !repairs.is_empty() => break,
                Err(Undecided::GaveUp) => spent += UNDECIDED_WEIGHT,
                Err(reason) => return Err(reason),
            }
        }
        Ok(repairs)
    }

    /// Whether the alternatives meet the requirements. If not, the input that shows it is kept.
    fn try_out(
        &mut self,
        broken: Term,
        chosen: &[&Alternative],
        samples: &mut Vec<Sample>,
    ) -> Result<bool, Undecided> {
        let filled = self.problem.filled(self.terms, &[broken], chosen)[0];
        let Decided::Satisfiable(model, _) = self.counterexample(filled)? else { return Ok(true) };
        samples.extend(model.map(Sample::new));
        Ok(false)
    }
}
