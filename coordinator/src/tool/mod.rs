//! The tools that a sweep compares: built-in methods, and external programs.

mod arguments;
mod bare_loops;
mod entry;
mod external;
mod lines;
mod method;
mod tested;
mod tree;

use std::time::Duration;

use faultline_analysis::{Depth, Options};
use faultline_logic::{Prover, Stopped};

pub use entry::{ToolEntry, choose};
use external::External;
pub use external::ToolProcess;
pub use lines::ReportedLines;
use method::Method;

use crate::Cluster;
use crate::check::Analysed;
use crate::suite::{Subject, Suite, Version};

/// A method or program under the name that it has in the results.
pub struct Tool {
    pub name: String,
    /// The name in the config, if this is one of that tool's `seeds`.
    seed_of: Option<String>,
    kind: Kind,
}

/// What a report has to know about a tool.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ToolFacts {
    pub name: String,
    pub is_external: bool,
    /// It is our implementation of a published method.
    pub is_baseline: bool,
    /// It attempts repairs.
    pub repairs: bool,
    /// Its times are not wall times. See [`Trial::seconds`](crate::Trial::seconds).
    pub is_charged: bool,
    /// The name in the config, if this is one of that tool's `seeds`.
    pub seed_of: Option<String>,
}

#[derive(Clone)]
enum Kind {
    BuiltIn { method: &'static Method, settings: Settings },
    External(External),
}

/// What a named variant of a method changes of its suite's settings.
#[derive(Clone, Copy, Default)]
struct Settings {
    timeout: Option<Duration>,
    rte: Option<bool>,
    no_repair: bool,
    /// The loop annotations of each version are left out.
    bare_loops: bool,
    no_contract_ingredients: bool,
    /// For generated inputs.
    seed: u64,
}

/// What a tool is given.
pub struct Task<'a> {
    pub suite: &'a Suite,
    pub version: &'a Version,
    pub subject: &'a Subject,
    pub prover: &'a dyn Prover,
    /// Runs the commands of external tools.
    pub cluster: &'a Cluster,
}

/// What a tool said.
#[derive(Debug)]
pub enum ToolOutput {
    /// Of a built-in method.
    Findings(Vec<Analysed>),
    /// Of an external tool.
    Lines(ReportedLines),
    /// The version could not be read, or the tool broke.
    Error(String),
}

impl Settings {
    fn options(self, suite: &Suite) -> Options {
        let mut options = suite.options.clone();
        options.depth = if self.no_repair { Depth::Localize } else { Depth::Repair };
        // Results hold none.
        options.skip_examples = true;
        options.skip_contract_ingredients = self.no_contract_ingredients;
        options.rte = self.rte.unwrap_or(options.rte);
        options.limits.time = self.timeout.unwrap_or(options.limits.time);
        options
    }
}

impl Tool {
    pub fn run(&self, task: &Task) -> Result<(ToolOutput, Option<ToolProcess>), Stopped> {
        match &self.kind {
            Kind::BuiltIn { method, settings } => {
                let mut options = settings.options(task.suite);
                options.functions.clone_from(&task.version.functions);
                Ok((method.run(options, settings, task)?, None))
            }
            Kind::External(external) => external.run(task),
        }
    }

    pub fn is_external(&self) -> bool {
        matches!(self.kind, Kind::External(_))
    }

    pub fn facts(&self, is_timed: bool) -> ToolFacts {
        let (is_baseline, repairs) = match &self.kind {
            Kind::BuiltIn { method, settings } => (
                method.baseline.is_some(),
                method.baseline.is_none() && !method.annotates && !settings.no_repair,
            ),
            Kind::External(_) => (false, false),
        };
        let (name, seed_of, is_external) =
            (self.name.clone(), self.seed_of.clone(), self.is_external());
        let is_charged = !is_external && !is_timed;
        ToolFacts { name, is_external, is_baseline, repairs, is_charged, seed_of }
    }

    fn with_seed(&self, seed: u64) -> Tool {
        let mut kind = self.kind.clone();
        match &mut kind {
            Kind::BuiltIn { settings, .. } => settings.seed = seed,
            Kind::External(external) => external.seed = seed,
        }
        Tool { name: format!("{}#{seed}", self.name), seed_of: Some(self.name.clone()), kind }
    }

    /// Whether `--tool` picks it by this name.
    fn answers_to(&self, name: &str) -> bool {
        self.seed_of.as_ref().unwrap_or(&self.name) == name
    }

    /// The settings under which it runs on `suite`, for people.
    pub fn limits(&self, suite: &Suite) -> String {
        match &self.kind {
            Kind::BuiltIn { method, settings } => {
                let Options { limits, rte, depth, time_budget, .. } = settings.options(suite);
                let switch = |on| if on { "on" } else { "off" };
                let own = match method.baseline {
                    None if method.annotates => "inference".into(),
                    None => format!("repair {}", switch(depth == Depth::Repair)),
                    Some(_) => format!("seed {}", settings.seed),
                };
                let bare = if settings.bare_loops { ", no loop annotations" } else { "" };
                let own = match settings.no_contract_ingredients {
                    true => own + ", no ingredients from contracts",
                    false => own,
                };
                let budget = time_budget.map(|it| format!(", {} s a function", it.as_secs_f64()));
                let budget = budget.unwrap_or_default();
                format!(
                    "method {}, {} s and {} MiB an obligation{budget}, run-time checks {}, {own}{bare}",
                    method.name,
                    limits.time.as_secs_f64(),
                    limits.memory_mib,
                    switch(rte)
                )
            }
            Kind::External(External { timeout, memory_mib, .. }) => {
                let memory = memory_mib.map(|mib| format!(" and {mib} MiB")).unwrap_or_default();
                format!("{} s{memory} a version", timeout.as_secs_f64())
            }
        }
    }
}
