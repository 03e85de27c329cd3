//! What is solved once and what is kept: within a run, in its folder, in a cache and as SMT-LIB.

use std::fs;
use std::process::Command;
use std::thread;

use faultline_coordinator::Cluster;
use faultline_logic::{Prover, Verdict};
use tempfile::tempdir;

use super::{easy, listening, local, solve};

fn done_and_reused(cluster: &Cluster) -> (u64, u64) {
    (cluster.progress().done, cluster.progress().reused)
}

#[test]
fn identical_obligations_are_solved_once_and_each_caller_gets_its_own_order() {
    let cluster = Cluster::start(local(2)).unwrap();
    let backwards = || cluster.decide(easy(0..40).into_iter().rev().collect()).unwrap();
    let (forwards, backwards) = thread::scope(|scope| {
        let backwards = scope.spawn(backwards);
        (solve(&cluster, 0..40), backwards.join().unwrap())
    });
    assert!(forwards.iter().eq(backwards.iter().rev()));
    assert_eq!(solve(&cluster, 7..8), forwards[7..8]);
    assert_eq!(done_and_reused(&cluster), (81, 41));
    assert_eq!(cluster.decide(Vec::new()), Ok(Vec::new()));
}

#[test]
fn a_resumed_run_solves_only_what_is_missing() {
    let run_dir = tempdir().unwrap();
    let mut options = local(1);
    options.run_dir = Some(run_dir.path().into());
    let interrupted = Cluster::start(options.clone()).unwrap();
    let (verdicts, workers) = (solve(&interrupted, 0..10), interrupted.workers());
    assert_eq!(workers[0].z3_version, faultline_worker::z3_version());
    drop(interrupted);

    let without_workers = listening(run_dir.path());
    assert_eq!(solve(&without_workers, 0..10), verdicts);
    assert_eq!(without_workers.workers(), workers);
    drop(without_workers);

    let resumed = Cluster::start(options).unwrap();
    assert!(solve(&resumed, 0..15).iter().all(|verdict| !verdict.cached));
    assert_eq!(done_and_reused(&resumed), (15, 10));
}

#[test]
fn the_cache_serves_other_runs_under_the_same_limits_and_says_so() {
    let folder = tempdir().unwrap();
    let start = |run: &str| {
        let mut options = local(1);
        options.run_dir = Some(folder.path().join(run));
        options.cache = Some(folder.path().join("cache.sqlite"));
        Cluster::start(options).unwrap()
    };
    let fresh = solve(&start("first"), 0..5);
    assert!(fresh.iter().all(|verdict| !verdict.cached));
    let marked: Vec<_> = fresh.into_iter().map(|it| Verdict { cached: true, ..it }).collect();
    let second = start("second");
    assert_eq!(solve(&second, 0..5), marked);
    let mut patient = easy(0..1);
    patient[0].limits.time *= 2;
    assert!(!second.decide(patient).unwrap()[0].cached);
    drop(second);
    assert_eq!(solve(&listening(&folder.path().join("second")), 0..5), marked);
}

#[test]
fn plain_z3_replays_each_dumped_obligation() {
    let folder = tempdir().unwrap();
    let mut options = local(1);
    options.dump_smt = Some(folder.path().into());
    let cluster = Cluster::start(options).unwrap();
    solve(&cluster, 0..3);
    solve(&cluster, 1..4);
    let scripts: Vec<_> =
        fs::read_dir(folder.path()).unwrap().map(|it| it.unwrap().path()).collect();
    assert_eq!(scripts.len(), 4);
    for script in scripts {
        let output = Command::new("z3").arg(script).output().expect("z3 is installed");
        let answer = String::from_utf8(output.stdout).unwrap();
        assert!(matches!(answer.lines().next(), Some("sat" | "unsat")), "{answer}");
    }
}
