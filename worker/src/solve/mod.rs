//! Answers queries with z3.

mod attempts;
mod diagnose;
mod enumerate;
mod example;
mod locate;
mod sample;
mod satisfy;
mod script;
mod session;
mod synthesize;
#[cfg(test)]
mod tests;
mod timer;
mod witnesses;
mod z3;

use faultline_logic::{
    Answer, Context, Digest, Limits, Model, Outcome, Query, Terms, Undecided, Unsealed,
};

use locate::HoleVerdict;
use session::{Session, Shared};
pub use z3::z3_version;

/// Decides one obligation after another, and keeps what the next may need.
pub(crate) struct Solver {
    shared: Shared,
    /// The most recently used last.
    recent: Vec<Loaded>,
}

/// The obligations of several functions arrive mixed.
const CONTEXTS: usize = 24;

struct Loaded {
    digest: Digest,
    limits: Limits,
    unsealed: Unsealed,
    /// Inputs that break the function as it is written, with the terms that they are made of.
    failures: Option<(Vec<Model>, Terms)>,
}

impl Solver {
    pub fn new() -> Solver {
        Solver { shared: Shared::warmed_up(), recent: Vec::new() }
    }

    pub fn decide(&mut self, context: &Context, query: &[u8], limits: Limits) -> Outcome {
        match self.answer(context, query, limits) {
            Ok(answer) => Outcome::from(&answer),
            Err(reason) => Outcome::Undecided(reason),
        }
    }

    fn answer(
        &mut self,
        context: &Context,
        query: &[u8],
        limits: Limits,
    ) -> Result<Answer, Undecided> {
        let rejected = |error: faultline_logic::Malformed| Undecided::Rejected(error.to_string());
        let digest = context.digest();
        let loaded =
            match self.recent.iter().position(|it| (it.digest, it.limits) == (digest, limits)) {
                Some(position) => self.recent.remove(position),
                None => Loaded {
                    digest,
                    limits,
                    unsealed: Unsealed::new(context).map_err(rejected)?,
                    failures: None,
                },
            };
        self.recent.drain(..self.recent.len().saturating_sub(CONTEXTS - 1));
        let Loaded { unsealed, failures, .. } = self.recent.push_mut(loaded);
        // They are found apart from any query, so no answer depends on which query came first.
        if failures.is_none() && !unsealed.problem.holes.is_empty() {
            let models = Session::new(unsealed, &mut self.shared, limits).failing_inputs();
            *failures = Some((models, unsealed.terms.clone()));
        }
        let query = unsealed.open(query).map_err(rejected)?;
        let failures: &[Model] = &match failures {
            Some((models, from)) => {
                models.iter().map(|model| unsealed.import(model, from)).collect()
            }
            None => Vec::new(),
        };
        let mut session = Session::new(unsealed, &mut self.shared, limits);
        match query {
            Query::Satisfy { formula, wanted, effort } => session.witness(formula, &wanted, effort),
            Query::Script { formula, effort } => session.script(formula, effort),
            Query::Example { formula } => session.example(formula, true),
            Query::AnyExample { formula } => session.example(formula, false),
            Query::Locate { holes, strictness } => {
                Ok(match session.locate(&holes, strictness, failures)? {
                    HoleVerdict::Location => Answer::Location,
                    HoleVerdict::Cleared(_) => Answer::Cleared,
                })
            }
            Query::Diagnose { holes, largest } => {
                session.diagnose(&holes, largest, failures).map(Answer::Sets)
            }
            Query::Repair { slots, count } => {
                // Beyond two slots there are too many combinations, and a shared constant has no list.
                let listable = slots.len() == 1
                    || slots.len() == 2 && slots.iter().flatten().any(|it| it.constant.is_none());
                Ok(Answer::Repairs(if listable {
                    session.enumerate(&slots, count, failures)?
                } else {
                    session.synthesize(&slots, failures)?.into_iter().collect()
                }))
            }
            _ => Err(Undecided::Rejected("the query is of an unknown kind".into())),
        }
    }
}
