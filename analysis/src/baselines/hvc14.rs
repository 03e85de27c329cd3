//! The method of Könighofer, Toegl and Bloem (HVC 2014): a whole expression is a location if
//! `∀ inputs ∃ c ∀ later values: goal` holds for each goal on its own.

use faultline_frontend::typed::FunctionId;
use faultline_ir::Goal;
use faultline_logic::{Answer, Demand, Problem, Query, Sealed, Stopped, Strictness};
use faultline_vcgen::Passive;

use super::normalize::{Assignments, whole_expressions};
use super::{diagnosis, sift};
use crate::modes::Mode;
use crate::session::Analysis;
use crate::{FunctionFinding, GoalKind, Status};

pub(super) fn localize(
    analysis: &Analysis<'_>,
    id: FunctionId,
    finding: &mut FunctionFinding,
) -> Result<(), Stopped> {
    let mut functions = vec![id];
    functions.extend(
        analysis
            .effects
            .calls
            .reachable(id)
            .into_iter()
            .filter(|&it| analysis.effects.is_inlined(it)),
    );
    let candidates = &whole_expressions(analysis, &functions, Assignments::RightSide);
    finding.candidates = candidates.all.len();
    let Passive { mut terms, conditions, holes, .. } =
        match Mode::Localize(candidates).passive(analysis, id) {
            Ok(passive) => passive,
            Err(note) => {
                (finding.status, finding.unsupported) =
                    (Status::Unsupported, Some(analysis.origins.note(&note)));
                return Ok(());
            }
        };
    // A goal that is proved needs no question: the expression as it is written is a witness.
    let span = |origin| analysis.origins.span(origin);
    let is_open = |id: &Goal| {
        finding.goals.iter().any(|goal| {
            goal.status != Status::Proved
                && (goal.kind, goal.span, goal.site, &goal.name)
                    == (GoalKind::of(id.kind), span(id.origin), id.site.map(span), &id.name)
        })
    };
    let mut left: Vec<usize> = (0..candidates.all.len()).collect();
    let open: Vec<_> = conditions.goals.iter().filter(|goal| is_open(&goal.0)).collect();
    for &(_, goal) in open {
        let (facts, holes) = (conditions.facts.clone(), holes.clone());
        let problem = Problem::new(&mut terms, facts, holes, &[(Demand::Establish, goal)]);
        let sealed = Sealed::new(&terms, &problem, analysis.options.limits);
        analysis.name_holes(&sealed, candidates);
        let ask = |&at: &usize| {
            sealed
                .ask(&terms, &Query::Locate { holes: vec![at], strictness: Strictness::Consistent })
        };
        let replies = analysis.decide(left.iter().map(ask).collect())?;
        let is_location = |answer: &Answer| *answer == Answer::Location;
        left = sift(candidates, left.into_iter().zip(replies), is_location, finding);
    }
    let reason = "some value of it meets each goal, taken alone";
    let report = |at: usize| diagnosis(candidates.all[at].location(), 0, reason.into());
    finding.diagnoses = left.into_iter().map(report).collect();
    Ok(())
}
