//! A failing function with a hole in every candidate.

use faultline_frontend::typed::{Expr, FunctionId};
use faultline_ir::passes::Pass;
use faultline_ir::{HoleId, Supported};
use faultline_logic::{Demand, Obligation, Problem, Query, Sealed};
use faultline_vcgen::{Passive, Replacement};

use crate::candidates::{Candidates, Use};
use crate::lower::Scopes;
use crate::modes::Mode;
use crate::session::Analysis;
use crate::verify::Verified;

pub(crate) struct LocalizationProblem<'a> {
    pub analysis: &'a Analysis<'a>,
    pub function: FunctionId,
    /// How all functions stood before any repair.
    pub verified: &'a [Verified],
    pub candidates: &'a Candidates<'a>,
    pub passive: Passive,
    pub scopes: Scopes,
    replacement_passes: Vec<Pass>,
    /// What the workers get.
    pub encoded: Problem,
    pub sealed: Sealed,
}

impl<'a> LocalizationProblem<'a> {
    pub fn new(
        analysis: &'a Analysis<'a>,
        failing: &Verified,
        verified: &'a [Verified],
        candidates: &'a Candidates<'a>,
    ) -> Supported<LocalizationProblem<'a>> {
        let mode = Mode::Localize(candidates);
        let prepared = mode.prepare(analysis, failing.id)?;
        let mut passive = prepared.passive()?;
        let Passive { terms, conditions, holes, .. } = &mut passive;
        let goals = conditions.goals.iter().map(|(id, formula)| {
            (
                if failing.open_goals.contains(id) { Demand::Establish } else { Demand::Keep },
                *formula,
            )
        });
        let safeguards = conditions.safeguards.iter();
        let safeguards = safeguards.map(|&(from, formula)| (Demand::NoWorse(from), formula));
        let demanded: Vec<_> = goals.chain(safeguards).collect();
        let encoded = Problem::new(terms, conditions.facts.clone(), holes.clone(), &demanded);
        let sealed = Sealed::new(terms, &encoded, analysis.options.limits);
        analysis.name_holes(&sealed, candidates);
        Ok(LocalizationProblem {
            analysis,
            function: failing.id,
            verified,
            candidates,
            passive,
            scopes: prepared.scopes,
            replacement_passes: mode.replacement_passes(
                analysis.lowered,
                analysis.options.rte,
                failing.id,
            ),
            encoded,
            sealed,
        })
    }

    /// Whether a candidate is reached, and gets a value of its own each time.
    pub fn is_hole(&self, at: usize) -> bool {
        !self.encoded.holes[at].occurrences.is_empty()
            && !matches!(self.candidates.all[at].usage, Use::Length(_))
    }

    /// An expression in the place of a hole. `passive` is a copy of the problem's own.
    pub fn replacement(
        &self,
        passive: &mut Passive,
        hole: usize,
        usage: Use,
        expr: &Expr,
    ) -> Option<Replacement> {
        let core = &self.analysis.lowered.core;
        let mut code = self.analysis.lowered.replacement(expr, usage);
        for pass in &self.replacement_passes {
            code = pass.run(core, self.function, code).ok()?;
        }
        passive.replacement(HoleId(hole as u32), &code)
    }

    /// Whether a variable has been given a value wherever a hole is reached.
    pub fn is_set(&self, passive: &mut Passive, hole: usize, variable: &Expr) -> bool {
        let Some(read) = self.replacement(passive, hole, Use::Value, variable) else {
            return false;
        };
        !passive.reads_unset(&read.terms) || {
            let as_written = self.encoded.filled(&mut passive.terms, &read.terms, &[]);
            !passive.reads_unset(&as_written)
        }
    }

    pub fn ask(&self, query: &Query) -> Obligation {
        self.sealed.ask(&self.passive.terms, query)
    }
}
