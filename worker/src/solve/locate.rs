//! The for-all/exists question: whether values of some holes can always meet the requirements.

use faultline_logic::{Effort, Evaluator, Model, Opened, Sort, Strictness, Term, Undecided};

use super::satisfy::Found;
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
        if let Some(model) = failures.iter().find(|model| self.fails_every_way(&opened, model)) {
            return Ok(Some(Refutation(Some(model.clone()))));
        }
        if self.terms.is_elementary(opened.broken)
            && let Some(easier) = opened.hopeless_at_extremes(self.terms)
        {
            match self.satisfy(easier, Effort::Glance) {
                Ok(None) => return Ok(None),
                Ok(Some(Found { model: Some(model), .. }))
                    if self.fails_every_way(&opened, &model) =>
                {
                    return Ok(Some(Refutation(Some(model))));
                }
                _ => {}
            }
        }
        let hopeless = opened.hopeless(self.terms);
        let inputs = opened.inputs(self.terms);
        if !self.terms.is_elementary(opened.broken) && opened.has_later_values(self.terms) {
            // With the inputs known, ranges and recursion are finite and most quantifiers go.
            for model in failures {
                let instance = model.specialize(self.terms, &[hopeless], &inputs)[0];
                if self.small_model(instance, 4)?.is_some() {
                    return Ok(Some(Refutation(Some(model.clone()))));
                }
            }
        }
        Ok(self.satisfy(hopeless, Effort::Brief)?.map(|found| Refutation(found.model)))
    }

    /// Whether a requirement is broken in this model whatever the values of the holes are.
    fn fails_every_way(&mut self, opened: &Opened, model: &Model) -> bool {
        let values: Vec<Term> =
            opened.occurrences.iter().flat_map(|at| at.values.clone()).collect();
        if let [value] = values[..] {
            // Most locations have one of these values, and then need no solver here.
            let mut evaluator = Evaluator::new(model.clone());
            let broken = [0, 1].map(|trial| {
                evaluator.assign(self.terms, value, trial);
                evaluator.value(self.terms, opened.broken)
            });
            if broken.contains(&Some(0))
                || self.terms.sort(value) == Sort::Bool && !broken.contains(&None)
            {
                return !broken.contains(&Some(0));
            }
        }
        let mut fixed = self.terms.free_variables(&[opened.broken]);
        fixed.retain(|variable| !values.contains(variable));
        let broken = model.specialize(self.terms, &[opened.broken], &fixed)[0];
        let mended = self.terms.not(broken);
        mended != Term::TRUE && matches!(self.satisfy(mended, Effort::Glance), Ok(None))
    }
}
