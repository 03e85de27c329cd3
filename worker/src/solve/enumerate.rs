//! Repair of one hole: alternatives in order of cost, sifted by the inputs that refuted earlier ones.

use faultline_logic::{
    Alternative, Choice, Effort, Evaluator, Model, Strictness, Term, Terms, Undecided,
};
use rustc_hash::FxHashMap;

use super::session::Session;

/// How many alternatives that survive all known inputs may go to the solver.
const CHECKS: usize = 150;
/// Each that the solver leaves undecided costs as much as this many others.
const UNDECIDED_WEIGHT: usize = 30;
/// Once there is a repair, one that costs this much more is of no interest.
const COST_SPREAD: u32 = 10;

/// An input, with what is known of the hole's values under it.
struct Sample {
    model: Model,
    inputs: Evaluator,
    goals: Evaluator,
    refutes: FxHashMap<Vec<i128>, bool>,
}

impl Sample {
    fn new(model: Model) -> Sample {
        let [inputs, goals] = [(); 2].map(|()| Evaluator::new(model.clone()));
        Sample { model, inputs, goals, refutes: FxHashMap::default() }
    }

    /// What an alternative gives the hole's variables. A later occurrence can depend on an earlier.
    fn values(
        &mut self,
        terms: &mut Terms,
        variables: &[Term],
        alternative: &Alternative,
        chained: bool,
    ) -> Option<Vec<i128>> {
        if !chained {
            return alternative.terms.iter().map(|&term| self.inputs.value(terms, term)).collect();
        }
        let mut evaluator = Evaluator::new(self.model.clone());
        let assign = |(&variable, &term)| {
            let value = evaluator.value(terms, term)?;
            evaluator.assign(terms, variable, value);
            Some(value)
        };
        variables.iter().zip(&alternative.terms).map(assign).collect()
    }

    fn refutes(
        &mut self,
        terms: &mut Terms,
        broken: Term,
        variables: &[Term],
        values: Vec<i128>,
    ) -> bool {
        *self.refutes.entry(values).or_insert_with_key(|values| {
            for (&variable, &value) in variables.iter().zip(values) {
                self.goals.assign(terms, variable, value);
            }
            self.goals.value(terms, broken) == Some(1)
        })
    }
}

impl Session<'_> {
    pub fn enumerate(
        &mut self,
        slot: &[Alternative],
        count: usize,
        failures: &[Model],
    ) -> Result<Vec<Vec<Choice>>, Undecided> {
        let Some(hole) = slot.first().map(|first| first.hole) else { return Ok(Vec::new()) };
        let Some(opened) = self.problem.open(self.terms, &[hole], Strictness::Safe) else {
            return Ok(Vec::new());
        };
        let variables: Vec<Term> = self.problem.holes[hole].variables().collect();
        let chained = opened.occurrences.len() > 1;
        let mut samples: Vec<Sample> = failures.iter().cloned().map(Sample::new).collect();
        let (mut repairs, mut spent, mut dearest) = (Vec::new(), 0, u32::MAX);
        for (position, alternative) in slot.iter().enumerate() {
            if repairs.len() == count || spent >= CHECKS || alternative.cost > dearest {
                break;
            }
            let refuted = |sample: &mut Sample| {
                let values = sample.values(self.terms, &variables, alternative, chained);
                values.is_some_and(|values| {
                    sample.refutes(self.terms, opened.broken, &variables, values)
                })
            };
            if alternative.constant.is_none() && samples.iter_mut().rev().any(refuted) {
                continue;
            }
            spent += 1;
            let verdict = if alternative.constant.is_some() {
                let models: Vec<Model> =
                    samples.iter().map(|sample| sample.model.clone()).collect();
                let found = self.synthesize(&[vec![alternative.clone()]], &models);
                found.map(|choices| choices.map(|choices| choices[0].constant))
            } else {
                let broken = self.problem.filled(self.terms, &[opened.broken], &[alternative])[0];
                self.counterexample(broken).map(|counterexample| match counterexample {
                    None => Some(None),
                    Some(model) => {
                        samples.extend(model.map(Sample::new));
                        None
                    }
                })
            };
            match verdict {
                Ok(Some(constant)) => {
                    repairs.push(vec![Choice { alternative: position, constant }]);
                    dearest = dearest.min(alternative.cost + COST_SPREAD);
                }
                Ok(None) => {}
                Err(Undecided::GaveUp) => spent += UNDECIDED_WEIGHT,
                Err(Undecided::TimeLimit) if !repairs.is_empty() => break,
                Err(reason) => return Err(reason),
            }
        }
        Ok(repairs)
    }

    /// Nothing if the formula has no model. Most that come here have one, so that is tried first.
    pub fn counterexample(&mut self, broken: Term) -> Result<Option<Option<Model>>, Undecided> {
        if !self.terms.is_elementary(broken)
            && let Some(model) = self.small_model(broken, 3)?
        {
            return Ok(Some(Some(model)));
        }
        Ok(self.satisfy(broken, Effort::Brief)?.map(|found| found.model))
    }
}
