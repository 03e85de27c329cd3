//! The passes. Each takes a body and gives a body, and a mode of analysis is a list of them.

mod constants;
mod contracts;
mod cut_loops;
mod dispatch;
mod formats;
mod holes;
mod inline;
mod invariants;
mod loop_lifetimes;
mod loops;
mod run_time_checks;
mod single_exit;
mod tidy;
mod unroll;
mod unset;

pub use contracts::plain_size;
pub use contracts::{StatementContract, establish, monitor_contract, on_entry};
pub use inline::Inlining;
pub use invariants::assert_invariants;
pub use run_time_checks::RunTimeChecks;
pub use tidy::tidy;

use crate::{Body, FunctionId, Program, Supported};

/// Inlining and unrolling stop once they have made so many calls, iterations and decisions.
const MOST_STEPS: usize = 12_000;

/// The passes of the prover, in the order in which they can be run.
#[derive(Clone, Copy, Debug)]
pub enum Pass {
    Inline(Inlining),
    Holes,
    RunTimeChecks(RunTimeChecks),
    AssertInvariants,
    ReplaceCalls,
    CutLoops,
    Unroll(u32),
    CheckContract,
}

impl Pass {
    /// `body` is code of the function `id`.
    pub fn run(self, program: &Program, id: FunctionId, body: Body) -> Supported<Body> {
        match self {
            Pass::Inline(inlining) => inline::inline(program, id, body, inlining),
            Pass::Holes => Ok(holes::holes(body)),
            Pass::RunTimeChecks(checks) => {
                Ok(run_time_checks::run_time_checks(program, id, body, checks))
            }
            Pass::AssertInvariants => Ok(assert_invariants(program, body)),
            Pass::ReplaceCalls => contracts::replace_calls(program, id, body),
            Pass::CutLoops => cut_loops::cut_loops(program, body),
            Pass::Unroll(bound) => unroll::unroll(program, body, bound),
            Pass::CheckContract => contracts::check_contract(program, id, body),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Pass::Inline(_) => "inline",
            Pass::Holes => "holes",
            Pass::RunTimeChecks(_) => "run-time-checks",
            Pass::AssertInvariants => "assert-invariants",
            Pass::ReplaceCalls => "replace-calls",
            Pass::CutLoops => "cut-loops",
            Pass::Unroll(_) => "unroll",
            Pass::CheckContract => "check-contract",
        }
    }
}
