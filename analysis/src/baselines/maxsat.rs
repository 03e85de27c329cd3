//! The method of Jose and Majumdar (PLDI 2011). The failing input and the specification are hard
//! clauses, and each line is one group of soft ones. The minimal correction sets are enumerated,
//! smallest first, and each that is found is blocked.

use std::collections::BTreeMap;

use faultline_frontend::Span;
use faultline_logic::{Answer, Interval, Sort, Stopped, Term};

use super::runs::{Runs, Test};
use super::{diagnosis, line_of};
use crate::candidates::Candidates;
use crate::{FunctionFinding, Location, UndecidedCandidate};

/// Of several lines. Their number can be exponential.
const SETS: usize = 40;

pub(super) fn localize(
    runs: &mut Runs<'_>,
    candidates: &Candidates<'_>,
    tests: &[Test],
    finding: &mut FunctionFinding,
) -> Result<(), Stopped> {
    let Some(test) = tests.iter().find(|test| test.fails) else { return Ok(()) };
    let mut lines: BTreeMap<Span, Vec<usize>> = BTreeMap::new();
    for (at, candidate) in candidates.all.iter().enumerate() {
        lines.entry(line_of(runs.analysis.program, candidate.origin().span)).or_default().push(at);
    }
    finding.candidates = lines.len();
    let mended = runs.mended(test)?;

    // The size of the smallest set that each line is in.
    let mut blamed: BTreeMap<Span, usize> = BTreeMap::new();
    let mut others = Vec::new();
    let alone = lines.values().map(|holes| runs.mended_by(mended, holes)).collect();
    for ((span, holes), reply) in lines.into_iter().zip(runs.analysis.decide(alone)?) {
        match reply {
            Ok(Answer::Unsatisfiable) => others.push((span, holes)),
            Ok(_) => drop(blamed.insert(span, 1)),
            Err(reason) => finding.undecided.push(UndecidedCandidate { span, reason }),
        }
    }
    for set in larger_sets(runs, mended, &others)? {
        for &line in &set {
            blamed.entry(others[line].0).or_insert(set.len());
        }
    }
    let report = |(span, size)| {
        let reason = format!("it is in a minimal correction set of size {size}");
        diagnosis(Location { span, definition: None }, size, reason)
    };
    // The solver gives smaller sets first, which is all the order that the method has.
    let mut blamed = Vec::from_iter(blamed);
    blamed.sort_by_key(|line| line.1);
    finding.diagnoses = blamed.into_iter().map(report).collect();
    Ok(())
}

/// The minimal correction sets among lines of which none is one alone.
fn larger_sets(
    runs: &mut Runs<'_>,
    mended: Term,
    lines: &[(Span, Vec<usize>)],
) -> Result<Vec<Vec<usize>>, Stopped> {
    let dropped: Vec<Term> =
        lines.iter().map(|_| runs.terms.input("dropped", Sort::Bool, Interval::ALL)).collect();
    let line_with = |hole| lines.iter().position(|line| line.1.contains(&hole));
    let mut formula =
        runs.select(mended, |hole| line_with(hole).map_or(Term::FALSE, |line| dropped[line]));
    let count = runs.terms.count(&dropped);
    let (mut sets, mut size) = (Vec::new(), 2);
    while sets.len() < SETS && size <= lines.len() {
        let most = runs.terms.int(size as i128);
        let small = runs.terms.le(count, most);
        let question = runs.terms.and(formula, small);
        match runs.analysis.decide_one(runs.satisfy(question, dropped.clone()))? {
            Ok(Answer::Satisfied(values)) if values.contains(&Some(1)) => {
                let set: Vec<usize> =
                    (0..lines.len()).filter(|&line| values[line] == Some(1)).collect();
                let again = runs.terms.all(set.iter().map(|&line| dropped[line]));
                let blocked = runs.terms.not(again);
                formula = runs.terms.and(formula, blocked);
                sets.push(set);
            }
            Ok(Answer::Unsatisfiable) if runs.is_possible(formula)? => size += 1,
            _ => break,
        }
    }
    Ok(sets)
}
