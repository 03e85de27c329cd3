//! Runs the tests of a plan on one variant, with all the terms for its hole.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use faultline_interpreter::{Executable, Oracle, Outcome};
use faultline_ir::FunctionId;

use crate::classes::{Class, Splitter};
use crate::{Aim, Check, Ingredient, Plan, Role, Subject, Tally, Term, TestStatus};

/// The steps that starting and judging a run count for.
const RUN: u64 = 6_000;
/// A variant that fails a test is no repair, so its rates are taken from this many tests.
const SAMPLE: usize = 32;
/// How many terms that fail some test stay in the race.
const FLAWED: usize = 4;
/// How many terms that pass all tests are reported.
const REPORTED: usize = 3;

pub(crate) struct Trial<'a> {
    pub subject: &'a Subject,
    pub plan: &'a Plan,
    pub executable: Executable,
    pub entry: FunctionId,
    /// Nothing if the variant has no hole. It then counts as one term.
    pub terms: Option<&'a [(Term, u32)]>,
    pub ingredients: &'a [Ingredient],
    pub is_real: bool,
    pub allowance: u64,
    pub steps: u64,
    /// How many terms have had a test.
    pub programs: usize,
}

/// What came of one run.
#[derive(Clone, Copy)]
struct Mark {
    passes: bool,
    is_closer: bool,
    is_changed: bool,
    errors: u32,
}

/// The terms that are still in the race, in order.
type Field = Vec<(usize, Tally)>;

impl Trial<'_> {
    pub fn run(&mut self, aim: Aim) -> Vec<Tally> {
        let count = self.terms.map_or(1, <[_]>::len);
        let field = match aim {
            Aim::Locate => return vec![self.locate(count)],
            Aim::Repair { probes } => self.repair(count, probes),
            Aim::Mutate => {
                let mut field = (0..count).map(|term| (term, Tally::default())).collect();
                self.plan.checks.iter().for_each(|check| self.record(check, &mut field, aim));
                field
            }
        };
        let with_term = |(at, tally): (usize, Tally)| Tally {
            term: self.terms.map(|terms| terms[at].clone()),
            ..tally
        };
        field.into_iter().map(with_term).collect()
    }

    fn locate(&mut self, count: usize) -> Tally {
        let mut tally = Tally::default();
        for check in &self.plan.checks {
            let marks = self.marks(check, (0..count).collect(), Aim::Locate);
            if marks.iter().any(|(_, mark)| mark.passes) {
                tally.fixed += 1;
            } else {
                (tally.unfixed, tally.is_cut_short) = (1, marks.len() < count);
                break;
            }
        }
        tally
    }

    fn repair(&mut self, count: usize, probes: usize) -> Field {
        let (plan, aim) = (self.plan, Aim::Repair { probes });
        let mut field: Field = (0..count).map(|term| (term, Tally::default())).collect();
        let mut settled = Field::new();
        let probes =
            plan.checks.iter().take(probes).take_while(|it| it.role == Role::Failing).count();
        // A quarter is kept for the terms that get past the probes.
        let whole = self.allowance;
        self.allowance -= whole / 4;
        for (done, check) in (1..).zip(&plan.checks) {
            if field.is_empty() {
                break;
            }
            self.record(check, &mut field, aim);
            if done < probes {
                continue;
            }
            self.allowance = whole;
            let is_out = |tally: &Tally| {
                let is_judged = done >= SAMPLE && !tally.is_flawless();
                tally.fixed == 0 || tally.broken > 1 || tally.is_cut_short || is_judged
            };
            settled.extend(
                field.extract_if(.., |it| is_out(&it.1)).filter(|it| it.1.fixed + it.1.closer > 0),
            );
            keep_best(&mut settled, usize::MAX, FLAWED);
            keep_best(&mut field, usize::MAX, FLAWED);
        }
        field.extend(settled);
        keep_best(&mut field, REPORTED, 1);
        field.sort_by_key(standing);
        field
    }

    fn record(&mut self, check: &Check, field: &mut Field, aim: Aim) {
        let mut marks = self.marks(check, field.iter().map(|it| it.0).collect(), aim);
        self.programs = self.programs.max(marks.len());
        marks.sort_unstable_by_key(|it| it.0);
        let mut marks = marks.into_iter().peekable();
        for (term, tally) in field {
            let Some((_, mark)) = marks.next_if(|it| it.0 == *term) else {
                tally.is_cut_short = true;
                continue;
            };
            match (check.role, mark.passes) {
                (Role::Failing, true) => tally.fixed += 1,
                (Role::Failing, false) => tally.unfixed += 1,
                (Role::Passing, true) => tally.kept += 1,
                (Role::Passing, false) => tally.broken += 1,
                (Role::Further, passes) => {
                    tally.refuted += u32::from(!passes);
                    continue;
                }
            }
            tally.closer += u32::from(mark.is_closer);
            tally.changed[usize::from(check.role == Role::Passing)] += u32::from(mark.is_changed);
            tally.errors = tally.errors.max(if mark.passes { mark.errors } else { 0 });
        }
    }

    /// Of those terms that the allowance lasts for. To locate, one that passes is enough.
    fn marks(&mut self, check: &Check, members: Vec<usize>, aim: Aim) -> Vec<(usize, Mark)> {
        let mut marks = Vec::with_capacity(members.len());
        let all = (!members.is_empty()).then_some(Reverse(Class { members, agreed: 0 }));
        let mut pending = BinaryHeap::from_iter(all);
        while let Some(Reverse(class)) = pending.pop().filter(|_| self.steps < self.allowance) {
            let terms = self.terms.unwrap_or_default();
            let splitter =
                RefCell::new(Splitter::new(terms, self.ingredients, self.is_real, class));
            let oracle: Oracle = &|state| splitter.borrow_mut().value(state);
            let test = &self.subject.tests[check.test];
            let outcome = test.execute(
                &self.executable,
                self.entry,
                check.limits,
                self.terms.and(Some(oracle)),
            );
            let splitter = splitter.into_inner();
            self.steps += RUN + outcome.steps + outcome.memory / 8 + splitter.steps;
            let mark = self.judge(check, &outcome, aim);
            marks.extend(splitter.class.members.iter().map(|&member| (member, mark)));
            if aim == Aim::Locate && mark.passes {
                break;
            }
            pending.extend(splitter.departed.into_iter().map(Reverse));
        }
        marks
    }

    fn judge(&self, check: &Check, outcome: &Outcome, aim: Aim) -> Mark {
        let (test, options) = (&self.subject.tests[check.test], &self.subject.options);
        let status = test.status(outcome, options);
        let errors = outcome.errors.len() + outcome.broken.len();
        let is_tolerated = errors <= self.plan.most_errors
            && outcome.errors.iter().all(|error| self.plan.tolerated.contains(&error.kind));
        let passes = status == TestStatus::Passed && (is_tolerated || aim == Aim::Mutate);
        // Among thousands of terms, some come closer by chance.
        let is_weighed = !passes && self.terms.is_none_or(|terms| terms.len() <= FLAWED);
        let now =
            (is_weighed || aim == Aim::Mutate).then(|| test.behaviour(outcome, status, options));
        let before = check.before;
        Mark {
            passes,
            is_closer: check.role == Role::Failing
                && now.is_some_and(|now| {
                    now.distance < before.distance
                        || now.distance == 0 && now.errors < before.errors
                }),
            is_changed: now.is_some_and(|now| now.digest != before.digest),
            errors: errors as u32,
        }
    }
}

fn standing((term, tally): &(usize, Tally)) -> impl Ord + use<> {
    (!tally.is_flawless(), tally.broken, Reverse(tally.fixed), tally.refuted, *term)
}

/// Keeps so many of the terms that pass all tests, and of the others.
fn keep_best(field: &mut Field, flawless: usize, flawed: usize) {
    if field.len() > flawless.min(flawed) {
        field.sort_by_key(standing);
        let border = field.partition_point(|it| it.1.is_flawless());
        field.truncate(border + flawed);
        field.drain(flawless.min(border)..border);
        field.sort_by_key(|it| it.0);
    }
}
