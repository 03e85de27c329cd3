//! Constants that are one value for all inputs and functions: array lengths, and macros.
//!
//! For these the question is not "for all inputs, some value" but "some value, for all inputs".

use faultline_frontend::{Edit, Span};
use faultline_ir::GoalKind;
use faultline_logic::{Alternative, Query, Stopped};

use super::judge::Judge;
use super::search::Pick;
use super::specification::is_editable;
use super::{Patch, draft};
use crate::Repair;
use crate::candidates::Use;
use crate::localize::LocalizationProblem;
use crate::repair::Unranked;
use crate::syntax::builder::{self, UNKNOWN};
use crate::verify::Verified;

/// That of one changed constant.
const COST: u32 = 11;

pub(crate) fn diagnoses(
    problem: &LocalizationProblem<'_>,
    verified: &Verified,
    found: &[Unranked],
) -> Result<Vec<Unranked>, Stopped> {
    let (program, candidates) = (problem.analysis.program, &problem.candidates.all);
    let out_of_bounds = verified.open_goals.iter().any(|goal| goal.kind == GoalKind::Bounds);
    let mut groups: Vec<(Span, Vec<usize>)> = Vec::new();
    for (at, candidate) in candidates
        .iter()
        .enumerate()
        .filter(|entry| !problem.encoded.holes[entry.0].occurrences.is_empty())
    {
        let origin = candidate.origin();
        let used = origin.from_macro.as_ref().filter(|used| origin.exact && !used.has_parameters);
        let is_constant =
            |name: &str| program.constants.iter().any(|constant| constant.name == name);
        let definition = used.filter(|used| {
            is_constant(&used.name) && is_editable(program, &used.name, used.definition)
        });
        let span = match (candidate.usage, definition) {
            (Use::Length(_), _) if !out_of_bounds => continue,
            (_, Some(used)) => used.definition,
            (Use::Length(_), None) => origin.span,
            _ => continue,
        };
        match groups.iter_mut().find(|group| group.0 == span) {
            Some(group) => group.1.push(at),
            None => groups.push((span, vec![at])),
        }
    }
    // A macro that is used once was tried at its use.
    let is_mended = |span: Span| {
        found
            .iter()
            .flat_map(|diagnosis| &diagnosis.patches)
            .flat_map(|patch| &patch.repair.edits)
            .any(|edit| edit.span == span)
    };
    groups.retain(|(span, holes)| {
        !is_mended(*span)
            && (holes.len() > 1 || matches!(candidates[holes[0]].usage, Use::Length(_)))
    });

    let questions = groups.iter().map(|(_, holes)| {
        let mut passive = problem.passive.clone();
        let constant = passive.unknown_constant();
        let slot = |&hole: &usize| {
            let terms = match candidates[hole].usage {
                Use::Length(_) => Some(vec![constant]),
                _ => Pick::new(hole, builder::constant(UNKNOWN), 0, "")
                    .alternative(problem, &mut passive)
                    .map(|own| {
                        let shared: Vec<_> =
                            own.constant.map(|own| (own, constant)).into_iter().collect();
                        passive.terms.substitute_all(&own.terms, &shared)
                    }),
            };
            terms
                .map(|terms| Alternative { hole, terms, constant: Some(constant), cost: 0 })
                .into_iter()
                .collect()
        };
        let slots = holes.iter().map(slot).collect();
        problem.sealed.ask(&passive.terms, &Query::Repair { slots, count: 1 })
    });
    let replies = problem.analysis.decide(questions.collect())?;

    let (judge, mut diagnoses) = (Judge::new(problem), Vec::new());
    for ((span, holes), reply) in groups.into_iter().zip(replies) {
        let Some(value) = super::found_constant(reply) else { continue };
        let is_length = holes.iter().any(|&hole| matches!(candidates[hole].usage, Use::Length(_)));
        let edits = vec![Edit { span, text: draft::number(program, value, span) }];
        if judge.accepts(&edits)? {
            let repair = Repair::new(vec![edits[0].text.clone(); holes.len()], edits);
            let what = if is_length { "another length" } else { "another value for the macro" };
            let patches = vec![Patch { repair, cost: COST, what: what.into(), picks: Vec::new() }];
            diagnoses.push(Unranked::new(holes, patches));
        }
    }
    Ok(diagnoses)
}
