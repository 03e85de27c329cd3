//! What C and ACSL mean, as small programs in `tests/semantics`.
//!
//! The line that names a function or lemma ends in a comment with the status that it must get.
//! `open` stands for `failed` or `unknown`. A comment with `assumes:` or `warns:` holds part of an
//! assumption or warning that must be reported for its line.

use std::fs;

use serde_json::Value;

use crate::project::{Ran, faultline, items, repository};

/// Verifies the files of a folder in one process. They share no name, so none is linked to another.
fn check(folder: &str, flags: &[&str]) {
    let folder = repository().join("cli/tests/semantics").join(folder);
    let names = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().file_name());
    let files: Vec<String> =
        names.map(|name| name.into_string().unwrap()).filter(|name| name.ends_with(".c")).collect();
    let mut command = faultline(&folder);
    let ran = Ran::of(command.args(["verify", "--format", "json"]).args(flags).args(&files));
    assert_ne!(ran.code, 2, "{}", ran.stderr);
    let report = ran.json();
    let mut faults = Vec::new();
    for file in &files {
        for (line, text) in (1..).zip(fs::read_to_string(folder.join(file)).unwrap().lines()) {
            let on_line = |list: &str| -> Vec<&Value> {
                let here = |item: &&Value| item["file"] == **file && item["line"] == line;
                items(&report[list]).iter().filter(here).collect()
            };
            let comment = text.rsplit_once("// ").map_or("", |parts| parts.1);
            let (expected, noted) = comment.split_once(", ").unwrap_or((comment, comment));
            let found = [on_line("functions"), on_line("lemmas")].concat();
            let status = found.first().map(|item| item["status"].as_str().unwrap());
            let agrees = match expected {
                "proved" | "failed" | "unknown" | "unsupported" => status == Some(expected),
                "open" => matches!(status, Some("failed" | "unknown")),
                _ => status.is_none(),
            };
            let is_noted =
                [("assumes: ", "assumptions"), ("warns: ", "warnings")].iter().all(|it| {
                    let says = |part| {
                        on_line(it.1)
                            .iter()
                            .any(|note| note["message"].as_str().unwrap().contains(part))
                    };
                    noted.strip_prefix(it.0).is_none_or(says)
                });
            if !agrees || !is_noted {
                let why =
                    found.first().map_or(&Value::Null, |item| &item["unsupported"]["message"]);
                faults.push(format!("{file}:{line}: {status:?} {why}: {text}"));
            }
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn each_function_has_the_status_in_its_comment() {
    check(".", &[]);
}

#[test]
fn with_run_time_checks_too() {
    check("rte", &["--rte"]);
}
