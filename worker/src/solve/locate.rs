//! The for-all/exists question: whether values of some holes can always meet the requirements.

use faultline_logic::{Effort, Evaluator, Model, Opened, Sort, Strictness, Term, Undecided};

use super::session::Session;

/// How many of the failed goals get a failing input of their own.
const FAILURES: usize = 4;

/// The proof that holes are no location, with an input for which no values will do, if one is known.
pub(super) struct Refutation(pub Option<Model>);

impl Session<'_> {
    /// Inputs under which the function, as it is written, breaks a goal.
    pub fn failing_inputs(&mut self) -> Vec<Model> {
        let mut models = Vec::new();
        for goal in self.problem.failed_goals().take(FAILURES) {
            let broken = self.terms.not(goal);
            models
                .extend([3, 6].into_iter().find_map(|bound| self.small_model(broken, bound).ok()?));
        }
        models
    }

    /// Nothing if the holes are a location together.
    pub fn refute(
        &mut self,
        holes: &[usize],
        strictness: Strictness,
        failures: &[Model],
    ) -> Result<Option<Refutation>, Undecided> {
        let Some(opened) = self.problem.open(self.terms, holes, strictness) else {
            return Ok(Some(Refutation(None)));
        };
        if let Some(model) = failures.iter().find(|model| self.fails_either_way(&opened, model)) {
            return Ok(Some(Refutation(Some(model.clone()))));
        }
        let hopeless = opened.hopeless(self.terms);
        if !self.terms.is_elementary(opened.broken) {
            // With the inputs known, ranges and recursion are finite and most quantifiers go.
            let inputs = opened.inputs(self.terms);
            for model in failures {
                let instance = model.specialize(self.terms, &[hopeless], &inputs)[0];
                if self.holds_for_input(instance, &opened, model)? {
                    return Ok(Some(Refutation(Some(model.clone()))));
                }
            }
        }
        Ok(self.satisfy(hopeless, Effort::Brief)?.map(|found| Refutation(found.model)))
    }

    /// Whether the hole is one truth value, and both break a requirement in this model.
    fn fails_either_way(&mut self, opened: &Opened, model: &Model) -> bool {
        let [occurrence] = &opened.occurrences[..] else { return false };
        let [truth] = occurrence.values[..] else { return false };
        let mut evaluator = Evaluator::new(model.clone());
        self.terms.sort(truth) == Sort::Bool
            && (0..=1).all(|value| {
                evaluator.assign(self.terms, truth, value);
                evaluator.value(self.terms, opened.broken) == Some(1)
            })
    }

    /// Whether `hopeless`, with the inputs of a model in place, is true.
    fn holds_for_input(
        &mut self,
        instance: Term,
        opened: &Opened,
        model: &Model,
    ) -> Result<bool, Undecided> {
        // With the later values fixed too, it is a matter of proof: no value of the holes will do.
        let mut fixed = self.terms.free_variables(&[opened.broken]);
        fixed.retain(|variable| !opened.occurrences.iter().any(|at| at.values.contains(variable)));
        let broken = model.specialize(self.terms, &[opened.broken], &fixed)[0];
        let mended = self.terms.not(broken);
        if matches!(self.satisfy(mended, Effort::Glance), Ok(None)) {
            return Ok(true);
        }
        let has_later_values = fixed.len() > opened.inputs(self.terms).len();
        Ok(has_later_values && self.small_model(instance, 4)?.is_some())
    }
}
