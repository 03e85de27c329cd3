//! The for-all/exists question: whether values of some holes can always meet the requirements.

use faultline_logic::{
    Budget, Demand, Evaluator, Model, Opened, Sort, Strictness, Term, Undecided,
};

use super::satisfy::Decided;
use super::session::Session;

/// How many of the failed goals get a failing input of their own.
const FAILURES: usize = 4;

/// Whether some holes are a location together.
pub(super) enum HoleVerdict {
    Location,
    /// With an input for which no values will do, if one is known.
    Cleared(Option<Model>),
}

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

    pub fn locate(
        &mut self,
        holes: &[usize],
        strictness: Strictness,
        failures: &[Model],
    ) -> Result<HoleVerdict, Undecided> {
        if let [hole] = *holes
            && let Some(model) = failures.iter().find(|model| self.plainly_fails(hole, model))
        {
            return Ok(HoleVerdict::Cleared(Some(model.clone())));
        }
        let Some(opened) = self.problem.open(self.terms, holes, strictness) else {
            return Ok(HoleVerdict::Cleared(None));
        };
        if let Some(model) = failures.iter().find(|model| self.fails_every_way(&opened, model)) {
            return Ok(HoleVerdict::Cleared(Some(model.clone())));
        }
        for model in failures {
            if self.fails_with_later_values(&opened, model)? {
                return Ok(HoleVerdict::Cleared(Some(model.clone())));
            }
        }
        if let Some(verdict) = self.by_witnesses(&opened, failures)? {
            return Ok(verdict);
        }
        let unfixable = opened.unfixable(self.terms);
        // Over integers, a solver makes nothing of a quantifier around masks and shifts.
        let is_hopeless =
            self.terms.is_bit_level(opened.broken) && !self.terms.is_bit_level(unfixable);
        let decided = match is_hopeless {
            true => self.satisfy(unfixable, Budget::Glance),
            false => self.counterexample(unfixable),
        };
        Ok(match decided? {
            Decided::Unsatisfiable => HoleVerdict::Location,
            found => HoleVerdict::Cleared(found.model()),
        })
    }

    /// Whether, under this input, each value of the holes is defeated by some values that come later.
    /// With the input known, ranges and recursion are finite and most quantifiers go.
    pub fn fails_with_later_values(
        &mut self,
        opened: &Opened,
        model: &Model,
    ) -> Result<bool, Undecided> {
        if self.terms.is_quantifier_free_linear(opened.broken)
            || !opened.has_later_values(self.terms)
        {
            return Ok(false);
        }
        let (unfixable, inputs) = (opened.unfixable(self.terms), opened.inputs(self.terms));
        let instance = model.specialize(self.terms, &[unfixable], &inputs)[0];
        Ok(self.small_model(instance, 4)?.is_some())
    }

    /// Whether evaluation alone shows that a failed goal stays broken in this model: for both truth
    /// values of the hole, or with its value left open. That clears most candidates.
    fn plainly_fails(&mut self, hole: usize, model: &Model) -> bool {
        let hole = &self.problem.holes[hole];
        let [occurrence] = &hole.occurrences[..] else { return false };
        let mut evaluator = Evaluator::new(model.clone());
        for &variable in occurrence.side_conditions.iter().chain([&hole.selector]) {
            evaluator.assign(self.terms, variable, 1);
        }
        let is_truth = self.terms.sort(occurrence.values[0]) == Sort::Bool;
        let trials: &[Option<i128>] = if is_truth { &[Some(0), Some(1)] } else { &[None] };
        trials.iter().all(|trial| {
            for &value in &occurrence.values {
                match trial {
                    Some(truth) => evaluator.assign(self.terms, value, *truth),
                    None => evaluator.forget(value),
                }
            }
            let mut failed =
                self.problem.requirements.iter().filter(|it| it.demand == Demand::Establish);
            failed.any(|goal| evaluator.value(self.terms, goal.formula) == Some(0))
        })
    }

    /// That the values of the holes meet the requirements in this model.
    pub fn rescued(&mut self, opened: &Opened, model: &Model) -> Term {
        let mut fixed = self.terms.free_variables(&[opened.broken]);
        fixed.retain(|variable| !opened.occurrences.iter().any(|at| at.values.contains(variable)));
        let broken = model.specialize(self.terms, &[opened.broken], &fixed)[0];
        self.terms.not(broken)
    }

    pub fn fixing_values(&mut self, opened: &Opened, model: &Model) -> Result<Decided, Undecided> {
        let met = self.rescued(opened, model);
        self.satisfy(met, Budget::Glance)
    }

    /// Whether a requirement is broken in this model whatever the values of the holes are.
    pub fn fails_every_way(&mut self, opened: &Opened, model: &Model) -> bool {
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
        matches!(self.fixing_values(opened, model), Ok(Decided::Unsatisfiable))
    }
}
