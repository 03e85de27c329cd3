//! Seeded schedules in which messages are lost, delayed and repeated, and workers die or freeze.

use fastrand::Rng;

use super::*;

const SCHEDULES: u64 = 3000;

/// Steps between two ticks. A delay can be longer than a lease.
const TICK: u64 = 2;
const MAX_DELAY: u64 = 3 * TICK * LEASE_TICKS as u64;

#[derive(Clone)]
enum Message {
    Assign(Lease, usize),
    Report(Lease, Report),
    Heartbeat(Vec<TaskId>),
}

struct Node {
    id: WorkerId,
    holds: Vec<(Lease, usize)>,
    frozen_until: u64,
}

struct World {
    rng: Rng,
    /// The chance of each kind of mishap.
    trouble: f64,
    step: u64,
    scheduler: Scheduler<usize>,
    nodes: Vec<Node>,
    network: Vec<(u64, WorkerId, Message)>,
    /// For each task: the solvers that it has crashed, and the verdicts that it got.
    crashes: Vec<u8>,
    verdicts: Vec<Vec<Outcome>>,
}

fn is_poison(task: usize) -> bool {
    task % 7 == 3
}

fn answer(task: usize) -> Outcome {
    Outcome::Answered(task.to_le_bytes().into())
}

fn crashed() -> Outcome {
    Outcome::Undecided(Undecided::Crashed(String::new()))
}

impl World {
    fn happens(&mut self, weight: f64) -> bool {
        self.rng.f64() < self.trouble * weight
    }

    fn send(&mut self, node: WorkerId, message: Message) {
        let copies = if self.happens(1.0) { 0 } else { 1 + usize::from(self.happens(1.0)) };
        for _ in 0..copies {
            let delay = if self.happens(1.0) { self.rng.u64(..MAX_DELAY) } else { 0 };
            self.network.push((self.step + delay, node, message.clone()));
        }
    }

    fn deliver(&mut self) {
        self.rng.shuffle(&mut self.network);
        let due: Vec<_> = self.network.extract_if(.., |(at, ..)| *at <= self.step).collect();
        for (_, id, message) in due {
            match message {
                Message::Assign(lease, task) => {
                    let node = self.nodes.iter_mut().find(|node| node.id == id);
                    node.into_iter().for_each(|node| node.holds.push((lease, task)));
                }
                Message::Heartbeat(tasks) => self.scheduler.heartbeat(id, tasks),
                Message::Report(lease, report) => {
                    if let Some((task, verdict)) = self.scheduler.report(id, lease, report) {
                        self.verdicts[task].push(verdict.outcome);
                    }
                }
            }
        }
    }

    /// Gives the node back unless it dies.
    fn work(&mut self, mut node: Node) -> Option<Node> {
        if self.happens(0.1) {
            // A pre-empted node may or may not get to close its connection.
            if self.rng.bool() {
                self.scheduler.leave(node.id);
            }
            return None;
        }
        if self.happens(0.1) {
            node.frozen_until = self.step + self.rng.u64(..MAX_DELAY);
        }
        if node.frozen_until > self.step {
            return Some(node);
        }
        if !node.holds.is_empty() && self.rng.bool() {
            let (lease, task) = node.holds.swap_remove(self.rng.usize(..node.holds.len()));
            let report = if self.happens(1.0) {
                Report::HandedBack
            } else if is_poison(task) || (self.crashes[task] < CRASH_LIMIT - 1 && self.happens(1.0))
            {
                self.crashes[task] = self.crashes[task].saturating_add(1);
                Report::Finished(crashed(), Duration::ZERO)
            } else {
                Report::Finished(answer(task), Duration::from_millis(self.rng.u64(..30)))
            };
            self.send(node.id, Message::Report(lease, report));
        }
        if self.step.is_multiple_of(TICK) {
            self.send(node.id, Message::Heartbeat(node.holds.iter().map(|it| it.0.task).collect()));
        }
        Some(node)
    }

    fn advance(&mut self) {
        self.step += 1;
        if self.nodes.len() < 4 && self.rng.u8(..4) == 0 {
            let id = self.scheduler.join(self.rng.usize(1..4));
            self.nodes.push(Node { id, holds: Vec::new(), frozen_until: 0 });
        }
        for (id, leases) in self.scheduler.assign() {
            for lease in leases {
                let task = *self.scheduler.payload(lease.task).expect("it is not settled");
                self.send(id, Message::Assign(lease, task));
            }
        }
        assert!(self.scheduler.queued() == 0 || self.scheduler.idle.is_empty());
        self.deliver();
        let nodes = std::mem::take(&mut self.nodes);
        self.nodes = nodes.into_iter().filter_map(|node| self.work(node)).collect();
        if self.step.is_multiple_of(TICK) {
            let dropped = self.scheduler.tick();
            self.nodes.retain(|node| !dropped.contains(&node.id));
        }
        let held: usize = self.scheduler.workers.values().map(|worker| worker.held.len()).sum();
        assert_eq!(held, self.scheduler.in_flight());
    }
}

#[test]
fn each_task_ends_with_exactly_one_verdict() {
    for seed in 0..SCHEDULES {
        let mut rng = Rng::with_seed(seed);
        let count = rng.usize(1..20);
        let mut world = World {
            trouble: rng.f64() * 0.3,
            rng,
            step: 0,
            scheduler: Scheduler::new(),
            nodes: Vec::new(),
            network: Vec::new(),
            crashes: vec![0; count],
            verdicts: vec![Vec::new(); count],
        };
        for task in 0..count {
            world.scheduler.submit(task);
            if world.rng.bool() {
                world.advance();
            }
        }
        while world.verdicts.iter().any(Vec::is_empty) {
            assert!(world.step < 20_000, "seed {seed}: a task is never settled");
            world.advance();
        }
        // What is still on its way must change nothing.
        world.step += MAX_DELAY;
        world.deliver();
        assert_eq!((world.scheduler.queued(), world.scheduler.in_flight()), (0, 0), "seed {seed}");
        for (task, verdicts) in world.verdicts.iter().enumerate() {
            let expected = if is_poison(task) { crashed() } else { answer(task) };
            assert_eq!(verdicts[..], [expected], "seed {seed}, task {task}");
            assert!(!is_poison(task) || world.crashes[task] >= CRASH_LIMIT, "seed {seed}");
        }
    }
}
