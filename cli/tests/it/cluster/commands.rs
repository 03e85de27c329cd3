//! Which workers run the commands of external tools.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;

use super::processes::Running;
use super::worker_command;
use crate::project::Project;

/// The status of a tool that reports a line only on the worker, and what the sweep said.
fn sweep_with(worker_options: &[&str]) -> (Vec<String>, String) {
    let project = Project::starter();
    let script = "grep -q \"grams >= 100\" \"$0\" && echo $ONLY_ON_THE_WORKER";
    let tool = format!(r"{{name: t, command: [sh, -c, '{script}', '{{file}}'], pattern: '(\d+)'}}");
    project.write("config.yaml", format!("suites: [suite.yaml]\ntools: [{tool}]"));
    let mut sweep =
        project.command("sweep config.yaml --out run --shard 1/2 -j 0 --listen 127.0.0.1:0");
    let mut sweep = Running::start(sweep.stdout(Stdio::null()).stderr(Stdio::piped()));
    let mut worker = worker_command(&project.path("run/access.json"));
    let _worker = Running::start(worker.args(worker_options).env("ONLY_ON_THE_WORKER", "10"));
    let (_, log) = sweep.finish();
    (project.table("run", "status"), log)
}

#[test]
fn a_worker_runs_a_tool_only_if_it_was_told_that_it_may() {
    let (status, log) = sweep_with(&["--allow-commands"]);
    assert_eq!(status, ["failed"], "{log}");
    let (status, log) = sweep_with(&[]);
    assert_eq!(status, ["unknown"], "{log}");
    assert!(log.contains("without --allow-commands; what workers decline runs on this"), "{log}");
}

#[test]
fn a_worker_that_may_run_commands_trusts_no_file_that_others_can_write() {
    let run_dir = tempfile::tempdir().unwrap();
    let (_cluster, access) = (super::listening(run_dir.path()), run_dir.path().join("access.json"));
    fs::set_permissions(&access, fs::Permissions::from_mode(0o660)).unwrap();
    let (code, log) = Running::start(worker_command(&access).arg("--allow-commands")).finish();
    assert!(code == Some(2) && log.contains("writable by nobody else"), "{log}");
}
