//! Tries guesses on the sampled states, each alone and some also under each of some guards.

use faultline_interpreter::Reading;

use super::guards::Guard;
use super::{Guess, Source};
use crate::acsl::{build, rewrite};

/// Of the guesses that no state decides, such as those about a function known by axioms.
const UNDECIDED: usize = 120;
/// The most guards under which one guess is kept.
const GUARDS: usize = 3;
/// The bit of a trial's guards that stands for no guard.
const ALWAYS: u64 = 1 << 63;

struct Trial {
    guess: Guess,
    lowered: faultline_ir::Expr,
    /// The guards under which no state has refuted it.
    guards: u64,
    undecided: usize,
    decided: usize,
}

pub(super) fn sift(
    source: &Source<'_>,
    guards: &[Guard],
    plain: Vec<Guess>,
    guardable: Vec<Guess>,
) -> Vec<Guess> {
    let every = ALWAYS | ((1 << guards.len()) - 1);
    let all =
        guardable.into_iter().map(|it| (it, every)).chain(plain.into_iter().map(|it| (it, ALWAYS)));
    let trial = |(guess, guards): (Guess, u64)| {
        source.subject.can_state(source.site, &guess.formula).then_some(())?;
        let lowered = source.samples.lower(source.at, &guess.formula)?;
        Some(Trial { guess, lowered, guards, undecided: 0, decided: 0 })
    };
    let mut trials: Vec<Trial> = all.filter_map(trial).collect();
    source.samples.each_state(source.at, &mut |state, view| {
        let holding = guards.iter().enumerate().filter(|it| it.1.holds[state]);
        let holding = holding.fold(ALWAYS, |bits, (position, _)| bits | 1 << position);
        trials.retain_mut(|trial| {
            if trial.guards & holding != 0 && trial.undecided < 8 + 4 * trial.decided {
                match view.read(&trial.lowered, &[]) {
                    Reading::Integer(0) | Reading::Strays => trial.guards &= !holding,
                    Reading::Integer(_) => trial.decided += 1,
                    Reading::Undecided => trial.undecided += 1,
                }
            }
            trial.guards != 0
        });
    });
    trials.sort_by_key(|it| it.guess.cost);
    let (mut kept, mut undecided) = (Vec::new(), 0);
    for Trial { guess, guards: left, decided, undecided: open, .. } in trials {
        if left & ALWAYS == 0 {
            kept.extend(guarded(guards, left, &guess).filter(|_| open == 0 || decided > 0));
        } else if decided > open || undecided < UNDECIDED && source.admits(&guess.formula) {
            undecided += usize::from(decided <= open);
            // The samples may have missed an input on which it fails ahead of the first iteration.
            let started = guards.iter().position(|it| it.has_started).map_or(0, |it| 1 << it);
            kept.extend(
                guarded(guards, left & started, &guess)
                    .filter(|_| rewrite::is_plain(&guess.formula)),
            );
            kept.push(guess);
        }
    }
    kept
}

/// The guess under the widest of the guards that are left.
fn guarded<'a>(
    guards: &'a [Guard],
    left: u64,
    guess: &'a Guess,
) -> impl Iterator<Item = Guess> + 'a {
    let named = rewrite::variables(&guess.formula);
    let is_echo = |guard: &Guard| {
        let own = rewrite::variables(&guard.formula);
        guard.is_exit && !rewrite::is_plain(&guess.formula)
            || rewrite::same(&guard.formula, &guess.formula)
            || named.len() == 1
                && own == named
                && own.len() == 1
                && !guard.is_exit
                && !rewrite::reads_cell(&guess.formula)
    };
    let left: Vec<&Guard> =
        guards.iter().enumerate().filter(|it| left >> it.0 & 1 != 0).map(|it| it.1).collect();
    let is_widest = |guard: &Guard| {
        guard.is_exit
            || !left.iter().any(|other| other.cost <= guard.cost && other.is_wider_than(guard))
    };
    let widest: Vec<&Guard> =
        left.iter().copied().filter(|it| is_widest(it) && !is_echo(it)).collect();
    widest.into_iter().take(GUARDS).map(|guard| Guess {
        formula: build::implies(guard.formula.clone(), guess.formula.clone()),
        cost: guess.cost + guard.cost,
    })
}
