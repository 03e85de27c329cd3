//! The programs in `tests/cases`, each with one failing function and its answer in its comments.
//!
//! | mark | meaning |
//! | --- | --- |
//! | `LOCATION` | If any line has it, the locations that are not vacuous lie on exactly these lines. |
//! | `VACUOUS` | The vacuous locations lie on exactly these lines. |
//! | `BEST text` | The first diagnosis is alone in its rank, and its first repair puts this text here. |
//! | `NEVER text` | No repair, written as `old => new;`, holds this text. |
//! | `CAUSE word`, `OPEN name` | The cause, and what the first suspect leaves open. |
//! | `OPTIONS flags` | For `localize`. |

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::Value;

use crate::project::{Ran, faultline, items, repository};

const MARKS: [&str; 7] = ["LOCATION", "VACUOUS", "BEST", "NEVER", "CAUSE", "OPEN", "OPTIONS"];

/// The line of each use of a mark, and the words up to the next mark.
fn marked(source: &str, mark: &str) -> Vec<(u64, String)> {
    let mut found = Vec::new();
    for (line, text) in (1..).zip(source.lines()) {
        let words: Vec<&str> =
            text.split_once("// ").map_or("", |parts| parts.1).split(' ').collect();
        for (at, _) in words.iter().enumerate().filter(|word| *word.1 == mark) {
            let rest = words[at + 1..].iter().take_while(|word| !MARKS.contains(word));
            found.push((line, rest.copied().collect::<Vec<_>>().join(" ")));
        }
    }
    found
}

fn lines(diagnosis: &Value) -> impl Iterator<Item = u64> {
    items(&diagnosis["locations"]).iter().map(|location| location["line"].as_u64().unwrap())
}

/// How the result differs from the marks.
fn check(path: &Path) -> Vec<String> {
    let source = std::fs::read_to_string(path).unwrap();
    let words = |mark| marked(&source, mark).into_iter().map(|found| found.1).collect::<Vec<_>>();
    let mut command = faultline(repository());
    command.args(["localize", "--format", "json", "--jobs", "1"]).args(words("OPTIONS")).arg(path);
    let output = Ran::of(&mut command).exits(1).json();
    let function = items(&output["functions"]).iter().find(|it| it["status"] == "failed").unwrap();
    let diagnoses = items(&function["diagnoses"]);

    let mut wrong = Vec::new();
    let mut expect = |what: &str, found: String, expected: String| {
        if found != expected {
            wrong.push(format!("{}: {what}: {found}, and not {expected}", path.display()));
        }
    };
    expect("undecided", function["undecided"].to_string(), "[]".into());
    for (mark, vacuous) in [("LOCATION", false), ("VACUOUS", true)] {
        let expected: BTreeSet<u64> = marked(&source, mark).iter().map(|found| found.0).collect();
        let found: BTreeSet<u64> =
            diagnoses.iter().filter(|it| it["vacuous"] == vacuous).flat_map(lines).collect();
        if vacuous || !expected.is_empty() {
            expect(mark, format!("{found:?}"), format!("{expected:?}"));
        }
    }
    if !words("BEST").is_empty() {
        let first = diagnoses.iter().filter(|it| it["tie_group"] == diagnoses[0]["tie_group"]);
        let texts = |it: &Value| {
            it["repairs"][0]
                .as_array()
                .cloned()
                .unwrap_or_default()
                .into_iter()
                .map(|text| text.as_str().unwrap().to_owned())
        };
        let found: Vec<(u64, String)> = first.flat_map(|it| lines(it).zip(texts(it))).collect();
        expect("BEST", format!("{found:?}"), format!("{:?}", marked(&source, "BEST")));
    }
    let mut offered = Vec::new();
    for (diagnosis, repair) in
        diagnoses.iter().flat_map(|it| items(&it["repairs"]).iter().map(move |repair| (it, repair)))
    {
        let changes = items(&diagnosis["locations"]).iter().zip(items(repair));
        offered.extend(
            changes.map(|(old, new)| format!("{} => {new};", old["text"]).replace('"', "")),
        );
    }
    offered.retain(|change| words("NEVER").iter().any(|never| change.contains(never)));
    expect("NEVER", format!("{offered:?}"), "[]".into());
    let cause = words("CAUSE").pop().unwrap_or("code".into());
    expect("CAUSE", function["cause"].as_str().unwrap().into(), cause);
    if !words("OPEN").is_empty() {
        expect(
            "OPEN",
            function["suspects"][0]["open"].to_string(),
            Value::from(words("OPEN")).to_string(),
        );
    }
    wrong
}

#[test]
fn each_case_gets_the_answer_that_it_is_marked_with() {
    let cases: Vec<_> = std::fs::read_dir(repository().join("cli/tests/cases"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert!(cases.len() > 20);
    let wrong: Vec<String> = cases.iter().flat_map(|case| check(case)).collect();
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}
