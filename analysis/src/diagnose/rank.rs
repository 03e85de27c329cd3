//! Ranking by the evidence.

use faultline_logic::{Answer, Stopped};

use super::Diagnosed;
use crate::localize::LocalizationProblem;
use crate::repair::{self, Patch, Unranked};
use crate::{Depth, Diagnosis, Repair};
use faultline_frontend::typed::Program;
use faultline_frontend::{Edit, Span};

/// How many repairs of one diagnosis are shown.
const REPAIRS: usize = 3;

/// What speaks for a diagnosis, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    Repaired {
        cost: u32,
        disturbs: bool,
    },
    /// Its repairs meet the contract by doing less.
    Degenerate {
        cost: u32,
    },
    Unrepaired {
        locations: usize,
    },
    /// The last `return` of a function can make up for almost anything.
    LastReturn,
    Vacuous,
}

pub(super) fn diagnoses(
    problem: &LocalizationProblem<'_>,
    mut diagnoses: Vec<Unranked>,
    has_rival: bool,
    found: &mut Diagnosed,
) -> Result<(), Stopped> {
    drop_echoes(problem.analysis.program, &mut diagnoses);
    mark_degenerate(problem, &mut diagnoses)?;
    let spans = |diagnosis: &Unranked| {
        diagnosis.locations(problem.candidates).iter().map(|at| at.span).collect::<Vec<_>>()
    };
    let mut ranked: Vec<(Evidence, Unranked)> =
        diagnoses.into_iter().map(|diagnosis| (weigh(problem, &diagnosis), diagnosis)).collect();
    break_ties(problem, &mut ranked)?;
    ranked.sort_by_cached_key(|(evidence, diagnosis)| (*evidence, spans(diagnosis)));

    // The parts of a macro's expansion are one place to the user.
    let mut merged: Vec<(Evidence, Unranked)> = Vec::new();
    for (evidence, diagnosis) in ranked {
        match merged.iter_mut().find(|(_, earlier)| spans(earlier) == spans(&diagnosis)) {
            Some((_, earlier)) => earlier.patches.extend(diagnosis.patches),
            None => merged.push((evidence, diagnosis)),
        }
    }
    let mut classes: Vec<Evidence> = merged.iter().map(|entry| entry.0).collect();
    classes.dedup();
    let diagnosis = |(evidence, diagnosis): &(Evidence, Unranked)| {
        let mut repairs = Vec::new();
        for patch in &diagnosis.patches {
            if repairs.len() < REPAIRS
                && repairs
                    .iter()
                    .all(|earlier: &Repair| earlier.replacements != patch.repair.replacements)
            {
                repairs.push(patch.repair.clone());
            }
        }
        Diagnosis {
            locations: diagnosis.locations(problem.candidates),
            repairs,
            tie_group: classes.partition_point(|class| class < evidence),
            vacuous: diagnosis.vacuous,
            reason: reason(problem, *evidence, diagnosis.patches.first(), &classes),
        }
    };
    found.diagnoses = merged.iter().map(diagnosis).collect();
    let best = merged
        .iter()
        .map_while(|it| it.1.patches.first().filter(|it| it.repair.objection.is_none()));
    found.plausible = best.clone().take_while(|it| it.is_plausible()).count();
    if let Some(first) = best.clone().next().filter(|it| has_rival && it.is_edit())
        && (!first.is_traceable()
            || problem.analysis.decide_one(repair::disturbance(problem, first))?
                == Ok(Answer::Unsatisfiable))
    {
        found.gentle = best.take_while(|it| it.is_edit()).count();
    }
    Ok(())
}

/// Looks at the repairs from the cheapest on, up to the cost of the first that is not degenerate.
fn mark_degenerate(
    problem: &LocalizationProblem<'_>,
    diagnoses: &mut [Unranked],
) -> Result<(), Stopped> {
    let mut order: Vec<&mut Unranked> =
        diagnoses.iter_mut().filter(|it| !it.patches.is_empty()).collect();
    order.sort_by_key(|it| it.patches[0].cost);
    let mut sound = u32::MAX;
    for diagnosis in order {
        for patch in diagnosis.patches.iter_mut() {
            if patch.cost > sound {
                break;
            }
            patch.repair.objection = repair::objection(problem, patch)?.map(String::from);
            if patch.repair.objection.is_none() {
                sound = patch.cost;
                break;
            }
        }
        diagnosis.patches.sort_by_key(|it| it.repair.objection.is_some());
    }
    Ok(())
}

/// A repair of an enclosing expression can be that of an inner one, with more text around it.
fn drop_echoes(program: &Program, diagnoses: &mut Vec<Unranked>) {
    let edits = diagnoses.iter().flat_map(|diagnosis| &diagnosis.patches).flat_map(|patch| {
        match &patch.repair.edits[..] {
            [only] => Some((only.clone(), patch.cost)),
            _ => None,
        }
    });
    let edits: Vec<(Edit, u32)> = edits.collect();
    let is_echo = |patch: &Patch| {
        let [outer] = &patch.repair.edits[..] else { return false };
        edits.iter().any(|(inner, cost)| {
            let is_inside = outer.span.contains(inner.span) && outer.span != inner.span;
            is_inside && *cost <= patch.cost && {
                let before = program.sources.text(Span { end: inner.span.start, ..outer.span });
                let after = program.sources.text(Span { start: inner.span.end, ..outer.span });
                outer.text == format!("{before}{}{after}", inner.text)
            }
        })
    };
    diagnoses.retain_mut(|diagnosis| {
        let had_any = !diagnosis.patches.is_empty();
        diagnosis.patches.retain(|patch| !is_echo(patch));
        !had_any || !diagnosis.patches.is_empty()
    });
}

fn weigh(problem: &LocalizationProblem<'_>, diagnosis: &Unranked) -> Evidence {
    match (diagnosis.patches.first(), &diagnosis.holes[..]) {
        (Some(patch), _) if patch.repair.objection.is_some() => {
            Evidence::Degenerate { cost: patch.cost }
        }
        (Some(patch), _) => Evidence::Repaired { cost: patch.cost, disturbs: false },
        _ if diagnosis.vacuous => Evidence::Vacuous,
        (_, &[only]) if problem.candidates.all[only].in_last_return => Evidence::LastReturn,
        (_, holes) => Evidence::Unrepaired { locations: holes.len() },
    }
}

/// Among repairs of one size, those come first that leave correct runs as they were.
fn break_ties(
    problem: &LocalizationProblem<'_>,
    ranked: &mut [(Evidence, Unranked)],
) -> Result<(), Stopped> {
    let is_tied = |at: &usize| {
        matches!(ranked[*at].0, Evidence::Repaired { .. })
            && ranked[*at].1.patches.first().is_some_and(Patch::is_traceable)
            && ranked.iter().filter(|other| other.0 == ranked[*at].0).count() > 1
    };
    let tied: Vec<usize> = (0..ranked.len()).filter(is_tied).collect();
    let questions =
        tied.iter().map(|&at| repair::disturbance(problem, &ranked[at].1.patches[0])).collect();
    for (at, reply) in tied.into_iter().zip(problem.analysis.decide(questions)?) {
        if let Evidence::Repaired { disturbs, .. } = &mut ranked[at].0 {
            *disturbs = reply != Ok(Answer::Unsatisfiable);
        }
    }
    Ok(())
}

fn reason(
    problem: &LocalizationProblem<'_>,
    evidence: Evidence,
    best: Option<&Patch>,
    classes: &[Evidence],
) -> String {
    let searched = if problem.analysis.options.depth == Depth::Repair {
        ", but no small repair was found"
    } else {
        ""
    };
    match evidence {
        Evidence::Repaired { cost, disturbs } => {
            let size = if matches!(classes[0], Evidence::Repaired { cost: least, .. } if least == cost)
            {
                "the smallest"
            } else {
                "a larger"
            };
            let runs = match (
                disturbs,
                classes.contains(&Evidence::Repaired { cost, disturbs: !disturbs }),
            ) {
                (false, true) => ", and it leaves correct runs as they were",
                (true, true) => ", but it changes runs that were correct",
                _ => "",
            };
            format!("{size} verified repair: {}{runs}", best.map_or("", |patch| &patch.what))
        }
        Evidence::Degenerate { .. } => {
            let objection = best.and_then(|it| it.repair.objection.as_deref()).unwrap_or_default();
            format!("a change here meets the contract, but {objection}")
        }
        Evidence::Unrepaired { locations: 1 } => {
            format!("some value here meets the contract for every input{searched}")
        }
        Evidence::Unrepaired { .. } => {
            format!("values in these places together meet the contract for every input{searched}")
        }
        Evidence::LastReturn => {
            "the last `return` can make up for almost any fault before it".into()
        }
        Evidence::Vacuous => {
            "it meets the contract only by keeping the function from returning".into()
        }
    }
}
