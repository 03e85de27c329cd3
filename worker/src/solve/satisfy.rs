//! Satisfiability, by attempts at a proof and at a model in turn, cheapest first.

use faultline_logic::{
    Answer, Effort, Encoded, Encoding, Evaluator, Fragment, Model, Term, Undecided,
};

use super::session::{Check, Session};

/// Instantiates quantifiers by matching alone, so it ends quickly where that is not enough.
const MATCHING: &str = "(check-sat-using (then simplify (using-params smt :mbqi false)))";
const PREPROCESSED: &str = "(check-sat-using (then simplify propagate-values solve-eqs smt))";
const OLD_ARITHMETIC: &str = "(check-sat-using (then simplify (using-params smt :arith.solver 2)))";
const POLYNOMIAL: &str = "(check-sat-using (then (using-params simplify :som true) solve-eqs (using-params simplify :som true) smt))";

struct Attempt {
    encoding: Encoding,
    /// Without one, the command that suits the fragment.
    command: Option<&'static str>,
    /// Of the obligation's resources.
    share: f64,
    from: Effort,
}

const fn attempt(
    from: Effort,
    share: f64,
    encoding: Encoding,
    command: Option<&'static str>,
) -> Attempt {
    Attempt { encoding, command, share, from }
}

const ATTEMPTS: [Attempt; 10] = [
    attempt(Effort::Glance, 0.005, Encoding::Inlined, Some(MATCHING)),
    attempt(Effort::Brief, 0.03, Encoding::Bounded(2), None),
    attempt(Effort::Brief, 0.03, Encoding::Inlined, None),
    attempt(Effort::Brief, 0.02, Encoding::Named, Some(MATCHING)),
    attempt(Effort::Brief, 0.03, Encoding::Inlined, Some(POLYNOMIAL)),
    attempt(Effort::Brief, 0.06, Encoding::Bounded(5), None),
    attempt(Effort::Full, 0.1, Encoding::Inlined, Some(OLD_ARITHMETIC)),
    attempt(Effort::Full, 0.15, Encoding::Named, Some(PREPROCESSED)),
    attempt(Effort::Full, 0.2, Encoding::Inlined, Some(MATCHING)),
    attempt(Effort::Full, 0.3, Encoding::Bitwise, Some(PREPROCESSED)),
];

/// Bounds under which a model is sought again, so that people can read it.
const READABLE: [i128; 3] = [3, 100, 10_000];

/// A model, with the assertions that it came from.
pub(super) struct Found {
    pub model: Option<Model>,
    pub encoded: Encoded,
}

impl Session<'_> {
    /// A model of the formula and the facts, or nothing if there is provably none.
    pub fn satisfy(&mut self, formula: Term, effort: Effort) -> Result<Option<Found>, Undecided> {
        if formula == Term::FALSE {
            return Ok(None);
        }
        let inlined = Encoding::Inlined.encode(self.terms, formula, &self.problem.facts);
        if inlined.fragment <= Fragment::Presburger {
            let share = if effort == Effort::Full { 1.0 } else { 0.3 };
            if let Some(decided) = self.conclude(&inlined, inlined.fragment.command(), share)? {
                return Ok(decided);
            }
        }
        for attempt in ATTEMPTS.iter().filter(|attempt| attempt.from <= effort) {
            let encoded = match attempt.encoding {
                Encoding::Inlined => inlined.clone(),
                other => other.encode(self.terms, formula, &self.problem.facts),
            };
            let command = attempt.command.unwrap_or(encoded.fragment.command());
            // Products of small numbers can simply be tried.
            if let (Encoding::Bounded(bound), Fragment::Nonlinear) =
                (attempt.encoding, encoded.fragment)
            {
                let small = encoded.confined(self.terms, i128::from(bound).pow(3));
                if let Some(decided) = self.conclude(&small, command, attempt.share)? {
                    return Ok(decided);
                }
            }
            if let Some(decided) = self.conclude(&encoded, command, attempt.share)? {
                return Ok(decided);
            }
        }
        Err(self.exhausted())
    }

    /// A model with small ranges, if there is one. Its absence proves nothing.
    pub fn small_model(&mut self, formula: Term, bound: u32) -> Result<Option<Model>, Undecided> {
        let encoded = Encoding::Bounded(bound).encode(self.terms, formula, &self.problem.facts);
        let decided = self.conclude(&encoded, encoded.fragment.command(), 0.05)?;
        Ok(decided.flatten().and_then(|found| found.model))
    }

    /// What a check says of the formula itself, given how it was encoded.
    fn conclude(
        &mut self,
        encoded: &Encoded,
        command: &str,
        share: f64,
    ) -> Result<Option<Option<Found>>, Undecided> {
        Ok(match self.check(encoded, command, share)? {
            Check::Unsatisfiable if encoded.complete => Some(None),
            Check::Satisfiable(model) if encoded.exact => {
                Some(Some(Found { model, encoded: encoded.clone() }))
            }
            _ => None,
        })
    }

    pub fn witness(
        &mut self,
        formula: Term,
        wanted: &[Term],
        effort: Effort,
    ) -> Result<Answer, Undecided> {
        let Some(found) = self.satisfy(formula, effort)? else { return Ok(Answer::Unsatisfiable) };
        if wanted.is_empty() {
            return Ok(Answer::Satisfied(Vec::new()));
        }
        self.reproducible = true;
        let model = self.readable(&found.encoded).or(found.model);
        Ok(Answer::Satisfied(match model {
            Some(model) => Evaluator::new(model).witness(self.terms, formula, wanted),
            None => vec![None; wanted.len()],
        }))
    }

    pub fn readable(&mut self, encoded: &Encoded) -> Option<Model> {
        let confined = READABLE.map(|bound| encoded.confined(self.terms, bound));
        confined.iter().chain([encoded]).find_map(|encoded| {
            match self.check(encoded, encoded.fragment.command(), 0.02) {
                Ok(Check::Satisfiable(model)) => model,
                _ => None,
            }
        })
    }
}
