//! The output that programs read.

use serde_json::{Value, json};

use crate::project::{PROVED, Project, SMALLER, items};

const MACRO: &str =
    "#define DOZEN 13\n/*@ ensures \\result == 12; */\nint dozen(void) { return DOZEN; }\n";

fn has(value: &Value, expected: Value) {
    for (key, expected) in expected.as_object().unwrap() {
        assert_eq!(&value[key], expected, "{key} of {value:#}");
    }
}

#[test]
fn json_has_the_documented_shape() {
    let source = format!("{SMALLER}int unused(void);\n{PROVED}//@ lemma easy: 1 < 2;\n");
    let output =
        Project::with(&[("a.c", &source)]).run("localize a.c --format json").exits(1).json();
    assert_eq!(output["format_version"], 1);
    has(&output["lemmas"][0], json!({"name": "easy", "status": "proved"}));
    let [failed, proved] = items(&output["functions"]) else { panic!("{output:#}") };
    has(proved, json!({"name": "same", "status": "proved", "cause": null, "diagnoses": []}));
    has(
        failed,
        json!({"name": "smaller", "file": "a.c", "status": "failed", "cause": "code", "undecided": []}),
    );
    has(&failed["goals"][0], json!({"kind": "ensures", "line": 1, "status": "failed"}));
    let value =
        |name: &str| failed["counterexample"][name].as_str().unwrap().parse::<i32>().unwrap();
    assert!(value("x") < value("limit"));

    let best = &failed["diagnoses"][0];
    assert_eq!(
        (&best["rank"], &best["repairs"][0], best.get("edits")),
        (&json!(1), &json!(["x"]), None)
    );
    let place = json!({"file": "a.c", "line": 5, "column": 13, "end_line": 5, "end_column": 18, "text": "limit"});
    assert_eq!(best["locations"], json!([place]));
}

#[test]
fn ranks_and_tie_groups_run_through_all_files() {
    let project = Project::with(&[("a.c", SMALLER), ("b.c", &SMALLER.replace("smaller", "other"))]);
    let output = project.run("localize b.c a.c --no-repair --format json").exits(1).json();
    let [first, second] = items(&output["functions"]) else { panic!("{output:#}") };
    assert_eq!(first["name"], "other");
    let numbers = |function: &Value, key: &str| -> Vec<u64> {
        items(&function["diagnoses"]).iter().map(|it| it[key].as_u64().unwrap()).collect()
    };
    let ranks = [numbers(first, "rank"), numbers(second, "rank")].concat();
    assert!(ranks.len() >= 4 && ranks.iter().copied().eq(1..=ranks.len() as u64), "{ranks:?}");
    assert!(numbers(first, "tie_group").last() < numbers(second, "tie_group").first());
}

#[test]
fn a_repair_in_a_macro_keeps_its_location_at_the_use() {
    let output = Project::with(&[("a.c", MACRO)]).run("localize a.c --format json").exits(1).json();
    let best = &output["functions"][0]["diagnoses"][0];
    has(&best["locations"][0], json!({"line": 3, "text": "DOZEN"}));
    has(&best["locations"][0]["macro"], json!({"name": "DOZEN", "line": 1, "text": "13"}));
    has(&best["edits"][0][0], json!({"line": 1, "column": 15, "text": "13", "replacement": "12"}));
}

#[test]
fn sarif_has_the_failure_and_the_repair_as_a_fix() {
    let project = Project::with(&[("my file.c", SMALLER)]);
    let log = project.run("localize 'my file.c' --format sarif").exits(1).json();
    assert_eq!(log["version"], "2.1.0");
    let (rules, results) = (&log["runs"][0]["tool"]["driver"]["rules"], &log["runs"][0]["results"]);
    assert!(
        items(results).iter().all(|it| items(rules).iter().any(|rule| rule["id"] == it["ruleId"]))
    );
    has(&results[0], json!({"ruleId": "ensures", "level": "error"}));
    let change = json!({
        "artifactLocation": {"uri": "my%20file.c"},
        "replacements": [{
            "deletedRegion": {"startLine": 5, "startColumn": 13, "endLine": 5, "endColumn": 18},
            "insertedContent": {"text": "x"},
        }],
    });
    assert_eq!(results[1]["fixes"][0]["artifactChanges"], json!([change]));
}

#[test]
fn short_is_one_line_for_each_place() {
    let project = Project::with(&[("a.c", SMALLER), ("b.c", PROVED)]);
    let ran = project.run("localize a.c --format short").exits(1);
    let ran = ran.prints("a.c:5:13: warning: in `smaller`: change `limit` to `x`");
    assert!(ran.stdout.lines().all(|line| line.starts_with("a.c:")), "{}", ran.stdout);
    assert_eq!(project.run("localize b.c --format short").exits(0).stdout, "");
}

#[test]
fn sarif_names_only_files_that_can_be_opened_and_without_dots() {
    let project = Project::with(&[
        ("here/src/a.c", "#include \"../lib/one.h\"\n#include \"../../two.h\"\n"),
        ("here/lib/one.h", "//@ ensures \\result == 1;\nint one(void) { return 0; }\n"),
        ("two.h", "//@ ensures \\result == 2;\nint two(void) { return 0; }\n"),
        ("here/b.c", "#include <__fc_builtin.h>\nint f(void) { return Frama_C_interval(2, 1); }\n"),
    ]);
    let mut command = project.command("verify src/a.c b.c --format sarif");
    let log = crate::project::Ran::of(command.current_dir(project.path("here"))).exits(1).stdout;
    let uris: Vec<_> = log.split("\"uri\"").skip(1).filter_map(|it| it.split('"').nth(1)).collect();
    assert!(uris.contains(&"lib/one.h") && uris.contains(&"b.c"), "{uris:?}");
    assert!(uris.iter().any(|it| it.starts_with("file:///") && it.ends_with("/two.h")), "{uris:?}");
    assert!(!uris.iter().any(|it| it.contains("..") || it.contains("built-in")), "{uris:?}");
}
