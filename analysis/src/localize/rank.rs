//! Ranking by the evidence.

use faultline_logic::{Answer, Stopped};

use super::{Inquiry, Lead};
use crate::repair::{self, Mend};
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
    Unrepaired {
        locations: usize,
    },
    /// The last `return` of a function can make up for almost anything.
    LastReturn,
    Vacuous,
}

pub(super) fn diagnoses(
    inquiry: &Inquiry<'_>,
    mut leads: Vec<Lead>,
) -> Result<Vec<Diagnosis>, Stopped> {
    drop_echoes(inquiry.analysis.program, &mut leads);
    let spans = |lead: &Lead| {
        lead.locations(inquiry.candidates).iter().map(|at| at.span).collect::<Vec<_>>()
    };
    let mut ranked: Vec<(Evidence, Lead)> =
        leads.into_iter().map(|lead| (weigh(inquiry, &lead), lead)).collect();
    break_ties(inquiry, &mut ranked)?;
    ranked.sort_by_cached_key(|(evidence, lead)| (*evidence, spans(lead)));

    // The parts of a macro's expansion are one place to the user.
    let mut merged: Vec<(Evidence, Lead)> = Vec::new();
    for (evidence, lead) in ranked {
        match merged.iter_mut().find(|(_, earlier)| spans(earlier) == spans(&lead)) {
            Some((_, earlier)) => earlier.mends.extend(lead.mends),
            None => merged.push((evidence, lead)),
        }
    }
    let mut classes: Vec<Evidence> = merged.iter().map(|entry| entry.0).collect();
    classes.dedup();
    let diagnosis = |(evidence, lead): &(Evidence, Lead)| {
        let mut repairs = Vec::new();
        for mend in &lead.mends {
            if repairs.len() < REPAIRS
                && repairs
                    .iter()
                    .all(|earlier: &Repair| earlier.replacements != mend.repair.replacements)
            {
                repairs.push(mend.repair.clone());
            }
        }
        Diagnosis {
            locations: lead.locations(inquiry.candidates),
            repairs,
            tie_group: classes.partition_point(|class| class < evidence),
            vacuous: lead.vacuous,
            reason: reason(inquiry, *evidence, lead.mends.first(), &classes),
        }
    };
    Ok(merged.iter().map(diagnosis).collect())
}

/// A repair of an enclosing expression can be that of an inner one, with more text around it.
fn drop_echoes(program: &Program, leads: &mut Vec<Lead>) {
    let edits =
        leads.iter().flat_map(|lead| &lead.mends).flat_map(|mend| match &mend.repair.edits[..] {
            [only] => Some((only.clone(), mend.cost)),
            _ => None,
        });
    let edits: Vec<(Edit, u32)> = edits.collect();
    let is_echo = |mend: &Mend| {
        let [outer] = &mend.repair.edits[..] else { return false };
        edits.iter().any(|(inner, cost)| {
            let is_inside = outer.span.contains(inner.span) && outer.span != inner.span;
            is_inside && *cost <= mend.cost && {
                let before = program.sources.text(Span { end: inner.span.start, ..outer.span });
                let after = program.sources.text(Span { start: inner.span.end, ..outer.span });
                outer.text == format!("{before}{}{after}", inner.text)
            }
        })
    };
    leads.retain_mut(|lead| {
        let had_any = !lead.mends.is_empty();
        lead.mends.retain(|mend| !is_echo(mend));
        !had_any || !lead.mends.is_empty()
    });
}

fn weigh(inquiry: &Inquiry<'_>, lead: &Lead) -> Evidence {
    match (lead.mends.first(), &lead.holes[..]) {
        (Some(mend), _) => Evidence::Repaired { cost: mend.cost, disturbs: false },
        _ if lead.vacuous => Evidence::Vacuous,
        (_, &[only]) if inquiry.candidates.all[only].in_last_return => Evidence::LastReturn,
        (_, holes) => Evidence::Unrepaired { locations: holes.len() },
    }
}

/// Among repairs of one size, those come first that leave correct runs as they were.
fn break_ties(inquiry: &Inquiry<'_>, ranked: &mut [(Evidence, Lead)]) -> Result<(), Stopped> {
    let is_tied = |at: &usize| {
        ranked[*at].1.mends.first().is_some_and(Mend::is_traceable)
            && ranked.iter().filter(|other| other.0 == ranked[*at].0).count() > 1
    };
    let tied: Vec<usize> = (0..ranked.len()).filter(is_tied).collect();
    let questions =
        tied.iter().map(|&at| repair::disturbance(inquiry, &ranked[at].1.mends[0])).collect();
    for (at, reply) in tied.into_iter().zip(inquiry.analysis.decide(questions)?) {
        if let Evidence::Repaired { disturbs, .. } = &mut ranked[at].0 {
            *disturbs = reply != Ok(Answer::Unsatisfiable);
        }
    }
    Ok(())
}

fn reason(
    inquiry: &Inquiry<'_>,
    evidence: Evidence,
    best: Option<&Mend>,
    classes: &[Evidence],
) -> String {
    let searched = if inquiry.analysis.options.depth == Depth::Repair {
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
            format!("{size} verified repair: {}{runs}", best.map_or("", |mend| &mend.what))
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
