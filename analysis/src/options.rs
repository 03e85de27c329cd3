//! What to analyse, and how far.

use faultline_frontend::program::Program;
use faultline_frontend::{Edit, LoadError};
use faultline_logic::Limits;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    pub depth: Depth,
    /// Analyse only these. Empty means all.
    pub functions: Vec<String>,
    pub skip_functions: Vec<String>,
    /// Add goals for run-time errors.
    pub rte: bool,
    /// Say only that there is a counterexample or a run, and nothing of it, to save solver time.
    pub skip_examples: bool,
    /// For each obligation.
    pub limits: Limits,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Depth {
    Verify,
    Localize,
    #[default]
    Repair,
}

/// Reads a program again with edits to its text, so that a repair is verified as the user gets it.
pub trait Reloader: Sync {
    fn reload(&self, program: &Program, edits: &[Edit]) -> Result<Program, LoadError>;
}
