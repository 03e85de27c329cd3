//! The JSON document. Scripts rely on its keys: add to them, and never change one.

use faultline_analysis::testing::ENTRY;
use faultline_analysis::{self as analysis, Binding, Cause, Status};
use faultline_coordinator::{Analysed, Ranked, RankedFunction, Tested, ranked};
use faultline_frontend::{self as frontend, Sources, Span};
use serde::{Serialize, Serializer};

use super::{json_advice, tested, wording};

#[derive(Serialize)]
pub struct Document<'a> {
    format_version: u32,
    functions: Vec<Function<'a>>,
    lemmas: Vec<Lemma<'a>>,
    warnings: Vec<Note<'a>>,
    assumptions: Vec<Note<'a>>,
    overflow_unchecked: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    tests: Vec<tested::json::Test<'a>>,
}

#[derive(Default, Serialize)]
struct Function<'a> {
    name: &'a str,
    #[serde(flatten)]
    position: Position,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    unsupported: Option<Note<'a>>,
    cause: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    checked_iterations: Option<u32>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    suspects: Vec<Suspect<'a>>,
    goals: Vec<Goal<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    given: Vec<Premise<'a>>,
    counterexample: Option<Values<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    run: Option<Run<'a>>,
    candidates: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    changes_tried: Option<u64>,
    undecided: Vec<Undecided<'a>>,
    diagnoses: Vec<Diagnosis<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    advice: Vec<json_advice::Advice<'a>>,
}

#[derive(Serialize)]
struct Lemma<'a> {
    name: &'a str,
    #[serde(flatten)]
    position: Position,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    unsupported: Option<Note<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    given: Vec<Premise<'a>>,
}

#[derive(Serialize)]
struct Premise<'a> {
    kind: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    #[serde(flatten)]
    position: Position,
}

#[derive(Serialize)]
struct Goal<'a> {
    kind: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    #[serde(flatten)]
    position: Position,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    call: Option<Range<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    given: Vec<Premise<'a>>,
}

#[derive(Serialize)]
struct Suspect<'a> {
    #[serde(flatten)]
    range: Range<'a>,
    callee: Option<&'a str>,
    open: &'a [String],
}

#[derive(Serialize)]
struct Run<'a> {
    path: Vec<Step<'a>>,
    broken: Range<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    conjunct: Option<Conjunct<'a>>,
}

#[derive(Serialize)]
struct Conjunct<'a> {
    #[serde(flatten)]
    range: Range<'a>,
    values: Values<'a>,
}

#[derive(Serialize)]
struct Step<'a> {
    #[serde(flatten)]
    range: Range<'a>,
    value: bool,
}

#[derive(Serialize)]
struct Undecided<'a> {
    #[serde(flatten)]
    range: Range<'a>,
    reason: String,
}

#[derive(Serialize)]
struct Diagnosis<'a> {
    rank: usize,
    tie_group: usize,
    reason: &'a str,
    vacuous: bool,
    repairs: Vec<&'a [String]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    edits: Option<Vec<Vec<Edit<'a>>>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    proofs: Vec<json_advice::Proof<'a>>,
    locations: Vec<Location<'a>>,
}

#[derive(Serialize)]
struct Location<'a> {
    #[serde(flatten)]
    range: Range<'a>,
    #[serde(rename = "macro", skip_serializing_if = "Option::is_none")]
    definition: Option<Definition<'a>>,
}

#[derive(Serialize)]
struct Definition<'a> {
    name: &'a str,
    #[serde(flatten)]
    range: Range<'a>,
}

#[derive(Serialize)]
pub(super) struct Edit<'a> {
    #[serde(flatten)]
    range: Range<'a>,
    replacement: &'a str,
}

#[derive(Serialize)]
pub(super) struct Note<'a> {
    message: &'a str,
    #[serde(flatten)]
    position: Position,
}

#[derive(Default, Serialize)]
struct Position {
    file: String,
    line: u32,
    column: u32,
}

#[derive(Serialize)]
pub(super) struct Range<'a> {
    #[serde(flatten)]
    start: Position,
    end_line: u32,
    end_column: u32,
    text: &'a str,
}

/// An object whose keys keep their order.
struct Values<'a>(&'a [Binding]);

impl Serialize for Values<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|binding| (&binding.name, &binding.value)))
    }
}

pub fn document(programs: &[Analysed]) -> Document<'_> {
    let mut document = Document {
        format_version: 1,
        functions: ranked(programs).iter().map(function).collect(),
        lemmas: Vec::new(),
        warnings: Vec::new(),
        assumptions: Vec::new(),
        overflow_unchecked: programs.iter().any(|it| it.findings.overflow_unchecked),
        tests: Vec::new(),
    };
    for Analysed { program, findings, .. } in programs {
        let sources = &program.sources;
        document.lemmas.extend(findings.lemmas.iter().map(|lemma| Lemma {
            name: &lemma.name,
            position: range(sources, lemma.span).start,
            status: lemma.status.name(),
            unsupported: lemma.unsupported.as_ref().map(|it| note(sources, it)),
            given: premises(sources, &lemma.given),
        }));
        document.warnings.extend(findings.warnings.iter().map(|it| note(sources, it)));
        document.assumptions.extend(findings.assumptions.iter().map(|it| note(sources, it)));
    }
    document
}

pub fn tested_document(tested: &Tested) -> Document<'_> {
    let (sources, findings) = (&tested.program.sources, &tested.findings);
    let (status, unsupported) = match findings.worst() {
        None => ("passed", None),
        Some(result) if result.status.is_failure() => ("failed", None),
        Some(result) => ("unsupported", result.stop.as_ref().map(|it| note(sources, it))),
    };
    let position = range(sources, findings.entry).start;
    let warnings =
        findings.warnings.iter().chain(tested::tolerated(tested).into_iter().map(|it| it.0));
    let tests =
        tested::results(tested).map(|(test, result)| tested::json::test(sources, test, result));
    Document {
        functions: vec![Function {
            name: ENTRY,
            position,
            status,
            unsupported,
            candidates: findings.localization.as_ref().map_or(0, |it| it.candidates),
            changes_tried: findings.localization.as_ref().map(|it| it.changes_tried),
            diagnoses: tested.ranked().iter().map(|it| diagnosis(sources, it)).collect(),
            ..Function::default()
        }],
        warnings: warnings.map(|it| note(sources, it)).collect(),
        tests: tests.collect(),
        ..document(&[])
    }
}

fn function<'a>(entry: &RankedFunction<'a>) -> Function<'a> {
    let (sources, function) = (entry.sources, entry.function);
    let (suspects, checked_iterations) = match &function.cause {
        Some(Cause::Annotation { suspects, checked_iterations }) => {
            (&suspects[..], *checked_iterations)
        }
        _ => (&[][..], None),
    };
    let suspects = suspects.iter().map(|suspect| Suspect {
        range: range(sources, suspect.span),
        callee: suspect.callee.as_deref(),
        open: &suspect.open,
    });
    let run = wording::real_run(function).map(|run| Run {
        path: run
            .path
            .iter()
            .map(|&(at, value)| Step { range: range(sources, at), value })
            .collect(),
        broken: range(sources, run.broken),
        conjunct: run
            .conjunct
            .as_ref()
            .map(|it| Conjunct { range: range(sources, it.span), values: Values(&it.values) }),
    });
    let undecided = function.undecided.iter().map(|candidate| Undecided {
        range: range(sources, candidate.span),
        reason: candidate.reason.to_string(),
    });
    let refuted = function.status == Status::Failed || run.is_some();
    Function {
        name: &function.name,
        position: range(sources, function.span).start,
        status: function.status.name(),
        unsupported: function.unsupported.as_ref().map(|it| note(sources, it)),
        cause: function.cause.as_ref().map(Cause::name),
        checked_iterations,
        suspects: suspects.collect(),
        goals: function.goals.iter().map(|it| goal(sources, it)).collect(),
        given: premises(sources, &function.given),
        counterexample: refuted.then(|| Values(wording::failing_values(function))),
        run,
        candidates: function.candidates,
        changes_tried: None,
        undecided: undecided.collect(),
        diagnoses: entry.diagnoses.iter().map(|it| diagnosis(sources, it)).collect(),
        advice: function.advice.iter().map(|it| json_advice::advice(sources, it)).collect(),
    }
}

fn goal<'a>(sources: &'a Sources, goal: &'a analysis::Goal) -> Goal<'a> {
    Goal {
        kind: goal.kind.name(),
        name: goal.name.as_deref(),
        position: range(sources, goal.span).start,
        status: goal.status.name(),
        reason: goal.undecided.as_ref().map(ToString::to_string),
        call: goal.site.map(|call| range(sources, call)),
        given: premises(sources, &goal.given),
    }
}

fn premises<'a>(sources: &Sources, all: &'a [analysis::Premise]) -> Vec<Premise<'a>> {
    let premise = |it: &'a analysis::Premise| Premise {
        kind: it.kind.name(),
        name: it.name.as_deref(),
        position: range(sources, it.span).start,
    };
    all.iter().map(premise).collect()
}

fn diagnosis<'a>(sources: &'a Sources, entry: &Ranked<'a>) -> Diagnosis<'a> {
    let diagnosis = entry.diagnosis;
    let repairs = || diagnosis.repairs.iter();
    let edits = repairs().any(|repair| repair.edits_elsewhere(diagnosis)).then(|| {
        repairs().map(|repair| repair.edits.iter().map(|it| edit(sources, it)).collect()).collect()
    });
    let locations = diagnosis.locations.iter().map(|location| Location {
        range: range(sources, location.span),
        definition: (location.definition.as_ref())
            .map(|(name, body)| Definition { name, range: range(sources, *body) }),
    });
    Diagnosis {
        rank: entry.rank,
        tie_group: entry.tie_group,
        reason: &diagnosis.reason,
        vacuous: diagnosis.vacuous,
        repairs: repairs().map(|repair| &repair.replacements[..]).collect(),
        edits,
        proofs: json_advice::proofs(sources, &diagnosis.repairs),
        locations: locations.collect(),
    }
}

pub(super) fn note<'a>(sources: &Sources, note: &'a frontend::Note) -> Note<'a> {
    Note { message: &note.message, position: range(sources, note.span).start }
}

pub(super) fn edit<'a>(sources: &'a Sources, edit: &'a frontend::Edit) -> Edit<'a> {
    Edit { range: range(sources, edit.span), replacement: &edit.text }
}

pub(super) fn range(sources: &Sources, span: Span) -> Range<'_> {
    let at = sources.range(span);
    Range {
        start: Position { file: at.file.display().to_string(), line: at.line, column: at.column },
        end_line: at.end_line,
        end_column: at.end_column,
        text: sources.text(span),
    }
}
