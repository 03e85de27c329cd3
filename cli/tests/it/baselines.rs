//! The baselines, on programs whose answers follow from each method's definition.

use crate::project::{Project, SMALLER};

/// A sweep of one program, with further keys for its suite.
fn project(source: &str, keys: &str) -> Project {
    let suite = format!("name: s\n{keys}\nversions: [{{file: p.c}}]\n");
    Project::with(&[("p.c", source), ("suite.yaml", &suite), ("c.yaml", "suites: [suite.yaml]")])
}

/// What a tool reports: tie groups apart by ` | `, and each location as its line.
fn lines(project: &Project, tool: &str) -> String {
    report(project, tool, |diagnosis| diagnosis["locations"][0]["line"].to_string())
}

fn texts(project: &Project, tool: &str) -> String {
    report(project, tool, |diagnosis| {
        format!("[{}]", diagnosis["locations"][0]["text"].as_str().unwrap())
    })
}

fn report(project: &Project, tool: &str, show: fn(&serde_json::Value) -> String) -> String {
    project.run(&format!("sweep c.yaml --out {tool} --tool {tool} --jobs 1")).exits(0);
    let details = project.read(&format!("{tool}/details/records.jsonl"));
    let record: serde_json::Value = serde_json::from_str(details.lines().last().unwrap()).unwrap();
    let diagnoses = record["record"]["diagnoses"].as_array().unwrap();
    let groups = diagnoses.chunk_by(|a, b| a["tie_group"] == b["tie_group"]);
    let group = |tied: &[_]| tied.iter().map(show).collect::<Vec<_>>().join(" ");
    groups.map(group).collect::<Vec<_>>().join(" | ")
}

#[test]
fn hvc14_reports_whole_expressions_in_no_order() {
    assert_eq!(texts(&project(SMALLER, ""), "hvc14"), "[limit] [least]");
}

#[test]
fn hvc14_splits_a_compound_condition_and_no_arithmetic() {
    let source = r"//@ ensures \result == (a > 0 && b > 1);
int both(int a, int b) {
  if (a > 0 && b + 1 > 1)
    return 1;
  return 0;
}";
    assert_eq!(texts(&project(source, ""), "hvc14"), "[a > 0] [b + 1 > 1] [1]");
}

#[test]
fn hvc14_takes_each_goal_alone() {
    let source = r"int a, b;
//@ ensures a == 1; ensures b == 2;
void set(void) {
  int shared = 0;
  a = shared;
  b = shared;
}";
    // No one value of `shared` meets both goals, and any two of the three lines do.
    let project = project(source, "");
    assert_eq!(lines(&project, "hvc14"), "4");
    assert_eq!(lines(&project, "fixed-inputs"), "");
    assert_eq!(lines(&project, "maxsat"), "4 5 6");
}

#[test]
fn two_failing_functions_are_one_tie_group() {
    let source = format!("{SMALLER}{}", SMALLER.replace("smaller", "twin"));
    assert_eq!(lines(&project(&source, ""), "hvc14"), "5 6 12 13");
}

const CALLER: &str = r"//@ ensures \result == 2 * x;
int twice(int x) {
  return x + x + 1;
}
//@ ensures \result == 2 * x + 3;
int outer(int x) {
  int three = 3;
  int unused = 9;
  return twice(x) + three;
}";

#[test]
fn whole_program_methods_start_from_the_entry_and_look_into_callees() {
    let from_outer = project(CALLER, "entry: outer");
    // No argument makes `twice` even, so `x` in line 9 is no location.
    assert_eq!(texts(&from_outer, "fixed-inputs"), "[x + x + 1] [3] [twice(x) + three]");
    assert_eq!(lines(&from_outer, "maxsat"), "3 7 9");
    assert_eq!(lines(&project(CALLER, ""), "fixed-inputs"), "3");
    let skipping = project(CALLER, "entry: outer\nskip_functions: [outer]");
    assert_eq!(lines(&skipping, "fixed-inputs"), "3");
}

#[test]
fn maxsat_lists_the_lines_of_smaller_sets_first() {
    let source = r"//@ ensures \result == 1;
int both(void) {
  int a = 0;
  int b = 0;
  int unused = 0;
  return a && b;
}";
    assert_eq!(lines(&project(source, ""), "maxsat"), "6 | 3 4");
}

const SIGN: &str = r"/*@ requires x != 99;
    ensures \result == (x > 5 ? 2 : x > 0 ? 1 : 0); */
int size(int x, int verbose) {
  int size = 0;
  if (x > 0)
    size = 1;
  if (x > 6)
    size = 2;
  if (verbose)
    verbose = 0;
  return size;
}";

#[test]
fn the_two_spectra_differ_as_their_formulas_do() {
    let project = project(SIGN, "tests: t.csv");
    // Two fail, four pass, and the precondition rules the last out.
    project.write("t.csv", "x,verbose\n6,1\n6,0\n1,0\n2,0\n7,0\n0,0\n99,1\n");
    // Line 10 has 1 failing and 0 passing tests, line 6 has 2 and 3, and line 8 has no failing one.
    assert_eq!(lines(&project, "tarantula"), "10 | 6 | 4 5 7 9 11");
    let reasons = |tool| {
        report(&project, tool, |diagnosis| diagnosis["reason"].as_str().unwrap()[6..11].into())
    };
    assert_eq!(reasons("tarantula"), "1.000 | 0.571 | 0.500 0.500 0.500 0.500 0.500");
    assert_eq!(reasons("ochiai"), "0.707 | 0.632 | 0.577 0.577 0.577 0.577 0.577");
}

#[test]
fn a_table_from_a_spreadsheet_is_read_and_what_is_left_out_of_it_is_named() {
    let project = project(SIGN, "tests: t.csv");
    project.write(
        "t.csv",
        "X,VERBOSE,Remark\n6.0,0,fails\n99,0,not allowed\n1,0,\n1e10,0,too large\n",
    );
    project.run("sweep c.yaml --out run --tool ochiai --jobs 1").exits(0).prints("2 of 4 tests");
    assert_eq!(
        project.table("run", "status note"),
        [
            "failed 2 of 4 tests are left out, as they break the precondition of `size` or do not fit \
          its types: tests 2, 4; the tests' column `Remark` is taken for remarks"
        ]
    );
}

#[test]
fn fixed_inputs_keeps_what_mends_just_the_given_inputs() {
    let project = project(SIGN, "tests: t.csv");
    project.write("t.csv", "x\n6\n");
    assert_eq!(texts(&project, "fixed-inputs"), "[1] [x > 6] [size]");
}

const NEGATIVES: &str = r"/*@ requires 0 <= n <= 1000 && \valid(a + (0 .. n - 1));
    ensures \forall integer k; 0 <= k < n ==> a[k] == (\old(a[k]) < 0 ? 0 : \old(a[k])); */
void raise(int *a, int n) {
  /*@ loop invariant 0 <= i <= n;
      loop invariant \forall integer k; 0 <= k < i ==> a[k] == (\at(a[k], Pre) < 0 ? 0 : \at(a[k], Pre));
      loop invariant \forall integer k; i <= k < n ==> a[k] == \at(a[k], Pre);
      loop assigns i, a[0 .. n - 1];
      loop variant n - i; */
  for (int i = 0; i < n; i++)
    if (a[i] < 0)
      a[i] = 1;
}";

#[test]
fn inputs_with_arrays_are_generated_or_given() {
    let generated = project(NEGATIVES, "rte: true");
    assert_eq!(lines(&generated, "ochiai"), "11 | 10 | 9");
    assert_eq!(texts(&generated, "fixed-inputs"), "[1]");

    // The failing run is longer than the first bound.
    let given = project(NEGATIVES, "rte: true\ntests: t.csv");
    given.write("t.csv", "n,a[0],a[1],a[2],a[3],a[4],a[5]\n6,1,1,1,1,1,-1\n1,4,,,,,\n0,,,,,,\n");
    assert_eq!(lines(&given, "ochiai"), "11 | 10 | 9");
}

#[test]
fn a_loop_that_every_run_takes_many_times_is_unrolled_further() {
    let source = r"//@ ensures \result == 20;
int twenty(void) {
  int sum = 1;
  int unused = 0;
  for (int i = 0; i < 20; i++)
    sum++;
  return sum;
}";
    assert_eq!(lines(&project(source, "entry: twenty"), "maxsat"), "3 5 6 7");
}

#[test]
fn the_seed_fixes_the_generated_inputs() {
    let project = project(SIGN, "");
    project.write("c.yaml", "suites: [suite.yaml]\ntools: [ochiai, {name: same, method: ochiai, seed: 0}, {name: other, method: ochiai, seed: 1}]");
    let reasons = |tool| report(&project, tool, |diagnosis| diagnosis["reason"].to_string());
    assert_eq!(reasons("ochiai"), reasons("same"));
    assert_ne!(reasons("ochiai"), reasons("other"));
}

#[test]
fn runs_that_all_pass_prove_nothing() {
    let project = project(&CALLER.replace(" + 1", ""), "entry: outer");
    project.run("sweep c.yaml --out run --tool tarantula --jobs 1").exits(3);
    assert_eq!(project.table("run", "status locations"), ["unknown 0"]);
}

#[test]
fn bad_tests_and_entries_cost_their_row_and_say_why() {
    for (keys, table, message) in [
        ("entry: absent", "", "`absent` is not defined"),
        ("tests: t.csv", "x\n1\nsix\n", "t.csv:3:1: `six` is no integer"),
        ("tests: t.csv", "x,verbose\n1\n", "t.csv:2:1: the header has 2 cells"),
        ("tests: t.csv", "x,x\n1,2\n", "two columns are named `x`"),
        ("tests: t.csv", "x\n", "there is no test"),
        ("tests: t.csv", "y\n1\n", "`y`, which is no input of `size`"),
    ] {
        let project = project(SIGN, keys);
        project.write("t.csv", table);
        project.run("sweep c.yaml --out run --tool ochiai --jobs 1").exits(3);
        let error = &project.table("run", "error")[0];
        assert!(error.contains(message), "{error}");
    }
}
