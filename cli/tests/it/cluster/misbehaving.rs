//! Jobs that are suspended, files that come late, and file systems without locks.

use std::fs;
use std::thread;
use std::time::Duration;

use faultline_logic::{Prover, example};
use tempfile::tempdir;

use super::processes::Running;
use super::{listening, solve, worker, worker_command};
use crate::project::{Project, Ran};

#[test]
fn the_time_during_which_a_worker_is_suspended_does_not_count() {
    const SUSPENSION: Duration = Duration::from_secs(7);
    let run_dir = tempdir().unwrap();
    let (cluster, worker) = (listening(run_dir.path()), worker(run_dir.path()));
    let mut obligation = example::hard();
    obligation.limits.time = Duration::from_secs(4);
    let verdicts = thread::scope(|scope| {
        let verdicts = scope.spawn(|| cluster.decide(vec![obligation]).unwrap());
        let job = [worker.pid().busy_solver(), worker.pid()];
        job.iter().for_each(|process| process.signal(libc::SIGSTOP));
        thread::sleep(SUSPENSION);
        job.iter().for_each(|process| process.signal(libc::SIGCONT));
        verdicts.join().unwrap()
    });
    assert!(verdicts[0].time < SUSPENSION, "{verdicts:?}");
}

#[test]
fn a_worker_waits_for_an_access_file_that_shows_late() {
    let run_dir = tempdir().unwrap();
    let log = run_dir.path().join("log");
    let mut command = worker_command(&run_dir.path().join("access.json"));
    let mut worker = Running::start(command.stderr(fs::File::create(&log).unwrap()));
    worker.wait_until("it says so", || fs::read_to_string(&log).unwrap().contains("up to 90 s"));
    solve(&listening(run_dir.path()), 0..1);
}

/// Refuses locks as Lustre does without `flock`.
const NO_LOCKS: &str = r#"
#define _GNU_SOURCE
#include <errno.h>
#include <linux/fcntl.h>
#include <sys/syscall.h>
long syscall(long, ...);
int fcntl(int file, int command, long argument) {
  if (command == F_SETLK || command == F_SETLKW || command == F_GETLK)
    return errno = ENOLCK, -1;
  return syscall(SYS_fcntl, file, command, argument);
}
int fcntl64(int file, int command, long argument) { return fcntl(file, command, argument); }
"#;

#[test]
fn a_sweep_runs_on_a_file_system_without_locks_and_says_so() {
    let (project, shim) = (Project::starter(), tempdir().unwrap());
    let library = shim.path().join("no-locks.so");
    project.write("no-locks.c", NO_LOCKS);
    project
        .tool("cc", &["-shared", "-fPIC", "no-locks.c", "-o", library.to_str().unwrap()])
        .exits(0);
    let sweep = |options: &str| {
        let mut command = project.command(&format!("sweep config.yaml --no-repair -j 1 {options}"));
        Ran::of(command.env("LD_PRELOAD", &library))
    };
    sweep("--out run").exits(0).complains("has no locks");
    sweep("--out run").exits(0).complains(" 0 solved");
    sweep("--out other --cache cache")
        .exits(2)
        .complains("as a cache: its file system has no locks");

    let mut first = project.command("sweep config.yaml --out busy -j 0 --listen 127.0.0.1:0");
    let mut first =
        Running::start(first.env("LD_PRELOAD", &library).stderr(std::process::Stdio::null()));
    first.wait_until("it runs", || project.path("busy/status.json").exists());
    sweep("--out busy").exits(2).complains("in use by another sweep");
}
