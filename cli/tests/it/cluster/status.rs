//! `faultline status`, and what `report` and `compare` say of a sweep that has not ended.

use std::process::Stdio;

use super::processes::Running;
use super::worker;
use crate::project::Project;

const QUICK: &str = "sweep config.yaml --no-repair --out run";

#[test]
fn a_sweep_is_followed_from_its_start_to_each_kind_of_end() {
    let project = Project::starter();
    project.run("status .").exits(2).complains("not the folder of a sweep");
    project.run(&format!("{QUICK} --jobs 1")).exits(0);
    project.run("status run").exits(0).prints("finished in").prints("2/2 done");
    project.write("base.csv", project.read("run/results.csv"));

    // The sweep waits for a worker, and then for a tool that waits for a file.
    let script = "echo 10; until [ -e go ]; do sleep 0.1; done";
    let tool = format!("{{name: slow, command: [sh, -c, '{script}'], pattern: '(\\d+)'}}");
    project.write("config.yaml", format!("suites: [suite.yaml]\ntools: [{tool}]"));
    project.write(
        "suite.yaml",
        project.read("suite.yaml").replace("versions:", "versions:\n  - {file: missing.c}"),
    );
    let start = || {
        let mut command = project.command(&format!("{QUICK} --jobs 0 --listen 127.0.0.1:0"));
        let mut sweep = Running::start(command.stdout(Stdio::null()).stderr(Stdio::null()));
        sweep
            .wait_until("it tells", || project.run("status run").stdout.contains("1/3 done, time"));
        sweep
    };
    for (signal, state) in [(libc::SIGINT, "interrupted after"), (libc::SIGKILL, "killed after")] {
        let mut sweep = start();
        project.run("status run").exits(0).prints("0 workers").prints("missing, slow: cannot read");
        sweep.pid().signal(signal);
        sweep.finish();
        project.run("status run").exits(3).prints(state);
        for command in ["report run", "compare base.csv run", "compare run/results.csv base.csv"] {
            project.run(command).exits(2).complains("those of the run before");
        }
    }

    let (mut sweep, _worker) = (start(), worker(&project.path("run")));
    sweep.wait_until("it has a worker", || {
        project.run("status run").stdout.contains("1 worker with")
    });
    let status = project.run("status run --format json").exits(0).json();
    assert_eq!((&status["state"], &status["failures"]), (&"running".into(), &1.into()));
    project.write("go", "");
    assert_eq!(sweep.finish().0, Some(3));
    project.run("status run").exits(0).prints("3/3 done");
    project.run("report run").exits(0);
}
