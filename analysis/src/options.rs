//! What to analyse, and how far.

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
    /// For each obligation.
    pub limits: Limits,
}

impl Options {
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
