//! From the coordinator's trials to the reports' records. Neither crate knows the other.

use faultline_analysis::{Advice, Cause, FunctionFinding, Status};
use faultline_coordinator::{
    Analysed, Asked, FileLine, Fix, Ranked, RankedFunction, ReportedLines, Subject, ToolOutput,
    Trial, ranked,
};
use faultline_frontend::Span;
use faultline_reports::{self as reports, Diagnosis, Edit, Line, Location, Record, Source};
use faultline_reports::{Obligation, Output};

pub fn convert(trial: &Trial) -> Record {
    let mut record = Record::new(&trial.suite, &trial.version, &trial.tool, reports::Status::Error);
    (record.repeat, record.seconds, record.cached) = (trial.repeat, trial.seconds, trial.cached);
    if let Some(subject) = &trial.subject {
        let line = |at: &FileLine| Line::new(&at.file, at.line);
        record.faulty_lines = subject.faulty_lines().iter().map(line).collect();
        record.kind = subject.kind().map(String::from);
        record.code_lines = subject.code_lines();
        let files = subject.files();
        record.sources = files.map(|it| Source::new(subject.name(it.path()), it.text())).collect();
        if let ToolOutput::Findings(programs) = &trial.answer {
            add_findings(&mut record, subject, programs);
        }
    }
    match &trial.answer {
        ToolOutput::Lines(lines) => add_lines(&mut record, lines),
        ToolOutput::Error(error) => record.error = Some(error.clone()),
        ToolOutput::Findings(_) => {}
    }
    super::legible::convert_sources(&mut record);
    record.obligations = trial.obligations.iter().map(obligation).collect();
    if let Some(process) = trial.process.clone() {
        record.cpu_seconds = Some(process.cpu_time.as_secs_f64());
        record.peak_mib = Some(process.peak_mib);
        let output = record.output.insert(Output::default());
        (output.host, output.end, output.file) = (process.host, process.end, process.file);
        (output.stdout, output.stderr) = (process.stdout, process.stderr);
    }
    record
}

fn obligation(asked: &Asked) -> Obligation {
    let (mut row, asked) = (Obligation::default(), asked.clone());
    (row.query, row.verdict) = (asked.query.into(), asked.verdict.into());
    (row.candidate, row.worker, row.hash) = (asked.candidate, asked.worker, asked.hash);
    (row.seconds, row.cached) = (asked.time.as_secs_f64(), asked.cached);
    row
}

fn status(status: Status) -> reports::Status {
    match status {
        Status::Proved => reports::Status::Proved,
        Status::Unknown => reports::Status::Unknown,
        Status::Unsupported => reports::Status::Unsupported,
        Status::Failed => reports::Status::Failed,
    }
}

/// A tool that names no line has not thereby proved anything.
fn add_lines(record: &mut Record, lines: &ReportedLines) {
    let implied = if lines.diagnoses.is_empty() { Status::Unknown } else { Status::Failed };
    record.notes.clone_from(&lines.notes);
    record.status = status(lines.status.unwrap_or(implied));
    record.diagnoses.extend(lines.diagnoses.iter().map(|(tie_group, lines)| {
        Diagnosis::new(
            *tie_group,
            lines.iter().map(|at| Location::whole_line(&at.file, at.line)).collect(),
        )
    }));
}

fn add_findings(record: &mut Record, subject: &Subject, programs: &[Analysed]) {
    let entries = ranked(programs);
    let functions = || entries.iter().map(|entry| entry.function);
    let lemmas = programs.iter().flat_map(|it| &it.findings.lemmas);
    let doubt = lemmas.filter(|lemma| lemma.status != Status::Proved).map(|_| Status::Unknown);
    let Some(worst) = functions().map(|function| function.status).chain(doubt).max() else {
        record.error = Some("there is no function to analyse".into());
        return;
    };
    record.status = status(worst);
    if let Some(tests) = programs.iter().find_map(|it| it.findings.tests) {
        record.status = if tests.all_pass { reports::Status::Passed } else { record.status };
        (record.held_out, record.set_aside) =
            (tests.passes_held_out.filter(|_| !tests.all_pass), tests.set_aside);
    }
    record.error = entries.iter().find_map(|entry| {
        let note = entry.function.unsupported.as_ref()?;
        let at = location(subject, entry, note.span);
        Some(format!("{}:{}:{}: {}", at.file, at.line, at.column, note.message))
    });
    record.candidates = functions().map(|function| function.candidates).sum();
    record.undecided = functions().map(|function| function.undecided.len()).sum();
    record.solver_seconds =
        programs.iter().map(|it| it.findings.effort.solver_time.as_secs_f64()).sum();

    for note in functions().flat_map(|function| &function.left_out) {
        if !record.notes.contains(note) {
            record.notes.push(note.clone());
        }
    }
    record.cause = cause(functions());
    record.repaired = is_repaired(functions());
    // Each piece of advice is a rank of its own, which moves all later ranks down.
    let (mut advised, mut last) = (0, 0);
    for entry in &entries {
        for fix in entry.fixes() {
            let mut converted = match fix {
                Fix::Code(ranked) => diagnosis(subject, entry, &ranked),
                Fix::Annotations(it) => advice(subject, entry, it),
                _ => continue,
            };
            advised += usize::from(matches!(fix, Fix::Annotations(_)));
            last = last.max(converted.tie_group);
            converted.tie_group =
                advised + if let Fix::Code(ranked) = fix { ranked.tie_group } else { last };
            record.diagnoses.push(converted);
        }
    }
}

/// One real run that breaks a contract puts the version down to its code.
fn cause<'a>(functions: impl Iterator<Item = &'a FunctionFinding>) -> Option<reports::Cause> {
    let causes: Vec<_> = functions.filter_map(|function| function.cause.as_ref()).collect();
    if causes.iter().any(|cause| matches!(cause, Cause::Code(_))) {
        Some(reports::Cause::Code)
    } else if causes.iter().any(|cause| !matches!(cause, Cause::Annotation { .. })) {
        Some(reports::Cause::Undetermined)
    } else {
        causes.first().map(|_| reports::Cause::Annotation)
    }
}

/// Some function has a repair, and so has every one that fails or is in doubt.
fn is_repaired<'a>(mut functions: impl Iterator<Item = &'a FunctionFinding> + Clone) -> bool {
    let has_repair = |it: &FunctionFinding| {
        !it.advice.is_empty() || it.diagnoses.iter().any(|one| !one.repairs.is_empty())
    };
    let is_open = |it: &&FunctionFinding| matches!(it.status, Status::Failed | Status::Unknown);
    functions.clone().filter(is_open).all(has_repair) && functions.any(has_repair)
}

fn diagnosis(subject: &Subject, entry: &RankedFunction, ranked: &Ranked) -> Diagnosis {
    let (found, place) = (ranked.diagnosis, |span| location(subject, entry, span));
    let locations = found.locations.iter().map(|at| {
        let mut converted = place(at.span);
        let definition = at.definition.as_ref().map(|(_, body)| place(*body));
        converted.definition = definition.map(|body| Line::new(body.file, body.line));
        converted
    });
    let mut diagnosis = Diagnosis::new(ranked.tie_group, locations.collect());
    diagnosis.function.clone_from(&entry.function.name);
    diagnosis.reason.clone_from(&found.reason);
    if let Some(best) = found.repairs.first() {
        diagnosis.repair = Some(best.replacements.clone());
        if best.edits_elsewhere(found) || !best.annotations.is_empty() {
            let edits = best
                .edits
                .iter()
                .chain(&best.annotations)
                .map(|edit| Edit::new(place(edit.span), &edit.text));
            diagnosis.edits = edits.collect();
        }
    }
    diagnosis
}

/// It lies at the clauses that it changes, or else at the function, and so on no line of code.
fn advice(subject: &Subject, entry: &RankedFunction, advice: &Advice) -> Diagnosis {
    let place = |span| location(subject, entry, span);
    let changed = advice.clauses.iter().filter(|it| !it.is_new).map(|it| place(it.span));
    let mut diagnosis = Diagnosis::new(0, changed.collect());
    if diagnosis.locations.is_empty() {
        diagnosis.locations.push(place(entry.function.span));
    }
    diagnosis.function.clone_from(&entry.function.name);
    diagnosis.reason = advice.kind.meaning().into();
    diagnosis.repair = Some(advice.clauses.iter().filter_map(|it| it.text.clone()).collect());
    diagnosis.edits = advice.edits.iter().map(|it| Edit::new(place(it.span), &it.text)).collect();
    diagnosis
}

fn location(subject: &Subject, entry: &RankedFunction, span: Span) -> Location {
    let at = entry.sources.range(span);
    let (start, end) = ((at.line, at.column), (at.end_line, at.end_column));
    Location::new(subject.name(&at.file), start, end, entry.sources.text(span))
}
