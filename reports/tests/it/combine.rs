//! Shards, and runs over time.

use std::fs;
use std::time::{Duration, UNIX_EPOCH};

use faultline_reports::{Error, Record, Report, RunInfo, Shard, combine, render};
use tempfile::{TempDir, tempdir};

use crate::fixture::*;

fn run_on(day: u64, shard: Option<(u32, u32)>, records: &[Record]) -> TempDir {
    let mut info = RunInfo::default();
    info.started = UNIX_EPOCH + Duration::from_secs((day - 1) * 86_400);
    info.shard = shard.map(|(index, count)| Shard::new(index, count));
    store_with(records, &info)
}

fn combined(runs: &[&TempDir], out: &TempDir) -> Result<Report, Error> {
    combine(&runs.iter().map(|run| run.path().into()).collect::<Vec<_>>(), out.path())
}

#[test]
fn merged_shards_equal_the_whole_run() {
    let records = [repaired("v1", "t"), record("v2", "t", &[2]), record("v3", "t", &[2, 3])];
    let whole = run_on(1, None, &records);
    render(whole.path()).unwrap();
    let (first, second) =
        (run_on(1, Some((1, 2)), &records[..1]), run_on(1, Some((2, 2)), &records[1..]));
    let out = tempdir().unwrap();
    for _ in 0..2 {
        assert!(combined(&[&first, &second, &first], &out).unwrap().warnings.is_empty());
        for name in ["results.csv", "report.html", "details/sources.jsonl"] {
            assert!(read(&out, name) == read(&whole, name), "{name} differs");
        }
    }
}

#[test]
fn a_missing_shard_is_named_and_remembered() {
    let first = run_on(1, Some((1, 3)), &[repaired("v1", "t")]);
    let third = run_on(1, Some((3, 3)), &[repaired("v3", "t")]);
    assert_has(&render(first.path()).unwrap().warnings[0], "only shard 1/3");
    let out = tempdir().unwrap();
    assert_has(&combined(&[&first, &third], &out).unwrap().warnings[0], "no shard 2/3");
    assert_has(&render(out.path()).unwrap().warnings[0], "no shard 2/3");
}

#[test]
fn shards_of_another_config_are_not_merged() {
    let mut info = RunInfo::default();
    (info.shard, info.config) = (Some(Shard::new(2, 2)), "tools: [other]".into());
    let (first, second) = (
        run_on(1, Some((1, 2)), &[repaired("v1", "t")]),
        store_with(&[repaired("v2", "t")], &info),
    );
    let out = tempdir().unwrap();
    assert_eq!(combined(&[&first, &second], &out).unwrap().warnings.len(), 2);
    assert_eq!(cells(&out, "results.csv", &["version"]), ["v2"]);
}

#[test]
fn overlapping_shards_are_refused() {
    let [first, second] = [1, 2].map(|index| run_on(1, Some((index, 2)), &[repaired("v1", "t")]));
    assert_has(combined(&[&first, &second], &tempdir().unwrap()).unwrap_err(), "t on demo/v1");
}

#[test]
fn runs_give_precision_over_time_and_the_latest_is_shown() {
    let old = run_on(1, None, &[record("v1", "t", &[2]), record("v2", "t", &[2, 3, 4])]);
    let first = run_on(2, Some((1, 2)), &[repaired("v1", "t")]);
    let second = run_on(3, Some((2, 2)), &[record("v2", "t", &[3])]);
    let out = tempdir().unwrap();
    combined(&[&second, &old, &first], &out).unwrap();
    render(out.path()).unwrap();
    assert_eq!(
        cells(&out, "tables/demo-history.csv", &["Run (UTC)", "Hit", "Top-1", "Lines"]),
        ["1970-01-01 00:00,1,0,2", "1970-01-02 00:00,2,2,1.5"]
    );
    assert_eq!(cells(&out, "results.csv", &["rank"]), ["1", "1"]);
    assert_has(read(&out, "figures/demo-history-hit.svg"), ">1970-01-02<");
}

#[test]
fn nothing_is_overwritten_but_one_of_the_runs_may_hold_the_report() {
    let [old, new, bystander] = [1, 2, 3].map(|day| run_on(day, None, &[repaired("v1", "t")]));
    let notes = tempdir().unwrap();
    fs::write(notes.path().join("notes.txt"), "mine").unwrap();
    for out in [&bystander, &notes] {
        assert_has(combined(&[&old, &new], out).unwrap_err(), "would overwrite");
    }
    let before = read(&old, "run.json");
    let page = combined(&[&old, &new], &old).unwrap().page;
    assert_eq!((page, read(&old, "run.json")), (old.path().join("combined/report.html"), before));
    combined(&[&old, &new], &new).unwrap();
    assert_eq!(cells(&new, "tables/demo-history.csv", &["Hit"]), ["1", "1"]);
}

#[test]
fn an_earlier_combined_report_is_no_further_run() {
    let [old, new] = [1, 2].map(|day| run_on(day, None, &[repaired("v1", "t")]));
    let out = tempdir().unwrap();
    combined(&[&old, &new], &out).unwrap();
    let page = combined(&[&out, &old, &new], &out).unwrap().page;
    assert_eq!(page, out.path().join("report.html"));
    assert_eq!(cells(&out, "tables/demo-history.csv", &["Hit"]), ["1", "1"]);
}

#[test]
fn a_combined_report_stands_for_the_shards_that_are_not_given() {
    let [first, second] = [1, 2].map(|index| {
        let (version, mut info) = (format!("v{index}"), RunInfo::default());
        (info.started, info.shard) = (UNIX_EPOCH, Some(Shard::new(index, 2)));
        info.inputs.insert(version.clone(), "hash".into());
        store_with(&[repaired(&version, "t")], &info)
    });
    let out = tempdir().unwrap();
    combined(&[&first, &second], &out).unwrap();
    combined(&[&out, &first], &out).unwrap();
    assert_eq!(cells(&out, "results.csv", &["version"]), ["v1", "v2"]);
}

#[test]
fn billions_of_missing_shards_are_counted() {
    let second = run_on(1, Some((2, 4_000_000_000)), &[repaired("v1", "t")]);
    let warnings = combined(&[&second], &tempdir().unwrap()).unwrap().warnings;
    assert_has(&warnings[0], "no shard 1/4000000000, 3/4000000000, ");
    assert_has(&warnings[0], " and 3999999994 more ");
}

#[test]
fn the_history_shows_labels_commits_and_partial_runs() {
    let records = [repaired("v1", "t"), repaired("v2", "t")];
    let run = |day: u64, label: &str, shard, records| {
        let mut info = RunInfo::default();
        (info.started, info.shard) = (UNIX_EPOCH + Duration::from_secs(day * 86_400), shard);
        (info.label, info.commit) = (Some(label.into()), Some(format!("c0ffee{day}")));
        store_with(records, &info)
    };
    let runs = [
        run(1, "few", None, &records[..1]),
        run(2, "shard", Some(Shard::new(1, 2)), &records),
        run(3, "whole", None, &records),
    ];
    let out = tempdir().unwrap();
    combined(&runs.each_ref(), &out).unwrap();
    assert_eq!(
        cells(&out, "tables/demo-history.csv", &["Label", "Commit", "Partial"]),
        ["few,c0ffee1,yes", "shard,c0ffee2,yes", "whole,c0ffee3,"]
    );
    for text in [">few*<", ">shard*<", ">whole<", ">c0ffee3<", "a partial run"] {
        assert_has(read(&out, "figures/demo-history-hit.svg"), text);
    }
}
