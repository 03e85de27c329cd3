//! A whole input that meets a formula, to be run as a test.

use faultline_logic::{Answer, Effort, Evaluator, Term, Undecided};

use super::session::Session;

impl Session<'_> {
    pub fn example(&mut self, formula: Term) -> Result<Answer, Undecided> {
        self.reproducible = true;
        let Some(found) = self.satisfy(formula, Effort::Brief)? else {
            return Ok(Answer::Unsatisfiable);
        };
        let model = self.readable(&found.encoded).or(found.model).ok_or(Undecided::GaveUp)?;
        let mut evaluator = Evaluator::new(model);
        evaluator.value(self.terms, formula);
        let variables = self.terms.free_variables(&[formula]);
        Ok(Answer::Example(evaluator.cells(self.terms, &variables)))
    }
}
