//! Assignments to the wrong variable. No value in any hole makes up for one, so each other
//! variable is simply tried.

use faultline_frontend::program::{PlaceKind, StmtKind, VarId};
use faultline_frontend::{Edit, Span};
use faultline_logic::{Answer, Effort, Stopped};

use super::Mend;
use super::judge::Judge;
use crate::asker::Asker;
use crate::localize::{Inquiry, Lead};
use crate::vcgen::{Generator, Setting};
use crate::{Location, Repair, walk};

/// That of one changed token, of a kind that is seldom wrong.
const COST: u32 = 12;
const TRIALS: usize = 80;

pub(crate) fn leads(inquiry: &Inquiry<'_>) -> Result<Vec<Lead>, Stopped> {
    let analysis = inquiry.analysis;
    let (mut trials, mut obligations) = (Vec::new(), Vec::new());
    for trial in slips(inquiry).into_iter().take(TRIALS) {
        let setting = Setting { retarget: Some(trial), ..analysis.setting() };
        if let Ok(generator) = Generator::function(setting, inquiry.function) {
            let mut asker = Asker::new(analysis, generator);
            let Generator { terms, conditions, .. } = &mut asker.generator;
            let goals = terms.all(conditions.goals.iter().map(|goal| goal.1));
            obligations.push(asker.break_goal(goals, Effort::Brief));
            trials.push(trial);
        }
    }
    let (judge, mut leads) = (Judge::new(inquiry), Vec::new());
    for ((span, variable), reply) in trials.into_iter().zip(analysis.decide(obligations)?) {
        let text = analysis.program[variable].name.clone();
        let repair = Repair { replacements: vec![text.clone()], edits: vec![Edit { span, text }] };
        if !matches!(reply, Ok(Answer::Satisfied(_))) && judge.accepts(&repair.edits)? {
            let mends =
                vec![Mend { repair, cost: COST, what: "another target".into(), picks: Vec::new() }];
            let target = Some(Location { span, definition: None });
            leads.push(Lead { holes: Vec::new(), target, mends, vacuous: false });
        }
    }
    Ok(leads)
}

/// Each variable that is assigned to, with each other of its type that the function may write there.
fn slips(inquiry: &Inquiry<'_>) -> Vec<(Span, VarId)> {
    let (program, function) =
        (inquiry.analysis.program, &inquiry.analysis.program[inquiry.function]);
    let Some(Ok(body)) = &function.body else { return Vec::new() };
    let globals = inquiry.analysis.effects.of_function(inquiry.function).variables.iter();
    let mut writable: Vec<(VarId, Span)> =
        function.parameters.iter().chain(globals).map(|&id| (id, body.span)).collect();
    for block in walk::statements(body) {
        for statement in walk::substatements(block) {
            if let StmtKind::Declare(id, _) = statement.kind {
                writable.push((id, Span { start: statement.span.end, ..block.span }));
            }
        }
    }
    let mut found = Vec::new();
    for place in walk::expressions(body).into_iter().filter_map(walk::written_place) {
        let PlaceKind::Variable(written) = place.kind else { continue };
        let is_plain =
            |id: VarId| !program[id].ghost && !program[id].constant && program[id].ty == place.ty;
        if is_plain(written) && program.sources.text(place.span) == program[written].name {
            let others = writable.iter().filter(|(id, scope)| {
                *id != written && is_plain(*id) && scope.contains(place.span)
            });
            found.extend(others.map(|other| (place.span, other.0)));
        }
    }
    found
}
