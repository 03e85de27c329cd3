//! Localization: which expressions, alone or together, could make a function meet its contract.

mod problem;
mod several;
mod single;

use faultline_logic::Undecided;

pub(crate) use problem::LocalizationProblem;
pub(crate) use several::{narrow, smallest_sets};
pub(crate) use single::{classify, undecided};

/// What is known of one candidate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum CandidateVerdict {
    Location,
    /// A location only because the function then does not return.
    Vacuous,
    Cleared,
    Undecided(Undecided),
}
