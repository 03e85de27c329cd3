//! Code or annotation? Real runs, with loops unrolled and callees inlined, tell them apart.

mod suspects;

use faultline_frontend::Span;
use faultline_ir::{FunctionId, Goal, GoalKind};
use faultline_logic::{Answer, Budget, Stopped, Term};
use faultline_vcgen::Decision;

use suspects::suspects;

use crate::asker::{Asker, bindings, inputs};
use crate::modes::Mode;
use crate::session::Analysis;
use crate::verify::Verified;
use crate::{Cause, Run};

/// The bounds on turns and recursion that are tried in turn. The first finds most faults quickly.
const BOUNDS: [u32; 2] = [FIRST_BOUND, 6];
pub(crate) const FIRST_BOUND: u32 = 2;
/// Tried in turn while no run ends within the bound.
const FURTHER_BOUNDS: [u32; 2] = [20, 100];

/// Clauses that serve the proof, and promise nothing to a caller.
fn is_auxiliary(kind: GoalKind) -> bool {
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

enum Search {
    Broken(Run),
    Sound,
    Undecided,
}

pub(crate) fn find(analysis: &Analysis<'_>, verified: &Verified) -> Result<Cause, Stopped> {
    let (mut checked, mut either) = (None, None);
    for bound in BOUNDS.into_iter().chain(FURTHER_BOUNDS) {
        let Ok(passive) = Mode::Bounded(bound, None).passive(analysis, verified.id) else { break };
        let mut asker = Asker::new(analysis, passive);
        match search(analysis, verified.id, &mut asker, |kind| !is_auxiliary(kind))? {
            Search::Broken(run) => return Ok(Cause::Code(run)),
            Search::Undecided => break,
            Search::Sound => {}
        }
        if either.is_none() {
            match search(analysis, verified.id, &mut asker, is_auxiliary)? {
                Search::Broken(run) => either = Some(run),
                Search::Undecided => break,
                Search::Sound => {}
            }
        }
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
    Ok(match (either, checked) {
        (Some(run), _) => Cause::Either(run),
        (None, Some(checked_iterations)) => {
            Cause::Annotation { suspects: suspects(analysis, verified)?, checked_iterations }
        }
        (None, None) => Cause::Undetermined,
    })
}

/// Looks for a real run that breaks a goal of the chosen kinds.
fn search(
    analysis: &Analysis<'_>,
    function: FunctionId,
    asker: &mut Asker,
    chosen: fn(GoalKind) -> bool,
) -> Result<Search, Stopped> {
    let mut goals: Vec<(Goal, Term)> = asker.passive.conditions.goals.clone();
    goals.retain(|(id, formula)| {
        chosen(id.kind) && !is_about_contract(id.kind) && *formula != Term::TRUE
    });
    if goals.is_empty() {
        return Ok(Search::Sound);
    }
    let all = asker.passive.terms.all(goals.iter().map(|goal| goal.1));
    let broken = asker.passive.terms.not(all);
    if analysis.options.skip_examples {
        let run = Run {
            input: Vec::new(),
            path: Vec::new(),
            broken: analysis.origins.span(goals[0].0.origin),
        };
        return Ok(
            match analysis.decide_one(asker.satisfy(broken, Vec::new(), Budget::Brief))? {
                Ok(Answer::Satisfied(_)) => Search::Broken(run),
                Ok(_) => Search::Sound,
                Err(_) => Search::Undecided,
            },
        );
    }
    let (inputs, decisions) = (
        inputs(analysis.program, function, &mut asker.passive, all),
        asker.passive.conditions.decisions.clone(),
    );
    let mut wanted = inputs.wanted.clone();
    wanted.extend(goals.iter().map(|goal| goal.1));
    wanted.extend(decisions.iter().flat_map(|decision| [decision.reached, decision.outcome]));
    let values = match analysis.decide_one(asker.satisfy(broken, wanted, Budget::Brief))? {
        Ok(Answer::Satisfied(values)) => values,
        Ok(_) => return Ok(Search::Sound),
        Err(_) => return Ok(Search::Undecided),
    };
    let (input, rest) = values.split_at(inputs.wanted.len());
    let (held, steps) = rest.split_at(goals.len());
    let first = [Some(0), None]
        .iter()
        .find_map(|value| held.iter().position(|held| held == value))
        .unwrap_or(0);
    let taken = |(decision, step): (&Decision, &[Option<i128>])| match *step {
        [Some(1), Some(outcome)] => Some((analysis.origins.span(decision.origin), outcome != 0)),
        _ => None,
    };
    let path: Vec<(Span, bool)> = decisions.iter().zip(steps.chunks(2)).filter_map(taken).collect();
    Ok(Search::Broken(Run {
        input: bindings(&inputs, input),
        path,
        broken: analysis.origins.span(goals[first].0.origin),
    }))
}
