//! Hash-consed terms, proof obligations and their SMT-LIB text.
//!
//! An analysis builds [`Terms`], seals them with a [`Problem`], and asks a [`Query`] of them as an
//! [`Obligation`]. A worker opens the obligation and encodes it for a solver. Neither needs C here.
//!
//! ```
//! use faultline_logic::{Interval, Limits, Problem, Query, Sealed, Sort, Terms, smt_script};
//!
//! let mut terms = Terms::default();
//! let x = terms.variable("x", Sort::Int, Interval::new(0, 255));
//! let square = terms.mul(x, x);
//! let formula = terms.lt(square, x);
//! let sealed = Sealed::new(&terms, &Problem::default(), Limits::default());
//! let obligation = sealed.ask(&terms, &Query::satisfy(formula));
//! assert!(smt_script(&obligation).unwrap().ends_with("(check-sat)\n"));
//! ```

mod aliases;
mod encode;
mod evaluate;
#[doc(hidden)]
pub mod example;
mod guesses;
mod holes;
mod model;
mod obligation;
mod query;
mod sealed;
mod smtlib;
mod term;
#[cfg(test)]
mod tests;

pub use obligation::{
    Context, Digest, Limits, Obligation, Outcome, Payload, Prover, Stopped, Undecided, Verdict,
};
/// The first name of [`Budget`].
pub use query::Budget as Effort;
pub use query::{Answer, Budget, Problem, Query};
pub use sealed::{ENCODING_VERSION, Malformed, Sealed, smt_script};
pub use term::{Interval, Sort, Term, Terms};

// Between Faultline's analysis and its worker, and no promise to anyone else.
#[doc(hidden)]
pub use {
    encode::{Encoded, Encoding, Fragment},
    evaluate::Evaluator,
    holes::Opened,
    model::{Cell, Model},
    query::{Alternative, Choice, Demand, Fact, Hole, Occurrence, Requirement, Strictness},
    sealed::{Script, Unsealed},
    term::{FloatOp, Format, Function, Mark, Meaning, RealOp, Symbol},
};
