//! Verification, fault localization and repair of C functions against ACSL contracts.
//!
//! [`analyse`] turns a program into obligations, has a [`Prover`](faultline_logic::Prover) decide
//! them, and turns the verdicts into [`Findings`]. It does no I/O and links no solver.
//!
//! ```
//! use faultline_analysis::{Depth, Options, Reloader, Status, analyse};
//! use faultline_frontend::program::Program;
//! use faultline_frontend::{Edit, Input, LoadError, load, reload};
//! use faultline_logic::{Obligation, Outcome, Prover, Stopped, Undecided, Verdict};
//!
//! /// The coordinator's `Cluster` is a prover that does better.
//! struct GivesUp;
//! impl Prover for GivesUp {
//!     fn decide(&self, obligations: Vec<Obligation>) -> Result<Vec<Verdict>, Stopped> {
//!         let outcome = Outcome::Undecided(Undecided::GaveUp);
//!         Ok(vec![Verdict { outcome, time: Default::default(), cached: false }; obligations.len()])
//!     }
//! }
//!
//! struct Files(Input);
//! impl Reloader for Files {
//!     fn reload(&self, program: &Program, edits: &[Edit]) -> Result<Program, LoadError> {
//!         reload(&self.0, program, edits)
//!     }
//! }
//!
//! let mut input = Input::default();
//! input.files.push("half.c".into());
//! let text = "//@ ensures \\result <= x;\nint half(int x) { return x / 2; }\n";
//! input.overlays.insert("half.c".into(), text.into());
//! let mut options = Options::default();
//! options.depth = Depth::Verify;
//! let findings = analyse(&load(&input)?[0], &options, &GivesUp, &Files(input))?;
//! assert_eq!(findings.functions[0].status, Status::Unknown);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod acsl;
mod advice;
mod asker;
mod baselines;
mod budget;
mod candidates;
mod cause;
mod diagnose;
mod driver;
mod dump;
mod effects;
mod explain;
mod findings;
mod infer;
mod literal;
mod localize;
mod lower;
mod modes;
mod mutate;
mod options;
mod parallel;
mod premises;
mod random;
mod repair;
mod replay;
mod sampling;
mod session;
mod syntax;
#[doc(hidden)]
pub mod testing;
#[cfg(test)]
mod tests;
mod vacuity;
mod verify;
mod walk;

pub use advice::{Advice, AdviceKind, ClauseChange};
/// The earlier name of [`Baseline`].
pub use baselines::Baseline as Rival;
pub use baselines::{Baseline, Testing, Tests, analyse_as};
pub use driver::analyse;
#[doc(hidden)]
pub use dump::dump_ir;
pub use findings::*;
#[doc(hidden)]
pub use lower::{Origins, executable};
pub use mutate::{FaultKind, Mutant, Mutants, MutationPlan, mutate};
pub use options::{Depth, Options, Reloader};
