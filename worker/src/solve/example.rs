//! Models for people to read, and for tests to run.

use faultline_logic::{Answer, Budget, Encoded, Evaluator, Model, Term, Undecided};

use super::satisfy::Decided;
use super::session::{Check, Session};

/// Bounds under which a model is sought again, so that people can read it.
const READABLE: [i128; 3] = [3, 100, 10_000];

impl Session<'_> {
    /// The values of the wanted terms in a model of the formula.
    pub fn witness(
        &mut self,
        formula: Term,
        wanted: &[Term],
        budget: Budget,
    ) -> Result<Answer, Undecided> {
        let Decided::Satisfiable(model, encoded) = self.satisfy(formula, budget)? else {
            return Ok(Answer::Unsatisfiable);
        };
        if wanted.is_empty() {
            return Ok(Answer::Satisfied(Vec::new()));
        }
        self.reproducible = true;
        Ok(Answer::Satisfied(match self.readable(&encoded).or(model) {
            Some(model) => Evaluator::new(model).witness(self.terms, formula, wanted),
            None => vec![None; wanted.len()],
        }))
    }

    /// A whole input that meets the formula.
    pub fn example(&mut self, formula: Term, is_small: bool) -> Result<Answer, Undecided> {
        self.reproducible = true;
        let Decided::Satisfiable(model, encoded) = self.satisfy(formula, Budget::Brief)? else {
            return Ok(Answer::Unsatisfiable);
        };
        let small = (is_small || model.is_none()).then(|| self.readable(&encoded)).flatten();
        let model = small.or(model).ok_or(Undecided::GaveUp)?;
        let mut evaluator = Evaluator::new(model);
        evaluator.value(self.terms, formula);
        let variables = self.terms.free_variables(&[formula]);
        Ok(Answer::Example(evaluator.cells(self.terms, &variables)))
    }

    fn readable(&mut self, encoded: &Encoded) -> Option<Model> {
        let confined = READABLE.map(|bound| encoded.confined(self.terms, bound));
        confined.iter().chain([encoded]).find_map(|encoded| {
            match self.check(encoded, encoded.fragment.command(), 0.02) {
                Ok(Check::Satisfiable(model)) => model,
                _ => None,
            }
        })
    }
}
