//! `faultline verify --tests`.

use std::os::unix::process::CommandExt;

use serde_json::{Value, json};

use crate::project::{Project, Ran, items};

const DOUBLE: &str = r#"#include <stdio.h>
int main(void) {
  int n;
  while (scanf("%d", &n) == 1) printf("%d \n", n + n);
  return 7;
}
"#;
const UNSET_SUM: &str = r#"#include <stdio.h>
int main(void) {
  int sum, n;
  while (scanf("%d", &n) == 1)
    sum += 10 / n;
  printf("%d\n", sum);
}
"#;
const ECHO: &str = r#"#include <stdio.h>
int main(int count, char **words) {
  for (int i = 1; i < count; i++) printf("[%s]", words[i]);
  for (int c; (c = getchar()) != EOF;) printf(c == '\n' ? "$\n" : "%c", c);
}
"#;

/// The tests are called 1, 2 and so on.
pub fn project(source: &str, tests: &[(&str, &str)]) -> Project {
    let project = Project::with(&[("p.c", source)]);
    for ((input, output), number) in tests.iter().zip(1..) {
        project.write(&format!("t/{number}.in"), input);
        project.write(&format!("t/{number}.out"), output);
    }
    project
}

fn verify(project: &Project, flags: &str) -> Ran {
    project.run(&format!("verify p.c --tests t {flags}"))
}

fn statuses(document: &Value) -> Vec<&str> {
    items(&document["tests"]).iter().map(|test| test["status"].as_str().unwrap()).collect()
}

#[test]
fn the_document_has_the_entry_and_each_test() {
    let project = project(UNSET_SUM, &[("5 2", "7"), ("5", "3"), ("0", "0")]);
    let document = verify(&project, "--format json").exits(1).json();
    let [main] = items(&document["functions"]) else { panic!("{document}") };
    assert_eq!(json!([main["name"], main["status"], main["line"]]), json!(["main", "failed", 2]));
    assert_eq!(statuses(&document), ["passed", "wrong_output", "run_time_error"]);
    let unset =
        json!({"message": "`sum` is read before it is set", "file": "p.c", "line": 5, "column": 5});
    let [passed, wrong, crashed] = items(&document["tests"]) else { panic!("{document}") };
    assert_eq!((&passed["name"], &passed["errors"]), (&json!("1"), &json!([unset])));
    assert_eq!(wrong["difference"]["actual"], json!({"line": 1, "byte": 1, "text": "2"}));
    assert_eq!(items(&crashed["errors"]).last().unwrap()["message"], "division by zero");
    assert_eq!(document["warnings"], json!([unset]));
}

#[test]
fn an_error_with_the_right_output_fails_only_with_rte() {
    let project = project(UNSET_SUM, &[("5", "2")]);
    verify(&project, "")
        .exits(0)
        .prints("warning: `sum` is read before it is set")
        .prints("1 passed");
    assert_eq!(verify(&project, "--format json").json()["functions"][0]["status"], "passed");
    verify(&project, "--rte").exits(1).prints("error: test `1` gives the right output, but");
}

#[test]
fn every_format_shows_the_difference_and_the_error() {
    let project = project(UNSET_SUM, &[("5", "3"), ("0", "0")]);
    let text = verify(&project, "").exits(1).prints("expected line 1: `3`");
    text.prints("printed line 1:  `2`").prints("sum += 10 / n;").prints("2 tests: 2 failed");
    verify(&project, "--format short")
        .prints(
            "p.c:2:5: error: test `1` gives the wrong output: line 1 is `2`, where `3` is expected",
        )
        .prints("p.c:5:12: error: test `2` ends in a run-time error: division by zero");
    let log = verify(&project, "--format sarif").exits(1).json();
    let rules: Vec<_> = items(&log["runs"][0]["results"]).iter().map(|it| &it["ruleId"]).collect();
    assert_eq!(rules, ["wrong_output", "run_time_error"]);
}

#[test]
fn each_comparison_accepts_what_it_says() {
    let expected = ["2 \n4 \n", "2\n4\n\n", "2 4", "first 2, then 4", "2\n5"];
    let project = project(DOUBLE, &expected.map(|output| ("1 2", output)));
    for (flags, passing) in
        [("--compare exact", 1), ("", 2), ("--compare tokens", 3), (r"--pattern '-?\d+'", 4)]
    {
        let document = verify(&project, &format!("--format json {flags}")).exits(1).json();
        let expected = [vec!["passed"; passing], vec!["wrong_output"; 5 - passing]].concat();
        assert_eq!(statuses(&document), expected, "{flags}");
    }
    verify(&project, "--pattern yes").exits(2).complains("matches no expected output");
    verify(&project, "--pattern '('").exits(2).complains("unclosed group");
}

#[test]
fn tests_from_windows_work() {
    let utf16 =
        |text: &str| -> Vec<u8> { text.encode_utf16().flat_map(u16::to_le_bytes).collect() };
    let project = project(ECHO, &[("\u{feff}a\r\né\r\n", "\u{feff}a$\r\né$\r\n")]);
    project.write("t/2.IN", utf16("\u{feff}é\r\n"));
    project.write("t/2.args", utf16("\u{feff}one \"two words\"\r\n"));
    project.write("t/2.ans", utf16("\u{feff}[one][two words]é$\r\n"));
    verify(&project, "--compare exact").exits(0).prints("2 tests: 2 passed");
}

#[test]
fn a_program_may_span_files_and_tests_folders() {
    let main =
        "int twice(int); int printf(const char *, ...); int main() { printf(\"%d\", twice(2)); }";
    let project = Project::with(&[
        ("p.c", main),
        ("twice.c", "int twice(int x) { return 2 * x; }"),
        ("t/a/in.1", ""),
        ("t/a/out.1", "4"),
        ("t/b/input.txt", ""),
        ("t/b/output.txt", "4"),
    ]);
    verify(&project, "twice.c").exits(0).prints("2 passed");
    let alone = verify(&project, "--format json").exits(3).prints("twice").json();
    assert_eq!(statuses(&alone), ["unsupported"; 2]);
    project.run("verify twice.c --tests t").exits(2).complains("no function `main`");
    project.write("q.c", DOUBLE);
    verify(&project, "q.c").exits(2).complains("`main` is defined at p.c:1");
}

#[test]
fn annotations_are_checked_in_each_run() {
    let source = r#"#include <assert.h>
#include <stdio.h>
//@ requires n >= 0; ensures \result == n / 2;
int half(int n) { return n == 7 ? 4 : n / 2; }
int main(void) {
  int n;
  scanf("%d", &n);
  assert(n != 9);
  printf("%d", half(n));
}
"#;
    let project = project(source, &[("4", "2"), ("-4", "-2"), ("7", "4"), ("9", "4")]);
    let document = verify(&project, "--format json --rte").exits(1).json();
    let errors = |test: &Value| {
        json!(items(&test["errors"]).iter().map(|it| &it["message"]).collect::<Vec<_>>())
    };
    assert_eq!(
        json!(items(&document["tests"]).iter().map(errors).collect::<Vec<_>>()),
        json!([
            [],
            ["a call breaks this precondition"],
            ["the postcondition is false"],
            ["`assert` fails"]
        ])
    );
    let document = verify(&project, "--format json").json();
    assert_eq!(statuses(&document), ["passed", "passed", "passed", "run_time_error"]);
}

#[test]
fn a_bad_folder_is_refused() {
    let project = Project::with(&[("p.c", DOUBLE)]);
    let refused = |cause| assert_eq!(verify(&project, "").exits(2).complains(cause).stdout, "");
    refused("cannot read the folder t");
    project.write("t/notes.txt", "");
    refused("t holds no test");
    project.write("t/1.out", "");
    refused("t/1.out has no input");
    std::os::unix::fs::symlink("nowhere", project.path("t/1.in")).unwrap();
    refused("cannot read t/1.in");
    project.write("t/1.args", "'open");
    project.write("t/nowhere", "");
    refused("t/1.args ends inside quotes");
    project.write("t/2.in", "");
    refused("t/2.in has no expected output");
    project.run("verify p.c --compare exact").exits(2).complains("--tests");
}

#[test]
fn output_reaches_the_terminal_as_text() {
    let project = project(ECHO, &[("\x1b[2J\x07\u{9b}", "\x1b[0m")]);
    project.write("t/\x1b[1m.in", "a");
    project.write("t/\x1b[1m.out", "b");
    for format in ["text", "short"] {
        let shown =
            verify(&project, &format!("--format {format}")).exits(1).prints(r"\x1b[2J\x07").stdout;
        assert!(!shown.contains(|it: char| it.is_control() && it != '\n'), "{shown:?}");
    }
}

#[test]
fn a_run_cannot_reach_the_files_around_it() {
    let source = r#"#include <stdio.h>
int main(void) {
  fputs("lost", fopen("p.c", "w"));
  printf("%d", fopen("t/1.out", "r") == NULL);
}
"#;
    let project = project(source, &[("", "1")]);
    verify(&project, "").exits(0);
    assert_eq!(project.read("p.c"), source);
}

#[test]
fn endless_runs_end_in_a_status_under_a_memory_cap() {
    const CAP: libc::rlimit = libc::rlimit { rlim_cur: 3 << 30, rlim_max: 3 << 30 };
    for (body, flags, status, limit) in [
        ("for (;;);", "--max-steps 50M", "step_limit", "steps"),
        ("for (;;) getchar();", "--max-steps 50M", "step_limit", "steps"),
        ("return main() + 1;", "", "run_time_error", "stack"),
        (r#"for (;;) printf("%99s\n", "");"#, "", "wrong_output", "output"),
        (r#"printf("%2000000000d", 1);"#, "", "wrong_output", "output"),
        (
            r#"for (FILE *f = fopen("f", "w");;) fprintf(f, "%999d", 1);"#,
            "",
            "wrong_output",
            "output",
        ),
        ("memset(malloc(1L << 35), 1, 1L << 35);", "", "run_time_error", "memory"),
        ("for (;;) memset(malloc(1 << 20), 1, 1 << 20);", "", "run_time_error", "memory"),
    ] {
        let headers = "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>";
        let project = project(&format!("{headers}\nint main(void) {{ {body} }}"), &[("", "")]);
        let mut command = project.command(&format!("verify p.c --tests t --format json {flags}"));
        // SAFETY: `setrlimit` is safe between `fork` and `exec`, and is given a valid limit.
        unsafe {
            command.pre_exec(|| match libc::setrlimit(libc::RLIMIT_AS, &CAP) {
                0 => Ok(()),
                _ => Err(std::io::Error::last_os_error()),
            });
        }
        let test = &Ran::of(&mut command).exits(1).json()["tests"][0];
        assert_eq!(json!([test["status"], test["limit"]]), json!([status, limit]), "{body}");
        assert_eq!(test["errors"][0]["line"], 4, "{body}");
    }
}
