//! The order of diagnoses: the repairs by their cost, and then each other line by the evidence
//! against it.

use std::collections::BTreeMap;

use faultline_frontend::typed::StmtKind;
use faultline_frontend::{FileId, Sources, Span};

use super::changes::Workbench;
use super::edits::location;
use super::search::{Attempt, Found};
use super::sites::Site;
use crate::{Diagnosis, Location, Repair};

/// Lines without a repair, of which further ones would say nothing.
const MOST_LINES: usize = 30;

pub(super) fn line(sources: &Sources, span: Span) -> (FileId, u32) {
    (span.file, sources.range(span).line)
}

/// What speaks against one line. Each part lies between 0 and 1.
#[derive(Default)]
struct Evidence<'a> {
    span: Span,
    /// Ochiai's score, with the failing and passing tests behind it.
    spectrum: (f64, usize, usize),
    /// How often code of its kind is at fault.
    prior: f64,
    is_location: bool,
    /// The error that a failing test has here, and how many of them have it.
    error: Option<(f64, &'a str)>,
    /// The most promising change, and how much it promises.
    change: Option<(f64, &'a Attempt)>,
}

impl Evidence<'_> {
    fn score(&self) -> f64 {
        self.spectrum.0
            + 0.5 * self.prior
            + 0.25 * f64::from(self.is_location)
            + 0.5 * self.error.map_or(0.0, |it| it.0)
            + 1.2 * self.change.map_or(0.0, |it| it.0)
    }

    fn reason(&self, failing: usize) -> String {
        let mut parts = Vec::new();
        parts.extend(self.error.map(|it| it.1.to_owned()));
        parts.extend(self.change.filter(|it| it.0 > 0.1).map(|(_, attempt)| {
            let (what, tally) = (attempt.what[0], &attempt.tally);
            match (tally.fixed, tally.broken) {
                (0, _) => format!("{what} here brings the output closer"),
                (1, 0) => format!("{what} here mends a failing test"),
                (fixed, 0) => format!("{what} here mends {fixed} failing tests"),
                _ => format!("{what} here mends some tests and breaks others"),
            }
        }));
        if parts.is_empty() && self.is_location {
            parts.push("other values here give the expected output".into());
        }
        let (_, own, passing) = self.spectrum;
        if parts.is_empty() {
            parts.push(format!(
                "{own} of {failing} failing tests and {passing} passing ones execute it"
            ));
        }
        parts.join("; ")
    }
}

fn prior(bench: &Workbench, site: &Site) -> f64 {
    let size = site.nodes().len().min(12) as f64 / 24.0;
    match site.statement().map(|it| &it.kind) {
        None => 0.5 + size,
        Some(StmtKind::Declare(_, None)) => 0.0,
        Some(StmtKind::Expression(expr)) if bench.prints(expr) => 0.4 + size,
        Some(StmtKind::Expression(expr)) if crate::walk::written_place(expr).is_some() => {
            0.4 + size
        }
        _ => 0.1 + size / 2.0,
    }
}

/// How strongly a change that is no confirmed repair points to its place.
fn promise(attempt: &Attempt) -> f64 {
    let tally = &attempt.tally;
    let kept = f64::from(tally.kept + 1) / f64::from(tally.kept + 1 + 3 * tally.broken);
    let harm = if tally.broken > 0 { 0.6 * kept } else { 1.0 };
    attempt.gain() * harm * (-f64::from(attempt.cost.saturating_sub(12)) / 60.0).exp()
}

fn evidence<'a>(bench: &'a Workbench, locations: &[usize], found: &'a Found) -> Vec<Evidence<'a>> {
    let (sources, failing) = (&bench.program.sources, bench.failures.len());
    let mut lines: BTreeMap<(FileId, u32), Evidence> = BTreeMap::new();
    let most = bench.suspects().first().map_or(1.0, |&at| bench.suspicion(at));
    for (at, site) in bench.sites.iter().enumerate().filter(|it| it.1.failing > 0) {
        let entry = lines.entry(line(sources, site.span)).or_default();
        let (suspicion, prior) = (bench.suspicion(at) / most, prior(bench, site));
        if (suspicion, prior) > (entry.spectrum.0, entry.prior) {
            (entry.span, entry.spectrum) = (site.span, (suspicion, site.failing, site.passing));
        }
        entry.prior = entry.prior.max(prior);
        entry.is_location |= locations.contains(&at);
    }
    let mut errors: BTreeMap<Span, (usize, &str)> = BTreeMap::new();
    for error in bench.failures.iter().flat_map(|it| &it.1.verdict.errors) {
        errors
            .entry(bench.code.lowered.origins.span(error.origin))
            .or_insert((0, &error.message))
            .0 += 1;
    }
    for (span, (count, message)) in errors.into_iter().filter(|it| it.0 != Span::default()) {
        let entry = lines.entry(line(sources, span)).or_default();
        let share = count as f64 / failing as f64;
        if entry.error.is_none_or(|known| known.0 < share) {
            (entry.span, entry.error) = (span, Some((share, message)));
        }
    }
    for attempt in &found.attempts {
        let promise = promise(attempt) / attempt.edits.len() as f64;
        for span in attempt.edits.iter().map(|edit| location(sources, edit)) {
            let entry = lines.entry(line(sources, span)).or_insert_with(|| Evidence {
                span,
                spectrum: (0.5, 0, 0),
                ..Evidence::default()
            });
            if entry.change.is_none_or(|known| known.0 < promise) {
                entry.change = Some((promise, attempt));
            }
        }
    }
    lines.into_values().collect()
}

pub(super) fn diagnoses(
    bench: &Workbench,
    locations: &[usize],
    found: &Found,
    tests: usize,
) -> Vec<Diagnosis> {
    let sources = &bench.program.sources;
    let mut all: Vec<Diagnosis> = Vec::new();
    let is_unrefuted = found.repairs.iter().any(|it| it.tally.refuted == 0);
    let mut last_cost = None;
    for attempt in found.repairs.iter().filter(|it| it.tally.refuted == 0 || !is_unrefuted) {
        let spans: Vec<Span> = attempt.edits.iter().map(|edit| location(sources, edit)).collect();
        let replacements = attempt.edits.iter().map(|edit| edit.text.clone()).collect();
        let repair = Repair::new(replacements, attempt.edits.clone());
        match all
            .iter_mut()
            .find(|it| it.locations.iter().map(|at| at.span).eq(spans.iter().copied()))
        {
            Some(known) => known.repairs.push(repair),
            None => {
                let is_tied = last_cost.replace(attempt.cost) == Some(attempt.cost);
                let tie_group = all.last().map_or(0, |last| last.tie_group + usize::from(!is_tied));
                all.push(Diagnosis {
                    repairs: vec![repair],
                    ..diagnosis(spans, tie_group, passes(attempt, tests))
                });
            }
        }
    }

    let repaired: Vec<_> =
        all.iter().flat_map(|it| &it.locations).map(|at| line(sources, at.span)).collect();
    let mut others = evidence(bench, locations, found);
    others.retain(|it| !repaired.contains(&line(sources, it.span)));
    others.sort_by(|a, b| b.score().total_cmp(&a.score()));
    let (first, most) = (all.last().map_or(0, |last| last.tie_group + 1), all.len() + MOST_LINES);
    for (tie_group, tied) in (first..).zip(others.chunk_by(|a, b| a.score() == b.score())) {
        if all.len() < most {
            all.extend(
                tied.iter()
                    .map(|it| diagnosis(vec![it.span], tie_group, it.reason(bench.failures.len()))),
            );
        }
    }
    all
}

pub(super) fn diagnosis(spans: Vec<Span>, tie_group: usize, reason: String) -> Diagnosis {
    let locations = spans.into_iter().map(|span| Location { span, definition: None }).collect();
    Diagnosis { locations, repairs: Vec::new(), tie_group, vacuous: false, reason }
}

fn passes(attempt: &Attempt, tests: usize) -> String {
    let mut what = attempt.what.clone();
    what.dedup();
    let passed = if tests == 1 { "the test".into() } else { format!("all {tests} tests") };
    let doubt = match attempt.tally.refuted {
        0 if attempt.tally.errors == 0 => String::new(),
        0 => ", but leaves a run-time error, so compiled code may behave otherwise".into(),
        1 => ", but differs from the reference on a further input".into(),
        inputs => format!(", but differs from the reference on {inputs} further inputs"),
    };
    format!("passes {passed} with {}{doubt}", what.join(" and "))
}
