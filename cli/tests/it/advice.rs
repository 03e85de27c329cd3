//! Inference, and advice on annotations.
//!
//! Each program in `tests/advice` is not proved as it stands, and has to be once it is patched. Its
//! first lines say what is expected:
//!
//! | mark | meaning |
//! | --- | --- |
//! | `COMMAND words`, `OPTIONS flags` | The command, if it is not `localize`, and flags for it. |
//! | `FIRST kind` | The kind of the first fix: `code`, or that of its advice. Only `code` changes code. |
//! | `WRITES text`, `NEVER text` | The patched program holds this text, or no advice does. |
//! | `WARNS text` | A warning holds this text. |

use std::path::Path;

use serde_json::{Value, json};

use crate::project::{Project, items, repository};

const MARKS: [&str; 6] = ["COMMAND", "OPTIONS", "FIRST", "WRITES", "NEVER", "WARNS"];

/// Without comments and white space.
fn code(source: &str) -> String {
    let blocks = source.split("/*").map(|it| it.split_once("*/").map_or(it, |parts| parts.1));
    let text: String = blocks.collect();
    text.lines().flat_map(|it| it.split("//").next()).flat_map(str::split_whitespace).collect()
}

fn case(name: &str) -> String {
    let text = std::fs::read_to_string(repository().join("cli/tests/advice").join(name)).unwrap();
    let is_mark = |line: &&str| MARKS.iter().any(|mark| line.starts_with(&format!("// {mark} ")));
    text.lines().skip_while(is_mark).map(|line| format!("{line}\n")).collect()
}

/// How the result differs from the marks.
fn check(path: &Path) -> Vec<String> {
    let (name, text) =
        (path.file_name().unwrap().to_str().unwrap(), std::fs::read_to_string(path).unwrap());
    let marked = |mark: &str| {
        let start = format!("// {mark} ");
        text.lines().filter_map(|line| line.strip_prefix(&start)).collect::<Vec<_>>()
    };
    let (source, command) = (case(name), marked("COMMAND").pop().unwrap_or("localize"));
    let flags = [command].into_iter().chain(marked("OPTIONS")).collect::<Vec<_>>().join(" ");
    let project = Project::with(&[("a.c", &source)]);
    let output =
        project.run(&format!("{flags} a.c --jobs 1 --format json --patch fix.diff")).json();
    let applied = project.tool("git", &["apply", "fix.diff"]).code == 0;
    let (patched, rte) = (project.read("a.c"), if flags.contains("--rte") { "--rte" } else { "" });

    let mut wrong = Vec::new();
    let mut expect =
        |holds: bool, what: &str| wrong.extend((!holds).then(|| format!("{name}: {what}")));
    expect(
        applied && project.run(&format!("verify a.c --jobs 1 {rte}")).code == 0,
        "it is not proved",
    );
    let advice =
        items(&output["functions"]).iter().flat_map(|it| it["advice"].as_array()).flatten();
    let first = advice
        .clone()
        .find(|it| it["outranked_by"] == 0)
        .map_or("code", |it| it["kind"].as_str().unwrap());
    expect(first == marked("FIRST").pop().unwrap_or("auxiliary"), &format!("{first} is first"));
    expect((first == "code") != (code(&patched) == code(&source)), "the wrong side is changed");
    for text in marked("WRITES") {
        expect(patched.contains(text), &format!("no `{text}`"));
    }
    for text in marked("NEVER") {
        expect(
            advice.clone().all(|it| !it["clauses"].to_string().contains(text)),
            &format!("`{text}`"),
        );
    }
    for text in marked("WARNS") {
        expect(output["warnings"].to_string().contains(text), &format!("no warning `{text}`"));
    }
    if !wrong.is_empty() {
        wrong.push(patched);
    }
    wrong
}

#[test]
fn each_case_is_mended_on_the_side_that_it_is_marked_with() {
    let cases = std::fs::read_dir(repository().join("cli/tests/advice")).unwrap();
    let cases: Vec<_> = cases.map(|entry| entry.unwrap().path()).collect();
    assert!(cases.len() > 20);
    let wrong: Vec<String> = cases.iter().flat_map(|case| check(case)).collect();
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

#[test]
fn only_with_infer_does_verify_infer_and_it_proves_nothing_false() {
    let source = case("disjunction.c");
    let faulty = source.replace("done++", "done += done == 500 ? 2 : 1");
    let project = Project::with(&[("a.c", &source), ("b.c", &faulty)]);
    project.run("verify a.c").exits(1);
    project.run("verify --infer a.c").exits(0).prints("is proved with these annotations");
    assert_eq!(project.read("a.c"), source);
    project.run("verify --infer b.c").exits(1);
}

#[test]
fn annotate_keeps_the_line_ends_and_has_nothing_to_add_a_second_time() {
    let project = Project::with(&[("a.c", &case("line_comment.c").replace('\n', "\r\n"))]);
    project
        .run("annotate a.c --patch a.diff")
        .exits(0)
        .complains("only the annotations of 1 function");
    project.tool("git", &["apply", "a.diff"]).exits(0);
    let annotated = project.read("a.c");
    assert!(annotated.contains("loop variant") && !annotated.replace("\r\n", "").contains('\n'));
    project.run("annotate a.c --patch b.diff").exits(0).complains("is empty");
}

#[test]
fn advice_is_a_fix_in_sarif_and_a_line_for_editors() {
    let project = Project::with(&[("a.c", &case("aliased_outputs.c"))]);
    project
        .run("localize a.c --format short")
        .exits(1)
        .prints("add `requires \\separated(hour, minute)`");
    let log = project.run("localize a.c --format sarif").exits(1).json();
    let advice =
        items(&log["runs"][0]["results"]).iter().find(|it| it["ruleId"] == "advice").unwrap();
    let edit = &advice["fixes"][0]["artifactChanges"][0]["replacements"][0];
    assert_eq!(edit["insertedContent"]["text"], "\n    requires \\separated(hour, minute);");
}

#[test]
fn a_repair_that_discards_an_input_is_shown_and_never_written() {
    let source = "//@ ensures \\result >= 0;\nint first(int *p) { return *p; }\n";
    let project = Project::with(&[("a.c", source)]);
    project.run("localize a.c --patch a.diff").exits(1).prints("it discards an input");
    assert_eq!(project.read("a.diff"), "");
}

#[test]
fn the_false_conjunct_is_found_under_a_quantifier_in_a_predicate() {
    let source = r"/*@ predicate digits(int *a, integer n) =
      \forall integer k; 0 <= k < n ==> 0 <= a[k] && a[k] <= 9; */
//@ ensures digits(out, 3);
void fill(int *out) { out[0] = 1; out[1] = 12; out[2] = 3; }
";
    let output = Project::with(&[("a.c", source)])
        .run("localize a.c --no-repair --format json")
        .exits(1)
        .json();
    let conjunct: &Value = &output["functions"][0]["run"]["conjunct"];
    assert_eq!(
        (&conjunct["text"], &conjunct["values"]),
        (&json!("a[k] <= 9"), &json!({"k": "1", "a[k]": "12"}))
    );
}

#[test]
fn a_prototype_whose_default_frame_keeps_what_it_promises_to_change_is_warned_of() {
    let source = "int open;\n//@ ensures open == \\old(open) + 1;\nvoid acquire(void);\nvoid f(void) { acquire(); }\n";
    Project::with(&[("a.c", source)]).run("localize a.c").prints("add `assigns open`");
}

#[test]
fn a_sweep_measures_inference_and_shows_advice_in_its_report() {
    let annotated = case("invariant_off_by_one.c")
        .replace("page <= pages;\n      loop", "page <= pages + 1;\n      loop");
    let config = "suites: [suite.yaml]\ntools:\n  - {name: annotate, loop_annotations: false}\n  \
                  - {name: bare, method: faultline, loop_annotations: false}\n  - faultline\n";
    let suite = "name: loops\nversions:\n  - {file: a.c}\n";
    let project =
        Project::with(&[("a.c", &annotated), ("config.yaml", config), ("suite.yaml", suite)]);
    project.run("sweep config.yaml --out run --jobs 1").exits(0);
    assert_eq!(
        project.table("run", "tool status"),
        ["annotate proved", "bare failed", "faultline proved"]
    );
    assert!(project.read("run/report.html").contains("loop variant pages - page"));
}

/// Its C block is the file, and each console block is run in turn.
#[test]
fn the_tutorial_shows_what_its_commands_print() {
    let page = std::fs::read_to_string(repository().join("docs/tutorial.md")).unwrap();
    let blocks = |fence| page.split(fence).skip(1).map(|rest| rest.split("```").next().unwrap());
    let project = Project::with(&[("smallest.c", blocks("```c\n").next().unwrap())]);
    let steps: Vec<&str> =
        blocks("```console\n").flat_map(|block| block.split("$ ").skip(1)).collect();
    assert!(steps.len() > 4);
    for step in steps {
        let (command, shown) = step.split_once('\n').unwrap();
        let script = format!("faultline() {{ \"$0\" \"$@\"; }}; {command} 2>&1");
        let printed = project.tool("sh", &["-c", &script, env!("CARGO_BIN_EXE_faultline")]).stdout;
        let same = printed.lines().map(str::trim_end).eq(shown.lines().map(str::trim_end));
        assert!(same, "the tutorial is out of date. `{command}` prints:\n{printed}");
    }
}
