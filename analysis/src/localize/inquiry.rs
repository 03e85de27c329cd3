//! A failing function with a hole in every candidate.

use faultline_frontend::typed::FunctionId;
use faultline_logic::{Demand, Obligation, Problem, Query, Sealed};

use crate::candidates::Candidates;
use crate::session::Analysis;
use crate::vcgen::Supported;
use crate::vcgen::{Generator, Setting};
use crate::verify::Verified;

pub(crate) struct Inquiry<'a> {
    pub analysis: &'a Analysis<'a>,
    pub function: FunctionId,
    /// How all functions stood before any repair.
    pub verified: &'a [Verified],
    pub candidates: &'a Candidates<'a>,
    pub generator: Generator<'a>,
    pub problem: Problem,
    pub sealed: Sealed,
}

impl<'a> Inquiry<'a> {
    pub fn new(
        analysis: &'a Analysis<'a>,
        failing: &Verified,
        verified: &'a [Verified],
        candidates: &'a Candidates<'a>,
    ) -> Supported<Inquiry<'a>> {
        let setting = Setting { candidates: Some(candidates), ..analysis.setting() };
        let mut generator = Generator::function(setting, failing.id)?;
        let Generator { terms, conditions, holes, .. } = &mut generator;
        let goals = conditions.goals.iter().map(|(id, formula)| {
            (if failing.open_goals.contains(id) { Demand::Mend } else { Demand::Keep }, *formula)
        });
        let safeguards = conditions.safeguards.iter();
        let safeguards = safeguards.map(|&(from, formula)| (Demand::NoWorse(from), formula));
        let demanded: Vec<_> = goals.chain(safeguards).collect();
        let problem = Problem::new(terms, conditions.facts.clone(), holes.all.clone(), &demanded);
        let sealed = Sealed::new(terms, &problem, analysis.options.limits);
        Ok(Inquiry {
            analysis,
            function: failing.id,
            verified,
            candidates,
            generator,
            problem,
            sealed,
        })
    }

    pub fn ask(&self, query: &Query) -> Obligation {
        self.sealed.ask(&self.generator.terms, query)
    }
}
