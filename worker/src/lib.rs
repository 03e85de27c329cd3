//! Decides Faultline's proof obligations with z3.
//!
//! A worker dials a coordinator and hands each obligation to a solver process, which it can kill
//! when z3 overruns a limit. One executable plays both parts: it calls [`run`] to be a worker, and
//! [`serve_solver`] when it is started with the argument `solver`.
//!
//! ```
//! use faultline_worker::{WorkerOptions, run};
//!
//! let mut options = WorkerOptions::new("faultline", "no-such-run/access.json");
//! options.patience = std::time::Duration::ZERO;
//! let error = run(&options).unwrap_err();
//! assert!(error.to_string().contains("cannot read no-such-run/access.json"));
//! ```

mod clock;
mod command;
mod dial;
mod join;
mod machine;
mod options;
mod pool;
mod run_tests;
mod session;
mod solve;
mod solver_process;

pub use join::run;
pub use options::WorkerOptions;
pub use solve::z3_version;
pub use solver_process::serve_solver;

/// Why a worker or a solver process ended before its work did.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct WorkerError(String);
