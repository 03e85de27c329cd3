//! A user's folder as a released version left it. Those in `tests/stored/` never change.
//!
//! `0.1.0` is the suite of `faultline init` after `sweep config.yaml --out run --cache cache.sqlite`.
//! Rendered files are left out, and the worker's name is made up.

use std::fs;
use std::path::Path;

use crate::project::{Project, repository};

const COLUMNS: &str = "suite version tool status hit rank repaired cause";

fn released() -> Project {
    fn copy(from: &Path, to: &Path) {
        fs::create_dir_all(to).unwrap();
        for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
            let (from, to) = (entry.path(), to.join(entry.file_name()));
            if from.is_dir() {
                copy(&from, &to)
            } else {
                fs::write(to, fs::read(from).unwrap()).unwrap()
            }
        }
    }
    let project = Project::with(&[]);
    copy(&repository().join("cli/tests/stored/0.1.0"), &project.path(""));
    project
}

#[test]
fn a_released_run_is_rendered_compared_and_resumed() {
    let project = released();
    let (results, times) = (project.table("run", COLUMNS), project.table("run", "seconds"));
    project.run("report run").exits(0);
    assert!(project.read("run/report.html").contains("wrong-rate"));

    project.run("sweep config.yaml --jobs 1 --no-repair --out worse").exits(0);
    project.run("compare run worse").exits(1).prints("wrong-rate");
    project.run("compare run/results.csv run").exits(0);

    fs::remove_file(project.path("run/run.json")).unwrap();
    project.run("sweep config.yaml --jobs 1 --out run").exits(0);
    assert_eq!(project.table("run", COLUMNS), results);
    assert_ne!(project.table("run", "seconds"), times, "what is solved again is timed again");
    assert!(project.read("run/run.json").contains("node1"), "only the store knows the old worker");
}

#[test]
fn a_released_cache_is_kept_in_use_but_its_older_encoding_is_solved_again() {
    let project = released();
    for (run, cached) in [("first", "false"), ("second", "true")] {
        project
            .run(&format!("sweep config.yaml --jobs 1 --cache cache.sqlite --out {run}"))
            .exits(0);
        assert_eq!(project.table(run, COLUMNS), project.table("run", COLUMNS));
        assert_eq!(project.table(run, "cached"), [cached; 2]);
    }
}
