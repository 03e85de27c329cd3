//! Localization: which expressions, alone or together, could make a function meet its contract.

mod inquiry;
mod rank;
mod several;
mod single;

use faultline_frontend::Span;
use faultline_logic::{Stopped, Undecided};

pub(crate) use inquiry::Inquiry;

use crate::candidates::Candidates;
use crate::repair::{self, Mend};
use crate::session::Analysis;
use crate::verify::Verified;
use crate::walk;
use crate::{Cause, Depth, FunctionFinding, Location, UndecidedCandidate};
use faultline_frontend::Note;
use faultline_frontend::typed::{Stmt, StmtKind};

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
    /// A place that is no candidate, such as the target of an assignment.
    pub target: Option<Location>,
    pub mends: Vec<Mend>,
    pub vacuous: bool,
}

impl Lead {
    pub fn new(holes: Vec<usize>, mends: Vec<Mend>) -> Lead {
        Lead { holes, target: None, mends, vacuous: false }
    }

    pub fn at(span: Span, mend: Mend) -> Lead {
        Lead {
            target: Some(Location { span, definition: None }),
            ..Lead::new(Vec::new(), vec![mend])
        }
    }

    fn locations(&self, candidates: &Candidates<'_>) -> Vec<Location> {
        let holes = self.holes.iter().map(|&at| candidates.all[at].location());
        holes.chain(self.target.clone()).collect()
    }
}

/// Fills in the finding, and gives warnings about what could not be looked into.
pub(crate) fn function(
    analysis: &Analysis<'_>,
    verified: &Verified,
    all: &[Verified],
    cause: &Cause,
    finding: &mut FunctionFinding,
) -> Result<Vec<Note>, Stopped> {
    let candidates = &Candidates::new(analysis.program, analysis.effects, verified.id);
    finding.candidates = candidates.all.len();
    let inquiry = match Inquiry::new(analysis, verified, all, candidates) {
        Ok(inquiry) => inquiry,
        Err(note) => {
            let reason = Undecided::Rejected(note.message);
            let roots = candidates.all.iter().filter(|candidate| candidate.parent.is_none());
            finding.undecided = roots
                .map(|root| UndecidedCandidate { span: root.origin().span, reason: reason.clone() })
                .collect();
            return Ok(Vec::new());
        }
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
    if repairing && !blames_annotation {
        leads.extend(repair::definitions(&inquiry, verified)?);
        leads.extend(repair::slips(&inquiry, &leads)?);
    }
    if !blames_annotation && !leads.iter().any(explains) {
        // Beside a single location, a set of several says more only if it has a repair.
        let alone = leads.iter().all(|lead| lead.vacuous);
        leads.extend(several::leads(&inquiry, &standings, repairing, alone)?);
    }
    let is_found = leads.iter().flat_map(|lead| &lead.mends).any(Mend::is_edit);
    if !repairing {
        leads.iter_mut().for_each(|lead| lead.mends.clear());
    }
    finding.diagnoses = rank::diagnoses(&inquiry, leads)?;
    Ok(if matches!(cause, Cause::Code(_)) && !is_found {
        blind_spots(&inquiry)
    } else {
        Vec::new()
    })
}

/// What a loop without an invariant writes is unknown after it, whatever its body says.
fn blind_spots(inquiry: &Inquiry<'_>) -> Vec<Note> {
    let body = walk::body(inquiry.analysis.program, inquiry.function);
    let mut loops: Vec<&Stmt> = body.into_iter().flat_map(walk::statements).collect();
    loops.retain(
        |it| matches!(&it.kind, StmtKind::Loop(repeat) if repeat.spec.invariants.is_empty()),
    );
    let message = "this loop has no invariant, so a fault in it may not be found";
    loops
        .iter()
        .map(|it| Note { message: message.into(), span: inquiry.generator.loop_head(it.span) })
        .collect()
}
