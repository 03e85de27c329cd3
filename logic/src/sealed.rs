//! The encoding of problems, queries and answers as the bytes of obligations and verdicts.

use std::sync::Arc;

use serde::Serialize;

use crate::term::Delta;
use crate::{
    Answer, Budget, Context, Encoding, Limits, Mark, Model, Obligation, Outcome, Problem, Query,
    Strictness, Term, Terms, Undecided,
};

/// Changes whenever the bytes of a context, query or answer change their layout or meaning, and when
/// stored answers may be wrong.
pub const ENCODING_VERSION: u32 = 2;

#[derive(Debug, thiserror::Error)]
#[error("the obligation is malformed: {0}")]
pub struct Malformed(#[from] postcard::Error);

fn bytes(value: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).expect("plain data")
}

/// A problem and its terms, ready to be asked about.
#[derive(Clone, Debug)]
pub struct Sealed {
    context: Arc<Context>,
    mark: Mark,
    limits: Limits,
}

impl Sealed {
    pub fn new(terms: &Terms, problem: &Problem, limits: Limits) -> Sealed {
        let context = Context::new(bytes(&(terms.delta_since(Mark::default()), problem)));
        Sealed { context, mark: terms.mark(), limits }
    }

    /// `terms` are those that were sealed. What they have gained since travels with the query.
    pub fn ask(&self, terms: &Terms, query: &Query) -> Obligation {
        let query = bytes(&(terms.delta_since(self.mark), query));
        Obligation { context: self.context.clone(), query, limits: self.limits }
    }

    #[doc(hidden)]
    pub fn digest(&self) -> crate::Digest {
        self.context.digest()
    }
}

impl Obligation {
    /// What it asks, if [`Sealed::ask`] made it. Its terms mean nothing without the context.
    #[doc(hidden)]
    pub fn question(&self) -> Option<Query> {
        postcard::from_bytes::<(Delta, Query)>(&self.query).ok().map(|(_, query)| query)
    }
}

/// A context, opened on a worker.
#[derive(Debug)]
pub struct Unsealed {
    pub terms: Terms,
    pub problem: Problem,
    mark: Mark,
}

impl Unsealed {
    pub fn new(context: &Context) -> Result<Unsealed, Malformed> {
        let (delta, problem): (Delta, Problem) = postcard::from_bytes(context.bytes())?;
        let mut terms = Terms::empty();
        terms.apply_delta(delta);
        Ok(Unsealed { mark: terms.mark(), terms, problem })
    }

    /// Drops the terms of the last query, and takes on those of this one.
    pub fn open(&mut self, query: &[u8]) -> Result<Query, Malformed> {
        let (delta, query): (Delta, Query) = postcard::from_bytes(query)?;
        self.terms.rewind(self.mark);
        self.terms.apply_delta(delta);
        Ok(query)
    }

    /// A model of the context's variables that was made in another copy of its terms.
    pub fn import(&mut self, model: &Model, from: &Terms) -> Model {
        let mut imported = Model::default();
        let mut values: Vec<_> =
            model.values.iter().filter(|entry| self.mark.covers(*entry.0)).collect();
        values.sort_unstable();
        for (&variable, &value) in values {
            imported.set(variable, self.terms.import(from, value));
        }
        imported
    }
}

impl From<&Answer> for Outcome {
    fn from(answer: &Answer) -> Outcome {
        Outcome::Answered(bytes(answer))
    }
}

impl Outcome {
    pub fn answer(&self) -> Result<Answer, Undecided> {
        match self {
            Outcome::Answered(payload) => postcard::from_bytes(payload)
                .map_err(|error| Undecided::Rejected(error.to_string())),
            Outcome::Undecided(reason) => Err(reason.clone()),
        }
    }
}

/// Where the script of an obligation comes from.
pub enum Script {
    /// The answer to this obligation, or if it has none, [`smt_script`].
    FromWorker(Obligation),
    /// [`smt_script`].
    Plain,
    /// It decides no goal, or is no formula.
    None,
}

impl Script {
    pub fn of(obligation: &Obligation) -> Script {
        let is_terms = postcard::from_bytes::<(Delta, Problem)>(obligation.context.bytes()).is_ok();
        match postcard::from_bytes::<(Delta, Query)>(&obligation.query).ok().filter(|_| is_terms) {
            None | Some((_, Query::Satisfy { effort: Budget::Glance, .. })) => Script::None,
            Some((delta, Query::Satisfy { formula, effort, .. })) => {
                let query = bytes(&(delta, Query::Script { formula, effort }));
                Script::FromWorker(Obligation { query, ..obligation.clone() })
            }
            Some(_) => Script::Plain,
        }
    }
}

/// The obligation as a script for plain `z3`, whose first line says what `unsat` means.
///
/// A search makes many solver calls, and its script holds the question that it starts from.
pub fn smt_script(obligation: &Obligation) -> Result<String, Malformed> {
    let mut unsealed = Unsealed::new(&obligation.context)?;
    let query = unsealed.open(&obligation.query)?;
    let Unsealed { terms, problem, .. } = &mut unsealed;
    let mut no_location = |holes: &[usize], strictness| {
        problem.open(terms, holes, strictness).map_or(Term::TRUE, |opened| opened.unfixable(terms))
    };
    let (meaning, formula) = match query {
        Query::Satisfy { formula, .. } | Query::Script { formula, .. } => {
            ("the formula has no model, so its goal holds", formula)
        }
        Query::Example { formula } | Query::AnyExample { formula } => {
            ("no input is of the kind that is wanted", formula)
        }
        Query::Locate { holes, strictness } => {
            ("the candidate is a location", no_location(&holes, strictness))
        }
        Query::Repair { slots, .. } if slots.len() == 1 && !slots[0].is_empty() => (
            "the candidate whose repairs are searched is a location",
            no_location(&[slots[0][0].hole], Strictness::Returning),
        ),
        Query::Diagnose { .. } | Query::Repair { .. } => {
            let all = terms.all(problem.failed_goals());
            ("the function needs no change", terms.not(all))
        }
    };
    let encoded = Encoding::Inlined.encode(terms, formula, &problem.facts);
    let caveat = if encoded.exact { "" } else { "; bitwise operations are abstracted\n" };
    let (script, check) = (encoded.script(terms), encoded.fragment.command());
    Ok(format!("; unsat: {meaning}\n{caveat}{script}{check}\n"))
}
