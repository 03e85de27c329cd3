//! The passes. Each takes a body and gives a body, and a mode of analysis is a list of them.

mod constants;
mod contracts;
mod cut_loops;
mod holes;
mod inline;
mod invariants;
mod loops;
mod run_time_checks;
mod single_exit;
mod tidy;
mod unroll;

pub use contracts::{
    StatementContract, check_contract, establish, is_byte_function, monitor_contract, on_entry,
    replace_calls,
};
pub use cut_loops::cut_loops;
pub use holes::holes;
pub use inline::{Inlining, inline};
pub use invariants::assert_invariants;
pub use run_time_checks::{RunTimeChecks, run_time_checks};
pub use tidy::tidy;
pub use unroll::unroll;

/// Inlining and unrolling stop once they have made so many calls, iterations and decisions.
const MOST_STEPS: usize = 12_000;
