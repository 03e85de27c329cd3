use super::*;

const QUICK: Duration = Duration::from_micros(100);

fn with_tasks(count: u32) -> Scheduler<u32> {
    let mut scheduler = Scheduler::new();
    for n in 0..count {
        scheduler.submit(n);
    }
    scheduler
}

fn answer(time: Duration) -> Report {
    Report::Finished(Outcome::Answered(vec![]), time)
}

fn crash() -> Report {
    Report::Finished(Outcome::Undecided(Undecided::Crashed("SIGSEGV".into())), QUICK)
}

fn tasks(leases: &[Lease]) -> Vec<TaskId> {
    leases.iter().map(|lease| lease.task).collect()
}

#[test]
fn idle_solvers_are_served_before_any_task_waits() {
    let mut scheduler = with_tasks(6);
    let workers = [scheduler.join(1), scheduler.join(3), scheduler.join(2)];
    let batches = scheduler.assign();
    assert_eq!(workers.map(|id| batches[&id].len()), [1, 3, 2]);
    assert_eq!((scheduler.in_flight(), scheduler.queued()), (6, 0));
}

#[test]
fn quick_tasks_travel_in_batches_and_slow_ones_alone() {
    let last_batch = |time| {
        let mut scheduler = with_tasks(1000);
        let worker = scheduler.join(1);
        for _ in 0..5 {
            for lease in scheduler.assign().remove(&worker).unwrap() {
                scheduler.report(worker, lease, answer(time));
            }
        }
        scheduler.assign()[&worker].len()
    };
    assert_eq!(last_batch(QUICK), 33);
    assert_eq!(last_batch(Duration::from_secs(1)), 1);
}

#[test]
fn tasks_behind_a_slow_one_go_to_another_worker() {
    let mut scheduler = with_tasks(3);
    let busy = scheduler.join(1);
    let leases = scheduler.assign().remove(&busy).unwrap();
    for &lease in &leases[1..] {
        scheduler.report(busy, lease, Report::HandedBack);
    }
    assert!(scheduler.assign().is_empty());
    let free = scheduler.join(1);
    assert_eq!(scheduler.assign()[&free].len(), 2);
}

#[test]
fn a_silent_worker_loses_its_tasks_and_a_late_duplicate_counts_once() {
    let mut scheduler = with_tasks(2);
    let frozen = scheduler.join(2);
    let old = scheduler.assign().remove(&frozen).unwrap();
    let live = scheduler.join(2);
    for _ in 0..LEASE_TICKS {
        assert_eq!(scheduler.tick(), []);
        scheduler.heartbeat(live, []);
    }
    assert_eq!(scheduler.tick(), [frozen]);
    let new = scheduler.assign().remove(&live).unwrap();
    assert_eq!(tasks(&new), tasks(&old));
    assert!(scheduler.report(frozen, old[0], answer(QUICK)).is_some());
    assert!(scheduler.report(live, new[0], answer(QUICK)).is_none());
    assert_eq!(scheduler.in_flight(), 1);
}

#[test]
fn a_lease_lasts_as_long_as_heartbeats_name_it() {
    let mut scheduler = with_tasks(2);
    let worker = scheduler.join(2);
    let leases = scheduler.assign().remove(&worker).unwrap();
    for _ in 0..5 * LEASE_TICKS {
        scheduler.heartbeat(worker, [leases[0].task]);
        assert_eq!(scheduler.tick(), []);
    }
    assert_eq!(tasks(&scheduler.assign()[&worker]), [leases[1].task]);
}

#[test]
fn the_third_crash_is_the_verdict_and_a_repeated_report_is_no_crash() {
    let mut scheduler = with_tasks(1);
    let worker = scheduler.join(1);
    let mut lease = scheduler.assign()[&worker][0];
    for _ in 0..2 {
        assert!(scheduler.report(worker, lease, crash()).is_none());
        let next = scheduler.assign()[&worker][0];
        assert!(scheduler.report(worker, lease, crash()).is_none());
        lease = next;
    }
    let (_, verdict) = scheduler.report(worker, lease, crash()).unwrap();
    assert_eq!(verdict.outcome, Outcome::Undecided(Undecided::Crashed("SIGSEGV".into())));
}

#[test]
fn lost_workers_are_not_the_fault_of_their_task() {
    let mut scheduler = with_tasks(1);
    for _ in 0..10 {
        let worker = scheduler.join(1);
        assert_eq!(scheduler.assign()[&worker].len(), 1);
        scheduler.leave(worker);
    }
    assert_eq!(scheduler.queued(), 1);
}
