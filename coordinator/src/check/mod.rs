//! Analyses the files of one command, and puts the findings in their one order.

mod compile_commands;
mod patch;
mod ranks;
mod test_folder;
mod tested;

use std::sync::Arc;

use faultline_analysis::{Findings, Options, Reloader, analyse};
use faultline_frontend::program::Program;
use faultline_frontend::{Edit, Input, LoadError};
use faultline_logic::{Prover, Stopped};
use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

pub use compile_commands::apply_compile_commands;
pub use patch::{Patch, best_patch};
pub use ranks::{Fix, Ranked, RankedFunction, ranked};
pub(crate) use test_folder::{ReadTest, read_tests};
pub use tested::{Specification, Tested, check_tests, localize_tests};
pub(crate) use tested::{complete, require_matches, runnable};

use crate::suggest::suggest;

/// A program with what was found in it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Analysed {
    pub program: Arc<Program>,
    pub findings: Findings,
}

/// Why there are no findings.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CheckError {
    #[error(transparent)]
    Input(#[from] LoadError),
    #[error(transparent)]
    Stopped(#[from] Stopped),
}

/// Reads `input` and analyses its programs, up to `at_once` at a time. They keep their order.
pub fn check(
    input: &Input,
    options: &Options,
    prover: &dyn Prover,
    at_once: usize,
) -> Result<Vec<Analysed>, CheckError> {
    let programs = load(input, &options.functions)?;
    let reloader = FromInput(input);
    Ok(analyse_each(&programs, at_once, |program| analyse(program, options, prover, &reloader))?)
}

/// The programs of `input`, which between them have to define each of `functions`.
pub(crate) fn load(input: &Input, functions: &[String]) -> Result<Vec<Arc<Program>>, LoadError> {
    let programs = faultline_frontend::load(input)?;
    let defined = || {
        let all = programs.iter().flat_map(|program| &program.functions);
        all.filter(|function| function.body.is_some()).map(|function| function.name.as_str())
    };
    if let Some(missing) = functions.iter().find(|&name| defined().all(|it| it != name)) {
        let mut error = LoadError::new(format!("no function `{missing}` is defined"));
        error.help = suggest(missing, defined());
        return Err(error);
    }
    Ok(programs.into_iter().map(Arc::new).collect())
}

pub(crate) fn analyse_each(
    programs: &[Arc<Program>],
    at_once: usize,
    method: impl Fn(&Program) -> Result<Findings, Stopped> + Sync,
) -> Result<Vec<Analysed>, Stopped> {
    let one = |program: &Arc<Program>| {
        Ok(Analysed { findings: method(program)?, program: program.clone() })
    };
    let threads = at_once.min(programs.len());
    if threads <= 1 {
        return programs.iter().map(one).collect();
    }
    // The threads mostly wait for verdicts, so they are not those of rayon's shared pool.
    let pool = ThreadPoolBuilder::new().num_threads(threads).build();
    let pool = pool.map_err(|error| Stopped(format!("cannot start the analysis: {error}")))?;
    pool.install(|| programs.par_iter().with_max_len(1).map(one).collect())
}

/// Reads edited programs with the flags and overlays that the originals were read with.
pub(crate) struct FromInput<'a>(pub &'a Input);

impl Reloader for FromInput<'_> {
    fn reload(&self, program: &Program, edits: &[Edit]) -> Result<Program, LoadError> {
        faultline_frontend::reload(self.0, program, edits)
    }
}
