//! A proof says what it rests on, and an unreadable annotation costs only its own function.

use serde_json::Value;

use crate::project::{Project, items};

fn function<'a>(report: &'a Value, name: &str) -> &'a Value {
    items(&report["functions"]).iter().find(|it| it["name"] == name).unwrap()
}

/// Each premise as its kind and line.
fn given(of: &Value) -> Vec<String> {
    let all = of["given"].as_array().into_iter().flatten();
    all.map(|it| format!("{} {}", it["kind"].as_str().unwrap(), it["line"])).collect()
}

#[test]
fn a_function_names_the_unproved_lemma_that_it_needs() {
    let source = r"//@ axiomatic W { logic integer weight(integer n); logic integer cost(integer n); }
//@ lemma heavy: \forall integer n; weight(n) > 5;
//@ lemma dear: \forall integer n; cost(n) > 5;
//@ lemma positive: \forall integer n; weight(n) > 0;
//@ ensures weight(n) > 3;
void needs(int n) {}
//@ ensures weight(n) + 1 > weight(n) && \result == n;
int does_not(int n) { return n; }
//@ ensures weight(n) > 2;
void caller(int n) { needs(n); }
";
    let project = Project::with(&[("a.c", source)]);
    project
        .run("verify a.c")
        .exits(3)
        .prints("`needs` is proved only given the unproved lemma `heavy`");
    let report = project.run("verify a.c --format json").json();
    assert_eq!(given(function(&report, "needs")), ["lemma 2"]);
    assert_eq!(given(function(&report, "caller")), ["lemma 2"]);
    assert_eq!(function(&report, "does_not")["given"], Value::Null);
    assert_eq!(given(&report["lemmas"][2]), ["lemma 2"]);
}

#[test]
fn a_goal_names_the_assertion_or_invariant_that_it_needs() {
    let source = r"/*@ ensures by_assertion: x > 0;
    ensures by_invariant: \result == 0;
    ensures alone: x + 1 > x; */
int f(int x, int n) {
  //@ assert x > 1;
  int sum = 0;
  //@ loop invariant sum == 0;
  for (int i = 0; i < n; i++) sum++;
  return sum;
}
";
    let project = Project::with(&[("a.c", source)]);
    project
        .run("verify a.c")
        .exits(1)
        .prints("line 2 is proved only given the invariant on line 7");
    let report = project.run("verify a.c --format json").json();
    let goals = items(&function(&report, "f")["goals"]);
    let of = |name: &str| given(goals.iter().find(|it| it["name"] == name).unwrap()).join(", ");
    assert_eq!(
        ["by_assertion", "by_invariant", "alone"].map(of),
        ["assertion 5", "invariant 7", ""]
    );
}

#[test]
fn code_that_was_out_of_reach_already_gets_no_warning() {
    let source = r"//@ assigns \nothing; ensures \result > x;
int above(int x);
//@ requires 0 < x < 9;
int f(int x) { if (x * 2 == 7) return above(x); while (above(x) < 5) {} return 0; }
void serve(void) { for (;;) {} }
";
    let report = Project::with(&[("a.c", source)]).run("verify a.c --format json").exits(0).json();
    assert_eq!(report["warnings"], serde_json::json!([]));
}

#[test]
fn each_callee_that_is_not_proved_is_an_assumption() {
    let source = r"//@ logic integer power(integer n) = n <= 0 ? 1 : 2 * power(n - 1);
//@ assigns \nothing; ensures \result == power(1);
int absent(void);
//@ ensures \result == 1;
int wrong(void) { return 0; }
//@ ensures \result == 1;
int skipped(void) { return 1; }
//@ ensures \result == 1;
int right(void) { return 1; }
//@ ensures \result == 5;
int sum(void) { return absent() + wrong() + skipped() + right(); }
";
    let ran =
        Project::with(&[("a.c", source)]).run("verify a.c --skip-function skipped --format json");
    let report = ran.exits(1).json();
    let mut lines: Vec<_> =
        items(&report["assumptions"]).iter().map(|it| it["line"].as_u64()).collect();
    lines.sort();
    assert_eq!(lines, [1, 3, 5, 7].map(Some));
}

#[test]
fn an_unreadable_annotation_costs_only_its_function() {
    let source = r"//@ predicate big(integer x) = x > ;
//@ requires big(x);
void uses_it(int x) {}
//@ ensure \result == x;
int misspelt(int x) { return x; }
int calls_it(void) { return misspelt(1); }
void inside(int x) {
  //@ assert y > 0;
}
void haunted(void) {
  //@ ghost int = ;
}
//@ ensures \result == x;
int right(int x) { return x; }
//@ ensures \result == x;
int wrong(int x) { return x + 1; }
";
    let ran = Project::with(&[("a.c", source)]).run("localize a.c --format json").exits(2);
    let lines: Vec<&str> =
        ran.stderr.split("a.c:").skip(1).map(|it| it.split(':').next().unwrap()).collect();
    assert_eq!(lines, ["1", "4", "8", "11"], "{}", ran.stderr);
    let report = ran.json();
    for name in ["uses_it", "misspelt", "calls_it", "inside", "haunted"] {
        assert_eq!(function(&report, name)["status"], "unsupported", "{name}");
    }
    assert_eq!(function(&report, "right")["status"], "proved");
    assert_eq!(function(&report, "wrong")["diagnoses"][0]["repairs"][0][0], "x");
}

#[test]
fn each_goal_has_a_script_that_gives_its_verdict() {
    let source =
        std::fs::read_to_string(crate::project::repository().join("examples/twice.c")).unwrap();
    let wrong = "//@ ensures \\result > x;\nint same(int x) { return x; }\n";
    let project = Project::with(&[("a.c", &source), ("b.c", wrong)]);
    project.run("verify a.c b.c --dump-smt smt").exits(1);
    let answer = |start: &str| {
        let mut all = project.path("smt").read_dir().unwrap().map(Result::unwrap);
        let script =
            all.find(|it| it.file_name().to_string_lossy().starts_with(start)).unwrap().path();
        project.tool("z3", &[script.to_str().unwrap()]).stdout
    };
    assert_eq!(["twice.ensures.a.", "same.ensures.b.1."].map(answer), ["unsat\n", "sat\n"]);
}

#[test]
fn each_of_several_scripts_is_named_after_its_goal() {
    let source =
        "#include <string.h>\nvoid f(char *a, char *b) {\n  strcpy(a, b);\n  strcat(b, a);\n}\n";
    let project = Project::with(&[("a.c", source)]);
    project.run("verify a.c --dump-smt smt --timeout 0.1");
    let names: Vec<_> =
        project.path("smt").read_dir().unwrap().map(|it| it.unwrap().file_name()).collect();
    for start in ["f.requires.a.3.", "f.requires.a.4."] {
        assert!(names.iter().any(|it| it.to_string_lossy().starts_with(start)), "{names:?}");
    }
}

#[test]
fn a_patch_compiles_and_keeps_input_and_output() {
    let source = r#"#include <stdio.h>
//@ ghost enum { SECRET = 41 };
static long least(long a, long b) { return a < b ? a : b; }
//@ ensures \result == (a > b ? a : b);
long top(long a, long b) { return least(a, b); }
static long most(long a, long b) { return a > b ? a : b; }
//@ ensures \result == SECRET;
int answer(void) { return 14; }
//@ ensures \result == 0;
int greet(void) { return puts("hello"); }
//@ ensures \result >= 0;
int byte(void) { return getchar(); }
"#;
    let project = Project::with(&[("a.c", source)]);
    project.run("localize a.c --patch fix.diff").exits(1);
    project.tool("patch", &["-p1", "-i", "fix.diff"]).exits(0);
    project.tool("cc", &["-fsyntax-only", "-Werror=implicit-function-declaration", "a.c"]).exits(0);
    let patched = project.read("a.c");
    assert!(patched.contains("return 41;"), "{patched}");
    assert_eq!(["puts(\"hello\")", "getchar()"].map(|call| patched.matches(call).count()), [1, 1]);
}

#[test]
fn a_failure_that_an_annotation_may_explain_is_not_patched() {
    for source in [
        "int count(int n);\n//@ ensures \\result >= 0;\nint f(int n) { int c = count(n); return c * 4; }\n",
        "//@ ensures \\result >= 0;\ndouble f(double x) { return x < 0 ? -x : x; }\n",
        "//@ ensures \\result > 0;\nint f(void) { static int id; if (id >= 9) id = 0; return ++id; }\n",
    ] {
        let project = Project::with(&[("a.c", source)]);
        project.run("localize a.c --patch a.diff").exits(1);
        let patch = project.read("a.diff");
        assert!(patch.lines().all(|it| !it.starts_with('-') || !it.contains("return")), "{patch}");
    }
}

#[test]
fn a_failing_run_has_aligned_pointers() {
    let source = "struct s { int v, w[2]; };\n\
                  //@ requires \\valid(p) && \\valid(q) && p->w[0] == 0; ensures p->w[0] < 256;\n\
                  void f(struct s *p, int *q) { *(unsigned char *)q = 255; }\n";
    let report =
        Project::with(&[("a.c", source)]).run("localize a.c --no-repair --format json").json();
    assert_ne!(function(&report, "f")["cause"], "code");
}
