//! Runs as released versions stored them. Their folders in `tests/stored/` never change.
//!
//! `format-1` holds two sweeps of the suite of `faultline init`, with a wrong macro and a syntax
//! error as further versions. `shard` is shard 1/2 with `--no-repair`, and `combined` is the report
//! of that and of a later whole run. Rendered files are left out, and the worker's name is made up.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use faultline_reports::{RunWriter, Thresholds, combine, compare, render};
use polars::prelude::{ParquetReader, SerReader};
use serde_json::Value;
use tempfile::{TempDir, tempdir};

use crate::chromium::Browser;
use crate::fixture::*;

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/format-1").join(name)
}

fn copy_of(name: &str) -> TempDir {
    let copy = tempdir().unwrap();
    for part in ["", "details"] {
        fs::create_dir_all(copy.path().join(part)).unwrap();
        let paths = fs::read_dir(stored(name).join(part)).unwrap().map(|it| it.unwrap().path());
        for path in paths.filter(|path| path.is_file()) {
            fs::copy(&path, copy.path().join(part).join(path.file_name().unwrap())).unwrap();
        }
    }
    copy
}

/// `new` may have further fields, at any depth.
fn assert_keeps(old: &Value, new: &Value, place: &str) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (name, value) in old {
                let place = format!("{place}.{name}");
                assert_keeps(value, new.get(name).expect(&place), &place);
            }
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            old.iter().zip(new).for_each(|(old, new)| assert_keeps(old, new, place));
        }
        _ => assert_eq!(old, new, "{place}"),
    }
}

#[test]
fn a_stored_run_renders_with_its_published_figures_and_history() {
    let run = copy_of("combined");
    let report = render(run.path()).unwrap();
    assert_eq!(report.unanalysed, 2);
    assert_has(&report.warnings[0], "no shard 2/2");
    assert_eq!(
        read(&run, "tables/postage-summary.csv").lines().skip(1).collect::<Vec<_>>(),
        [
            "faultline,4,3,3,3,3,3,4,2.333333,16.6667,3,0,1,0.783192,2.223434",
            "hvc14,4,3,0,3,3,3,2.333333,2.333333,38.888867,,0,1,0.121775,0.368178",
            "Invented (published),2,1,0,1,1,1,5,4,,1,,,,4",
        ]
    );
    assert_eq!(
        read(&run, "tables/postage-history.csv").lines().skip(1).take(2).collect::<Vec<_>>(),
        [
            "faultline,2026-12-21 07:53,0.1.0,yes,2,2,1,2,2,,4,2.5,25,0,0,0,0.36363,1.021065",
            "faultline,2026-12-21 07:54,0.1.0,,4,3,3,3,3,,4,2.333333,16.6667,3,0,1,0.783192,2.223434",
        ]
    );
    // It has no columns for these: they come from its details, and from the words of its limits.
    let by_line = cells(&run, "tables/postage-ties.csv", &["Tool", "Ties", "By line: @1"]);
    assert_eq!(by_line[3..], ["hvc14,best,3", "hvc14,average,0", "hvc14,worst,0"]);
    assert_has(&report.summary, "hvc14: our implementation");
    assert_has(&report.summary, "their times cannot be compared");
    assert_has(&render(copy_of("shard").path()).unwrap().warnings[0], "only shard 1/2");
}

#[test]
fn its_page_shows_source_fault_and_repair() {
    let run = copy_of("combined");
    let mut browser = Browser::start();
    browser.open(&render(run.path()).unwrap().page);
    browser.type_in("#filter", "macro faultline");
    browser.click("#rows button");
    assert_eq!(browser.texts("#source .fault"), ["    cents = PARCEL_CENTS + grams / 10;"]);
    assert_eq!(browser.texts("#source .repair"), ["#define PARCEL_CENTS 450"]);
}

#[test]
fn stored_runs_compare() {
    let comparison = compare(&stored("combined"), &stored("shard"), &Thresholds::default());
    let markdown = comparison.unwrap().markdown();
    for part in [
        "## Regression: lost repairs (2), worse ranks (1), missing versions (4)\n",
        "| postage | boundary | faultline | 1 | 3 |\n",
        "repair on in the base run",
        "the shard differs: none in the base run, 1/2 in the new",
        "the inputs differ: postage/wrong-rate\n",
    ] {
        assert_has(&markdown, part);
    }
}

/// A field that was renamed would otherwise read as its default, with no error.
#[test]
fn every_stored_value_is_read_and_written_again() {
    let (old, new) = (copy_of("combined"), tempdir().unwrap());
    combine(&[old.path().into()], new.path()).unwrap();

    for name in ["run.json", "details/records.jsonl", "details/sources.jsonl"] {
        let values = |run| {
            let text = read(run, name);
            serde_json::Deserializer::from_str(&text).into_iter::<Value>().flatten().collect()
        };
        assert_keeps(&values(&old), &values(&new), name);
    }
    let csv = read(&old, "results.csv");
    let headings: Vec<_> = csv.lines().next().unwrap().split(',').collect();
    assert_eq!(cells(&new, "results.csv", &headings), cells(&old, "results.csv", &headings));
    let frame = |run: &TempDir| {
        let file = File::open(run.path().join("results.parquet")).unwrap();
        ParquetReader::new(file).finish().unwrap().select(headings.iter().copied()).unwrap()
    };
    assert_eq!(frame(&new).schema(), frame(&old).schema());
    assert!(frame(&new).equals_missing(&frame(&old)));
}

#[test]
fn a_newer_format_is_refused_whatever_its_files_hold() {
    let (run, out) = (copy_of("shard"), tempdir().unwrap());
    fs::write(run.path().join("run.json"), r#"{"format_version": 99, "started": 0}"#).unwrap();
    fs::write(run.path().join("results.csv"), "another layout").unwrap();
    let errors = [
        render(run.path()).err(),
        combine(&[run.path().into()], out.path()).err(),
        compare(&stored("shard"), run.path(), &Thresholds::default()).err(),
        RunWriter::create(run.path()).err(),
    ];
    for error in errors {
        assert_has(error.unwrap(), "run.json: the run has format version 99");
    }
}
