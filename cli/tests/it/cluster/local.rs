//! Solvers that overrun or crash, and local workers that die.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::thread;
use std::time::Duration;

use faultline_coordinator::{Cluster, ClusterOptions};
use faultline_logic::{Obligation, Outcome, Prover, Stopped, Undecided, example};
use faultline_worker::WorkerOptions;
use tempfile::tempdir;

use super::processes::{Pid, wait_until};
use super::{easy, listening, local, solve, worker};

fn hard(seconds: u64) -> Obligation {
    let mut obligation = example::hard();
    obligation.limits.time = Duration::from_secs(seconds);
    obligation
}

/// The outcome of an obligation while `disturb` acts on its worker, which must then still solve.
fn outcome_under(obligation: Obligation, disturb: impl FnOnce(Pid)) -> Outcome {
    let run_dir = tempdir().unwrap();
    let cluster = listening(run_dir.path());
    let worker = worker(run_dir.path());
    let verdicts = thread::scope(|scope| {
        let verdicts = scope.spawn(|| cluster.decide(vec![obligation]).unwrap());
        disturb(worker.pid());
        verdicts.join().unwrap()
    });
    solve(&cluster, 0..3);
    verdicts[0].outcome.clone()
}

#[test]
fn a_solver_past_its_deadline_is_killed_and_replaced() {
    let mut frozen = None;
    let outcome = outcome_under(hard(5), |worker| {
        frozen.insert(worker.busy_solver()).signal(libc::SIGSTOP);
    });
    assert_eq!(outcome, Outcome::Undecided(Undecided::TimeLimit));
    assert!(!frozen.unwrap().is_alive());
}

#[test]
fn a_solver_past_its_memory_limit_is_killed_and_replaced() {
    let mut obligation = hard(60);
    obligation.limits.memory_mib = 8;
    assert_eq!(outcome_under(obligation, |_| ()), Outcome::Undecided(Undecided::MemoryLimit));
}

#[test]
fn an_obligation_that_crashes_three_solvers_is_recorded_as_such() {
    let outcome = outcome_under(hard(60), |worker| {
        for _ in 0..3 {
            let solver = worker.busy_solver();
            solver.signal(libc::SIGKILL);
            wait_until("the solver is gone", || !solver.is_alive());
        }
    });
    let Outcome::Undecided(Undecided::Crashed(cause)) = outcome else { panic!("{outcome:?}") };
    assert!(cause.contains("SIGKILL"), "{cause}");
}

#[test]
fn a_solver_that_keeps_too_much_memory_is_replaced_between_obligations() {
    let run_dir = tempdir().unwrap();
    let cluster = listening(run_dir.path());
    let worker = worker(run_dir.path());
    solve(&cluster, 0..100);
    let solver = worker.pid().child("solver");
    let mut tight = easy(100..200);
    // A solver may keep half of the limit.
    let limit = solver.resident_mib() * 7 / 4;
    tight.iter_mut().for_each(|obligation| obligation.limits.memory_mib = limit);
    let verdicts = cluster.decide(tight).unwrap();
    assert!(verdicts.iter().all(|verdict| matches!(verdict.outcome, Outcome::Answered(_))));
    assert!(!solver.is_alive());
}

#[test]
fn a_worker_that_cannot_start_a_solver_leaves_and_no_obligation_is_blamed() {
    let run_dir = tempdir().unwrap();
    let cluster = listening(run_dir.path());
    let broken = WorkerOptions::new("false", run_dir.path().join("access.json"));
    thread::scope(|scope| {
        let solved = scope.spawn(|| solve(&cluster, 0..3));
        let error = faultline_worker::run(&broken).unwrap_err().to_string();
        let _sound = worker(run_dir.path());
        solved.join().unwrap();
        assert!(error.contains("cannot start `false solver`"), "{error}");
    });
}

#[test]
fn quick_obligations_do_not_wait_behind_a_slow_one() {
    let run_dir = tempdir().unwrap();
    let cluster = listening(run_dir.path());
    let _first = worker(run_dir.path());
    thread::scope(|scope| {
        let all = scope.spawn(|| cluster.decide([vec![hard(3600)], easy(0..4)].concat()));
        wait_until("the first worker has work", || cluster.progress().in_flight > 0);
        let _second = worker(run_dir.path());
        wait_until("the quick ones are done", || cluster.progress().done == 4);
        cluster.stop();
        assert_eq!(all.join().unwrap(), Err(Stopped("interrupted".into())));
    });
    assert_eq!(cluster.decide(easy(0..1)), Err(Stopped("interrupted".into())));
}

fn failure_with(executable: &Path) -> String {
    Cluster::start(ClusterOptions::new(executable, 1)).unwrap().decide(easy(0..1)).unwrap_err().0
}

#[test]
fn a_local_worker_that_cannot_run_stops_the_run_with_the_cause() {
    let folder = tempdir().unwrap();
    let script = folder.path().join("faultline");
    assert!(failure_with(&script).contains("No such file"));
    fs::write(&script, "#!/bin/sh\necho 'libz3.so.4: not found' >&2\nexit 127\n").unwrap();
    fs::set_permissions(&script, fs::Permissions::from_mode(0o755)).unwrap();
    assert!(failure_with(&script).contains("libz3.so.4: not found"));
}

#[test]
fn a_cluster_that_could_have_no_worker_is_refused() {
    assert!(Cluster::start(local(0)).err().unwrap().0.contains("no worker"));
}
