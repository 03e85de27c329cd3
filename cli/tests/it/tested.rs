//! `faultline localize --tests`, and sweeps of suites that have tests.
//!
//! Each program in `tests/tested` has its tests and its answer in its comments.
//!
//! | mark | meaning |
//! | --- | --- |
//! | `TEST input => output` | A test. |
//! | `FIX text` | The first repair edits exactly the lines with this mark, and puts the text there. |
//! | `ADDS text` | The first repair adds this text, at one of several places that are as good. |

use serde_json::{Value, json};

use crate::project::{Project, Ran, items, repository};
use crate::testing::project;

fn localize(project: &Project, flags: &str) -> Ran {
    project.run(&format!("localize p.c --tests t --jobs 1 --max-steps 20M {flags}"))
}

fn diagnoses(document: &Value) -> &[Value] {
    items(&document["functions"][0]["diagnoses"])
}

fn case(name: &str) -> (String, Project) {
    let path = repository().join(format!("cli/tests/tested/{name}"));
    let source = std::fs::read_to_string(path).unwrap();
    let tests = source.lines().filter_map(|line| line.strip_prefix("// TEST ")?.split_once(" => "));
    let project = project(&source, &tests.collect::<Vec<_>>());
    (source, project)
}

/// How the result differs from the marks. The patched program is compiled, and given the tests.
fn check(name: &str) -> Option<String> {
    let (source, project) = case(name);
    let document = localize(&project, "--format json --patch fix.diff").exits(1).json();
    let first = &diagnoses(&document)[0];
    let lines = items(&first["locations"]).iter().map(|at| at["line"].as_u64().unwrap());
    let texts = first["repairs"][0].as_array().into_iter().flatten().map(|it| it.as_str().unwrap());
    let found: Vec<(u64, &str)> = lines.zip(texts).collect();
    let marks = (1..).zip(source.lines());
    let marks: Vec<_> =
        marks.filter_map(|(at, it)| Some((at, it.split_once("// FIX")?.1.trim()))).collect();
    let is_right = match source.lines().find_map(|line| line.strip_prefix("// ADDS ")) {
        Some(text) => matches!(found[..], [(_, only)] if only.contains(text)),
        None => {
            found.len() == marks.len()
                && found.iter().zip(marks).all(|(a, b)| a.0 == b.0 && a.1.contains(b.1))
        }
    };
    if !is_right {
        return Some(format!("{name}: {found:?}"));
    }
    project.tool("patch", &["-p1", "-i", "fix.diff"]).exits(0);
    project.tool("cc", &["-w", "p.c", "-o", "p"]).exits(0);
    (1..=items(&document["tests"]).len()).find_map(|test| {
        let printed = project.tool("sh", &["-c", &format!("./p < t/{test}.in")]).stdout;
        let expected = project.read(&format!("t/{test}.out"));
        (printed.trim_end() != expected).then(|| format!("{name}: test {test} prints {printed:?}"))
    })
}

#[test]
fn each_case_gets_its_marked_repair() {
    let files = std::fs::read_dir(repository().join("cli/tests/tested")).unwrap();
    let names: Vec<_> = files.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    assert!(!names.is_empty());
    let wrong: Vec<_> = names.iter().filter_map(|name| check(name)).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_repair_says_that_it_leaves_an_error() {
    let reason = |statement: &str| {
        let source = format!(
            "#include <stdio.h>\nint main(void) {{\n  int n; scanf(\"%d\", &n);\n  {statement}\n  \
             printf(\"%d\", n + 1);\n}}\n"
        );
        let project = project(&source, &[("3", "2"), ("9", "8"), ("20", "19")]);
        let document = localize(&project, "--format json").exits(1).json();
        diagnoses(&document)[0]["reason"].as_str().unwrap().to_owned()
    };
    assert_eq!(reason(""), "passes all 3 tests with another operator");
    assert!(reason("int a[1]; a[1] = 0; a[2] = 0;").contains("but leaves a run-time error"));
}

#[test]
fn the_result_depends_on_neither_the_workers_nor_the_cache() {
    let project = case("two_faults.c").1;
    let run = |flags| {
        project.run(&format!("localize p.c --tests t --format json {flags}")).exits(1).json()
    };
    let first = run("--jobs 1 --cache verdicts");
    assert_eq!(first, run("--jobs 3"));
    assert_eq!(first, run("--jobs 1 --cache verdicts"));
}

#[test]
fn without_a_repair_the_lines_are_still_ranked_and_the_patch_is_empty() {
    let project = case("further_condition.c").1;
    let document = localize(&project, "--no-repair --format json").exits(1).json();
    assert!(diagnoses(&document).iter().all(|it| items(&it["repairs"]).is_empty()));
    let first_two: Vec<_> =
        diagnoses(&document)[..2].iter().map(|it| &it["locations"][0]["line"]).collect();
    assert!(first_two.contains(&&json!(14)), "{first_two:?}");

    project.write("fix.diff", "an older patch");
    localize(&project, "--budget 1 --patch fix.diff").exits(1).prints("`--budget` gives it more");
    assert_eq!(project.read("fix.diff"), "");
}

#[test]
fn where_all_tests_pass_only_their_errors_are_repaired() {
    let source = "#include <stdio.h>\nint main(void) {\n  int n, sum;\n  while (scanf(\"%d\", &n) == 1) sum += n;\n  printf(\"%d\", sum);\n}\n";
    let project = project(source, &[("1 2", "3")]);
    localize(&project, "").exits(0).prints("change `sum` to `sum = 0`");
    project.write("p.c", source.replace("sum;", "sum = 0;"));
    let document = localize(&project, "--format json --patch fix.diff").exits(0).json();
    assert_eq!((diagnoses(&document).len(), project.read("fix.diff")), (0, String::new()));
}

#[test]
fn a_fault_in_another_file_is_found_by_tests_with_arguments() {
    let main = "#include <stdio.h>\n#include <stdlib.h>\nint area(int, int);\nint main(int n, char **words) {\n  printf(\"%d\", area(atoi(words[1]), atoi(words[2])));\n}\n";
    let project = Project::with(&[
        ("p.c", main),
        ("area.c", "int area(int width, int height) {\n  return width + height;\n}\n"),
        ("t/1.args", "3 4"),
        ("t/1.out", "12"),
        ("t/2.args", "5 7"),
        ("t/2.out", "35"),
    ]);
    let log = localize(&project, "area.c --format sarif").exits(1).json();
    let first =
        items(&log["runs"][0]["results"]).iter().find(|it| it["properties"]["rank"] == 1).unwrap();
    let change = &first["fixes"][0]["artifactChanges"][0];
    assert!(change["artifactLocation"]["uri"].as_str().unwrap().ends_with("area.c"));
    assert_eq!(change["replacements"][0]["insertedContent"]["text"], "width * height");
}

#[test]
fn a_reference_gives_outputs_and_refutes_what_only_fits_the_tests() {
    let program = |value| {
        format!(
            "#include <stdio.h>\nint main(void) {{\n  int a, b;\n  scanf(\"%d %d\", &a, &b);\n  printf(\"%d\", {value});\n}}\n"
        )
    };
    let project = project(&program("a - b"), &[("2 2", "4"), ("0 0", "0")]);
    let repair =
        |flags| diagnoses(&localize(&project, flags).exits(1).json())[0]["repairs"][0][0].clone();
    assert_eq!(repair("--format json"), "a + b");

    project.write("right.c", program("a * b"));
    std::fs::remove_file(project.path("t/1.out")).unwrap();
    localize(&project, "").exits(2).complains("has no expected output");
    assert_eq!(repair("--format json --reference right.c"), "a * b");
    localize(&project, "--reference right.c --patch right.c").exits(2).complains("would overwrite");

    project.write("right.c", program("a / (b - 2)"));
    localize(&project, "--reference right.c")
        .exits(2)
        .complains("does not run to its end on test `1`");
}

#[test]
fn a_program_that_does_not_compile_gets_the_message() {
    let project = project("int main(void) { return x; }\n", &[("", "")]);
    localize(&project, "").exits(2).complains("p.c:1:25");
}

#[test]
fn a_suite_sets_dirty_tests_aside_and_judges_repairs_by_held_out_ones() {
    let program = |value| {
        format!(
            "#include <stdio.h>\nint main(void) {{\n  int a, b;\n  scanf(\"%d %d\", &a, &b);\n  if (a > 0)\n    a = {value};\n  printf(\"%d\", a);\n}}\n"
        )
    };
    let suite = "versions:\n  - {each: 'v-{n}', file: 'p{n}.c', reference: ../right.c, tests: '../t/input*', held_out: '../t/late-*'}";
    let project = Project::with(&[
        ("right.c", &program("a * b")),
        ("v-1/p1.c", &program("a - b")),
        ("v-2/p2.c", &program("a * b + 1")),
        ("v-3/p3.c", &program("b * a")),
        ("t/input1", "2 2"),
        ("t/output1", "4"),
        ("t/input2", "0 5"),
        ("t/input3", "1"),
        ("t/output3", "cut short"),
        ("t/late-input1", "3 5"),
        ("suite.yaml", suite),
        (
            "config.yaml",
            "{suites: [suite.yaml], tools: [faultline, ochiai, dstar, metallaxis, muse, fixed-inputs, maxsat]}",
        ),
    ]);
    project.run("sweep config.yaml --out run --jobs 1").exits(0);
    let rows = project.table("run", "tool version status set_aside held_out");
    let own: Vec<_> =
        rows.iter().filter(|row| row.starts_with("faultline")).map(|it| it.trim_end()).collect();
    assert_eq!(
        own,
        ["faultline v-1 failed 1 false", "faultline v-2 failed 1 true", "faultline v-3 passed 1"]
    );
    let ranks = project.table("run", "version tool rank");
    for tool in ["faultline", "ochiai", "dstar", "muse"] {
        assert!(ranks.contains(&format!("v-2 {tool} 1")), "{ranks:?}");
    }
    // The condition, the assignment and the output each have a mutant that changes only that test.
    assert!(ranks.contains(&"v-2 metallaxis 3".into()), "{ranks:?}");
    // Other values at the assignment mend the test, and so do others at the output.
    for tool in ["fixed-inputs", "maxsat"] {
        assert!(ranks.contains(&format!("v-2 {tool} 2")), "{ranks:?}");
    }
}

#[test]
fn a_contract_gets_a_missing_statement_too() {
    let source = r"
struct queue { int head, count; };
/*@ requires \valid(q) && 0 <= q->head < 100 && 0 < q->count < 100;
    ensures q->head == \old(q->head) + 1 && q->count == \old(q->count) - 1;
    ensures \result == \old(q->count); */
int take(struct queue *q) {
  int before = q->count;
  q->head++;
  return before;
}
";
    let project = Project::with(&[("p.c", source)]);
    project.run("localize p.c --jobs 1 --patch fix.diff").exits(1);
    project.tool("patch", &["-p1", "-i", "fix.diff"]).exits(0);
    assert!(project.read("p.c").contains("q->count--;"), "{}", project.read("p.c"));
    project.run("verify p.c --jobs 1").exits(0);
}
