//! The tools that a sweep compares: built-in methods, and external programs.

mod arguments;
mod entry;
mod external;
mod lines;
mod method;
mod process;
mod tree;

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use faultline_analysis::{Depth, Options};
use faultline_logic::{Prover, Stopped};

pub use entry::{ToolEntry, choose};
use external::External;
pub use lines::ReportedLines;
use method::Method;

use crate::check::Analysed;
use crate::suite::{Subject, Suite, Version};

/// A method or program under the name that it has in the results.
pub struct Tool {
    pub name: String,
    kind: Kind,
}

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
    /// For generated inputs.
    seed: u64,
}

/// What a tool is given.
pub struct Task<'a> {
    pub suite: &'a Suite,
    pub version: &'a Version,
    pub subject: &'a Subject,
    pub prover: &'a dyn Prover,
    /// Set when the sweep is interrupted.
    pub stopping: &'a AtomicBool,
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
        options.rte = self.rte.unwrap_or(options.rte);
        options.limits.time = self.timeout.unwrap_or(options.limits.time);
        options
    }
}

impl Tool {
    pub fn run(&self, task: &Task) -> Result<ToolOutput, Stopped> {
        match &self.kind {
            Kind::BuiltIn { method, settings } => {
                let mut options = settings.options(task.suite);
                options.functions.clone_from(&task.version.functions);
                method.run(&options, settings.seed, task)
            }
            Kind::External(external) => external.run(task),
        }
    }

    /// The settings under which it runs on `suite`, for people.
    pub fn limits(&self, suite: &Suite) -> String {
        match &self.kind {
            Kind::BuiltIn { method, settings } => {
                let Options { limits, rte, depth, .. } = settings.options(suite);
                let switch = |on| if on { "on" } else { "off" };
                let own = match method.baseline {
                    None => format!("repair {}", switch(depth == Depth::Repair)),
                    Some(_) => format!("seed {}", settings.seed),
                };
                format!(
                    "method {}, {} s and {} MiB an obligation, run-time checks {}, {own}",
                    method.name,
                    limits.time.as_secs_f64(),
                    limits.memory_mib,
                    switch(rte)
                )
            }
            Kind::External(external) => format!("{} s a version", external.timeout.as_secs_f64()),
        }
    }
}
