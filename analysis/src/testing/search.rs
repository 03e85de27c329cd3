//! The search for repairs: best first, over stages of changes and over versions that a change has
//! partly mended.

use faultline_frontend::Edit;
use faultline_frontend::program::Program;
use faultline_frontend::typed;
use faultline_logic::Stopped;
use faultline_runner::{Aim, Query, Role, Tally, Variant};

use super::changes::{Change, Stage, Workbench};
use super::edits::{compose, location};
use super::plan::{PROBES, Plans, Tolerance};
use super::version::{Suite, Version};
use super::waves::Waves;
use super::workers::Workers;
use crate::{Reloader, lower};

/// The steps that reading an edited program counts for.
const READING: u64 = 30_000_000;
/// Changes that cost up to so much more than the best repair are still tried.
const MARGIN: u32 = 7;
/// What a repair costs for each change after the first.
const FURTHER_CHANGE: u32 = 5;
const MOST_CHANGES: usize = 4;
/// How many partly mended versions one stage leads to.
const BRANCHES: usize = 4;
/// How many lines get a repair, and how many repairs the first place gets.
const LINES: usize = 4;
const ALTERNATIVES: usize = 3;
/// The search ends after so many repairs that did not hold when they were read from the text.
const MOST_REFUSALS: usize = 24;

/// Changes to the user's program, and how they did.
#[derive(Clone, Default)]
pub(super) struct Attempt {
    pub edits: Vec<Edit>,
    pub what: Vec<&'static str>,
    pub cost: u32,
    pub tally: Tally,
}

impl Attempt {
    /// How much of what was wrong it mends, from 0 to 1.
    pub fn gain(&self) -> f64 {
        let Tally { fixed, unfixed, closer, .. } = self.tally;
        (f64::from(fixed) + 0.4 * f64::from(closer)) / f64::from((fixed + unfixed).max(1))
    }
}

struct Task {
    start: Attempt,
    stage: Stage,
    /// The share of the user's failing tests that still fail, as far as is known.
    remaining: f64,
}

impl Task {
    fn priority(&self) -> u32 {
        let is_first = self.start.edits.is_empty();
        let progress = if is_first { 0.0 } else { 8.0 + 24.0 * self.remaining };
        self.stage.floor() + self.start.cost * 2 / 3 + progress as u32
    }
}

pub(super) struct Search<'a> {
    pub workers: &'a Workers<'a>,
    pub reloader: &'a dyn Reloader,
    /// The user's program, as `reloader` takes it and with its runs.
    pub loaded: &'a Program,
    pub original: &'a Version,
    pub plans: &'a Plans,
    pub suite: Suite<'a>,
    pub tolerance: &'a Tolerance,
    pub reference: Option<&'a typed::Program>,
    pub budget: u64,
    /// No single change may cost more.
    pub dearest: u32,
}

#[derive(Default)]
pub(super) struct Found {
    /// Confirmed from the edited text, cheapest first.
    pub repairs: Vec<Attempt>,
    /// Each single change that did some good.
    pub attempts: Vec<Attempt>,
    /// Changes were left untried for lack of budget.
    pub is_cut_short: bool,
    /// Those that passed as patches, cheapest last.
    unconfirmed: Vec<Attempt>,
    refusals: usize,
}

impl Found {
    fn ceiling(&self) -> u32 {
        self.repairs.first().map_or(u32::MAX, |best| best.cost + MARGIN)
    }
}

impl Search<'_> {
    pub fn run(&self) -> Result<Found, Stopped> {
        let (mut found, mut seen) = (Found::default(), Vec::new());
        let mut tasks =
            vec![Task { start: Attempt::default(), stage: Stage::Edits, remaining: 1.0 }];
        while let Some(next) = (0..tasks.len()).min_by_key(|&at| tasks[at].priority()) {
            let task = tasks.remove(next);
            let least = task.start.cost + task.stage.floor().max(FURTHER_CHANGE + MARGIN);
            if least > found.ceiling() || task.stage.floor() > self.dearest {
                continue;
            }
            if self.left() < self.budget / 50 || found.refusals >= MOST_REFUSALS {
                found.is_cut_short = true;
                break;
            }
            let mut steps = self.work(&task, &mut found)?;
            steps.retain(|it| it.tally.broken == 0 && it.what.len() < MOST_CHANGES);
            steps.sort_by_key(|it| it.cost + (40.0 * (1.0 - it.gain())) as u32);
            let mut places = Vec::new();
            for start in steps {
                let spans: Vec<_> = start.edits.iter().map(|edit| edit.span).collect();
                if places.len() < BRANCHES
                    && !places.contains(&spans)
                    && !seen.contains(&start.edits)
                {
                    places.push(spans);
                    seen.push(start.edits.clone());
                    let remaining = task.remaining * (1.0 - start.gain());
                    tasks.push(Task { start, stage: Stage::Edits, remaining });
                }
            }
            tasks.extend(task.stage.next().map(|stage| Task { stage, ..task }));
        }
        self.confirm_runners_up(&mut found)?;
        Ok(found)
    }

    fn left(&self) -> u64 {
        self.budget.saturating_sub(self.workers.spent.get())
    }

    /// Gives the attempts that mend a part of what is wrong.
    fn work(&self, task: &Task, found: &mut Found) -> Result<Vec<Attempt>, Stopped> {
        if task.start.edits.is_empty() {
            let share =
                if task.stage == Stage::Synthesis { self.left() } else { self.left() / 4 * 3 };
            let steps = self.try_stage(task, self.original, self.plans, share, found)?;
            found.attempts.extend(steps.iter().cloned());
            return Ok(steps);
        }
        let Some((program, entry)) = self.read(&task.start.edits) else { return Ok(Vec::new()) };
        let steps = self.plans.search.checks.iter().map(|it| it.limits.steps).max().unwrap_or(0);
        let version =
            Version::observe(self.workers, program.typed().clone(), entry, self.suite, steps)?;
        self.workers.charge(2 * version.steps());
        let plans = Plans::new(&version, self.suite, self.tolerance);
        if plans.tests(Role::Failing).next().is_none() {
            return Ok(Vec::new());
        }
        self.try_stage(task, &version, &plans, self.left() / 2, found)
    }

    fn try_stage(
        &self,
        task: &Task,
        version: &Version,
        plans: &Plans,
        share: u64,
        found: &mut Found,
    ) -> Result<Vec<Attempt>, Stopped> {
        let (start, bench) =
            (&task.start, Workbench::new(version, self.suite.tests, plans, self.reference));
        let base = start.cost + if start.edits.is_empty() { 0 } else { FURTHER_CHANGE };
        let aim = Aim::Repair { probes: if task.stage == Stage::Edits { PROBES } else { 1 } };
        let changes = bench.changes(task.stage);
        let mut waves =
            Waves::new(self.workers, &bench, &version.context, &plans.search, aim, share);
        let whole = |change: &Change| self.whole(&compose(&start.edits, &change.draft.edits));
        let (mut rest, mut partial) = (&changes[..], Vec::new());
        loop {
            let most = found.ceiling().saturating_sub(base).min(self.dearest);
            rest = &rest[..rest.partition_point(|change| change.cost <= most)];
            let Some(tried) = waves.next(&mut rest, &whole)? else { break };
            for (change, mut tally) in tried {
                if !change.is_gradual || tally.closer < tally.unfixed {
                    tally.closer = 0;
                }
                if tally.fixed + tally.closer == 0 {
                    continue;
                }
                let (term, term_cost) =
                    tally.term.as_ref().map_or((None, 0), |it| (Some(&it.0), it.1));
                let Some(edits) = bench.edits(change, term, waves.ingredients(change)) else {
                    continue;
                };
                let doubt = if tally.refuted > 0 { 10 + tally.refuted.min(20) / 2 } else { 0 };
                let attempt = Attempt {
                    edits: compose(&start.edits, &edits),
                    what: [&start.what[..], &[change.what]].concat(),
                    cost: base + change.cost + term_cost + doubt + tally.errors.min(3),
                    tally,
                };
                match attempt.tally.is_flawless() {
                    true if start.edits.is_empty() => {
                        found.attempts.push(attempt.clone());
                        found.unconfirmed.push(attempt);
                    }
                    true => found.unconfirmed.push(attempt),
                    false => partial.push(attempt),
                }
            }
            self.confirm_best(found)?;
        }
        found.is_cut_short |= !rest.is_empty() || waves.has_skipped;
        Ok(partial)
    }

    fn read(&self, edits: &[Edit]) -> Option<(Program, typed::FunctionId)> {
        self.workers.charge(READING);
        let program = self.reloader.reload(self.loaded, edits).ok()?;
        let entry = super::entry(&program)?;
        Some((program, entry))
    }

    /// Nothing, if the edited text is no program.
    fn whole(&self, edits: &[Edit]) -> Option<Variant> {
        let (program, entry) = self.read(edits)?;
        Some(Variant::Whole(Box::new(lower::executable(program.typed()).0), entry))
    }

    /// Runs all tests on the edited text. That may take as many steps again as the search.
    fn confirm(&self, attempt: Attempt, found: &mut Found) -> Result<(), Stopped> {
        let allowance = self.budget.saturating_mul(2).saturating_sub(self.workers.spent.get());
        let query = |variant| Query::Try {
            aim: Aim::Repair { probes: 1 },
            site: None,
            plan: self.plans.confirmation.clone(),
            ingredients: Vec::new(),
            variants: vec![variant],
            allowance,
        };
        let queries = Vec::from_iter(self.whole(&attempt.edits).map(query));
        let tallies = self.workers.try_variants(&self.original.context, &queries)?;
        match tallies
            .into_iter()
            .flatten()
            .flatten()
            .find(|it| it.is_flawless() && !it.is_cut_short)
        {
            Some(tally) => found.repairs.push(Attempt { tally, ..attempt }),
            None => {
                found.refusals += 1;
                found.attempts.retain(|it| it.edits != attempt.edits);
            }
        }
        found.repairs.sort_by_key(|it| it.cost);
        Ok(())
    }

    fn may_confirm(&self, found: &Found) -> bool {
        found.refusals < MOST_REFUSALS && self.workers.spent.get() < self.budget.saturating_mul(2)
    }

    fn confirm_best(&self, found: &mut Found) -> Result<(), Stopped> {
        found.unconfirmed.reverse();
        found.unconfirmed.sort_by_key(|it| it.cost);
        found.unconfirmed.reverse();
        while self.may_confirm(found) {
            let best = found.repairs.first().map_or(u32::MAX, |it| it.cost);
            let Some(next) = found.unconfirmed.pop_if(|it| it.cost < best) else { break };
            self.confirm(next, found)?;
        }
        Ok(())
    }

    /// The best repair of a few more lines, and a few more of the first place.
    fn confirm_runners_up(&self, found: &mut Found) -> Result<(), Stopped> {
        let sources = &self.original.program.sources;
        let spans =
            |it: &Attempt| it.edits.iter().map(|edit| location(sources, edit)).collect::<Vec<_>>();
        let lines = |it: &Attempt| {
            spans(it).into_iter().map(|span| super::rank::line(sources, span)).collect::<Vec<_>>()
        };
        while let Some(next) =
            found.unconfirmed.pop().filter(|_| self.may_confirm(found) && self.left() > 0)
        {
            let Some(best) = found.repairs.first() else { break };
            let alternatives = found.repairs.iter().filter(|it| spans(it) == spans(best)).count();
            let known: Vec<_> = found.repairs.iter().flat_map(lines).collect();
            let is_wanted = match spans(&next) == spans(best) {
                true => alternatives < ALTERNATIVES && next.cost <= best.cost + MARGIN,
                false => {
                    found.repairs.len() - alternatives < LINES - 1
                        && lines(&next).iter().all(|it| !known.contains(it))
                }
            };
            if is_wanted && found.repairs.iter().all(|it| it.edits != next.edits) {
                self.confirm(next, found)?;
            }
        }
        Ok(())
    }
}
