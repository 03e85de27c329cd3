//! Changes that meet a contract by doing less. They are verified, and hardly ever what is meant.

use faultline_frontend::typed::{BinaryOp, ExprKind, FunctionId};
use faultline_logic::{Answer, Budget, Query, Stopped, Term};

use super::Patch;
use crate::localize::LocalizationProblem;
use crate::sampling::Samples;
use crate::session::{Analysis, counterpart};
use crate::syntax::builder;
use crate::{acsl, walk};

/// Why a repair is not to be written, if there is a reason.
pub(crate) fn objection(
    problem: &LocalizationProblem<'_>,
    patch: &Patch,
) -> Result<Option<&'static str>, Stopped> {
    Ok(if drops_effect(problem, patch) {
        Some("it drops an effect")
    } else if let Some(reason) = loses_case(problem, patch)? {
        Some(reason)
    } else if overrides_prototype(problem, patch)? {
        Some("the failure rests on a call whose contract may only lack a postcondition")
    } else if changes_input_or_output(problem, patch)? {
        Some("it changes the input or output of a correct run")
    } else {
        disables_loop(problem, patch).then_some("it disables a loop")
    })
}

/// `x = x`, `x += 0` and `x *= 1`.
fn drops_effect(problem: &LocalizationProblem<'_>, patch: &Patch) -> bool {
    let program = problem.analysis.program;
    let code = walk::body(program, problem.function).map_or_else(Vec::new, walk::expressions);
    code.into_iter().any(|expr| {
        let (value, idle) = match &expr.kind {
            ExprKind::Assign(place, value) => (value, program.sources.text(place.span)),
            ExprKind::Update { op: BinaryOp::Mul | BinaryOp::Div, operand, .. } => (operand, "1"),
            ExprKind::Update { op: BinaryOp::Rem | BinaryOp::BitAnd, .. } => return false,
            ExprKind::Update { operand, .. } => (operand, "0"),
            _ => return false,
        };
        patch.repair.edits.iter().any(|it| it.span == value.origin.span && it.text == idle)
    })
}

/// Whether the changed condition has one outcome where it had two, or an input no longer counts.
fn loses_case(
    problem: &LocalizationProblem<'_>,
    patch: &Patch,
) -> Result<Option<&'static str>, Stopped> {
    let (analysis, conditions) = (problem.analysis, &problem.passive.conditions);
    let (mut passive, alternatives) = patch.alternatives(problem);
    let alternatives: Vec<_> = alternatives.iter().collect();
    let decisions = conditions.decisions.iter();
    let observed = conditions
        .outcomes
        .iter()
        .flat_map(|it| it.1.iter().copied())
        .chain(decisions.clone().map(|it| it.outcome));
    let observed: Vec<Term> = observed.collect();
    let [before, after] = [&[][..], &alternatives].map(|filling| {
        let values = problem.encoded.filled(&mut passive.terms, &observed, filling);
        passive.terms.free_variables(&values)
    });
    if before.iter().any(|it| !after.contains(it) && !passive.reads_unset(&[*it]))
        && after.iter().all(|it| before.contains(it))
    {
        return Ok(Some("it discards an input"));
    }

    let is_edited = |origin| {
        patch.repair.edits.iter().any(|it| analysis.origins.span(origin).overlaps(it.span))
    };
    let edited: Vec<_> =
        decisions.filter(|it| is_edited(it.origin) && !alternatives.is_empty()).collect();
    for is_taken in [true, false].into_iter().filter(|_| !edited.is_empty()) {
        let terms = &mut passive.terms;
        let cases: Vec<Term> = (edited.iter())
            .map(|it| {
                let outcome = if is_taken { it.outcome } else { terms.not(it.outcome) };
                terms.and(it.reached, outcome)
            })
            .collect();
        let happens = terms.any(cases);
        let formula = problem.encoded.filled(terms, &[happens], &alternatives)[0];
        let query = Query::Satisfy { formula, wanted: Vec::new(), effort: Budget::Glance };
        if analysis.decide_one(problem.sealed.ask(terms, &query))? == Ok(Answer::Unsatisfiable) {
            return Ok(Some("it makes a condition constant"));
        }
    }
    Ok(None)
}

/// Whether the goals depend on what a function without a body or a postcondition gives, and the patch
/// discards that, or changes the runs in which it was right.
fn overrides_prototype(problem: &LocalizationProblem<'_>, patch: &Patch) -> Result<bool, Stopped> {
    let (analysis, conditions) = (problem.analysis, &problem.passive.conditions);
    let is_silent = |id: FunctionId| {
        let behaviors = analysis.program[id].contract.iter().flatten().flat_map(|it| &it.behaviors);
        analysis.program[id].body.is_none() && behaviors.flat_map(|it| &it.ensures).count() == 0
    };
    let silent = conditions.cuts.iter().filter(|cut| cut.callee.is_some_and(is_silent));
    let given: Vec<Term> = silent.flat_map(|cut| &cut.forgotten).map(|it| it.1).collect();
    if given.is_empty() || !patch.is_traceable() {
        return Ok(false);
    }
    let (mut passive, alternatives) = patch.alternatives(problem);
    let claims: Vec<Term> = conditions.claims.iter().map(|it| it.formula).collect();
    let [before, after] = [Vec::new(), Vec::from_iter(&alternatives)].map(|filling| {
        let values = problem.encoded.filled(&mut passive.terms, &claims, &filling);
        passive.terms.free_variables(&values).iter().any(|it| given.contains(it))
    });
    let disturbs = || analysis.decide_one(super::disturbance(problem, patch));
    // A wrong number is a likelier fault than a missing clause.
    let is_number = patch.picks.iter().all(|pick| {
        [problem.candidates.all[pick.hole].expr, &pick.expr].into_iter().all(builder::is_constant)
    });
    Ok(before && (!after || !is_number && matches!(disturbs()?, Ok(Answer::Satisfied(_)))))
}

/// Whether a run that met the contract now makes other calls that read or write the world.
fn changes_input_or_output(
    problem: &LocalizationProblem<'_>,
    patch: &Patch,
) -> Result<bool, Stopped> {
    let (analysis, conditions) = (problem.analysis, &problem.passive.conditions);
    let outward = conditions.calls.iter().filter(|it| analysis.effects.uses_world(it.0));
    let made: Vec<Term> = outward.map(|it| it.1).collect();
    // Where loops stand for their invariants, what meets them all need not be a correct run.
    if made.is_empty() || conditions.cuts.iter().any(|cut| cut.callee.is_none()) {
        return Ok(false);
    }
    let (mut passive, alternatives) = patch.alternatives(problem);
    let terms = &mut passive.terms;
    let before = problem.encoded.filled(terms, &made, &[]);
    let after = problem.encoded.filled(terms, &made, &Vec::from_iter(&alternatives));
    let differences: Vec<Term> =
        before.into_iter().zip(after).map(|(a, b)| terms.ne(a, b)).collect();
    let goals = conditions.goals.iter().map(|goal| goal.1).chain(conditions.returns);
    let mut parts = problem.encoded.filled(terms, &Vec::from_iter(goals), &[]);
    parts.push(terms.any(differences));
    let query =
        Query::Satisfy { formula: terms.all(parts), wanted: Vec::new(), effort: Budget::Glance };
    Ok(matches!(analysis.decide_one(problem.sealed.ask(terms, &query))?, Ok(Answer::Satisfied(_))))
}

/// Whether some loop that the sampled runs go round is no longer gone round by any.
fn disables_loop(problem: &LocalizationProblem<'_>, patch: &Patch) -> bool {
    let (analysis, id) = (problem.analysis, problem.function);
    if acsl::loops(analysis.program, id).next().is_none() {
        return false;
    }
    let Some(program) = analysis.reload(&patch.repair.edits) else { return false };
    let Some(edited) = counterpart(analysis.program, id, &program) else {
        return false;
    };
    let after = analysis.of(&program, |it| repeating(it, edited));
    after.contains(&false)
        && repeating(analysis, id).into_iter().zip(after).any(|(before, after)| before && !after)
}

/// For each loop, whether a sampled run gets to its head again.
fn repeating(analysis: &Analysis<'_>, id: FunctionId) -> Vec<bool> {
    let samples = Samples::of_all_loops(analysis, id);
    samples.map_or_else(Vec::new, |it| {
        it.visits.iter().map(|all| all.iter().any(|it| it.iteration > 0)).collect()
    })
}
