//! Against a real Slurm, which `make test-slurm` starts.

use std::fs;
use std::path::Path;
use std::process::Command;

use super::processes::eventually;
use super::suite::{Suite, results, sweep};
use crate::project::{Project, Ran};

const NO_LOCAL_WORKER: &[&str] = &["--jobs", "0", "--listen", "127.0.0.1:0"];

fn slurm(program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program).args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The jobs in the queue that work for the run in this folder.
fn jobs(out: &Path) -> Vec<String> {
    let queue = slurm("squeue", &["--noheader", "--array", "--format=%i %Z"]);
    let jobs = queue.lines().filter_map(|line| line.split_once(' '));
    jobs.filter(|(_, folder)| Path::new(folder).starts_with(out)).map(|(id, _)| id.into()).collect()
}

#[test]
#[ignore = "needs Slurm"]
fn the_shipped_config_gives_the_local_results_and_leaves_no_job() {
    let configs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../configs");
    let folder = tempfile::tempdir().unwrap();
    let run = |config: &str, options: &[&str]| {
        let (out, options) = (folder.path().join(config), [options, &["--shard", "1/14"]].concat());
        let (code, log) = sweep(&configs.join(config), &out, &options).finish();
        assert_eq!(code, Some(0), "{log}");
        assert!(jobs(&out).is_empty());
        results(&out)
    };
    assert_eq!(run("tcas-slurm.yaml", NO_LOCAL_WORKER), run("tcas.yaml", &[]));
}

#[test]
#[ignore = "needs Slurm"]
fn a_job_that_ends_is_replaced() {
    let suite = Suite::new("workers: {slurm: {count: 1, memory: 1G, time: 5, partition: test}}");
    let mut sweep = suite.sweep(NO_LOCAL_WORKER);
    suite.wait_for_verdicts(&mut sweep);
    slurm("scancel", &[&jobs(&suite.out())[0]]);
    suite.finish_whole(sweep);
    let files = fs::read_dir(suite.out().join("slurm")).unwrap().map(|it| it.unwrap().path());
    assert_eq!(files.filter(|path| path.extension().is_some_and(|it| it == "log")).count(), 2);
    assert!(jobs(&suite.out()).is_empty());
}

#[test]
#[ignore = "needs Slurm"]
fn the_jobs_of_a_killed_and_of_an_interrupted_sweep_are_cancelled() {
    let suite = Suite::new("workers: {slurm: {count: 3, extra_args: [--hold]}}");
    let killed = suite.sweep(NO_LOCAL_WORKER);
    let old = eventually("three jobs wait", || Some(jobs(&suite.out())).filter(|it| it.len() == 3));
    drop(killed);
    let mut resumed = suite.sweep(NO_LOCAL_WORKER);
    resumed.wait_until("three other jobs wait", || {
        let now = jobs(&suite.out());
        now.len() == 3 && !now.contains(&old[0])
    });
    resumed.pid().signal(libc::SIGINT);
    assert_eq!(resumed.finish().0, Some(130));
    assert!(jobs(&suite.out()).is_empty());
}

#[test]
#[ignore = "needs Slurm"]
fn a_failed_sbatch_shows_slurms_message() {
    let suite = Suite::new("workers: {slurm: {partition: nowhere}}");
    let (code, log) = suite.sweep(NO_LOCAL_WORKER).finish();
    assert!(code == Some(2) && log.contains("invalid partition specified: nowhere"), "{log}");
}

#[test]
#[ignore = "needs Slurm"]
fn workers_that_never_join_stop_the_sweep() {
    let suite = Suite::new("workers: {slurm: {extra_args: [--output=/dev/null/x]}}");
    let (code, log) = suite.sweep(NO_LOCAL_WORKER).finish();
    assert!(code == Some(2) && log.contains("keep ending before they join"), "{log}");
    assert!(jobs(&suite.out()).is_empty());
}

/// Sweeps the starter suite with these further keys and variables, and checks that no job is left.
fn starter(keys: &str, variables: &[(&str, &str)]) -> (Project, Ran) {
    let project = Project::starter();
    project.write("config.yaml", format!("suites: [suite.yaml]\n{keys}"));
    let mut command = project.command("sweep config.yaml --out run --no-repair");
    let ran = Ran::of(command.args(NO_LOCAL_WORKER).envs(variables.iter().copied()));
    assert!(jobs(&project.path("run")).is_empty(), "{}", ran.stderr);
    (project, ran)
}

#[test]
#[ignore = "needs Slurm"]
fn a_job_that_can_never_start_stops_the_sweep_with_slurms_reason() {
    // These would each keep `scancel` from cancelling the job.
    let variables =
        [("SCANCEL_STATE", "RUNNING"), ("SCANCEL_INTERACTIVE", "true"), ("SBATCH_WAIT", "1")];
    let (project, ran) = starter("workers: {slurm: {time: '9:00:00'}}", &variables);
    ran.exits(2).complains("will never start the workers: 1 pending (PartitionTimeLimit)");
    project.run("status run").exits(3).prints("PartitionTimeLimit");
}

#[test]
#[ignore = "needs Slurm"]
fn a_quiet_sbatch_and_a_count_above_the_largest_array_work() {
    // Slurm takes any unique start of an option.
    let workers = "workers: {slurm: {count: 6, cpus: 4, extra_args: [--quiet, --qui]}}";
    starter(workers, &[]).1.exits(0);
}

#[test]
#[ignore = "needs Slurm"]
fn an_external_tool_runs_in_a_job() {
    let tool = r"{name: t, command: [sh, -c, 'echo ${SLURM_JOB_ID:+10}'], pattern: '(\d+)'}";
    let (project, ran) = starter(&format!("tools: [{tool}]\nworkers: {{slurm: {{}}}}"), &[]);
    ran.exits(0);
    assert_eq!(project.table("run", "version hit"), ["boundary true", "wrong-rate false"]);
}
