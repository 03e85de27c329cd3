//! What makes the figures of a sweep fair, and traceable to how they were made.

use std::fs::File;

use polars::prelude::{ParquetReader, SerReader};

use crate::project::Project;

const QUICK: &str = "sweep config.yaml --jobs 1 --no-repair --out run";

fn with_config(keys: &str) -> Project {
    let project = Project::starter();
    project.write("config.yaml", format!("suites: [suite.yaml]\n{keys}"));
    project
}

#[test]
fn a_tool_is_charged_for_the_verdicts_that_another_asked_first() {
    let project = with_config("tools: [faultline, {name: twin, method: faultline}]");
    project.run(QUICK).exits(0).prints("whoever asked first");
    let rows = project.results("run");
    for row in &rows {
        let [seconds, solver] =
            ["seconds", "solver_seconds"].map(|it| row[it].parse::<f64>().unwrap());
        assert!(solver > 0.0 && seconds > solver, "{row:?}");
    }
    assert_eq!(rows[0]["solver_seconds"], rows[1]["solver_seconds"]);
}

#[test]
fn each_obligation_is_a_row_also_after_a_resume() {
    let project = with_config("");
    let located = || {
        project.run(QUICK).exits(0);
        let file = File::open(project.path("run/obligations.parquet")).unwrap();
        let frame = ParquetReader::new(file).finish().unwrap();
        let text =
            |name, row| frame.column(name).unwrap().str().unwrap().get(row).unwrap_or("none");
        assert!((0..frame.height()).all(|row| text("worker", row).ends_with("/1")));
        let row =
            |row| ["version", "query", "candidate", "verdict"].map(|it| text(it, row)).join(" ");
        (0..frame.height()).map(row).collect::<std::collections::BTreeSet<_>>()
    };
    let rows = located();
    assert!(rows.contains("boundary locate postage.c:10:7 location"), "{rows:#?}");
    assert!(rows.contains("boundary satisfy none satisfiable"), "{rows:#?}");
    assert_eq!(located(), rows);
}

#[test]
fn a_chosen_tool_keeps_the_others_and_a_whole_sweep_warns_before_it_drops_one() {
    let project = with_config("");
    project.run(QUICK).exits(0);
    project.run(&format!("{QUICK} --tool hvc14")).exits(0).prints("hvc14: our implementation");
    assert_eq!(project.table("run", "tool"), ["faultline", "faultline", "hvc14", "hvc14"]);
    project.run(QUICK).exits(0).complains("will drop the results of hvc14");
    assert_eq!(project.table("run", "tool"), ["faultline"; 2]);
}

#[test]
fn the_config_chooses_seeds_and_columns() {
    let tool = r"{name: dice, command: [echo, '{seed}'], pattern: '(\d+)', seeds: [10, 11, 3]}";
    let project =
        with_config(&format!("tools: [{tool}, hvc14]\nreport: {{columns: [hit, repaired]}}"));
    project.run(&format!("{QUICK} --tool dice")).exits(0).prints("means over 3 seeds");
    assert_eq!(
        project.read("run/tables/postage-summary.csv"),
        "Tool,Hit,Repaired\ndice,0.666667,\n"
    );
    project.run("report run --columns versions --ties best --rank-by line").exits(0);
    assert_eq!(project.read("run/tables/postage-summary.csv"), "Tool,Versions\ndice,2\n");
    project.run("report run --columns top-2").exits(2).complains("top-1, top-3");
    with_config("report: {ties: first}").run(QUICK).exits(2).complains("best, average, worst");
    with_config("tools: [{name: ochiai, seeds: [1, 1]}]")
        .run(QUICK)
        .exits(2)
        .complains("different");
}

#[test]
fn a_run_records_its_label_and_the_commit_of_its_config() {
    let project = with_config(r"tools: [{name: t, command: [echo, '10'], pattern: '(\d+)'}]");
    let git = |arguments: &[&str]| {
        let identity = ["-c", "user.name=n", "-c", "user.email=n@example.org"];
        project.tool("git", &[&identity, arguments].concat()).exits(0).stdout
    };
    for arguments in [&["init"][..], &["add", "."], &["commit", "-m", "First"]] {
        git(arguments);
    }
    project.write("postage.c", project.read("postage.c") + "\n");
    project.run(&format!("{QUICK} --label 'first try'")).exits(0);
    let info: serde_json::Value = serde_json::from_str(&project.read("run/run.json")).unwrap();
    assert_eq!(info["label"], "first try");
    assert_eq!(info["commit"], format!("{}-dirty", git(&["rev-parse", "--short", "HEAD"]).trim()));
}

#[test]
fn a_suite_in_another_code_page_is_legible() {
    for (encoding, name) in
        [(encoding_rs::WINDOWS_1251, "почтовый сбор"), (encoding_rs::GBK, "邮费计算的错误版本")]
    {
        let line = format!("/* {name} */ int one(void) {{ return 2; }}");
        let project = with_config("");
        project.write("one.c", encoding.encode(&format!("//@ ensures \\result == 1;\n{line}\n")).0);
        let suite = format!("name: {name}\nversions: [{{file: one.c}}]\n");
        project.write("suite.yaml", encoding.encode(&suite).0);
        project.run(QUICK).exits(0).complains(&format!("read as {}", encoding.name()));
        assert_eq!(project.table("run", "suite"), [name]);
        assert!(project.read("run/details/sources.jsonl").contains(&line));
        let column = line.chars().position(|c| c == '2').unwrap() + 1;
        assert!(
            project.read("run/details/records.jsonl").contains(&format!("\"column\":{column},"))
        );
    }
}

#[test]
fn a_sample_is_evenly_spaced_and_faults_have_their_kinds() {
    let project =
        with_config("sample: 3\ntools: [{name: t, command: [echo, '10'], pattern: '(\\d+)'}]");
    let edit = |column, from, to| {
        format!("edits: [{{line: 10, column: {column}, from: '{from}', to: '{to}'}}]")
    };
    let (operator, constant) = (edit(13, ">", ">="), edit(15, "100", "99"));
    let own = format!("{constant}, kind: off by one");
    let given = format!("{constant}, faulty_lines: [10]");
    let versions =
        [&operator, &operator, &given, &operator, &own, &operator].map(|it| format!("{{{it}}}"));
    project.write(
        "suite.yaml",
        format!("name: s\nreference: postage.c\nversions: [{}]", versions.join(", ")),
    );
    project.run(QUICK).exits(0);
    assert_eq!(
        project.table("run", "version kind"),
        ["v1 operator", "v3 constant", "v5 off by one"]
    );
    assert!(project.read("run/tables/s-kinds.csv").contains("\noff by one,1,1,1\n"));
}
