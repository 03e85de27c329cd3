//! Regression tracking.

use std::fs;

use faultline_reports::{Comparison, Record, RunInfo, Status, Thresholds, compare};

use crate::fixture::*;

fn base() -> Vec<Record> {
    vec![repaired("v1", "t"), record("v2", "t", &[2])]
}

fn between(base: &[Record], new: &[Record], thresholds: &Thresholds) -> Comparison {
    compare(store(base).path(), store(new).path(), thresholds).unwrap()
}

#[test]
fn equal_runs_pass() {
    let comparison = between(&base(), &base(), &Thresholds::default());
    assert!(!comparison.is_regression());
    assert_eq!(comparison.text(), "No regression in 2 results\n");
}

#[test]
fn each_kind_of_loss_is_a_regression_unless_allowed_and_a_gain_in_reverse() {
    type Case = (&'static str, &'static str, fn(&mut Vec<Record>), fn(&mut Thresholds));
    let cases: [Case; _] = [
        ("lost hits", "New hits", |run| drop(run[0].diagnoses.remove(0)), |t| t.lost_hits = 1),
        ("lost repairs", "New repairs", |run| run[0].repaired = false, |t| t.lost_repairs = 1),
        (
            "worse ranks",
            "Better ranks",
            |run| run[0].diagnoses[1].tie_group = 0,
            |t| t.worse_ranks = 1,
        ),
        (
            "added lines",
            "Fewer lines",
            |run| run[1] = record("v2", "t", &[2, 4]),
            |t| t.added_lines = 1,
        ),
        (
            "new undecided candidates",
            "Fewer undecided candidates",
            |run| run[1].undecided = 1,
            |t| t.new_undecided = 1,
        ),
        ("missing versions", "New versions", |run| run.truncate(1), |t| t.missing = 1),
        (
            "lost verdicts",
            "New verdicts",
            |run| run[1].status = Status::Error,
            |t| t.lost_verdicts = 1,
        ),
    ];
    for (loss, gain, worsen, allow) in cases {
        let (mut worse, mut thresholds) = (base(), Thresholds::default());
        worsen(&mut worse);
        let forwards = between(&base(), &worse, &thresholds);
        assert!(forwards.is_regression(), "{loss}");
        assert_has(forwards.text(), &format!("Regression: {loss} (1)\n"));

        let backwards = between(&worse, &base(), &thresholds);
        assert!(!backwards.is_regression(), "{}", backwards.text());
        assert_has(backwards.text(), &format!("{gain}: 1\n"));

        allow(&mut thresholds);
        let allowed = between(&base(), &worse, &thresholds);
        assert!(!allowed.is_regression(), "{loss}");
        assert_has(allowed.text(), ": 1, with 1 allowed");
    }
}

#[test]
fn a_failure_that_turns_into_a_proof_is_a_regression() {
    let mut new = base();
    new[1].status = Status::Proved;
    assert!(between(&base(), &new, &Thresholds::default()).is_regression());
}

#[test]
fn time_counts_only_on_request_and_never_when_cached() {
    let mut slow = base();
    slow[0].seconds = 3.0;
    let mut thresholds = Thresholds::default();
    assert!(!between(&base(), &slow, &thresholds).is_regression());
    thresholds.slowdown = Some(2.0);
    assert!(!between(&base(), &slow, &thresholds).is_regression());
    thresholds.slowdown = Some(1.9);
    assert_has(
        between(&base(), &slow, &thresholds).markdown(),
        "| demo | all | t | 2.000 s | 4.000 s |",
    );
    assert!(between(&base(), &slow, &thresholds).is_regression());
    slow[0].cached = true;
    let cached = between(&base(), &slow, &thresholds);
    assert!(!cached.is_regression());
    assert_has(cached.text(), "cached or missing times are not compared: 1 of 2");
}

#[test]
fn other_solvers_limits_and_inputs_draw_warnings() {
    let run = |solver: &str, timeout: &str, hash: &str| {
        let mut info = RunInfo::default();
        info.solver_versions = vec![solver.into()];
        info.limits = [("timeout".into(), timeout.into())].into();
        info.inputs = [("demo/v1".into(), hash.into()), ("demo/v2".into(), "same".into())].into();
        store_with(&base(), &info)
    };
    let (old, new) = (run("z3 4", "10", "a"), run("z3 5", "1", "b"));
    assert_eq!(
        compare(old.path(), new.path(), &Thresholds::default()).unwrap().text(),
        "warning: the solver differs: z3 4 in the base run, z3 5 in the new\n\
         warning: the limit `timeout` differs: 10 in the base run, 1 in the new\n\
         warning: the inputs differ: demo/v1\n\nNo regression in 2 results\n"
    );
}

#[test]
fn the_base_may_be_a_csv_that_went_through_a_spreadsheet() {
    let new = store(&base());
    let file = new.path().join("base.csv");
    let saved = "\u{feff}Suite;Version;Tool;Status;Hit;Rank;Seconds\r\n\
                 demo;v1;t;failed;TRUE;1;0,5\r\ndemo;v2;t;failed;TRUE;1;0,5\r\n";
    fs::write(&file, saved).unwrap();
    let markdown = compare(&file, new.path(), &Thresholds::default()).unwrap().markdown();
    assert_has(&markdown, "## Regression: lost hits (1)\n");
    assert_has(&markdown, "| demo | v2 | t | hit | miss |\n");
    assert_has(&markdown, "\\`lines\\` is not compared: the base run has no such column");
}

#[test]
fn a_base_without_hits_excuses_no_loss() {
    let new = store(&[repaired("v1", "t")]);
    let file = new.path().join("base.csv");
    fs::write(&file, "suite,version,tool,status,lines\ndemo,v1,t,proved,0\n").unwrap();
    let comparison = compare(&file, new.path(), &Thresholds::default()).unwrap();
    assert_has(comparison.text(), "Regression: added lines (1), lost verdicts (1)\n");
}

#[test]
fn awkward_names_read_back_unchanged() {
    let (old, new) = (awkward_run(), store(&[]));
    let comparison = compare(&old.path().join("results.csv"), new.path(), &Thresholds::default());
    assert_has(
        comparison.unwrap().text(),
        &format!("\n{}  ", AWKWARD.replace('\u{1b}', "\u{fffd}")),
    );
}

#[test]
fn what_was_not_compared_never_passes() {
    const FULL: &str = "suite,version,tool,status,hit,rank,lines\ndemo,v1,t,failed,true,1,2\n";
    const BARE: &str = "suite,version,tool,status\ndemo,v1,t,failed\n";
    const BROKEN: &str = "suite,version,tool,status,hit\ndemo,v1,t,error,false\n";
    let folder = tempfile::tempdir().unwrap();
    let between = |base: &str, new: &str, thresholds: &Thresholds| {
        let [base, new] = [("base.csv", base), ("new.csv", new)].map(|(name, text)| {
            fs::write(folder.path().join(name), text).unwrap();
            folder.path().join(name)
        });
        compare(&base, &new, thresholds)
    };
    let mut lenient = Thresholds::default();
    lenient.missing = 9;
    for (base, new, message) in [
        (FULL.lines().next().unwrap(), FULL, "base.csv: the base has no results"),
        (FULL, BARE, "new.csv: no column is named `hit`"),
        (
            FULL,
            &FULL.replace(",1,2", ",,2"),
            "new.csv:2: this row is a hit, and its `rank` is blank",
        ),
        (FULL, &FULL.replace(",1,2", ",1,"), "its `lines` is blank"),
        (FULL, &FULL.replace("v1", "v2"), "no suite, version and tool in common"),
        (BARE, BARE, "none of the columns"),
        (BROKEN, BROKEN, "a verdict or a location"),
    ] {
        assert_has(between(base, new, &lenient).unwrap_err(), message);
    }
    let passed = between(FULL, FULL, &lenient).unwrap().text();
    assert_has(passed, "No regression in 1 result (not compared: repaired, undecided)");
    let ranks = "suite,version,tool,status,rank\ndemo,v1,t,failed,1\n";
    assert!(between(ranks, &ranks.replace(",1", ","), &lenient).unwrap().is_regression());
    lenient.slowdown = Some(2.0);
    assert_has(between(FULL, FULL, &lenient).unwrap_err(), "no version has a fresh time");
}
