//! Findings as a flat list of messages, each at one place, for editors and code scanners.

use faultline_analysis::{Advice, Cause, Run, Status};
use faultline_coordinator::{Analysed, Ranked, RankedFunction, ranked};
use faultline_frontend::{Sources, Span};

use super::{advice, wording};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

impl Severity {
    /// Compilers and SARIF use the same three words.
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        }
    }
}

/// A kind of message: its stable id and its meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rule(pub &'static str, pub &'static str);

const LOCATION: Rule = Rule("location", "a change here would make the function meet its contract");
const ADVICE: Rule = Rule("advice", "a change to annotations would make the function verify");
const WEAK: Rule = Rule("weak_annotation", "an annotation lets an impossible state through");
const UNDECIDED: Rule = Rule("undecided", "a candidate was neither confirmed nor cleared");
pub const UNSUPPORTED: Rule = Rule("unsupported", "a construct is not supported");
const LEMMA: Rule = Rule("lemma", "a lemma is not proved");
pub const WARNING: Rule = Rule("warning", "the input may not mean what it seems to");
const ASSUMPTION: Rule = Rule("assumption", "the proofs take this for granted");

pub struct Message<'a> {
    pub sources: &'a Sources,
    pub severity: Severity,
    pub rule: Rule,
    pub span: Span,
    pub text: String,
    /// Further places, each with what it has to do with the first.
    pub related: Vec<(Span, String)>,
    pub run: Option<&'a Run>,
    pub diagnosis: Option<Ranked<'a>>,
    pub advice: Option<&'a Advice>,
}

impl<'a> Message<'a> {
    pub fn new(
        sources: &'a Sources,
        severity: Severity,
        rule: Rule,
        span: Span,
        text: String,
    ) -> Self {
        let related = Vec::new();
        Message {
            sources,
            severity,
            rule,
            span,
            text,
            related,
            run: None,
            diagnosis: None,
            advice: None,
        }
    }
}

pub fn messages(programs: &[Analysed]) -> Vec<Message<'_>> {
    let mut all: Vec<Message> = ranked(programs).iter().flat_map(of_function).collect();
    for Analysed { program, findings, .. } in programs {
        let mut add = |severity, rule, span, text| {
            all.push(Message::new(&program.sources, severity, rule, span, text));
        };
        for lemma in findings.lemmas.iter().filter(|lemma| lemma.status != Status::Proved) {
            add(Severity::Warning, LEMMA, lemma.span, wording::lemma(lemma));
        }
        for note in &findings.warnings {
            add(Severity::Warning, WARNING, note.span, note.message.clone());
        }
        for note in &findings.assumptions {
            add(Severity::Note, ASSUMPTION, note.span, note.message.clone());
        }
    }
    all
}

fn of_function<'a>(entry: &RankedFunction<'a>) -> Vec<Message<'a>> {
    let (sources, function) = (entry.sources, entry.function);
    let name = wording::quote(&function.name);
    let message = |severity, rule, span, text: String| {
        Message::new(sources, severity, rule, span, format!("in {name}: {text}"))
    };
    if let Some(note) = &function.unsupported {
        return vec![message(Severity::Warning, UNSUPPORTED, note.span, note.message.clone())];
    }

    let mut all = Vec::new();
    if let Some(cause @ Cause::Annotation { suspects, .. }) = &function.cause {
        for suspect in suspects {
            let (what, cause) =
                (wording::suspect(suspect), wording::cause(sources, function, cause));
            all.push(message(
                Severity::Warning,
                WEAK,
                suspect.span,
                format!("{what}; cause: {cause}"),
            ));
        }
    }

    let run = wording::real_run(function);
    let open = || function.goals.iter().enumerate().filter(|(_, it)| it.status != Status::Proved);
    let witnessed = open()
        .find(|(_, goal)| run.is_some_and(|run| run.broken == goal.span))
        .or_else(|| open().find(|(_, goal)| goal.status == Status::Failed))
        .map(|(index, _)| index);
    for (index, goal) in open() {
        let severity =
            if goal.status == Status::Failed { Severity::Error } else { Severity::Warning };
        let rule = Rule(goal.kind.name(), goal.kind.failure());
        let mut failure =
            message(severity, rule, goal.site.unwrap_or(goal.span), wording::goal(goal));
        failure.related.extend(goal.site.map(|_| (goal.span, "the clause".into())));
        if witnessed == Some(index) {
            failure.text.extend(wording::values(function).map(|values| format!("; {values}")));
            failure.run = run;
            let conjunct = run.and_then(|it| it.conjunct.as_ref());
            failure.related.extend(conjunct.map(|it| (it.span, wording::conjunct(it))));
        }
        all.push(failure);
    }

    for it in &function.advice {
        let leads = it.outranked_by == 0 && function.status != Status::Proved;
        let severity = if leads { Severity::Warning } else { Severity::Note };
        let span = it.clauses.first().map_or(function.span, |clause| clause.span);
        let text = format!("{}: {}", it.kind.meaning(), advice::changes(sources, it));
        all.push(Message { advice: Some(it), ..message(severity, ADVICE, span, text) });
    }

    for (index, entry) in entry.diagnoses.iter().enumerate() {
        let diagnosis = entry.diagnosis;
        let Some((first, others)) = diagnosis.locations.split_first() else { continue };
        let leads = index == 0 && !matches!(function.cause, Some(Cause::Annotation { .. }));
        let severity = if leads { Severity::Warning } else { Severity::Note };
        let advice = wording::advice(sources, diagnosis);
        let caveats = diagnosis.repairs.first().into_iter().flat_map(super::advice::caveats);
        let reason =
            [diagnosis.reason.clone()].into_iter().chain(caveats).collect::<Vec<_>>().join("; ");
        let text = format!("{advice} (#{}: {reason})", entry.rank);
        let mut found = message(severity, LOCATION, first.span, text);
        let together = format!("#{}: together with this", entry.rank);
        found.related.extend(others.iter().map(|at| (at.span, together.clone())));
        let definitions = diagnosis.locations.iter().filter_map(|at| at.definition.as_ref());
        found.related.extend(definitions.map(|(name, at)| (*at, wording::macro_definition(name))));
        found.diagnosis = Some(*entry);
        all.push(found);
    }

    for candidate in &function.undecided {
        let (text, reason) = (wording::excerpt(sources, candidate.span), &candidate.reason);
        let text = format!("{text} is neither confirmed nor cleared: {reason}");
        all.push(message(Severity::Note, UNDECIDED, candidate.span, text));
    }
    all
}
