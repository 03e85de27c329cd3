//! Numbers the diagnoses of all functions as one list.

use std::collections::HashMap;

use faultline_analysis::{Diagnosis, FunctionFinding};
use faultline_frontend::Sources;

use super::Analysed;

/// A function with its diagnoses' places in the whole output.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RankedFunction<'a> {
    pub sources: &'a Sources,
    pub function: &'a FunctionFinding,
    pub diagnoses: Vec<Ranked<'a>>,
}

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Ranked<'a> {
    /// Runs 1, 2, 3 through all functions.
    pub rank: usize,
    /// Counts from 1 too. No two functions share one.
    pub tie_group: usize,
    pub diagnosis: &'a Diagnosis,
}

/// The functions of all programs in order, each with its diagnoses in its own order.
pub fn ranked(programs: &[Analysed]) -> Vec<RankedFunction<'_>> {
    let (mut rank, mut earlier_groups) = (0, 0);
    let mut functions = Vec::new();
    for Analysed { program, findings } in programs {
        for function in &findings.functions {
            let mut groups = HashMap::new();
            let diagnoses = function.diagnoses.iter().map(|diagnosis| {
                rank += 1;
                let fresh = earlier_groups + groups.len() + 1;
                let tie_group = *groups.entry(diagnosis.tie_group).or_insert(fresh);
                Ranked { rank, tie_group, diagnosis }
            });
            let diagnoses = diagnoses.collect();
            earlier_groups += groups.len();
            functions.push(RankedFunction { sources: &program.sources, function, diagnoses });
        }
    }
    functions
}
