//! Smallest sets of holes that are a location together, as implicit hitting sets.
//!
//! Each failing input rules out all sets that cannot rescue it, which is a family of conflicts. The
//! solver proposes a set that hits them all, and a proposal that fails yields the next input.

use faultline_logic::{Evaluator, Model, Strictness, Term, Undecided};

use super::locate::HoleVerdict;
use super::session::Session;

const PROPOSALS: usize = 80;
const SETS: usize = 8;

impl Session<'_> {
    pub fn diagnose(
        &mut self,
        holes: &[usize],
        largest: usize,
        failures: &[Model],
    ) -> Result<Vec<Vec<usize>>, Undecided> {
        self.reproducible = true;
        let Some(opened) = self.problem.offer(self.terms, holes, Strictness::Returning) else {
            return Ok(Vec::new());
        };
        let problem = self.problem;
        let selector = |at: &usize| problem.holes[*at].selector;
        let selectors: Vec<Term> = holes.iter().map(selector).collect();
        let values: Vec<Term> =
            opened.occurrences.iter().flat_map(|at| at.values.clone()).collect();
        let met = self.terms.not(opened.broken);
        let mut demands: Vec<Term> = Vec::new();
        for model in failures {
            demands.push(self.instance(met, model, &selectors, &values));
        }
        let count = self.terms.count(&selectors);
        let (mut sets, mut size) = (Vec::new(), 2);
        for _ in 0..PROPOSALS {
            let wanted = self.terms.int(size as i128);
            let sized = self.terms.eq(count, wanted);
            let question = self.terms.all(demands.iter().copied().chain([sized]));
            let model = match self.small_model(question, 6) {
                Ok(Some(model)) if sets.len() < SETS => model,
                Ok(None) if sets.is_empty() && size < largest => {
                    size += 1;
                    continue;
                }
                Err(reason) if sets.is_empty() => return Err(reason),
                _ => break,
            };
            let mut proposal = Evaluator::new(model);
            let mut set = holes.to_vec();
            set.retain(|at| proposal.value(self.terms, selector(at)) == Some(1));
            let proposed = self.terms.all(set.iter().map(selector));
            match self.locate(&set, Strictness::Returning, &[]) {
                Ok(HoleVerdict::Location) => sets.push(set),
                Ok(HoleVerdict::Cleared(Some(model))) => {
                    demands.push(self.instance(met, &model, &selectors, &values));
                }
                Ok(HoleVerdict::Cleared(None)) | Err(_) => {}
            }
            let again = self.terms.and(proposed, sized);
            demands.push(self.terms.not(again));
        }
        sets.sort();
        Ok(sets)
    }
}
