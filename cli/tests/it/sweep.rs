//! `sweep`, and `report` and `compare` on what it leaves.

use crate::project::Project;

const SWEEP: &str = "sweep config.yaml --jobs 2 --out";
const QUICK: &str = "sweep config.yaml --jobs 2 --no-repair --out";

/// The starter's reference, with `from` replaced.
fn variant(project: &Project, from: &str, to: &str) -> String {
    let reference = project.read("postage.c");
    assert!(reference.contains(from));
    reference.replace(from, to)
}

fn solved(stderr: &str) -> u32 {
    let counts = stderr.rsplit_once("obligations: ").unwrap().1;
    counts.split(' ').next().unwrap().replace(',', "").parse().unwrap()
}

#[test]
fn the_starter_suite_is_localized_repaired_and_reported() {
    let project = Project::starter();
    project.run(&format!("{SWEEP} run")).exits(0).prints("run/report.html").complains("2/2 done");
    assert_eq!(
        project.table("run", "suite version tool status hit rank repaired cause"),
        [
            "postage boundary faultline failed true 1 true code",
            "postage wrong-rate faultline failed true 1 true code"
        ]
    );
    for name in ["results.parquet", "tables", "figures"] {
        assert!(project.path("run").join(name).exists(), "{name}");
    }
    assert!(project.read("run/run.json").contains("z3 "));

    std::fs::remove_file(project.path("run/report.html")).unwrap();
    project.run("report run").exits(0);
    assert!(project.read("run/report.html").contains("wrong-rate"));

    project.run(&format!("{QUICK} worse")).exits(0);
    project.run("compare run/results.csv run").exits(0);
    project.run("compare run worse --format markdown").exits(1).prints("wrong-rate");
    project
        .run("compare run worse --max-lost-repairs 2 --max-worse-ranks 2 --max-added-lines 2")
        .exits(0);
}

#[test]
fn a_repair_in_a_macro_is_recorded_at_its_definition() {
    let project = Project::starter();
    project.write("rate.c", variant(&project, "PARCEL_CENTS 450", "PARCEL_CENTS 540"));
    project.write("suite.yaml", "reference: postage.c\nversions: [{file: rate.c}]\n");
    project.run(&format!("{SWEEP} run")).exits(0);
    assert_eq!(project.table("run", "repair"), ["540 -> 450 at rate.c:2"]);
}

#[test]
fn a_bad_version_is_a_row_and_the_others_go_on() {
    let project = Project::starter();
    project.write("syntax.c", "int f(void) {\n  return +;\n}\n");
    project
        .write("faults/stale.patch", "--- a/postage.c\n+++ b/postage.c\n@@ -1 +1 @@\n-no\n+such\n");
    let more = "  - {file: syntax.c}\n  - {file: missing.c}\n  - {file: postage.c}\n";
    project.write("suite.yaml", project.read("suite.yaml") + more);
    project.run(&format!("{QUICK} run")).exits(3).complains("syntax.c:2:");
    let expected = [
        "boundary failed",
        "missing error",
        "postage proved",
        "stale error",
        "syntax error",
        "wrong-rate failed",
    ];
    assert_eq!(project.table("run", "version status"), expected);
    assert!(project.table("run", "error").concat().contains("does not apply"));
}

#[test]
fn faulty_lines_come_from_expanded_tokens_or_are_given() {
    let project = Project::starter();
    project.write("v/macro.c", variant(&project, "PARCEL_CENTS 450", "PARCEL_CENTS 451"));
    project.write(
        "v/layout.c",
        variant(&project, "  if (grams > 100)", "  // Heavy.\n  if (grams\n > 101)"),
    );
    project.write("given.c", variant(&project, "> 100)", "> 101)"));
    project.write(
        "suite.yaml",
        "reference: postage.c\nversions: [{file: 'v/*.c'}, {file: given.c, faulty_lines: [3]}]",
    );
    let only =
        |line: u32| format!("{{name: at{line}, command: [echo, {line}], pattern: '(\\d+)'}}");
    project.write(
        "config.yaml",
        format!("suites: suite.yaml\ntools: [{}, {}, {}]", only(3), only(11), only(12)),
    );
    project.run(&format!("{QUICK} run")).exits(0);
    let mut hits = project.table("run", "version tool hit");
    hits.retain(|row| row.ends_with("true"));
    assert_eq!(hits, ["given at3 true", "layout at12 true", "macro at11 true"]);
}

#[test]
fn files_as_windows_saves_them_give_the_same_results() {
    let project = Project::starter();
    project.run(&format!("{QUICK} clean")).exits(0);
    for name in ["config.yaml", "suite.yaml", "postage.c", "faults/boundary.patch"] {
        let text = format!("\u{feff}{}", project.read(name).replace('\n', "\r\n"));
        project.write(name, text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    }
    project.run(&format!("{QUICK} windows")).exits(0);
    let columns = "version status candidates lines hit rank";
    assert_eq!(project.table("windows", columns), project.table("clean", columns));
}

#[test]
fn the_same_command_solves_nothing_twice_and_notices_a_changed_source() {
    let project = Project::starter();
    assert!(solved(&project.run(&format!("{QUICK} run")).exits(0).stderr) > 0);
    let first = project.read("run/results.csv");
    assert_eq!(solved(&project.run(&format!("{QUICK} run")).exits(0).stderr), 0);
    assert_eq!(project.read("run/results.csv"), first, "the first times stand");

    let harmless = project.read("faults/boundary.patch").replace(">= 100", ">= 101");
    project.write("faults/boundary.patch", harmless);
    project.run(&format!("{QUICK} run")).exits(0);
    assert_eq!(project.table("run", "version status"), ["boundary proved", "wrong-rate failed"]);
}

#[test]
fn cached_times_are_marked() {
    let project = Project::starter();
    project.run(&format!("{QUICK} first --cache cache")).exits(0);
    project.run(&format!("{QUICK} second --cache cache")).exits(0);
    assert_eq!(project.table("first", "cached"), ["false", "false"]);
    assert_eq!(project.table("second", "cached"), ["true", "true"]);
}

#[test]
fn each_repeat_solves_again() {
    let project = Project::starter();
    let solved_with = |repeat: u32| {
        project.write("config.yaml", format!("suites: [suite.yaml]\nrepeat: {repeat}"));
        solved(&project.run(&format!("{QUICK} run{repeat}")).exits(0).stderr)
    };
    assert_eq!(solved_with(3), 3 * solved_with(1));
    assert_eq!(project.results("run3").len(), 2);
}

#[test]
fn variants_keep_their_own_settings_and_can_be_chosen() {
    let project = Project::starter();
    let tools = "[faultline, {name: quick, method: faultline, repair: false, timeout: 5}]";
    project.write("config.yaml", format!("suites: [suite.yaml]\ntools: {tools}"));
    project.run(&format!("{SWEEP} both --shard 1/2")).exits(0);
    assert_eq!(project.table("both", "tool repaired"), ["faultline true", "quick false"]);
    project.run(&format!("{SWEEP} one --tool quick")).exits(0);
    assert_eq!(project.table("one", "tool"), ["quick", "quick"]);
}

#[test]
fn shards_merge_into_the_whole() {
    let project = Project::starter();
    project.run(&format!("{QUICK} a --shard 1/3")).exits(0);
    project.run(&format!("{QUICK} b --shard 2/3")).exits(0);
    project.run(&format!("{QUICK} empty --shard 3/3")).exits(0);
    assert_eq!(project.table("b", "version"), ["wrong-rate"]);
    project.run("report a b empty --out whole").exits(0);
    assert_eq!(project.table("whole", "version hit"), ["boundary true", "wrong-rate true"]);
}

#[test]
fn a_folder_that_holds_something_else_is_left_alone() {
    let project = Project::starter();
    project.write("thesis/results.csv", "mine");
    project.run(&format!("{QUICK} thesis")).exits(2).complains("holds something other");
    assert_eq!(project.path("thesis").read_dir().unwrap().count(), 1);
    assert_eq!(project.read("thesis/results.csv"), "mine");
    project.run("sweep config.yaml --out run --jobs 0").exits(2).complains("needs --listen");
}

#[test]
fn published_figures_are_shown_as_published() {
    let project = Project::starter();
    project.write("theirs.csv", "version,locations\nboundary,7\nwrong-rate,9\n");
    let published = "published: [{file: theirs.csv, label: Theirs, citation: A paper}]";
    project.write("config.yaml", format!("suites: [suite.yaml]\n{published}"));
    project.run(&format!("{QUICK} run")).exits(0).prints("Theirs").prints("published");
}
