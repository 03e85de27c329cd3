//! What `verify` and `localize` tell a person, and the flags that they take.

use serde_json::json;

use crate::project::{PROVED, Project, Ran, SMALLER, faultline, items, repository};

fn example(arguments: &str) -> Ran {
    Ran::of(faultline(&repository().join("examples")).args(arguments.split(' ')))
}

#[test]
fn the_exit_code_is_that_of_the_worst_outcome() {
    let project = Project::with(&[
        ("proved.c", PROVED),
        ("failed.c", SMALLER),
        ("float.c", "long double half(long double x) { return x / 2; }\n"),
        ("lemma.c", "//@ lemma wrong: \\forall integer n; n > 0;\n"),
    ]);
    project.run("verify proved.c").exits(0).prints("1 function: 1 proved");
    project.run("verify proved.c float.c").exits(3).prints("`half` is not supported");
    project.run("verify lemma.c").exits(3).prints("lemma `wrong`");
    project
        .run("verify proved.c float.c failed.c")
        .exits(1)
        .prints("3 functions: 1 proved, 1 failed");
    project.run("verify proved.c failed.c --skip-function smaller").exits(0);
    project.run("verify proved.c failed.c --function same").exits(0);
}

#[test]
fn a_fault_in_the_code_comes_with_its_input_path_and_repair() {
    let ran = Project::with(&[("a.c", SMALLER)]).run("localize a.c").exits(1);
    ran.prints("error: `smaller` does not meet its contract")
        .prints("failing input: x = ")
        .prints("line 4: `x < limit` is true")
        .prints("cause: the code")
        .prints("help: change `limit` to `x`")
        .prints("5 +     least = x;");
}

#[test]
fn a_weak_invariant_leads_with_its_loop_and_offers_no_change_to_the_code() {
    let ran = example("localize count.c").exits(1).prints("leaves `zeros` open");
    let ran = ran.prints("the code is right").prints("loop invariant 0 <= zeros <= i;");
    assert!(ran.stdout.lines().nth(1).unwrap().contains("count.c:11:"), "{}", ran.stdout);
    assert!(!ran.stdout.contains("help: change"), "{}", ran.stdout);
}

#[test]
fn a_repair_in_a_loop_without_an_invariant_says_whether_it_is_proved() {
    let source = r"//@ requires 0 <= n < 9; ensures 2 * \result == n * (n + 1);
int total(int n) {
  int sum = 0;
  for (int i = 1; i < n; i++) sum += i;
  return sum;
}";
    let ran = Project::with(&[("a.c", source)]).run("localize a.c --format short").exits(1);
    let line = |part| ran.stdout.lines().find(|it| it.contains(part)).unwrap_or_default();
    assert!(line("`i < n` to `i <= n` (#1").contains("is proved with"), "{}", ran.stdout);
    assert!(line("(#2").contains("checked for all runs of up to 3 iterations"), "{}", ran.stdout);
}

#[test]
fn unchecked_overflow_gets_one_note() {
    let exact = example("verify midpoint.c clock.c --function midpoint").exits(0);
    assert_eq!(exact.stdout.matches("--rte").count(), 1);
    let checked = example("verify midpoint.c --rte").exits(1).prints("may overflow");
    assert!(!checked.stdout.contains("`--rte`"));
}

#[test]
fn each_example_with_a_fault_is_repaired_where_it_lies() {
    example("localize find.c --format short").exits(1).prints("find.c:13:");
    example("localize clock.c")
        .exits(1)
        .prints("`100` to `60` in the definition of `MINUTES_PER_HOUR`");
}

const NEEDS_FLAGS: [(&str, &str); 3] = [
    ("src/a.c", "#include \"base.h\"\nint total(void) { return BASE + EXTRA; }\n"),
    ("inc/base.h", "#define BASE 40\n"),
    ("contracts.h", "/*@ ensures \\result == 42; */ int total(void);\n"),
];

#[test]
fn flags_give_the_source_its_meaning() {
    let project = Project::with(&NEEDS_FLAGS);
    project.run("verify src/a.c -I inc -DEXTRA=2 --include contracts.h").exits(0);
    project.run("verify src/a.c -Iinc -D EXTRA=3 --include contracts.h").exits(1);
}

#[test]
fn a_compilation_database_supplies_flags_and_files() {
    let project = Project::with(&NEEDS_FLAGS);
    for (extra, code) in [(2, 0), (3, 1)] {
        let command = format!(
            "cc -I../inc '-DEXTRA=1 * {extra}' -include ../contracts.h -o a.o -c ../src/a.c"
        );
        let entry =
            json!({"directory": project.path("build"), "file": "../src/a.c", "command": command});
        project.write("build/compile_commands.json", json!([entry]).to_string());
        project.run("verify src/a.c --compile-commands build/compile_commands.json").exits(code);
        let all = project.run("verify --compile-commands build --format json").exits(code).json();
        assert_eq!(items(&all["functions"])[0]["file"], "src/a.c");
    }
    assert!(!project.path("build/a.o").exists() && !project.path("a.o").exists());

    project.write("b.c", PROVED);
    project.run("verify b.c --compile-commands build").exits(0).complains("b.c is not in build");
    project.write("bad.json", "[\n{\"file\": 1}]");
    project.run("verify b.c --compile-commands bad.json").exits(2).complains("bad.json:2:");
}

#[test]
fn dumped_obligations_replay_and_a_cache_changes_no_answer() {
    let project = Project::with(&[("a.c", SMALLER)]);
    let first = project.run("localize a.c --no-repair --cache cache --dump-smt smt").exits(1);
    assert_eq!(project.run("localize a.c --no-repair --cache cache").exits(1).stdout, first.stdout);
    let script = project.path("smt").read_dir().unwrap().next().unwrap().unwrap().path();
    project.tool("z3", &[script.to_str().unwrap()]).prints("sat");
}

#[test]
fn a_budget_that_runs_out_is_reported_with_what_it_left() {
    let ran = example("localize clamp.c --time-budget 0.001 --format json").exits(1).json();
    let warning = ran["warnings"][0]["message"].as_str().unwrap();
    assert!(warning.contains("the time budget of `clamp`"), "{warning}");
    let reasons = items(&ran["functions"][0]["undecided"]).iter().map(|it| &it["reason"]);
    assert!(reasons.clone().any(|it| it == "the function's time budget ran out"), "{ran}");
}
