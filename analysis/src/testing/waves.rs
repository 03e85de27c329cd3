//! Hands changes to the workers a wave at a time, with one obligation for each site.
//!
//! A wave is sized by what the changes before it have cost, so that the cheapest changes get the
//! budget first. That depends on steps alone, and never on the number or speed of the workers.

use std::collections::BTreeMap;
use std::sync::Arc;

use faultline_logic::{Context, Stopped};
use faultline_runner::{Aim, Plan, Query, Space, Tally, Variant};

use super::changes::{Change, Ingredients, Workbench};
use super::workers::Workers;

/// The changes of the first wave, and of any.
const FIRST: u64 = 60;
const LARGEST: u64 = 600;

pub(super) struct Waves<'a> {
    workers: &'a Workers<'a>,
    bench: &'a Workbench<'a>,
    context: &'a Arc<Context>,
    plan: &'a Plan,
    aim: Aim,
    /// What the workers' account may come to.
    end: u64,
    /// The size of the next wave, unless steps are short.
    size: u64,
    /// The steps that a change is expected to take.
    each: u64,
    ingredients: BTreeMap<Option<usize>, Ingredients>,
    /// Some change of a wave did not get its turn.
    pub has_skipped: bool,
}

impl<'a> Waves<'a> {
    pub fn new(
        workers: &'a Workers<'a>,
        bench: &'a Workbench<'a>,
        context: &'a Arc<Context>,
        plan: &'a Plan,
        aim: Aim,
        steps: u64,
    ) -> Waves<'a> {
        workers.name_sites(context, bench);
        let runs = if aim == Aim::Mutate { plan.checks.len() } else { 1 };
        let each = plan.checks.iter().take(runs).map(|it| it.limits.steps).sum::<u64>().max(1);
        let (end, ingredients) = (workers.spent.get().saturating_add(steps), BTreeMap::new());
        Waves {
            workers,
            bench,
            context,
            plan,
            aim,
            end,
            size: FIRST,
            each,
            ingredients,
            has_skipped: false,
        }
    }

    /// Takes a wave from the front of `changes`, unless they or the steps have run out. `whole` gives
    /// the program of a change that is no patch.
    pub fn next<'c>(
        &mut self,
        changes: &mut &'c [Change],
        whole: &dyn Fn(&Change) -> Option<Variant>,
    ) -> Result<Option<Vec<(&'c Change, Tally)>>, Stopped> {
        let before = self.workers.spent.get();
        let left = self.end.saturating_sub(before);
        if changes.is_empty() || left < self.each {
            return Ok(None);
        }
        let size = (left / 4 / self.each).clamp(1, self.size).min(changes.len() as u64);
        let wave = changes.split_off(..size as usize).unwrap_or_default();
        let mut groups: BTreeMap<Option<usize>, (Vec<&Change>, Vec<Variant>)> = BTreeMap::new();
        for change in wave {
            let hole = change.blank.as_ref().map(|blank| blank.hole.clone());
            let patched = change.draft.patch.clone().map(|patch| Variant::Patched(patch, hole));
            if let Some(variant) = patched.or_else(|| whole(change)) {
                let group = groups.entry(change.site).or_default();
                group.0.push(change);
                group.1.push(variant);
            }
        }
        let before = self.workers.spent.get();
        let (mut queries, mut members) = (Vec::new(), Vec::new());
        for (site, (group, variants)) in groups {
            let mut blanks = group.iter().filter_map(|change| change.blank.as_ref());
            let ingredients = match blanks.any(|it| !matches!(it.hole.space, Space::Listed(_))) {
                true => self.ingredients_at(site).lowered.clone(),
                false => Vec::new(),
            };
            let allowance = left / size * variants.len() as u64;
            queries.push(Query::Try {
                aim: self.aim,
                site,
                plan: self.plan.clone(),
                ingredients,
                variants,
                allowance,
            });
            members.push(group);
        }
        let mut tried = Vec::new();
        for (group, answers) in
            members.into_iter().zip(self.workers.try_variants(self.context, &queries)?)
        {
            self.has_skipped |= answers.len() < group.len();
            for (change, tallies) in group.into_iter().zip(answers) {
                tried.extend(tallies.into_iter().map(|tally| (change, tally)));
            }
        }
        self.each = ((self.workers.spent.get() - before) / size).max(self.each / 4).max(1);
        self.size = LARGEST.min(2 * self.size);
        Ok(Some(tried))
    }

    /// Those that the terms of a change refer to.
    pub fn ingredients(&mut self, change: &Change) -> &Ingredients {
        let is_listed =
            change.blank.as_ref().is_none_or(|it| matches!(it.hole.space, Space::Listed(_)));
        self.ingredients_at(change.site.filter(|_| !is_listed))
    }

    fn ingredients_at(&mut self, site: Option<usize>) -> &Ingredients {
        let gather = |at: usize| self.bench.ingredients(&self.bench.sites[at]);
        self.ingredients.entry(site).or_insert_with(|| site.map(gather).unwrap_or_default())
    }
}
