//! Code or annotation? Real runs, with loops unrolled and callees inlined, tell them apart.

mod conjunct;
mod real_runs;
mod suspects;

use faultline_ir::{Goal, GoalKind};
use faultline_logic::{Answer, Budget, Stopped, Term};

use real_runs::{Runs, Search};
use suspects::suspects;

use crate::Cause;
use crate::modes::Mode;
use crate::session::Analysis;
use crate::verify::Verified;

/// The bounds on turns and recursion that are tried in turn. The first finds most faults quickly.
const BOUNDS: [u32; 2] = [FIRST_BOUND, 6];
pub(crate) const FIRST_BOUND: u32 = 2;
/// Tried in turn while no run ends within the bound.
const FURTHER_BOUNDS: [u32; 2] = [20, 100];

/// Clauses that serve the proof, and promise nothing to a caller.
pub(crate) fn is_auxiliary(kind: GoalKind) -> bool {
    use GoalKind::{
        Decreases, InvariantEstablished, InvariantPreserved, LoopAssigns, Terminates, Variant,
    };
    matches!(
        kind,
        InvariantEstablished | InvariantPreserved | LoopAssigns | Variant | Decreases | Terminates
    )
}

/// Clauses whose truth does not depend on the code.
fn is_about_contract(kind: GoalKind) -> bool {
    matches!(kind, GoalKind::Complete | GoalKind::Disjoint)
}

pub(crate) fn find(analysis: &Analysis<'_>, verified: &Verified) -> Result<Cause, Stopped> {
    let is_promise = |goal: &Goal| !is_auxiliary(goal.kind) && !is_about_contract(goal.kind);
    // Where the solver has models that are no runs, stronger annotations would not help either.
    let (mut checked, mut either, mut is_unreal) = (None, None, false);
    for bound in BOUNDS.into_iter().chain(FURTHER_BOUNDS) {
        let Ok(mut runs) = Runs::new(analysis, verified.id, Mode::Bounded(bound, None)) else {
            break;
        };
        match runs.search(&is_promise)? {
            Search::Broken(run) => return Ok(Cause::Code(run)),
            Search::Undecided => break,
            Search::Unreal => is_unreal = true,
            Search::Sound => {}
        }
        if either.is_none() {
            match runs.search(&|goal| is_auxiliary(goal.kind))? {
                Search::Broken(run) => either = Some(run),
                Search::Undecided => break,
                Search::Unreal => is_unreal = true,
                Search::Sound => {}
            }
        }
        let mut asker = runs.asker;
        let conditions = asker.passive.conditions.clone();
        let overrun = asker.passive.terms.any(conditions.unwindings);
        let questions = [overrun, conditions.returns.unwrap_or(Term::TRUE)];
        let replies = analysis.decide(
            questions.map(|formula| asker.satisfy(formula, Vec::new(), Budget::Brief)).into(),
        )?;
        if replies[0] == Ok(Answer::Unsatisfiable) {
            checked = Some(None);
            break;
        }
        if replies[1] != Ok(Answer::Unsatisfiable) {
            checked = Some(Some(bound));
            if bound >= BOUNDS[1] {
                break;
            }
        }
    }
    Ok(match (either, checked.filter(|_| !is_unreal)) {
        (Some(run), _) => Cause::Either(run),
        (None, Some(checked_iterations)) => {
            Cause::Annotation { suspects: suspects(analysis, verified)?, checked_iterations }
        }
        (None, None) => Cause::Undetermined,
    })
}
