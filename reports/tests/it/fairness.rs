//! What a reviewer asks of the tables: who is who, ties, kinds of fault, intervals and tests.

use faultline_reports::{Layout, Origin, RankBy, Record, RunInfo, Ties, ToolInfo};
use faultline_reports::{render, render_with};
use tempfile::TempDir;

use crate::fixture::*;

/// `ours` ranks the fault first in 12 versions. `theirs` does in two, and otherwise has it in a tie
/// of five diagnoses on three lines.
fn two_tools() -> TempDir {
    let mut records = Vec::new();
    for number in 1..=12 {
        let version = format!("v{number}");
        let mut theirs =
            record(&version, "theirs", if number > 10 { &[3] } else { &[1, 1, 4, 4, 3] });
        theirs.diagnoses.iter_mut().for_each(|diagnosis| diagnosis.tie_group = 0);
        theirs.kind = Some(if number > 9 { "constant" } else { "operator" }.into());
        records.extend([repaired(&version, "ours"), theirs]);
    }
    let (mut info, mut theirs) = (RunInfo::default(), ToolInfo::default());
    (theirs.origin, theirs.repairs) = (Origin::Baseline, false);
    info.tool_info.insert("theirs".into(), theirs);
    store_with(&records, &info)
}

fn lines(run: &TempDir, table: &str) -> Vec<String> {
    read(run, &format!("tables/demo-{table}.csv")).lines().map(String::from).collect()
}

#[test]
fn tables_say_whose_tools_they_show_and_how_ties_count() {
    let run = two_tools();
    render(run.path()).unwrap();
    assert_eq!(
        cells(&run, "tables/demo-summary.csv", &["Tool", "Repaired"]),
        ["ours,12", "theirs,"]
    );
    assert!(!read(&run, "tables/macros.tex").contains("TheirsRepaired"));
    for table in ["summary", "versions", "kinds", "intervals", "significance"] {
        let text = read(&run, &format!("tables/demo-{table}.tex"));
        assert_has(&text, "theirs: our implementation");
        assert_has(&text, "Ties count at their worst");
    }
    assert_has(read(&run, "figures/demo-exam.svg"), "Ties count at their worst");
}

#[test]
fn ranks_are_broken_down_by_unit_ties_and_kind() {
    let run = two_tools();
    render(run.path()).unwrap();
    // In the tie, the fault is diagnosis 1, 3 or 5, and line 1, 2 or 3.
    assert_eq!(
        lines(&run, "ties")[4..],
        [
            "theirs,best,12,12,12,12,12,12,12,12",
            "theirs,average,2,12,12,12,2,12,12,12",
            "theirs,worst,2,2,12,12,2,12,12,12"
        ]
    );
    assert_eq!(
        lines(&run, "kinds")[1..],
        ["constant,3,3,3,3,2,3", "operator,9,9,9,9,0,9", "All,12,12,12,12,2,12"]
    );
}

#[test]
fn columns_unit_and_ties_can_be_chosen() {
    let (run, mut layout) = (two_tools(), Layout::default());
    layout.columns = ["EXAM", "top-3"].map(|name| name.parse().unwrap()).into();
    (layout.rank_by, layout.ties) = (Some(RankBy::Line), Some(Ties::Average));
    assert_has(render_with(run.path(), &layout).unwrap().summary, "Ranks count lines");
    assert_has(read(&run, "tables/demo-summary.tex"), "The suite has 12 versions.");
    assert_eq!(lines(&run, "summary"), ["Tool,EXAM %,Top-3", "ours,10,12", "theirs,18.333333,12"]);
    assert_has("top-2".parse::<faultline_reports::Metric>().unwrap_err(), "top-1, top-3");
}

#[test]
fn the_first_tool_is_tested_against_the_other() {
    let run = two_tools();
    render(run.path()).unwrap();
    // Ten wins of ten have the chance 2 / 1024. Holm multiplies the least of four by 4.
    assert_eq!(
        lines(&run, "significance")[1..],
        [
            "theirs,Top-1,12,10,0,1,0.916667,1.95312e-3,7.81250e-3",
            "theirs,Top-5,12,0,0,0,0.5,1.00000e0,1.00000e0",
            "theirs,EXAM,12,10,0,1,0.916667,1.95312e-3,7.81250e-3",
            "theirs,Time,12,0,0,0,0.5,1.00000e0,1.00000e0",
        ]
    );
    assert_has(
        read(&run, "tables/demo-intervals.md"),
        "| theirs | Top-1 | 12 | 16.7 | 4.7 | 44.8 |",
    );
}

#[test]
fn seeds_are_one_tool_with_their_mean_and_spread() {
    let (mut records, mut info) = (Vec::<Record>::new(), RunInfo::default());
    for (tool, second) in [("t#1", &[3][..]), ("t#2", &[2, 3])] {
        records.extend([record("v1", tool, &[3]), record("v2", tool, second)]);
        info.tool_info.entry(tool.into()).or_default().seed_of = Some("t".into());
    }
    let run = store_with(&records, &info);
    assert_has(render(run.path()).unwrap().summary, "t: means over 2 seeds");
    let headings = ["Tool", "Versions", "Top-1", "Wall s"];
    assert_eq!(cells(&run, "tables/demo-summary.csv", &headings), ["t,2,1.5,2"]);
    assert_eq!(lines(&run, "seeds")[1], "t,Top-1,2,75,35.355339,50,100");
    assert_eq!(cells(&run, "tables/demo-intervals.csv", &["n"])[0], "2");
}

#[test]
fn a_version_that_fails_no_test_counts_in_no_rate() {
    let (mut fixed, mut passed) = (repaired("v1", "t"), record("v2", "t", &[]));
    (fixed.held_out, fixed.set_aside) = (Some(true), 3);
    (fixed.kind, passed.kind) = (Some("operator".into()), Some("type".into()));
    passed.status = faultline_reports::Status::Passed;
    let run = store(&[fixed, passed]);
    let report = render(run.path()).unwrap();
    assert_eq!(report.unanalysed, 0);
    assert_has(&report.summary, "judged in 1 of 2 versions. No test fails in 1.");
    assert_has(&report.summary, "3 tests of 1 version.");
    let headings = ["Hit", "Lines", "EXAM %", "Held out"];
    assert_eq!(cells(&run, "tables/demo-summary.csv", &headings), ["1,2,10,1"]);
    assert_eq!(cells(&run, "tables/demo-intervals.csv", &["n"]), ["1"; 3]);
    assert_eq!(lines(&run, "kinds")[1..], ["operator,1,1,1,1", "All,1,1,1,1"]);
}

#[test]
fn with_many_tools_each_has_one_column_of_kinds() {
    let mut records = ["a", "b", "c", "d", "e"].map(|tool| repaired("v1", tool));
    records.iter_mut().for_each(|record| record.kind = Some("type".into()));
    let run = store(&records);
    render(run.path()).unwrap();
    assert_eq!(lines(&run, "kinds")[1], "type,1,1,1,1,1,1");
}
