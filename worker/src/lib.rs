//! Decides Faultline's proof obligations with z3.

mod options;
mod solve;

pub use options::WorkerOptions;
pub use solve::z3_version;

/// Why a worker or a solver process ended before its work did.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct WorkerError(String);

/// Works for a coordinator until its run is done: `faultline worker`.
pub fn run(_options: &WorkerOptions) -> Result<(), WorkerError> {
    Err(WorkerError("workers cannot be started yet".into()))
}

/// Decides what the worker that started this process sends: the hidden `faultline solver`.
pub fn serve_solver() -> Result<(), WorkerError> {
    Err(WorkerError("solvers cannot be started yet".into()))
}
