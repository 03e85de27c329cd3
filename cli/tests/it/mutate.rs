//! `faultline mutate`, and the suites that it writes.

use std::collections::BTreeSet;

use faultline_coordinator::{Sweep, SweepOptions};

use crate::project::{Project, SMALLER, repository};

const IN_RANGE: &str = r"/*@ ensures \result == (0 <= x < end ? x : 7); */
int in_range(int x, int end) {
  int later;
  int result = 7;
  if (x >= 0 &&
      x < end)
    result = x;
  later = 3;
  return result;
}
";

/// The edits of a suite, each as `line: from -> to`.
fn edits(project: &Project, suite: &str) -> BTreeSet<String> {
    let text = project.read(&format!("{suite}/suite.yaml"));
    let edit = |rest: &str| {
        let quoted: Vec<&str> = rest.split('"').collect();
        format!("{}: {} -> {}", rest.split(',').next().unwrap(), quoted[1], quoted[3])
    };
    text.split("{line: ").skip(1).map(edit).collect()
}

#[track_caller]
fn check(kind: &str, set_aside: usize, expected: &[&str]) {
    let project = Project::with(&[("p.c", IN_RANGE)]);
    let ran = project.run(&format!("mutate p.c --out m --kinds {kind}")).exits(0);
    ran.prints(&format!("{set_aside} still verified, 0 undecided")).complains("fewer than 100");
    assert_eq!(edits(&project, "m"), expected.iter().map(|&it| it.into()).collect());
}

#[test]
fn operators_are_swapped_within_their_family() {
    let first = ["5: >= -> >", "5: >= -> <=", "5: >= -> <", "5: >= -> ==", "5: && -> ||"];
    let second = ["6: < -> <=", "6: < -> >", "6: < -> >=", "6: < -> !="];
    check("operator", 0, &[&first[..], &second].concat());
}

#[test]
fn constants_that_do_not_matter_are_set_aside() {
    check("constant", 3, &["4: 7 -> 8", "4: 7 -> 6", "4: 7 -> 0", "5: 0 -> 1", "5: 0 -> -1"]);
}

#[test]
fn a_variable_is_an_operand_only_once_it_is_initialized() {
    let conditions = ["5: x -> end", "5: x -> result", "6: x -> end", "6: x -> result"];
    let more = ["6: end -> x", "6: end -> result", "7: x -> end", "7: x -> result"];
    let last = ["9: result -> x", "9: result -> end", "9: result -> later"];
    check("operand", 0, &[&conditions[..], &more, &last].concat());
}

#[test]
fn either_side_of_a_conjunction_goes_missing() {
    check("missing-condition", 0, &[r"5:  &&\n      x < end -> ", r"5: x >= 0 &&\n       -> "]);
}

#[test]
fn a_seed_fixes_the_suite_and_the_kinds_take_turns() {
    let project =
        Project::with(&[("p.c", IN_RANGE), ("q.c", &IN_RANGE.replace("in_range", "twin"))]);
    let suite = |out: &str, flags: &str| {
        project.run(&format!("mutate p.c q.c --count 8 --out {out} {flags}")).exits(0);
        project.read(&format!("{out}/suite.yaml"))
    };
    let first = suite("a", "--seed 5 --jobs 1");
    assert_eq!(first, suite("b", "--seed 5 --jobs 2"));
    suite("c", "--seed 6");
    assert_ne!(edits(&project, "a"), edits(&project, "c"));
    for file in ["p", "q"] {
        for kind in ["operator", "constant", "operand", "missing-condition"] {
            assert!(first.contains(&format!("\"{file}-{kind}-1\"")), "{first}");
        }
    }
}

#[test]
fn the_suite_needs_nothing_outside_its_folder() {
    let project = Project::with(&[
        (
            "src/main.c",
            "#include \"step.h\"\r\n//@ ensures \\result == x + 4;\r\nint twice(int x) { /* é */ return step(step(x)) + ZERO; }\r\n",
        ),
        ("src/step.c", "#include \"step.h\"\nint step(int x) { return x + 2; }\n"),
        ("inc/step.h", "int step(int x);\n"),
        ("spec.h", "//@ assigns \\nothing; ensures \\result == x + 2;\nint step(int x);\n"),
    ]);
    project
        .run("mutate src/main.c src/step.c -I inc -D ZERO=1-1 --include spec.h --out m --count 4")
        .exits(0);
    for folder in ["src", "inc"] {
        std::fs::remove_dir_all(project.path(folder)).unwrap();
    }
    std::fs::remove_file(project.path("spec.h")).unwrap();
    std::fs::rename(project.path("m"), project.path("moved")).unwrap();
    project.run("sweep moved/config.yaml --out run --no-repair").exits(0);
    assert_eq!(project.table("run", "status hit"), ["failed true"; 4]);
}

#[test]
fn two_faults_lie_on_two_lines_of_the_edited_file() {
    let project = Project::with(&[("p.c", IN_RANGE)]);
    project.run("mutate p.c --out m --faults 2 --kinds missing-condition,operand").exits(0);
    let suite = project.read("m/suite.yaml");
    assert!(suite.lines().skip(4).all(|line| line.matches("{line: ").count() == 2), "{suite}");
    // The dropped condition takes a line break with it, so line 9 becomes line 8.
    let moved = |line: &&str| line.contains("missing-condition") && line.contains("{line: 9,");
    assert!(suite.lines().find(moved).unwrap().contains("faulty_lines: [5, 8]"), "{suite}");
}

#[test]
fn only_proved_functions_are_mutated() {
    let project = Project::with(&[("p.c", &format!("{SMALLER}{IN_RANGE}")), ("q.c", SMALLER)]);
    project.run("mutate p.c --out m --count 6").exits(0).complains("`smaller` is not mutated");
    assert_eq!(project.read("m/suite.yaml").matches("functions: [\"in_range\"]").count(), 6);
    let line = |edit: &String| edit.split(':').next().unwrap().parse::<usize>().unwrap();
    assert!(edits(&project, "m").iter().all(|edit| line(edit) > SMALLER.lines().count()));
    project.run("mutate q.c --out none").exits(2).complains("no function is proved");
    assert!(!project.path("none").exists());
}

#[test]
fn a_folder_that_holds_something_else_is_left_alone() {
    let project =
        Project::with(&[("p.c", IN_RANGE), ("a/notes", "mine"), ("b/suite.yaml", "mine")]);
    for taken in ["a", "b", ".", "p.c"] {
        project.run(&format!("mutate p.c --count 1 --out {taken}")).exits(2);
    }
    assert_eq!(project.read("b/suite.yaml"), "mine");
    assert!(!project.path("a/suite.yaml").exists() && !project.path("b/sources").exists());
    project.run("mutate p.c --count 1 --out m").exits(0);
    project.run("mutate p.c --count 1 --out m").exits(0);
    project.run("mutate p.c --count 2 --out m").exits(2).complains("holds something else");
}

#[test]
fn an_edit_that_no_longer_fits_is_an_error_at_its_place() {
    let suite =
        "{reference: p.c, versions: [{edits: [{line: 4, column: 16, from: '8', to: '9'}]}]}";
    let project = Project::with(&[
        ("p.c", IN_RANGE),
        ("suite.yaml", suite),
        ("c.yaml", "suites: [suite.yaml]"),
    ]);
    project.run("sweep c.yaml --out run").exits(3);
    assert!(
        project.table("run", "error")[0].contains("p.c:4:16: an edit of the suite expects `8`")
    );
}

/// Fails when a benchmark program changes under its mutants.
#[test]
fn the_shipped_mutants_fit_their_programs() {
    let config = repository().join("configs/algorithms.yaml");
    assert!(Sweep::plan(&config, &SweepOptions::default()).unwrap().trials() >= 1000);
    let folder = repository().join("benchmarks/algorithms-mutants");
    for version in std::fs::read_to_string(folder.join("suite.yaml")).unwrap().lines().skip(4) {
        let after = |key| {
            let rest = version.split_once(key).unwrap().1;
            let rest = if rest.starts_with('"') { rest } else { rest.split(',').next().unwrap() };
            serde_json::Deserializer::from_str(rest)
                .into_iter::<serde_json::Value>()
                .next()
                .unwrap()
                .unwrap()
        };
        let source =
            std::fs::read_to_string(folder.join(after("reference: ").as_str().unwrap())).unwrap();
        let [line, column] =
            ["line: ", "column: "].map(|key| after(key).as_u64().unwrap() as usize - 1);
        let rest: String =
            source.split_inclusive('\n').skip(line).flat_map(str::chars).skip(column).collect();
        assert!(rest.starts_with(after("from: ").as_str().unwrap()), "{version}");
    }
}
