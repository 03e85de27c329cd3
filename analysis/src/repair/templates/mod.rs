//! Fix templates, for faults that no value in a hole makes up for, such as the target of an
//! assignment or the label of a `case`. Each instance is written into the source and tried.

mod effects;
mod functions;
mod macros;
mod sampled;
mod sizes;
mod statements;
mod switches;
mod targets;

use faultline_frontend::typed::{ExprKind, FunctionId, Stmt, StmtKind};
use faultline_frontend::{Edit, Span};
use faultline_logic::{Answer, Budget, Stopped};

use super::Patch;
use super::judge::Judge;
use crate::asker::Asker;
use crate::localize::LocalizationProblem;
use crate::modes::Mode;
use crate::parallel::each;
use crate::repair::Unranked;
use crate::session::Analysis;
use crate::walk;

/// That of one changed token, of a kind that is seldom wrong.
const COST: u32 = 12;
/// Of each kind.
const TRIALS: usize = 80;

struct Instance {
    edit: Edit,
    what: &'static str,
    cost: u32,
}

impl Instance {
    fn new(edit: Edit, what: &'static str) -> Instance {
        Instance { edit, what, cost: COST }
    }
}

/// Each trial reads the whole program again, so it is made only where no better repair is `found`.
pub(crate) fn diagnoses(
    problem: &LocalizationProblem<'_>,
    found: &[Unranked],
) -> Result<Vec<Unranked>, Stopped> {
    let (analysis, id) = (problem.analysis, problem.function);
    let Some(body) = walk::body(analysis.program, id) else { return Ok(Vec::new()) };
    let (program, patches) =
        (analysis.program, || found.iter().flat_map(|diagnosis| &diagnosis.patches));
    let mut kinds = vec![
        functions::instances(analysis, id, body),
        sizes::instances(program, body),
        macros::instances(program, body),
    ];
    // These are offered only where the text looks odd, which is seldom.
    if !patches().any(Patch::is_edit) {
        kinds.extend(
            [effects::instances, statements::stray_semicolons, switches::missing_breaks]
                .map(|template| template(program, body)),
        );
    }
    // A new term in the last `return` can make up for almost anything.
    let explains = |it: &Patch| {
        it.is_edit()
            || it.is_plausible()
                && !it.picks.iter().all(|it| problem.candidates.all[it.hole].in_last_return)
    };
    if !patches().any(explains) {
        kinds.extend([
            targets::instances(analysis, id, body),
            switches::labels(program, id, body),
            statements::swaps(program, body),
        ]);
    }
    let claims = specification(body);
    let is_code =
        |instance: &Instance| claims.iter().all(|claim| !claim.overlaps(instance.edit.span));
    let instances: Vec<Instance> =
        kinds.into_iter().flat_map(|all| all.into_iter().filter(is_code).take(TRIALS)).collect();
    let judge = Judge::new(problem);
    let accepted = each(&instances, |instance| {
        judge.accepts_unless(std::slice::from_ref(&instance.edit), plainly_fails)
    })?;
    let accepted = instances.into_iter().zip(accepted).filter(|(_, accepted)| *accepted);
    let mut diagnoses: Vec<Unranked> = accepted
        .map(|(instance, _)| {
            Unranked::at(
                instance.edit.span,
                Patch::of_edit(instance.edit, instance.cost, instance.what),
            )
        })
        .collect();
    if diagnoses.is_empty() && !patches().any(Patch::is_plausible) {
        diagnoses.extend(sampled::diagnosis(analysis, id, &judge, &claims)?);
    }
    Ok(diagnoses)
}

/// Where the ghost code and the assertions are.
fn specification(body: &Stmt) -> Vec<Span> {
    let ghosts =
        walk::statements(body).into_iter().filter(|it| matches!(it.kind, StmtKind::Ghost(_)));
    let claims =
        walk::expressions(body).into_iter().filter(|it| matches!(it.kind, ExprKind::Assert(_)));
    ghosts
        .flat_map(walk::statements)
        .map(|it| it.span)
        .chain(claims.map(|it| it.origin.span))
        .collect()
}

/// One brief question for all goals, where the judge would give each its full time.
fn plainly_fails(edited: &Analysis<'_>, id: FunctionId) -> Result<bool, Stopped> {
    let Ok(mut passive) = Mode::Verify.passive(edited, id) else { return Ok(true) };
    let goals = passive.terms.all(passive.conditions.goals.iter().map(|goal| goal.1));
    let broken = Asker::new(edited, passive).break_goal(goals, Budget::Brief);
    Ok(matches!(edited.decide_one(broken)?, Ok(Answer::Satisfied(_))))
}
