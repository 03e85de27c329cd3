//! Localization: which expressions, alone or together, could make a function meet its contract.

mod rank;
mod several;
mod single;

use faultline_frontend::program::FunctionId;
use faultline_logic::{Demand, Obligation, Problem, Query, Sealed, Stopped, Undecided};

use crate::candidates::Candidates;
use crate::repair::{self, Mend};
use crate::session::Analysis;
use crate::vcgen::{Generator, Setting};
use crate::verify::Verified;
use crate::{Cause, Depth, FunctionFinding, Location, UndecidedCandidate};

/// What is known of one candidate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    Location,
    /// A location only because the function then does not return.
    Vacuous,
    Cleared,
    Undecided(Undecided),
}

/// Candidates that are a location together, with what mends them.
pub(crate) struct Lead {
    pub holes: Vec<usize>,
    /// The variable on the left of an assignment, which is no candidate.
    pub target: Option<Location>,
    pub mends: Vec<Mend>,
    pub vacuous: bool,
}

impl Lead {
    pub fn new(holes: Vec<usize>, mends: Vec<Mend>) -> Lead {
        Lead { holes, target: None, mends, vacuous: false }
    }

    fn locations(&self, candidates: &Candidates<'_>) -> Vec<Location> {
        let holes = self.holes.iter().map(|&at| candidates.all[at].location());
        holes.chain(self.target.clone()).collect()
    }
}

/// A failing function with a hole in every candidate.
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

impl Inquiry<'_> {
    pub fn ask(&self, query: &Query) -> Obligation {
        self.sealed.ask(&self.generator.terms, query)
    }
}

pub(crate) fn function(
    analysis: &Analysis<'_>,
    verified: &Verified,
    all: &[Verified],
    cause: &Cause,
    finding: &mut FunctionFinding,
) -> Result<(), Stopped> {
    let candidates = &Candidates::new(analysis.program, analysis.effects, verified.id);
    finding.candidates = candidates.all.len();
    let mut generator = match Generator::function(
        Setting { candidates: Some(candidates), ..analysis.setting() },
        verified.id,
    ) {
        Ok(generator) => generator,
        Err(note) => {
            let reason = Undecided::Rejected(note.message);
            let roots = candidates.all.iter().filter(|candidate| candidate.parent.is_none());
            finding.undecided = roots
                .map(|root| UndecidedCandidate { span: root.origin().span, reason: reason.clone() })
                .collect();
            return Ok(());
        }
    };
    let conditions = &generator.conditions;
    let goals = conditions.goals.iter().map(|(id, formula)| {
        (if verified.open_goals.contains(id) { Demand::Mend } else { Demand::Keep }, *formula)
    });
    let safeguards = conditions
        .safeguards
        .iter()
        .map(|&(strictness, formula)| (Demand::NoWorse(strictness), formula));
    let demanded: Vec<_> = goals.chain(safeguards).collect();
    let problem = Problem::new(
        &mut generator.terms,
        conditions.facts.clone(),
        generator.holes.all.clone(),
        &demanded,
    );
    let sealed = Sealed::new(&generator.terms, &problem, analysis.options.limits);
    let inquiry = Inquiry {
        analysis,
        function: verified.id,
        verified: all,
        candidates,
        generator,
        problem,
        sealed,
    };

    let repairing = analysis.options.depth == Depth::Repair;
    let mut standings = single::classify(&inquiry)?;
    let mut mends = repair::singly(&inquiry, &mut standings, repairing)?;
    single::mark_endless(&inquiry, &mut standings, &mends)?;
    finding.undecided = single::undecided(candidates, &standings);
    let mut leads = single::leads(candidates, &standings, &mut mends);
    leads.extend(repair::file_wide(&inquiry, verified, &leads)?);

    let explains =
        |lead: &Lead| !lead.vacuous && (!repairing || lead.mends.iter().any(Mend::is_plausible));
    let blames_annotation = matches!(cause, Cause::Annotation { .. }) && !leads.is_empty();
    if repairing && !blames_annotation && !leads.iter().any(explains) {
        leads.extend(repair::targets(&inquiry)?);
    }
    if !blames_annotation && !leads.iter().any(explains) {
        // Beside a single location, a set of several says more only if it has a repair.
        let alone = leads.iter().all(|lead| lead.vacuous);
        leads.extend(several::leads(&inquiry, &standings, repairing, alone)?);
    }
    if !repairing {
        leads.iter_mut().for_each(|lead| lead.mends.clear());
    }
    finding.diagnoses = rank::diagnoses(&inquiry, leads)?;
    Ok(())
}
