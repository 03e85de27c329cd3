//! In which order a version's variants get the tests, and under which limits.

use faultline_interpreter::{Ending, ErrorKind, Limits};
use faultline_runner::{Behaviour, Check, Observation, Plan, Role, TestStatus};
use rustc_hash::FxHashSet;

use super::version::{Suite, Version};

/// How many failing tests come first. A variant that mends none of them is given up.
pub(super) const PROBES: usize = 3;

/// The errors that a repair may leave: no more, and of no other kind, than the user's program has.
#[derive(Clone, Default)]
pub(super) struct Tolerance {
    kinds: Vec<ErrorKind>,
    most: usize,
}

impl Tolerance {
    pub fn of(version: &Version) -> Tolerance {
        let mut tolerance = Tolerance::default();
        for run in version.observations() {
            for error in &run.verdict.errors {
                if !tolerance.kinds.contains(&error.kind) {
                    tolerance.kinds.push(error.kind);
                }
            }
            tolerance.most = tolerance.most.max(run.behaviour.errors as usize);
        }
        tolerance
    }

    /// Nothing for a test that cannot be run.
    pub fn role(&self, run: &Observation) -> Option<Role> {
        let is_tolerated = run.behaviour.errors as usize <= self.most
            && run.verdict.errors.iter().all(|error| self.kinds.contains(&error.kind));
        match run.verdict.status {
            TestStatus::Unsupported => None,
            TestStatus::Passed if is_tolerated => Some(Role::Passing),
            _ => Some(Role::Failing),
        }
    }
}

pub(super) struct Plans {
    /// Its probes are cut short soon, since most variants end there.
    pub search: Plan,
    pub confirmation: Plan,
    /// All its runs are cut short soon.
    pub mutation: Plan,
}

impl Plans {
    pub fn new(version: &Version, suite: Suite, tolerance: &Tolerance) -> Plans {
        let run = |test: usize| &version.runs[test].0;
        let mut ended: Vec<u64> =
            version.observations().filter(|it| ends(it)).map(|it| it.verdict.steps).collect();
        ended.sort_unstable();
        let typical = ended.get(ended.len() / 2).copied().unwrap_or(50_000);
        let longest = ended.last().copied().unwrap_or(typical);
        let largest = version.observations().filter(|it| ends(it)).map(|it| it.memory).max();

        let check = |test: usize, role: Role, is_brief: bool| {
            let before = (role != Role::Further).then(|| run(test));
            let is_endless =
                before.is_some_and(|it| matches!(it.verdict.ending, Ending::Exceeded(..)));
            let own = before.filter(|_| !is_endless).map_or(0, |it| it.verdict.steps);
            let steps = match (is_brief, is_endless) {
                (true, false) if before.is_some_and(ends) => 5 * own + typical + 20_000,
                (true, _) => 5 * own + 4 * typical + 200_000,
                (false, false) => (10 * own).max(3 * longest).max(1_000_000),
                (false, true) => (3 * longest).max(50_000_000),
            };
            let most = suite.options.limits;
            let printed = before.filter(|it| ends(it)).map_or(0, |it| it.output.len());
            let limits = Limits {
                steps: most.steps.min(steps),
                memory: most.memory.min(4 * largest.unwrap_or(0) + (128 << 20)),
                stack: most.stack,
                output: most
                    .output
                    .min(2 * (suite.tests[test].expected.len() + printed) as u64 + 1024),
            };
            Check {
                test,
                role,
                limits,
                before: before.map_or_else(Behaviour::default, |it| it.behaviour),
            }
        };
        let order = order(version, suite, tolerance);
        let plan = |brief: usize| Plan {
            checks: (order.iter().enumerate())
                .map(|(at, &(test, role))| {
                    check(test, role, at < brief && (role == Role::Failing || brief > PROBES))
                })
                .collect(),
            tolerated: tolerance.kinds.clone(),
            most_errors: tolerance.most,
        };
        Plans { search: plan(PROBES), confirmation: plan(0), mutation: plan(usize::MAX) }
    }

    pub fn tests(&self, role: Role) -> impl Iterator<Item = usize> + Clone {
        self.search.checks.iter().filter(move |it| it.role == role).map(|it| it.test)
    }
}

fn ends(run: &Observation) -> bool {
    matches!(run.verdict.ending, Ending::Exited(_))
}

/// The probes, then passing and failing tests in turn, then the further inputs. Short runs go
/// first, and among them those that take a new path. A test that is there twice runs once.
fn order(version: &Version, suite: Suite, tolerance: &Tolerance) -> Vec<(usize, Role)> {
    let run = |test: usize| &version.runs[test].0;
    let mut seen = FxHashSet::default();
    let mut distinct = Vec::from_iter(0..suite.given);
    distinct.retain(|&at| {
        let test = &suite.tests[at];
        seen.insert((&test.arguments, &test.input, &test.expected))
    });
    distinct.sort_by_key(|&test| (run(test).verdict.steps, suite.tests[test].input.len()));
    let of = |role: Role| {
        let mut tests = distinct.clone();
        tests.retain(|&test| tolerance.role(run(test)) == Some(role));
        let short = tests.first().map_or(0, |&test| 4 * run(test).verdict.steps + 10_000);
        let mut paths = FxHashSet::default();
        let (new, old): (Vec<_>, Vec<_>) = tests.into_iter().partition(|&test| {
            run(test).verdict.steps <= short && paths.insert(&run(test).covered)
        });
        new.into_iter().chain(old).map(move |test| (test, role))
    };
    let (mut failing, passing) = (of(Role::Failing), of(Role::Passing));
    let mut order: Vec<_> = failing.by_ref().take(PROBES).collect();
    for test in passing {
        order.push(test);
        order.extend(failing.next());
    }
    order.extend(failing);
    order.extend((suite.given..suite.tests.len()).map(|test| (test, Role::Further)));
    order
}
