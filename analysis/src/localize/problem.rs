//! A failing function with a hole in every candidate.

use faultline_frontend::typed::{Expr, FunctionId};
use faultline_ir::passes::Pass;
use faultline_ir::{HoleId, Supported};
use faultline_logic::{
    Demand, Hole, Interval, Obligation, Problem, Query, Sealed, Strictness, Term, Terms,
};
use faultline_vcgen::{Conditions, Passive, Replacement};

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
        let mut demanded: Vec<_> = goals.chain(safeguards).collect();
        if analysis.bound.is_some() {
            // Without this, any change that keeps a loop going past the bound would do.
            let is_only_fault = failing.open_goals.is_empty();
            let demand = if is_only_fault {
                Demand::Establish
            } else {
                Demand::NoWorse(Strictness::Returning)
            };
            demanded.push((demand, ends_on_small_inputs(terms, conditions, holes)));
        }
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

/// "Where no integer input is beyond 2 in size, the run stays within the bound of unrolling."
fn ends_on_small_inputs(terms: &mut Terms, conditions: &Conditions, holes: &[Hole]) -> Term {
    let unwinding = terms.any(conditions.unwindings.iter().copied());
    let unselected: Vec<_> = holes.iter().map(|hole| (hole.selector, Term::FALSE)).collect();
    let read: Vec<Term> = conditions.goals.iter().map(|it| it.1).chain([unwinding]).collect();
    let read = terms.substitute_all(&read, &unselected);
    let mut inputs = terms.free_variables(&read);
    inputs.retain(|&it| {
        terms.sort(it) == faultline_logic::Sort::Int && terms.interval(it).high.is_some()
    });
    let small: Vec<Term> =
        inputs.into_iter().map(|it| terms.inside(it, Interval::new(-2, 2))).collect();
    let (small, ends) = (terms.all(small), terms.not(unwinding));
    terms.implies(small, ends)
}
