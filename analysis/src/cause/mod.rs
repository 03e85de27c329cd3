//! Code or annotation? Real runs, with loops unrolled and callees inlined, tell them apart.

mod suspects;

use faultline_frontend::Span;
use faultline_logic::{Answer, Effort, Stopped, Term};

use suspects::suspects;

use crate::asker::Asker;
use crate::session::Analysis;
use crate::vcgen::{Decision, Generator, GoalId, Setting};
use crate::verify::Verified;
use crate::{Cause, GoalKind, Run};

/// The bounds on turns and recursion that are tried in turn. The first finds most faults quickly.
const BOUNDS: [u32; 2] = [2, 6];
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
        let setting = Setting { unroll: Some(bound), ..analysis.setting() };
        let Ok(generator) = Generator::function(setting, verified.id) else { break };
        let mut asker = Asker::new(analysis, generator);
        match search(analysis, &mut asker, |kind| !is_auxiliary(kind))? {
            Search::Broken(run) => return Ok(Cause::Code(run)),
            Search::Undecided => break,
            Search::Sound => {}
        }
        if either.is_none() {
            match search(analysis, &mut asker, is_auxiliary)? {
                Search::Broken(run) => either = Some(run),
                Search::Undecided => break,
                Search::Sound => {}
            }
        }
        let conditions = asker.generator.conditions.clone();
        let overrun = asker.generator.terms.any(conditions.overruns);
        let questions = [overrun, conditions.returns.unwrap_or(Term::TRUE)];
        let replies = analysis.decide(
            questions.map(|formula| asker.satisfy(formula, Vec::new(), Effort::Brief)).into(),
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
    asker: &mut Asker<'_>,
    chosen: fn(GoalKind) -> bool,
) -> Result<Search, Stopped> {
    let mut goals: Vec<(GoalId, Term)> = asker.generator.conditions.goals.clone();
    goals.retain(|(id, formula)| {
        chosen(id.kind) && !is_about_contract(id.kind) && *formula != Term::TRUE
    });
    if goals.is_empty() {
        return Ok(Search::Sound);
    }
    let all = asker.generator.terms.all(goals.iter().map(|goal| goal.1));
    let broken = asker.generator.terms.not(all);
    if analysis.options.skip_examples {
        let run = Run { input: Vec::new(), path: Vec::new(), broken: goals[0].0.span };
        return Ok(
            match analysis.decide_one(asker.satisfy(broken, Vec::new(), Effort::Brief))? {
                Ok(Answer::Satisfied(_)) => Search::Broken(run),
                Ok(_) => Search::Sound,
                Err(_) => Search::Undecided,
            },
        );
    }
    let (inputs, decisions) =
        (asker.generator.inputs(all), asker.generator.conditions.decisions.clone());
    let mut wanted = inputs.wanted.clone();
    wanted.extend(goals.iter().map(|goal| goal.1));
    wanted.extend(decisions.iter().flat_map(|decision| [decision.reached, decision.outcome]));
    let values = match analysis.decide_one(asker.satisfy(broken, wanted, Effort::Brief))? {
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
        [Some(1), Some(outcome)] => Some((decision.span, outcome != 0)),
        _ => None,
    };
    let path: Vec<(Span, bool)> = decisions.iter().zip(steps.chunks(2)).filter_map(taken).collect();
    Ok(Search::Broken(Run { input: inputs.bindings(input), path, broken: goals[first].0.span }))
}
