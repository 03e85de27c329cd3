//! The built-in methods. A new one is one more entry of [`METHODS`].

use faultline_analysis::{Baseline, Depth, Options, Testing, analyse, analyse_as};
use faultline_frontend::LoadError;
use faultline_logic::Stopped;

use super::{Settings, Task, ToolOutput, bare_loops};
use crate::check::{FromInput, analyse_each};
use crate::suite::read_tests;

pub struct Method {
    /// As in a config's `tools`, and after `--tool`.
    pub name: &'static str,
    /// Nothing for Faultline's own.
    pub baseline: Option<Baseline>,
    /// It infers annotations, and localizes nothing.
    pub annotates: bool,
}

const fn method(name: &'static str, baseline: Option<Baseline>) -> Method {
    Method { name, baseline, annotates: false }
}

/// The first is the default.
pub const METHODS: &[Method] = &[
    method("faultline", None),
    method("hvc14", Some(Baseline::Hvc14)),
    method("fixed-inputs", Some(Baseline::FixedInputs)),
    method("maxsat", Some(Baseline::MaxSat)),
    method("tarantula", Some(Baseline::Tarantula)),
    method("ochiai", Some(Baseline::Ochiai)),
    method("dstar", Some(Baseline::DStar)),
    method("metallaxis", Some(Baseline::Metallaxis)),
    method("muse", Some(Baseline::Muse)),
    Method { annotates: true, ..method("annotate", None) },
];

impl Method {
    pub fn named(name: &str) -> Option<&'static Method> {
        METHODS.iter().find(|method| method.name == name)
    }

    pub(super) fn run(
        &self,
        mut options: Options,
        settings: &Settings,
        task: &Task,
    ) -> Result<ToolOutput, Stopped> {
        if let Some(sets) = &task.subject.tests {
            return super::tested::run(self.baseline, &options, task, sets);
        }
        if matches!(self.baseline, Some(Baseline::Metallaxis | Baseline::Muse)) {
            return Ok(ToolOutput::Error(format!("`{}` needs a folder of tests", self.name)));
        }
        if self.annotates {
            (options.depth, options.annotate) = (Depth::Verify, true);
        }
        let bare = match settings.bare_loops.then(|| bare_loops::load(task.subject)).transpose() {
            Ok(bare) => bare,
            Err(error) => return Ok(ToolOutput::Error(error.to_string())),
        };
        let (input, programs) = bare
            .as_ref()
            .map_or((&task.subject.input, task.subject.programs()), |it| (&it.0, &it.1));
        let (options, seed) = (&options, settings.seed);
        let runs_tests = self.baseline.is_some_and(|baseline| baseline != Baseline::Hvc14);
        let testing = match runs_tests.then(|| testing(task, seed)).transpose() {
            Ok(testing) => testing.unwrap_or_default(),
            Err(error) => return Ok(ToolOutput::Error(error.to_string())),
        };
        let reloader = &FromInput(input);
        let analyse = |program: &_| match self.baseline {
            None => analyse(program, options, task.prover, reloader),
            Some(baseline) => {
                analyse_as(baseline, &testing, program, options, task.prover, reloader)
            }
        };
        analyse_each(programs, 1, analyse).map(ToolOutput::Findings)
    }
}

fn testing(task: &Task, seed: u64) -> Result<Testing, LoadError> {
    let mut functions = task.subject.programs().iter().flat_map(|program| &program.functions);
    if let Some(entry) = &task.version.entry
        && !functions.any(|function| function.name == *entry && function.body.is_some())
    {
        return Err(LoadError::new(format!("the entry function `{entry}` is not defined")));
    }
    let mut testing = Testing::default();
    (testing.entry, testing.seed) = (task.version.entry.clone(), seed);
    let variables = || task.subject.programs().iter().flat_map(|program| &program.variables);
    let is_variable = |name: &str| variables().any(|it| it.name.eq_ignore_ascii_case(name));
    testing.tests =
        task.version.tests.as_ref().map(|it| read_tests(it, &is_variable)).transpose()?;
    Ok(testing)
}
