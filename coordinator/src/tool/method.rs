//! The built-in methods. A new one is one more entry of [`METHODS`].

use faultline_analysis::{Findings, Options, analyse};
use faultline_frontend::program::Program;
use faultline_logic::Stopped;

use super::Task;
use crate::check::FromInput;

pub struct Method {
    /// As in a config's `tools`, and after `--tool`.
    pub name: &'static str,
    /// Called for each program of a version.
    pub analyse: fn(&Program, &Options, &Task) -> Result<Findings, Stopped>,
}

/// The first is the default.
pub const METHODS: &[Method] = &[Method {
    name: "faultline",
    analyse: |program, options, task| {
        analyse(program, options, task.prover, &FromInput(&task.subject.input))
    },
}];

impl Method {
    pub fn named(name: &str) -> Option<&'static Method> {
        METHODS.iter().find(|method| method.name == name)
    }
}
