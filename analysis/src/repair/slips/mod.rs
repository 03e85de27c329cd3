//! Slips for which no value in any hole makes up, such as the target of an assignment or the label
//! of a `case`. Each is simply written into the source and tried.

mod effects;
mod statements;
mod switches;
mod targets;

use faultline_frontend::typed::{ExprKind, FunctionId, Stmt, StmtKind};
use faultline_frontend::{Edit, Span};
use faultline_logic::{Answer, Effort, Stopped};

use super::Mend;
use super::judge::Judge;
use crate::asker::Asker;
use crate::localize::{Inquiry, Lead};
use crate::parallel::each;
use crate::session::Analysis;
use crate::vcgen::Generator;
use crate::walk;

/// That of one changed token, of a kind that is seldom wrong.
const COST: u32 = 12;
/// Of each kind.
const TRIALS: usize = 80;

struct Slip {
    edit: Edit,
    what: &'static str,
}

/// Each trial reads the whole program again, so it is made only where no better repair is `found`.
pub(crate) fn leads(inquiry: &Inquiry<'_>, found: &[Lead]) -> Result<Vec<Lead>, Stopped> {
    let (analysis, id) = (inquiry.analysis, inquiry.function);
    let Some(body) = walk::body(analysis.program, id) else { return Ok(Vec::new()) };
    let (program, mends) = (analysis.program, || found.iter().flat_map(|lead| &lead.mends));
    let mut kinds = Vec::new();
    // These are offered only where the text looks odd, which is seldom.
    if !mends().any(Mend::is_edit) {
        kinds.extend(
            [effects::slips, statements::stray_semicolons, switches::missing_breaks]
                .map(|slips| slips(program, body)),
        );
    }
    if !mends().any(Mend::is_plausible) {
        kinds.extend([
            targets::slips(analysis, id, body),
            switches::labels(program, id, body),
            statements::swaps(program, body),
        ]);
    }
    let claims = specification(body);
    let is_code = |slip: &Slip| claims.iter().all(|claim| !claim.overlaps(slip.edit.span));
    let slips: Vec<Slip> =
        kinds.into_iter().flat_map(|all| all.into_iter().filter(is_code).take(TRIALS)).collect();
    let judge = Judge::new(inquiry);
    let mending =
        each(&slips, |slip| judge.accepts_unless(std::slice::from_ref(&slip.edit), plainly_fails))?;
    let mending = slips.into_iter().zip(mending).filter(|(_, mends)| *mends);
    Ok(mending
        .map(|(slip, _)| Lead::at(slip.edit.span, Mend::of_edit(slip.edit, COST, slip.what)))
        .collect())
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
    let Ok(mut generator) = Generator::function(edited.setting(), id) else { return Ok(true) };
    let goals = generator.terms.all(generator.conditions.goals.iter().map(|goal| goal.1));
    let broken = Asker::new(edited, generator).break_goal(goals, Effort::Brief);
    Ok(matches!(edited.decide_one(broken)?, Ok(Answer::Satisfied(_))))
}
