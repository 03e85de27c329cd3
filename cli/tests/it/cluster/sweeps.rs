//! Sweeps that lose a process on the way, and still give the undisturbed results.

use libc::{SIGCONT, SIGINT, SIGKILL, SIGSTOP};

use super::admission::check_refusals;
use super::processes::wait_until;
use super::suite::{Suite, UNDISTURBED, solved};
use super::worker;

const LOCAL: &[&str] = &["--jobs", "1"];
const REMOTE: &[&str] = &["--jobs", "0", "--listen", "127.0.0.1:0"];

#[test]
fn a_killed_local_worker_is_replaced() {
    let suite = Suite::new("");
    let mut sweep = suite.sweep(LOCAL);
    suite.wait_for_verdicts(&mut sweep);
    let worker = sweep.pid().child("worker");
    let solver = worker.child("solver");
    worker.signal(SIGKILL);
    assert_eq!(solved(&suite.finish_whole(sweep)), UNDISTURBED.1);
    assert!(!solver.is_alive());
}

#[test]
fn the_work_of_a_frozen_worker_is_given_out_again() {
    let suite = Suite::new("");
    let mut sweep = suite.sweep(REMOTE);
    sweep.wait_until("the sweep listens", || suite.out().join("access.json").exists());
    let mut frozen = worker(&suite.out());
    suite.wait_for_verdicts(&mut sweep);
    frozen.pid().signal(SIGSTOP);
    let mut relief = worker(&suite.out());
    let log = suite.finish_whole(sweep);
    assert!(log.contains("its work is given out again"), "{log}");
    assert_eq!(solved(&log), UNDISTURBED.1);
    frozen.pid().signal(SIGCONT);
    assert_eq!((frozen.finish().0, relief.finish().0), (Some(0), Some(0)));
}

#[test]
fn a_killed_coordinator_leaves_no_process_and_the_same_command_continues() {
    let suite = Suite::new("");
    let mut sweep = suite.sweep(LOCAL);
    suite.wait_for_verdicts(&mut sweep);
    let worker = sweep.pid().child("worker");
    let solver = worker.child("solver");
    // Even a process that cannot notice the end of its socket has to go.
    solver.signal(SIGSTOP);
    worker.signal(SIGSTOP);
    sweep.pid().signal(SIGKILL);
    assert_eq!(sweep.finish().0, None);
    wait_until("the worker and its solver are gone", || !worker.is_alive() && !solver.is_alive());
    let solved = solved(&suite.finish_whole(suite.sweep(LOCAL)));
    assert!((1..UNDISTURBED.1).contains(&solved), "{solved} of {}", UNDISTURBED.1);
}

#[test]
fn after_ctrl_c_the_same_command_continues() {
    let suite = Suite::new("");
    let mut sweep = suite.sweep(LOCAL);
    suite.wait_for_verdicts(&mut sweep);
    let worker = sweep.pid().child("worker");
    let solver = worker.child("solver");
    sweep.pid().signal(SIGINT);
    assert_eq!(sweep.finish().0, Some(130));
    assert!(!worker.is_alive() && !solver.is_alive());
    assert!(solved(&suite.finish_whole(suite.sweep(LOCAL))) < UNDISTURBED.1);
    assert_eq!(solved(&suite.finish_whole(suite.sweep(LOCAL))), 0);
}

#[test]
fn strangers_and_a_second_sweep_are_refused_and_the_sweep_goes_on() {
    let suite = Suite::new("");
    let mut sweep = suite.sweep(REMOTE);
    sweep.wait_until("the sweep listens", || suite.out().join("access.json").exists());
    check_refusals(&suite.out());
    let (code, log) = suite.sweep(REMOTE).finish();
    assert!(code == Some(2) && log.contains("in use by another sweep"), "{log}");
    let _worker = worker(&suite.out());
    suite.finish_whole(sweep);
}
