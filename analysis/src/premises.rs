//! Which proofs rest on a lemma, assertion, invariant or contract that is not proved itself.
//!
//! A goal does if it is no longer proved once that premise is not assumed.

use std::collections::BTreeMap;
use std::sync::Arc;

use faultline_frontend::{Note, Span};
use faultline_ir::{self as ir, Expr, GoalKind, Role, StatementKind};
use faultline_logic::{Answer, Budget, Stopped};
use faultline_vcgen::Passive;

use crate::asker::Asker;
use crate::modes::Mode;
use crate::parallel::each;
use crate::session::Analysis;
use crate::verify::Verified;
use crate::{LemmaFinding, Premise, PremiseKind, Status};

/// Of more premises than this, it is not found out which ones a goal needs.
const MOST_TOLD_APART: usize = 12;

/// A premise in doubt, with the origin of its clause or fact.
type Doubt = (ir::Origin, Premise);

/// Fills in `given`, and warns of each function that is proved given something.
pub(crate) fn find(
    analysis: &Analysis<'_>,
    verified: &mut [Verified],
    lemmas: &mut [LemmaFinding],
) -> Result<(), Stopped> {
    let doubts = &doubtful_lemmas(analysis, lemmas)?;
    let found = each(verified, |one| of_function(analysis, one, doubts))?;
    for (one, found) in verified.iter_mut().zip(found) {
        let function = &mut one.finding;
        for (position, given) in found {
            function.goals[position].given = given;
        }
        let premises: Vec<Premise> =
            function.goals.iter().flat_map(|goal| goal.given.clone()).collect();
        rest_on(one, &premises);
    }
    // A caller rests on what its callees do.
    let mut grows = !doubts.is_empty();
    while std::mem::take(&mut grows) {
        let given: BTreeMap<_, _> =
            verified.iter().map(|it| (it.id, it.finding.given.clone())).collect();
        for one in &mut *verified {
            let inherited = one.callees.iter().filter_map(|id| given.get(id)).flatten();
            grows |= rest_on(one, &Vec::from_iter(inherited.cloned()));
        }
    }
    note_callees(analysis, verified);
    Ok(())
}

/// Says whether a proved function has got a premise more.
fn rest_on(verified: &mut Verified, premises: &[Premise]) -> bool {
    let (function, before) = (&mut verified.finding, verified.warnings.len());
    for premise in premises {
        if function.status == Status::Proved && !function.given.contains(premise) {
            function.given.push(premise.clone());
            let (name, lemma) = (&function.name, premise.name.as_deref().unwrap_or_default());
            let message = format!("`{name}` is proved only given the unproved lemma `{lemma}`");
            verified.warnings.push(Note { message, span: function.span });
        }
    }
    verified.warnings.len() > before
}

fn note_callees(analysis: &Analysis<'_>, verified: &mut [Verified]) {
    let status: BTreeMap<_, _> = verified.iter().map(|it| (it.id, it.finding.status)).collect();
    for one in verified {
        for &id in one.callees.iter().filter(|&&id| id != one.id) {
            let callee = &analysis.program[id];
            let Some(Ok(contract)) = &callee.contract else { continue };
            let clauses = contract.behaviors.iter().flat_map(|it| &it.ensures).map(|it| it.span);
            let frames = contract.behaviors.iter().flat_map(|it| &it.assigns).map(|it| it.span);
            let is_ours = |span: Span| analysis.program.sources.file(span.file).is_system();
            let why = match (status.get(&id), &callee.body) {
                (Some(Status::Proved), _) => continue,
                (Some(_), _) => "meets its contract, which is not proved",
                (None, Some(_)) => "meets its contract: it is not verified in this run",
                (None, None) if !clauses.clone().chain(frames).all(is_ours) => {
                    "meets its contract: it has no body to verify"
                }
                (None, None) if clauses.count() > 0 => "does what its library promises",
                (None, None) => continue,
            };
            one.assumptions
                .push(Note { message: format!("`{}` {why}", callee.name), span: callee.span });
        }
    }
}

/// Those that are not proved, or only given another of them.
fn doubtful_lemmas(
    analysis: &Analysis<'_>,
    lemmas: &mut [LemmaFinding],
) -> Result<Vec<Doubt>, Stopped> {
    let (core, mut doubts) = (&analysis.lowered.core, Vec::new());
    let stated = core.facts.iter().enumerate().filter(|(_, fact)| fact.role != Role::Admit);
    for ((position, fact), lemma) in stated.zip(lemmas) {
        if lemma.status == Status::Proved && !doubts.is_empty() {
            let passive =
                |dropped: &[Doubt]| Passive::lemma(without_lemmas(core, dropped), position).ok();
            let found = needs(analysis, &doubts, &passive, &|_| true)?;
            lemma.given = found.into_iter().flat_map(|(_, given)| given).collect();
        }
        if fact.role == Role::Assert && (lemma.status != Status::Proved || !lemma.given.is_empty())
        {
            let name = Some(lemma.name.clone());
            doubts
                .push((fact.origin, Premise { kind: PremiseKind::Lemma, name, span: lemma.span }));
        }
    }
    Ok(doubts)
}

/// The goals that need a premise, by their positions in the finding.
fn of_function(
    analysis: &Analysis<'_>,
    verified: &Verified,
    lemmas: &[Doubt],
) -> Result<Vec<(usize, Vec<Premise>)>, Stopped> {
    let goals = || verified.goals.iter().zip(&verified.finding.goals);
    let mut doubts = lemmas.to_vec();
    for (goal, found) in goals().filter(|it| it.1.status != Status::Proved) {
        let kind = match goal.kind {
            GoalKind::Assert => PremiseKind::Assertion,
            GoalKind::InvariantEstablished | GoalKind::InvariantPreserved => PremiseKind::Invariant,
            _ => continue,
        };
        if doubts.iter().all(|doubt| doubt.0 != goal.origin) {
            doubts.push((goal.origin, Premise { kind, name: goal.name.clone(), span: found.span }));
        }
    }
    if doubts.is_empty() {
        return Ok(Vec::new());
    }
    let Ok(prepared) = Mode::Verify.prepare(analysis, verified.id) else { return Ok(Vec::new()) };
    let passive = |dropped: &[Doubt]| {
        let mut weaker = prepared.clone();
        weaker.program = without_lemmas(&prepared.program, dropped);
        for statement in &mut weaker.body.statements {
            if let StatementKind::Assume(formula) | StatementKind::Define(_, formula) =
                &mut statement.kind
                && dropped.iter().any(|doubt| doubt.0 == statement.origin)
            {
                *formula = Expr::boolean(true);
            }
        }
        weaker.passive().ok()
    };
    let position =
        |goal: &ir::Goal| goals().position(|it| it.0 == goal && it.1.status == Status::Proved);
    let is_asked =
        |goal: &ir::Goal| position(goal).is_some() && doubts.iter().all(|it| it.0 != goal.origin);
    let found = needs(analysis, &doubts, &passive, &is_asked)?;
    Ok(found.into_iter().filter_map(|(goal, given)| Some((position(&goal)?, given))).collect())
}

fn without_lemmas(program: &Arc<ir::Program>, dropped: &[Doubt]) -> Arc<ir::Program> {
    let mut program = ir::Program::clone(program);
    for fact in Arc::make_mut(&mut program.facts) {
        if dropped.iter().any(|doubt| doubt.0 == fact.origin) {
            fact.role = Role::Check;
        }
    }
    Arc::new(program)
}

/// The premises that each goal needs. `passive` gives the conditions without some.
fn needs(
    analysis: &Analysis<'_>,
    doubts: &[Doubt],
    passive: &dyn Fn(&[Doubt]) -> Option<Passive>,
    is_asked: &dyn Fn(&ir::Goal) -> bool,
) -> Result<Vec<(ir::Goal, Vec<Premise>)>, Stopped> {
    let Some(whole) = passive(&[]) else { return Ok(Vec::new()) };
    let lost_without = |dropped: &[Doubt], is_asked: &dyn Fn(&ir::Goal) -> bool, budget| {
        passive(dropped).map_or(Ok(Vec::new()), |it| lost(analysis, &whole, it, is_asked, budget))
    };
    let resting = lost_without(doubts, is_asked, Budget::Brief)?;
    let mut found: Vec<(ir::Goal, Vec<Premise>)> =
        resting.iter().map(|it| (it.clone(), Vec::new())).collect();
    if !resting.is_empty() && (2..=MOST_TOLD_APART).contains(&doubts.len()) {
        for doubt in doubts {
            let lost = lost_without(
                std::slice::from_ref(doubt),
                &|it| resting.contains(it),
                Budget::Glance,
            )?;
            found
                .iter_mut()
                .filter(|it| lost.contains(&it.0))
                .for_each(|it| it.1.push(doubt.1.clone()));
        }
    }
    // A goal that needs no single one needs some of them all.
    for (_, given) in found.iter_mut().filter(|it| it.1.is_empty()) {
        given.extend(doubts.iter().map(|doubt| doubt.1.clone()));
    }
    Ok(found)
}

/// The goals of `whole` that are not proved in `weaker`.
fn lost(
    analysis: &Analysis<'_>,
    whole: &Passive,
    weaker: Passive,
    is_asked: &dyn Fn(&ir::Goal) -> bool,
    budget: Budget,
) -> Result<Vec<ir::Goal>, Stopped> {
    // Leaving out a premise leaves out terms or facts, unless it has no bearing on the goal.
    let extent = |passive: &Passive, goal: &ir::Goal| {
        let formula = passive.conditions.goals.iter().find(|it| it.0 == *goal)?.1;
        Some((passive.terms.size(&[formula]), passive.conditions.facts.len()))
    };
    let mut goals = weaker.conditions.goals.clone();
    goals.retain(|(goal, _)| is_asked(goal) && extent(whole, goal) != extent(&weaker, goal));
    let mut asker = Asker::new(analysis, weaker);
    let replies =
        analysis.decide(goals.iter().map(|it| asker.break_goal(it.1, budget)).collect())?;
    let open = goals.into_iter().zip(replies).filter(|it| it.1 != Ok(Answer::Unsatisfiable));
    Ok(open.map(|((goal, _), _)| goal).collect())
}
