//! Runs of different tools on one suite, with their obligations and outputs.

use std::fs::File;
use std::path::Path;
use std::time::{Duration, UNIX_EPOCH};

use faultline_reports::{Obligation, Output, Record, RunInfo, RunWriter, combine, render};
use polars::prelude::{ParquetReader, SerReader};
use tempfile::tempdir;

use crate::fixture::*;

/// Two versions, of which the second has the input `hash`.
fn sweep(tool: &str, day: u64, hash: &str) -> (Vec<Record>, RunInfo) {
    let records = ["v1", "v2"].map(|version| {
        let (mut record, mut asked) = (record(version, tool, &[3]), Obligation::default());
        asked.worker = Some(format!("node of {tool}"));
        let mut output = Output::default();
        output.stdout = format!("{tool} on {version}");
        (record.obligations, record.output) = (vec![asked], Some(output));
        record
    });
    let mut info = RunInfo::default();
    (info.started, info.tools) =
        (UNIX_EPOCH + Duration::from_secs(day * 86_400), vec![tool.into()]);
    info.inputs = [("demo/v1".into(), "same".into()), ("demo/v2".into(), hash.into())].into();
    (records.into(), info)
}

fn add_to(folder: &Path, (records, info): (Vec<Record>, RunInfo)) {
    let mut writer = RunWriter::create(folder).unwrap();
    records.iter().for_each(|record| writer.add(record).unwrap());
    writer.finish_beside_earlier(&info).unwrap();
}

fn obligations(folder: &Path) -> Vec<String> {
    let file = File::open(folder.join("obligations.parquet")).unwrap();
    let frame = ParquetReader::new(file).finish().unwrap();
    let text = |name, row| frame.column(name).unwrap().str().unwrap().get(row).unwrap();
    let row = |row| format!("{} {}", text("version", row), text("worker", row));
    let mut rows: Vec<_> = (0..frame.height()).map(row).collect();
    rows.sort();
    rows
}

#[test]
fn a_further_tool_keeps_the_others_on_the_versions_that_are_unchanged() {
    let run = tempdir().unwrap();
    for (tool, day) in [("z", 1), ("a", 2), ("a", 3)] {
        add_to(run.path(), sweep(tool, day, "old"));
    }
    assert_eq!(cells(&run, "results.csv", &["version", "tool"]), ["v1,z", "v1,a", "v2,z", "v2,a"]);
    let report = render(run.path()).unwrap();
    assert!(report.warnings.is_empty(), "{:?}", report.warnings);
    assert_has(report.summary, "z: from the run of 1970-01-02");

    add_to(run.path(), sweep("a", 4, "new"));
    assert_eq!(cells(&run, "results.csv", &["version", "tool"]), ["v1,z", "v1,a", "v2,a"]);
    assert_has(&render(run.path()).unwrap().warnings[0], "in the latest run: demo/v2");
    assert_eq!(obligations(run.path()), ["v1 node of a", "v1 node of z", "v2 node of a"]);
    let outputs = read(&run, "details/outputs.jsonl");
    assert!(outputs.contains("z on v1") && !outputs.contains("z on v2"), "{outputs}");
    assert_eq!(read(&run, "details/records.jsonl").lines().count(), 3);
}

#[test]
fn a_report_joins_runs_of_different_tools_and_changes_none_of_them() {
    let [first, second] = [("z", 1), ("a", 2)].map(|(tool, day)| {
        let (records, info) = sweep(tool, day, "same");
        store_with(&records, &info)
    });
    let joined = second.path().join("combined");
    let report = combine(&[first.path().into(), second.path().into()], second.path()).unwrap();
    assert_eq!(report.page, joined.join("report.html"));
    assert_eq!(cells(&second, "results.csv", &["tool"]), ["a", "a"]);
    // The joined run is all that there is of `z` here, so it is not replaced by `second` alone.
    for runs in [vec![joined.clone()], vec![joined.clone(), second.path().into()]] {
        let page = combine(&runs, &joined).unwrap().page;
        assert_eq!(obligations(page.parent().unwrap()).len(), 4);
        assert_eq!(cells(&second, "combined/tables/demo-summary.csv", &["Tool"]), ["z", "a"]);
    }
}
