//! The solver calls that decide a formula, as a script that plain `z3` replays.

use faultline_logic::{Answer, Budget, Term, Undecided};

use super::satisfy::Decided;
use super::session::Session;

impl Session<'_> {
    pub fn script(&mut self, formula: Term, budget: Budget) -> Result<Answer, Undecided> {
        (self.reproducible, self.decisive) = (true, Some(Vec::new()));
        let decided = self.satisfy(formula, budget)?;
        let mut checks = self.decisive.take().unwrap_or_default();
        let head = match decided {
            Decided::Unsatisfiable if checks.len() > 1 => "unsat for each case: the goal holds",
            Decided::Unsatisfiable => "unsat: the goal holds",
            Decided::Satisfiable(..) => {
                checks.drain(..checks.len().saturating_sub(1));
                "sat: the goal fails"
            }
        };
        if checks.is_empty() {
            checks.push("(assert false)\n(check-sat)\n".into());
        }
        Ok(Answer::Script(format!("; {head}\n{}", checks.join("(reset)\n"))))
    }
}
