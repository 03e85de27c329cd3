//! An input, against which replacements are tested without the solver.

use faultline_logic::{Alternative, Evaluator, Model, Problem, Term, Terms};
use rustc_hash::FxHashMap;

/// Values for the selectors and variables of some occurrences of holes, in order.
type Assignment = Vec<(Term, i128)>;

pub(super) struct Sample {
    pub model: Model,
    /// A replacement is evaluated with the holes before it filled.
    evaluators: FxHashMap<Assignment, Evaluator>,
    /// Many replacements have the same value under one input.
    verdicts: FxHashMap<Assignment, bool>,
}

impl Sample {
    pub fn new(model: Model) -> Sample {
        Sample { model, evaluators: FxHashMap::default(), verdicts: FxHashMap::default() }
    }

    /// Whether `broken` is certainly true under this input with the alternatives in their holes.
    pub fn refutes(
        &mut self,
        terms: &mut Terms,
        problem: &Problem,
        broken: Term,
        chosen: &[&Alternative],
    ) -> bool {
        let Some(assignment) = self.assignment(terms, problem, chosen) else { return false };
        *self.verdicts.entry(assignment).or_insert_with_key(|assignment| {
            evaluator(terms, &self.model, assignment).value(terms, broken) == Some(1)
        })
    }

    fn assignment(
        &mut self,
        terms: &mut Terms,
        problem: &Problem,
        chosen: &[&Alternative],
    ) -> Option<Assignment> {
        let mut occurrences = Vec::new();
        for alternative in chosen {
            let hole = &problem.holes[alternative.hole];
            let given = alternative
                .terms
                .chunks(alternative.terms.len().checked_div(hole.occurrences.len())?);
            occurrences.extend(
                hole.occurrences.iter().zip(given).map(|(at, given)| (at, hole.selector, given)),
            );
        }
        occurrences.sort_by_key(|occurrence| occurrence.0.stage);
        let mut assignment = Assignment::new();
        for (occurrence, selector, given) in occurrences {
            let here = self
                .evaluators
                .entry(assignment.clone())
                .or_insert_with_key(|before| evaluator(terms, &self.model, before));
            assignment.push((selector, 1));
            for (&variable, &term) in
                occurrence.values.iter().chain(&occurrence.side_conditions).zip(given)
            {
                assignment.push((variable, here.value(terms, term)?));
            }
        }
        Some(assignment)
    }
}

fn evaluator(terms: &mut Terms, model: &Model, assignment: &Assignment) -> Evaluator {
    let mut evaluator = Evaluator::new(model.clone());
    for &(variable, value) in assignment {
        evaluator.assign(terms, variable, value);
    }
    evaluator
}
