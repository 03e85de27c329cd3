//! What to analyse, and how far.

use std::time::Duration;

use faultline_frontend::program::Program;
use faultline_frontend::typed::{self, FunctionId};
use faultline_frontend::{Edit, LoadError};
use faultline_logic::Limits;

use crate::walk;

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
    /// Under [`Depth::Verify`], a function also counts as proved if it is with inferred auxiliary
    /// annotations, which its finding then has as advice.
    pub infer: bool,
    /// Inference also gives `loop assigns` and a variant to each loop that lacks them.
    pub annotate: bool,
    /// Repairs take no term from the annotations. This serves to measure what those add.
    pub skip_contract_ingredients: bool,
    /// For each obligation.
    pub limits: Limits,
    /// The solver time for explaining one function. Without one, it is six times the limit of an
    /// obligation, and at least 20 seconds.
    pub time_budget: Option<Duration>,
}

impl Options {
    pub(crate) fn budget(&self) -> Duration {
        let usual = self.limits.time.saturating_mul(6).max(Duration::from_secs(20));
        self.time_budget.unwrap_or(usual)
    }

    /// The definitions in the user's files that they ask for.
    pub(crate) fn chosen(&self, program: &typed::Program) -> Vec<FunctionId> {
        let Options { functions, skip_functions, .. } = self;
        let mut chosen: Vec<FunctionId> = walk::functions(program).collect();
        chosen.retain(|&id| {
            let function = &program[id];
            function.body.is_some()
                && !program.sources.file(function.span.file).is_system()
                && (functions.is_empty() || functions.contains(&function.name))
                && !skip_functions.contains(&function.name)
        });
        chosen
    }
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
