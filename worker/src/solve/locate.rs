//! The for-all/exists question: whether values of some holes can always meet the requirements.

use faultline_logic::{
    Budget, Demand, Evaluator, Model, Opened, Sort, Strictness, Term, Undecided,
};

use super::satisfy::Decided;
use super::session::Session;

/// How many of the failed goals get a failing input of their own.
const FAILURES: usize = 4;

/// All that a flag or a value that is only compared can be.
const EXTREMES: [i128; 4] = [0, 1, -(1 << 70), 1 << 70];
const WITNESS_ROUNDS: usize = 4;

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
        let linear = self.terms.is_quantifier_free_linear(opened.broken);
        if linear && let Some(decided) = self.by_witnesses(&opened, &EXTREMES) {
            return Ok(decided);
        }
        let unfixable = opened.unfixable(self.terms);
        let inputs = opened.inputs(self.terms);
        if !linear && opened.has_later_values(self.terms) {
            // With the inputs known, ranges and recursion are finite and most quantifiers go.
            for model in failures {
                let instance = model.specialize(self.terms, &[unfixable], &inputs)[0];
                if self.small_model(instance, 4)?.is_some() {
                    return Ok(HoleVerdict::Cleared(Some(model.clone())));
                }
            }
        }
        match self.satisfy(unfixable, Budget::Brief) {
            Ok(Decided::Unsatisfiable) => Ok(HoleVerdict::Location),
            Ok(found) => Ok(HoleVerdict::Cleared(found.model())),
            Err(Undecided::GaveUp) if !linear => {
                self.by_witnesses(&opened, &[0]).ok_or(Undecided::GaveUp)
            }
            Err(reason) => Err(reason),
        }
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

    /// Decides an integer hole without a quantifier over it. Either one of some terms always does
    /// as its value, or an input that defeats them all suggests further terms.
    fn by_witnesses(&mut self, opened: &Opened, constants: &[i128]) -> Option<HoleVerdict> {
        let hole = opened.integer(self.terms)?;
        let range = self.terms.interval(hole);
        let mut witnesses: Vec<Term> =
            constants.iter().map(|&value| self.terms.int(range.clamp(value))).collect();
        let (mut defeated, known) = (Vec::new(), opened.known_integers(self.terms));
        for _ in 0..WITNESS_ROUNDS {
            for witness in witnesses.drain(..) {
                defeated.push(opened.broken_by(self.terms, witness, !defeated.is_empty()));
            }
            let formula = self.terms.all(defeated.iter().copied());
            let Decided::Satisfiable(model, _) = self.counterexample(formula).ok()? else {
                return Some(HoleVerdict::Location);
            };
            let model = model?;
            let Decided::Satisfiable(value, _) = self.fixing_values(opened, &model).ok()? else {
                return Some(HoleVerdict::Cleared(Some(model)));
            };
            let value = Evaluator::new(value?).value(self.terms, hole)?;
            let mut evaluator = Evaluator::new(model);
            let distance =
                |&term: &Term| Some((value.checked_sub(evaluator.value(self.terms, term)?)?, term));
            let mut near: Vec<(i128, Term)> = known.iter().filter_map(distance).collect();
            near.sort_by_key(|&(distance, term)| (distance.unsigned_abs(), term));
            witnesses.extend(
                near.into_iter().take(2).map(|(distance, term)| self.terms.offset(term, distance)),
            );
            witnesses.push(self.terms.int(value));
        }
        None
    }

    /// Whether some values of the holes meet the requirements in this model.
    fn fixing_values(&mut self, opened: &Opened, model: &Model) -> Result<Decided, Undecided> {
        let mut fixed = self.terms.free_variables(&[opened.broken]);
        fixed.retain(|variable| !opened.occurrences.iter().any(|at| at.values.contains(variable)));
        let broken = model.specialize(self.terms, &[opened.broken], &fixed)[0];
        let met = self.terms.not(broken);
        self.satisfy(met, Budget::Glance)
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
        matches!(self.fixing_values(opened, model), Ok(Decided::Unsatisfiable))
    }
}
