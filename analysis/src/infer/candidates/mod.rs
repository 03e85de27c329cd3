//! Guesses at the invariants of one loop. Only those that hold in every sampled state are kept.

mod bodies;
mod equalities;
mod guards;
mod initialized;
mod mutations;
mod ranges;
mod scalars;
mod sift;
mod vocabulary;

use faultline_frontend::typed::Term;
use rustc_hash::FxHashSet;

pub(super) use vocabulary::Vocabulary;

use super::claims::Claim;
use super::subject::{Site, Subject};
use crate::acsl::{print, rewrite};
use crate::sampling::Samples;

/// How far afield the guesses go. Most loops need only the first tier, which is much the cheaper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tier {
    Usual,
    Wide,
}

/// A formula, with a cost that is the lower the sooner a person would write it.
#[derive(Clone)]
pub(crate) struct Guess {
    pub formula: Term,
    pub cost: u32,
}

impl Guess {
    /// A long formula costs more.
    pub fn new(formula: Term, cost: u32) -> Guess {
        Guess { cost: cost + (rewrite::size(&formula) / 6).min(3), formula }
    }
}

/// One loop, with all that its guesses are made from.
pub(super) struct Source<'a> {
    pub subject: &'a Subject<'a>,
    pub at: usize,
    pub site: &'a Site<'a>,
    pub claims: &'a [Claim],
    pub samples: &'a Samples<'a>,
    pub words: &'a Vocabulary,
}

/// The cheapest first.
pub(super) fn of(source: &Source<'_>, tier: Tier) -> Vec<Guess> {
    let guards = guards::of(source, tier);
    let mut plain = Vec::new();
    // Each of these is also tried under each guard.
    let mut guardable = scalars::from_code(source);
    guardable.extend(mutations::single(source));
    guardable.extend(initialized::of(source));
    match tier {
        Tier::Usual => {
            plain.extend(scalars::bounds(source));
            plain.extend(scalars::counts(source));
        }
        Tier::Wide => {
            guardable.extend(scalars::bounds(source));
            guardable.extend(scalars::of_cells(source));
            plain.extend(scalars::counts(source));
            plain.extend(scalars::sums(source));

            plain.extend(mutations::double(source));
        }
    }
    if source.subject.analysis.options.rte || tier == Tier::Wide {
        plain.extend(scalars::multiples(source));
    }
    plain.extend(mutations::accumulated(source, tier));
    let mut all = sift::sift(source, &guards, plain, guardable);
    all.extend(equalities::of(source, &guards, tier));
    all.extend(ranges::of(source, bodies::of(source, tier)));
    cheapest(source, all, if tier == Tier::Usual { 300 } else { 1000 })
}

/// Those that can be written at the loop and are about something that it changes, each once.
fn cheapest(source: &Source<'_>, mut all: Vec<Guess>, most: usize) -> Vec<Guess> {
    let mut seen = FxHashSet::default();
    all.sort_by_key(|it| it.cost);
    let is_new = |it: &Guess| {
        source.admits(&it.formula) && seen.insert(print::text(source.subject.program, &it.formula))
    };
    all.into_iter().filter(is_new).take(most).collect()
}

impl Source<'_> {
    fn admits(&self, formula: &Term) -> bool {
        self.site.changes(formula) && self.subject.can_state(self.site, formula)
    }
}
