//! The solver time that explaining one function may take.
//!
//! A verdict from the store or the cache counts with the time that it once took, so a resumed run
//! leaves out what the first would have.

use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use faultline_logic::{Obligation, Outcome, Stopped, Undecided, Verdict};

/// Each leaves a share of the budget to those after it.
#[derive(Clone, Copy)]
pub(crate) enum Phase {
    /// The cause, and advice on annotations.
    Advising,
    Locating,
    Searching,
    /// Repairs are verified and ranked.
    Confirming,
}

impl Phase {
    /// The share of the budget at which it ends.
    fn end(self) -> f64 {
        match self {
            Phase::Advising => 0.5,
            Phase::Locating => 0.7,
            Phase::Searching => 0.9,
            Phase::Confirming => 1.0,
        }
    }
}

pub(crate) struct Account {
    pub function: String,
    budget: Duration,
    state: Mutex<Spending>,
}

#[derive(Default)]
struct Spending {
    time: Duration,
    /// The obligations that were not asked.
    skipped: usize,
}

impl Account {
    pub fn new(function: &str, budget: Duration) -> Account {
        Account { function: function.into(), budget, state: Mutex::default() }
    }

    fn spending(&self) -> MutexGuard<'_, Spending> {
        self.state.lock().expect("no panic while it is held")
    }

    fn spent(&self) -> Duration {
        self.spending().time
    }

    pub fn share_used(&self) -> f64 {
        self.spent().div_duration_f64(self.budget)
    }

    /// What was left out, if anything was.
    pub fn shortfall(&self) -> Option<String> {
        let (Account { function, budget, .. }, skipped) = (self, self.spending().skipped);
        (skipped > 0).then(|| {
            format!(
                "the time budget of `{function}` ({} s) left no room for {skipped} of its \
                 obligations, so a location or fix may be missing; `--time-budget` raises it",
                budget.as_secs_f64()
            )
        })
    }

    /// Has the obligations decided in their order, in waves that the rest of the phase's share should
    /// cover. Those that are left when it has run out are undecided.
    pub fn decide(
        &self,
        phase: Phase,
        obligations: Vec<Obligation>,
        decide: impl Fn(Vec<Obligation>) -> Result<Vec<Verdict>, Stopped>,
    ) -> Result<Vec<Verdict>, Stopped> {
        let (end, total) = (self.budget.mul_f64(phase.end()), obligations.len());
        let mut expected = obligations.first().map_or(Duration::ZERO, |it| it.limits.time / 2);
        let (mut waiting, mut verdicts) = (obligations.into_iter(), Vec::with_capacity(total));
        while let Some(left) = end.checked_sub(self.spent()).filter(|it| !it.is_zero())
            && waiting.len() > 0
        {
            let size = (left.div_duration_f64(expected) as usize).max(2);
            let wave = decide(waiting.by_ref().take(size).collect())?;
            let times = wave.iter().map(|verdict| verdict.time);
            expected = times.clone().max().unwrap_or_default().max(expected / 8);
            let mut state = self.spending();
            // What a wave overruns is not taken from the later phases.
            state.time = state.time.max(end.min(state.time + times.sum()));
            verdicts.extend(wave);
        }
        self.spending().skipped += waiting.len();
        let outcome = Outcome::Undecided(Undecided::OverBudget);
        verdicts.resize(total, Verdict { outcome, time: Duration::ZERO, cached: false });
        Ok(verdicts)
    }
}

#[cfg(test)]
mod tests {
    use faultline_logic::example;

    use super::*;

    /// How many of a hundred obligations are asked, if each takes so long.
    fn asked(account: &Account, phase: Phase, time: Duration) -> usize {
        let verdict = Verdict { outcome: Outcome::Answered(Vec::new()), time, cached: false };
        let decide = |wave: Vec<Obligation>| Ok(vec![verdict.clone(); wave.len()]);
        let verdicts = account.decide(phase, vec![example::easy(1); 100], decide).unwrap();
        assert_eq!(verdicts.len(), 100);
        verdicts.iter().take_while(|it| **it == verdict).count()
    }

    #[test]
    fn a_phase_ends_near_its_share_and_leaves_the_next_its_own() {
        let (account, second) =
            (Account::new("f", Duration::from_secs(100)), Duration::from_secs(1));
        assert_eq!(asked(&account, Phase::Advising, Duration::ZERO), 100);
        assert_eq!(asked(&account, Phase::Locating, second), 70);
        assert_eq!(asked(&account, Phase::Locating, second), 0);
        assert_eq!(asked(&account, Phase::Searching, 10 * second), 4);
        assert_eq!(asked(&account, Phase::Confirming, second), 10);
        assert_eq!(account.spending().skipped, 30 + 100 + 96 + 90);
    }
}
