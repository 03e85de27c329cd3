//! How many solvers one coordinator keeps busy, simulated with the real scheduler.
//!
//!     cargo test -p faultline-coordinator --release scaling -- --ignored --nocapture
//!
//! A version takes turns: it computes on one of the coordinator's cores, and then waits for a round
//! of obligations. The costs are means of real sweeps, which `docs/performance.md` describes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;

use super::*;
use crate::sweep::versions_at_once;

/// In microseconds, as are all times here.
type Time = u64;

/// Scheduling an obligation and taking its verdict, under the one lock.
const HUB: Time = 20;
/// A message, one way.
const NETWORK: Time = 250;
const SOLVERS_PER_WORKER: usize = 32;

/// The means for one version.
struct Workload {
    name: &'static str,
    coordinator: Time,
    solver: Time,
    rounds: u64,
    obligations: u64,
}

const WORKLOADS: [Workload; 3] = [
    Workload { name: "TCAS", coordinator: 102_000, solver: 164_000, rounds: 19, obligations: 42 },
    Workload {
        name: "Mutants",
        coordinator: 65_000,
        solver: 2_147_000,
        rounds: 25,
        obligations: 57,
    },
    Workload {
        name: "Codeflaws",
        coordinator: 119_000,
        solver: 3_534_000,
        rounds: 21,
        obligations: 203,
    },
];

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    /// A version has computed its next round.
    Asks(usize),
    /// A task has reached its worker, and then been solved there.
    Arrives(WorkerId, TaskId, u32, Time),
    Solved(WorkerId, TaskId, u32, Time),
    Reported(WorkerId, TaskId, u32, Time),
}

struct Simulation<'a> {
    workload: &'a Workload,
    rng: Rng,
    now: Time,
    events: BinaryHeap<Reverse<(Time, Event)>>,
    scheduler: Scheduler<usize>,
    /// When each core of the coordinator is next free, and when the lock is.
    cores: BinaryHeap<Reverse<Time>>,
    lock: Time,
    /// The same for the solvers of each worker.
    solvers: FxHashMap<WorkerId, BinaryHeap<Reverse<Time>>>,
    /// For each version, the verdicts that it waits for.
    missing: Vec<u64>,
}

/// Takes the resource that is free first, and gives the time at which the work ends.
fn occupy(free: &mut BinaryHeap<Reverse<Time>>, now: Time, work: Time) -> Time {
    let end = free.pop().map_or(now, |Reverse(free)| free.max(now)) + work;
    free.push(Reverse(end));
    end
}

impl Simulation<'_> {
    fn exponential(&mut self, mean: Time) -> Time {
        (-(1.0 - self.rng.f64()).ln() * mean as f64) as Time
    }

    fn at(&mut self, time: Time, event: Event) {
        self.events.push(Reverse((time, event)));
    }

    fn compute(&mut self, version: usize) {
        let work = self.exponential(self.workload.coordinator / self.workload.rounds);
        let end = occupy(&mut self.cores, self.now, work);
        self.at(end, Event::Asks(version));
    }

    fn dispatch(&mut self) {
        for (worker, leases) in self.scheduler.assign() {
            for Lease { task, attempt } in leases {
                self.lock = self.lock.max(self.now) + HUB;
                let time = self.exponential(self.workload.solver / self.workload.obligations);
                self.at(self.lock + NETWORK, Event::Arrives(worker, task, attempt, time));
            }
        }
    }

    /// Gives the solver time that the event completes.
    fn handle(&mut self, event: Event) -> Time {
        match event {
            Event::Asks(version) => {
                let Workload { rounds, obligations, .. } = *self.workload;
                self.missing[version] = (obligations + self.rng.u64(..rounds)) / rounds;
                for _ in 0..self.missing[version] {
                    self.scheduler.submit(version);
                }
                self.dispatch();
            }
            Event::Arrives(worker, task, attempt, time) => {
                let end = occupy(self.solvers.get_mut(&worker).unwrap(), self.now, time);
                self.at(end, Event::Solved(worker, task, attempt, time));
            }
            Event::Solved(worker, task, attempt, time) => {
                self.at(self.now + NETWORK, Event::Reported(worker, task, attempt, time));
                return time;
            }
            Event::Reported(worker, task, attempt, time) => {
                let outcome = Outcome::Answered(Vec::new());
                let report = Report::Finished(outcome, Duration::from_micros(time));
                let (version, _) =
                    self.scheduler.report(worker, Lease { task, attempt }, report).unwrap();
                self.missing[version] -= 1;
                if self.missing[version] == 0 {
                    self.compute(version);
                }
                self.dispatch();
            }
        }
        0
    }
}

/// The mean number of solvers at work, in a sweep that has got going and does not end.
fn busy_solvers(workload: &Workload, cores: usize, solvers: usize) -> f64 {
    let free = |count| std::iter::repeat_n(Reverse(0), count).collect();
    let mut scheduler = Scheduler::new();
    let workers = (0..solvers / SOLVERS_PER_WORKER).map(|_| scheduler.join(SOLVERS_PER_WORKER));
    let mut simulation = Simulation {
        workload,
        rng: Rng::with_seed(0),
        now: 0,
        events: BinaryHeap::new(),
        solvers: workers.map(|id| (id, free(SOLVERS_PER_WORKER))).collect(),
        scheduler,
        cores: free(cores),
        lock: 0,
        missing: vec![0; versions_at_once(solvers as u64) as usize],
    };
    (0..simulation.missing.len()).for_each(|version| simulation.compute(version));
    let (measured, mut solved) = (2_000_000..6_000_000, 0);
    while simulation.now < measured.end {
        let Reverse((now, event)) = simulation.events.pop().unwrap();
        simulation.now = now;
        solved += simulation.handle(event) * Time::from(measured.contains(&now));
    }
    solved as f64 / (measured.end - measured.start) as f64
}

#[test]
fn the_solvers_or_the_coordinator_set_the_pace() {
    let workload =
        Workload { name: "", coordinator: 10_000, solver: 100_000, rounds: 5, obligations: 10 };
    assert!((9.0..11.0).contains(&busy_solvers(&workload, 1, 64)));
    assert!((60.0..66.0).contains(&busy_solvers(&workload, 16, 64)));
}

#[test]
#[ignore = "it prints a table"]
fn table() {
    const SOLVERS: [usize; 5] = [64, 256, 1024, 2048, 4096];
    println!("Busy solvers, of {SOLVERS:?} (simulated)");
    for (workload, cores) in WORKLOADS.iter().flat_map(|it| [(it, 16), (it, 64)]) {
        let busy = SOLVERS.map(|solvers| busy_solvers(workload, cores, solvers));
        println!("{}, {cores} cores: {busy:.0?}", workload.name);
        assert!(busy.iter().zip(SOLVERS).all(|(busy, all)| *busy < 1.05 * all as f64));
    }
}
