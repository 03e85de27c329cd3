//! Findings as annotated source excerpts, in the manner of rustc.

use std::io::{self, Write};

use annotate_snippets::{AnnotationKind, Element, Group, Level};
use faultline_analysis::{Cause, FunctionFinding, LemmaFinding, Status, Suspect};
use faultline_coordinator::{Analysed, Ranked, ranked};
use faultline_frontend::{Note, Sources, Span};

use super::excerpts::{Mark, excerpts, patches};
use super::{advice, wording};
use crate::terminal::{count, render};

/// Past this many, further marks hide the first ones.
pub(super) const MOST_MARKS: usize = 20;
const MOST_OTHER_REPAIRS: usize = 3;

pub fn write(programs: &[Analysed], out: &mut dyn Write) -> io::Result<()> {
    let mut emit = |groups: &[Group]| writeln!(out, "{}\n", render(groups));
    for Analysed { program, findings, .. } in programs {
        for warning in &findings.warnings {
            emit(&[note(&program.sources, Level::WARNING, warning)])?;
        }
        for unproved in findings.lemmas.iter().filter(|lemma| lemma.status != Status::Proved) {
            emit(&[lemma(&program.sources, unproved)])?;
        }
    }
    for entry in ranked(programs) {
        let (sources, function) = (entry.sources, entry.function);
        let is_open = function.status != Status::Proved;
        let mut groups = Vec::from_iter(is_open.then(|| failure(sources, function)));
        let (ahead, behind): (Vec<_>, Vec<_>) =
            function.advice.iter().partition(|it| it.outranked_by == 0);
        groups.extend(ahead.into_iter().map(|it| advice::group(sources, function, it)));
        groups.extend(diagnoses(sources, function, &entry.diagnoses));
        groups.extend(behind.into_iter().map(|it| advice::group(sources, function, it)));
        groups.extend(undecided(sources, function));
        if !groups.is_empty() {
            emit(&groups)?;
        }
    }
    for Analysed { program, findings, .. } in programs {
        for assumption in &findings.assumptions {
            emit(&[note(&program.sources, Level::NOTE, assumption)])?;
        }
    }
    if programs.iter().any(|analysed| analysed.findings.overflow_unchecked) {
        let title = Level::NOTE.secondary_title(wording::OVERFLOW_UNCHECKED);
        writeln!(out, "{}", render(&[Group::with_title(title)]))?;
    }
    writeln!(out, "{}", tally(programs))
}

pub(super) fn footer<'a>(name: &'a str, text: String) -> Element<'a> {
    Level::NOTE.with_name(name).message(text).into()
}

pub(super) fn note<'a>(sources: &'a Sources, level: Level<'a>, note: &'a Note) -> Group<'a> {
    let mark = (note.span, AnnotationKind::Primary, String::new());
    level.primary_title(&note.message).elements(excerpts(sources, vec![mark]))
}

fn lemma<'a>(sources: &'a Sources, lemma: &'a LemmaFinding) -> Group<'a> {
    let mut marks = vec![(lemma.span, AnnotationKind::Primary, "later proofs assume it".into())];
    let construct = lemma.unsupported.iter();
    marks.extend(construct.map(|note| (note.span, AnnotationKind::Context, note.message.clone())));
    Level::WARNING.primary_title(wording::lemma(lemma)).elements(excerpts(sources, marks))
}

fn suspects(function: &FunctionFinding) -> &[Suspect] {
    match &function.cause {
        Some(Cause::Annotation { suspects, .. }) => suspects,
        _ => &[],
    }
}

/// What fails, on which values, and whether the code or an annotation is to blame.
fn failure<'a>(sources: &'a Sources, function: &'a FunctionFinding) -> Group<'a> {
    let suspects = suspects(function);
    let mut places: Vec<(Span, String)> = Vec::new();
    places.extend(function.unsupported.iter().map(|note| (note.span, note.message.clone())));
    places.extend(suspects.iter().map(|suspect| (suspect.span, wording::suspect(suspect))));
    let mut open: Vec<_> = function.goals.iter().filter(|g| g.status != Status::Proved).collect();
    open.sort_by_key(|goal| goal.status != Status::Failed);
    if function.status != Status::Unsupported {
        for goal in open.iter().take(MOST_MARKS) {
            places.extend(goal.site.map(|call| (call, "in this call".into())));
            places.push((goal.span, wording::goal(goal)));
        }
    }
    let conjunct = wording::real_run(function).and_then(|run| run.conjunct.as_ref());
    places.extend(conjunct.map(|it| (it.span, wording::conjunct(it))));
    if places.is_empty() {
        places.push((function.span, String::new()));
    }
    let mut marks: Vec<Mark> = Vec::new();
    for (span, label) in places {
        let kind = if marks.is_empty() { AnnotationKind::Primary } else { AnnotationKind::Context };
        if !marks.iter().any(|mark| mark.0 == span && mark.2 == label) {
            marks.push((span, kind, label));
        }
    }

    let mut elements = excerpts(sources, marks);
    if open.len() > MOST_MARKS {
        elements.push(left_out(open.len() - MOST_MARKS, "unproved goal"));
    }
    elements.extend(wording::given(sources, function).into_iter().map(|it| footer("note", it)));
    elements.extend(wording::values(function).map(|it| Level::NOTE.no_name().message(it).into()));
    elements.extend(wording::path(sources, function).map(|path| footer("path", path)));
    let cause = function.cause.as_ref().map(|cause| wording::cause(sources, function, cause));
    elements.extend(cause.map(|cause| footer("cause", cause)));
    let hint = suspects.first().filter(|_| function.advice.is_empty());
    elements.extend(hint.map(|suspect| footer("help", wording::strengthen(suspect))));
    if function.status == Status::Unknown && !function.diagnoses.is_empty() {
        elements.push(footer("note", wording::RESTS_ON_UNPROVED.into()));
    }
    if function.cause.is_some()
        && function.diagnoses.is_empty()
        && function.advice.is_empty()
        && suspects.is_empty()
    {
        let tried = count(function.candidates, "expression");
        elements.push(footer("note", format!("no location was found among {tried}")));
    }
    let level = if function.status == Status::Failed { Level::ERROR } else { Level::WARNING };
    level.primary_title(wording::headline(function)).elements(elements)
}

pub(super) fn left_out(number: usize, noun: &str) -> Element<'static> {
    footer("note", format!("{} not shown; `--format short` lists all", count(number, noun)))
}

/// The marks of one diagnosis: `label` on its first location, and the rank on any other.
fn diagnosis_marks(entry: &Ranked, kind: AnnotationKind, label: String) -> Vec<Mark> {
    let mut marks = Vec::new();
    let mut label = Some(label);
    for location in &entry.diagnosis.locations {
        let label = label.take().unwrap_or_else(|| "together with this".into());
        marks.push((location.span, kind, format!("#{}: {label}", entry.rank)));
        if let Some((name, body)) = &location.definition {
            marks.push((*body, AnnotationKind::Context, wording::macro_definition(name)));
        }
    }
    marks
}

fn best<'a>(sources: &'a Sources, entry: &Ranked<'a>) -> Group<'a> {
    let diagnosis = entry.diagnosis;
    let marks = diagnosis_marks(entry, AnnotationKind::Primary, diagnosis.reason.clone());
    let mut elements = excerpts(sources, marks);
    if let Some(repair) = diagnosis.repairs.first() {
        elements.extend(patches(sources, &[&repair.annotations[..], &repair.edits].concat()));
        elements.extend(advice::caveats(repair).into_iter().map(|it| footer("note", it)));
    }
    let others = diagnosis.repairs.iter().skip(1).take(MOST_OTHER_REPAIRS);
    elements.extend(others.map(|other| footer("or", wording::repair(sources, diagnosis, other))));
    Level::HELP.secondary_title(wording::advice(sources, diagnosis)).elements(elements)
}

fn diagnoses<'a>(
    sources: &'a Sources,
    function: &FunctionFinding,
    all: &[Ranked<'a>],
) -> Vec<Group<'a>> {
    // Where the code looks right, a change to it is not offered as the way out.
    let (first, rest, title) = match (&function.cause, all) {
        (_, []) => return Vec::new(),
        (Some(Cause::Annotation { .. }), _) => {
            (None, all, "a change to the code here would also satisfy these annotations")
        }
        _ if function.advice.first().is_some_and(|it| it.outranked_by == 0)
            && all[0].diagnosis.repairs.first().is_none_or(|it| it.objection.is_some()) =>
        {
            (None, all, "places where a change to the code would do")
        }
        (_, [first, rest @ ..]) => (Some(first), rest, "other places where a change would do"),
    };
    let mut groups: Vec<Group> = first.map(|entry| best(sources, entry)).into_iter().collect();
    let mut marks: Vec<Mark> = Vec::new();
    for entry in rest.iter().take(MOST_MARKS) {
        let diagnosis = entry.diagnosis;
        let label = match diagnosis.repairs.first() {
            Some(repair) => {
                format!("{}; {}", wording::repair(sources, diagnosis, repair), diagnosis.reason)
            }
            None => diagnosis.reason.clone(),
        };
        for mark in diagnosis_marks(entry, AnnotationKind::Context, label) {
            if !marks.contains(&mark) {
                marks.push(mark);
            }
        }
    }
    if let Some(first) = marks.first_mut() {
        first.1 = AnnotationKind::Primary;
        let mut elements = excerpts(sources, marks);
        if rest.len() > MOST_MARKS {
            elements.push(left_out(rest.len() - MOST_MARKS, "place"));
        }
        groups.push(Level::NOTE.secondary_title(title).elements(elements));
    }
    groups
}

fn undecided<'a>(sources: &'a Sources, function: &FunctionFinding) -> Option<Group<'a>> {
    let number = function.undecided.len();
    let shown = function.undecided.iter().take(MOST_MARKS);
    let marks = shown.map(|it| (it.span, AnnotationKind::Primary, it.reason.to_string())).collect();
    let mut elements = excerpts(sources, marks);
    if number > MOST_MARKS {
        elements.push(left_out(number - MOST_MARKS, "candidate"));
    }
    elements.push(footer("help", "a longer `--timeout` may decide more".into()));
    let title = format!("{} could be neither confirmed nor cleared", count(number, "candidate"));
    (number > 0).then(|| Level::NOTE.secondary_title(title).elements(elements))
}

/// `3 functions: 2 proved, 1 failed; 1 lemma: 1 proved`.
fn tally(programs: &[Analysed]) -> String {
    let of = |noun: &str, statuses: Vec<Status>| {
        let parts = Status::ALL
            .map(|status| (statuses.iter().filter(|&&it| it == status).count(), status))
            .into_iter()
            .filter(|&(number, _)| number > 0)
            .map(|(number, status)| format!("{number} {}", status.name()));
        let parts = parts.collect::<Vec<_>>().join(", ");
        (!statuses.is_empty()).then(|| format!("{}: {parts}", count(statuses.len(), noun)))
    };
    let findings = || programs.iter().map(|analysed| &analysed.findings);
    let functions = findings().flat_map(|it| &it.functions).map(|it| it.status).collect();
    let lemmas = findings().flat_map(|it| &it.lemmas).map(|it| it.status).collect();
    let functions = of("function", functions).unwrap_or_else(|| "no function to analyse".into());
    of("lemma", lemmas).map_or(functions.clone(), |lemmas| format!("{functions}; {lemmas}"))
}
