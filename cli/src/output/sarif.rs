//! SARIF 2.1.0: a result for each unproved goal and each diagnosis, with the repairs as fixes.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use faultline_analysis::{Repair, Run};
use faultline_frontend::{Edit, Sources, Span};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use serde_json::{Value, json};

use super::messages::{Message, Rule};
use super::wording;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const ESCAPED_IN_PATH: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

pub fn log(messages: &[Message]) -> Value {
    let rules: BTreeMap<_, _> = messages.iter().map(|it| (it.rule.0, it.rule)).collect();
    let rules = rules
        .values()
        .map(|Rule(id, meaning)| json!({"id": id, "shortDescription": {"text": meaning}}));
    json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {
                "name": "Faultline",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": rules.collect::<Vec<_>>(),
            }},
            "columnKind": "unicodeCodePoints",
            "results": messages.iter().map(result).collect::<Vec<_>>(),
        }],
    })
}

/// In SARIF's plain text, `[a](1)` is a link and `{0}` a placeholder, and C is full of both.
fn text(text: &str) -> Value {
    json!({"text": text.replace("](", "\\](").replace('{', "{{").replace('}', "}}")})
}

fn result(message: &Message) -> Value {
    let sources = message.sources;
    let mut spans = [message.span].into_iter().chain(message.related.iter().map(|it| it.0));
    let mut result = json!({
        "ruleId": message.rule.0,
        "level": message.severity.name(),
        "message": text(&message.text),
        "locations": [location(sources, spans.find(|&it| is_in_a_file(sources, it)).unwrap_or(message.span))],
    });
    if !message.related.is_empty() {
        let related = message.related.iter().enumerate().map(|(id, (span, label))| {
            let mut related = labelled(sources, *span, label);
            related["id"] = id.into();
            related
        });
        result["relatedLocations"] = related.collect();
    }
    if let Some(run) = message.run {
        result["codeFlows"] = json!([{"threadFlows": [{"locations": flow(sources, run)}]}]);
    }
    if let Some(entry) = message.diagnosis {
        let diagnosis = entry.diagnosis;
        result["properties"] = json!({"rank": entry.rank, "tieGroup": entry.tie_group});
        if !diagnosis.repairs.is_empty() {
            let of = |it: &Repair| {
                let edits = [&it.edits[..], &it.annotations].concat();
                fix(sources, &edits, &wording::repair(sources, diagnosis, it))
            };
            result["fixes"] = diagnosis.repairs.iter().map(of).collect();
        }
    }
    if let Some(advice) = message.advice {
        result["properties"] =
            json!({"kind": advice.kind.name(), "outrankedBy": advice.outranked_by});
        result["fixes"] =
            json!([fix(sources, &advice.edits, &super::advice::changes(sources, advice))]);
    }
    result
}

fn flow(sources: &Sources, run: &Run) -> Value {
    let steps = run.path.iter().map(|taken| (taken.0, wording::step(sources, taken)));
    let steps = steps.chain([(run.broken, "this does not hold".into())]);
    steps.map(|(span, label)| json!({"location": labelled(sources, span, &label)})).collect()
}

fn fix(sources: &Sources, edits: &[Edit], description: &str) -> Value {
    let mut files: BTreeMap<&Path, Vec<Value>> = BTreeMap::new();
    for edit in edits {
        files.entry(sources.file(edit.span.file).path()).or_default().push(json!({
            "deletedRegion": region(sources, edit.span),
            "insertedContent": {"text": edit.text},
        }));
    }
    let changes = files.into_iter().map(|(path, replacements)| {
        json!({"artifactLocation": {"uri": uri(path)}, "replacements": replacements})
    });
    json!({
        "description": text(description),
        "artifactChanges": changes.collect::<Vec<_>>(),
    })
}

fn labelled(sources: &Sources, span: Span, label: &str) -> Value {
    let mut location = location(sources, span);
    location["message"] = text(label);
    location
}

/// Faultline's own declarations are in no file that a viewer could open.
fn is_in_a_file(sources: &Sources, span: Span) -> bool {
    !sources.file(span.file).path().starts_with("<built-in>")
}

fn location(sources: &Sources, span: Span) -> Value {
    if !is_in_a_file(sources, span) {
        return json!({"logicalLocations": [{"name": "built-in declarations"}]});
    }
    json!({"physicalLocation": {
        "artifactLocation": {"uri": uri(sources.file(span.file).path())},
        "region": region(sources, span),
    }})
}

fn region(sources: &Sources, span: Span) -> Value {
    let range = sources.range(span);
    json!({
        "startLine": range.line,
        "startColumn": range.column,
        "endLine": range.end_line,
        "endColumn": range.end_column,
    })
}

/// SARIF forbids `..`, which after a symbolic link only the file system can resolve.
fn uri(path: &Path) -> String {
    let mut path: PathBuf = path.components().filter(|part| *part != Component::CurDir).collect();
    if path.components().any(|part| part == Component::ParentDir) {
        let here = Path::new(".").canonicalize().ok().filter(|_| path.is_relative());
        let whole = path.canonicalize().unwrap_or(path);
        path = here.and_then(|here| whole.strip_prefix(here).ok().map(Into::into)).unwrap_or(whole);
    }
    let scheme = if path.is_absolute() { "file://" } else { "" };
    format!("{scheme}{}", percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED_IN_PATH))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn code_in_a_message_is_no_link_and_no_placeholder() {
        assert_eq!(text("t[i](1), {0}")["text"], r"t[i\](1), {{0}}");
    }

    #[test]
    fn paths_become_uri_references() {
        assert_eq!(uri(Path::new("./src/a b#1:é.c")), "src/a%20b%231%3A%C3%A9.c");
        assert_eq!(uri(Path::new("/usr/include/x.h")), "file:///usr/include/x.h");
    }
}
