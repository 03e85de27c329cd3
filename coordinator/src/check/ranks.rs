//! Numbers the diagnoses of all functions as one list.

use std::collections::HashMap;

use faultline_analysis::{Advice, Diagnosis, FunctionFinding};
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
    /// Counts from 1 too. Only a baseline's are shared between functions.
    pub tie_group: usize,
    pub diagnosis: &'a Diagnosis,
}

/// A change of the code or of annotations.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Fix<'a> {
    Code(Ranked<'a>),
    Annotations(&'a Advice),
}

impl<'a> RankedFunction<'a> {
    /// Its diagnoses and its advice as one list, best first.
    pub fn fixes(&self) -> Vec<Fix<'a>> {
        let mut all: Vec<Fix<'a>> = self.diagnoses.iter().copied().map(Fix::Code).collect();
        for advice in self.function.advice.iter().rev() {
            all.insert(advice.outranked_by.min(self.diagnoses.len()), Fix::Annotations(advice));
        }
        all
    }
}

/// The functions of all programs in order, each with its diagnoses in its own order.
pub fn ranked(programs: &[Analysed]) -> Vec<RankedFunction<'_>> {
    let (mut rank, mut earlier_groups) = (0, 0);
    let mut functions = Vec::new();
    for Analysed { program, findings } in programs {
        let mut groups = HashMap::new();
        for function in &findings.functions {
            if !findings.ties_span_functions {
                groups.clear();
            }
            let diagnoses = function.diagnoses.iter().map(|diagnosis| {
                rank += 1;
                let tie_group = *groups.entry(diagnosis.tie_group).or_insert_with(|| {
                    earlier_groups += 1;
                    earlier_groups
                });
                Ranked { rank, tie_group, diagnosis }
            });
            let diagnoses = diagnoses.collect();
            functions.push(RankedFunction { sources: &program.sources, function, diagnoses });
        }
    }
    functions
}
