//! Storing a run.

use std::fs::{self, File};
use std::path::Path;

use faultline_reports::{Cause, Record, RunInfo, RunWriter, Status, Thresholds};
use faultline_reports::{combine, compare, render};
use polars::prelude::{ParquetReader, SerReader};

use crate::fixture::*;

#[test]
fn a_row_holds_the_metrics_of_its_record() {
    let mut fixed = repaired("v1", "faultline");
    fixed.cause = Some(Cause::Code);
    let mut broken = Record::new("demo", "v3", "faultline", Status::Error);
    broken.error = Some("a.c:1: expected `;`,\nfound `}`".into());
    let run = store(&[fixed, record("v2", "faultline", &[2]), broken]);
    assert_eq!(
        read(&run, "results.csv"),
        "suite,version,tool,status,candidates,locations,lines,hit,rank,repaired,seconds,undecided,\
         exam,cause,solver_seconds,cached,repeats,min_seconds,max_seconds,repair,error,best_rank,\
         average_rank,line_rank,best_line_rank,average_line_rank,code_lines,kind,cpu_seconds,\
         peak_mib,held_out,set_aside,note\n\
         demo,v1,faultline,failed,6,2,2,true,1,true,1.0,0,0.1,code,0.5,false,1,1.0,1.0,x -> y,,\
         1,1.0,1,1,1.0,10,,,,,0,\n\
         demo,v2,faultline,failed,6,1,1,false,,false,1.0,0,1.0,,0.5,false,1,1.0,1.0,,,,,,,,10,,,,,0,\n\
         demo,v3,faultline,error,0,0,0,,,false,0.0,0,,,0.0,false,1,0.0,0.0,,\
         \"a.c:1: expected `;`,\nfound `}`\",,,,,,0,,,,,0,\n"
    );
    assert_eq!(render(run.path()).unwrap().unanalysed, 1);
}

#[test]
fn rows_are_in_one_order_however_they_arrive() {
    let mut info = RunInfo::default();
    info.tools = vec!["z".into(), "a".into()];
    let mut records =
        [("v10", "a"), ("v2", "a"), ("v10", "z"), ("v2", "z")].map(|(v, t)| record(v, t, &[3]));
    let forwards = store_with(&records, &info);
    records.reverse();
    assert_eq!(read(&forwards, "results.csv"), read(&store_with(&records, &info), "results.csv"));
    assert_eq!(
        cells(&forwards, "results.csv", &["version", "tool"]),
        ["v2,z", "v2,a", "v10,z", "v10,a"]
    );
}

#[test]
fn repeats_make_one_row_with_the_median_of_the_fresh_times() {
    let repeat = |repeat, seconds, cached, lines| {
        let mut record = record("v1", "t", lines);
        (record.repeat, record.seconds, record.cached) = (repeat, seconds, cached);
        record
    };
    let run = store(&[
        repeat(2, 9.0, false, &[2]),
        repeat(0, 0.1, true, &[3]),
        repeat(1, 2.0, false, &[2]),
        repeat(3, 3.0, false, &[2]),
    ]);
    let headings = ["hit", "seconds", "min_seconds", "max_seconds", "repeats", "cached"];
    assert_eq!(cells(&run, "results.csv", &headings), ["true,3.0,2.0,9.0,3,false"]);
}

#[test]
fn a_formula_is_guarded_in_the_csv_and_as_it_is_in_parquet() {
    let run = awkward_run();
    assert_eq!(cells(&run, "results.csv", &["version"])[0], format!("'{AWKWARD}"));
    let file = File::open(run.path().join("results.parquet")).unwrap();
    let frame = ParquetReader::new(file).finish().unwrap();
    assert_eq!(frame.shape(), (2, 33));
    assert_eq!(frame.column("version").unwrap().str().unwrap().get(0), Some(AWKWARD));
    assert_eq!(frame.column("rank").unwrap().i64().unwrap().get(0), Some(1));
    assert_eq!(frame.column("hit").unwrap().bool().unwrap().get(0), Some(true));
}

#[test]
fn a_tool_that_prints_a_nul_leaves_the_run_readable() {
    let mut broken = Record::new("demo", "v1", "t", Status::Error);
    broken.error = Some("a\0b".into());
    let run = store(&[broken]);
    assert_eq!(render(run.path()).unwrap().unanalysed, 1);
    assert_eq!(cells(&run, "results.csv", &["error"]), ["a\u{fffd}b"]);
}

#[test]
fn equal_sources_are_stored_once() {
    let run = store(&[record("v1", "a", &[]), record("v1", "b", &[]), record("v2", "a", &[])]);
    assert_eq!(read(&run, "details/records.jsonl").lines().count(), 3);
    assert_eq!(read(&run, "details/sources.jsonl").lines().count(), 1);
}

#[test]
fn an_unfinished_run_keeps_the_earlier_one_which_is_not_taken_for_it() {
    let run = store(&[record("v1", "t", &[3])]);
    let before = (read(&run, "results.csv"), read(&run, "details/records.jsonl"));
    let mut writer = RunWriter::create(run.path()).unwrap();
    writer.add(&record("v2", "t", &[])).unwrap();
    drop(writer);
    assert_eq!((read(&run, "results.csv"), read(&run, "details/records.jsonl")), before);
    assert_eq!(files(&run, "details"), ["records.jsonl", "sources.jsonl"]);

    let (base, out) = (store(&[record("v1", "t", &[3])]), tempfile::tempdir().unwrap());
    let against = |new: &Path| compare(base.path(), new, &Thresholds::default()).err();
    let refusals = || {
        let combined = combine(&[run.path().into()], out.path()).err();
        let csv = against(&run.path().join("results.csv"));
        [render(run.path()).err(), combined, against(run.path()), csv]
    };
    refusals().into_iter().for_each(|error| assert_has(error.unwrap(), "those of the run before"));
    fs::rename(run.path().join("unfinished"), run.path().join("details/records.jsonl.part"))
        .unwrap();
    refusals().into_iter().for_each(|error| assert_has(error.unwrap(), "records.jsonl.part"));
    store_in(run.path(), &[record("v1", "t", &[3])], &RunInfo::default());
    assert!(refusals().iter().all(Option::is_none));
}

#[test]
fn rows_that_were_cut_off_draw_a_warning() {
    let run = store(&[record("v1", "t", &[3]), record("v2", "t", &[])]);
    let whole = read(&run, "results.csv");
    fs::write(run.path().join("results.csv"), &whole[..whole.find("demo,v2").unwrap()]).unwrap();
    assert_has(&render(run.path()).unwrap().warnings[0], "written with 2 rows, and now has 1");
}

#[test]
fn a_record_is_refused_if_it_comes_twice_or_has_no_time() {
    let folder = tempfile::tempdir().unwrap();
    let mut writer = RunWriter::create(folder.path()).unwrap();
    let mut record = record("v1", "t", &[3]);
    writer.add(&record).unwrap();
    assert_has(writer.add(&record).unwrap_err(), "t on demo/v1 was added twice");
    (record.repeat, record.seconds) = (1, f64::NAN);
    assert_has(writer.add(&record).unwrap_err(), "impossible time");
}

#[test]
fn a_damaged_run_gets_a_message() {
    let damage = |name: &str, from: &str, to: &str| {
        let run = store(&[record("v1", "t", &[3])]);
        fs::write(run.path().join(name), read(&run, name).replace(from, to)).unwrap();
        render(run.path()).unwrap_err()
    };
    assert_has(damage("run.json", "}", ""), "run.json: damaged");
    assert_has(
        damage("results.csv", "failed", "broken"),
        "results.csv:2: `broken` in column `status`",
    );
    assert_has(damage("results.csv", ",hit,", ",hot,"), "no column is named `hit`");
    assert_has(damage("details/records.jsonl", "}", ""), "records.jsonl:1: damaged");
    let empty = tempfile::tempdir().unwrap();
    assert_has(render(empty.path()).unwrap_err(), "not the folder of a finished sweep");
}
