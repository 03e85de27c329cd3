//! For each formula about an element, the widest ranges in which it holds in all sampled states.

use faultline_frontend::typed::{Term, TermKind};
use faultline_interpreter::Reading;

use super::{Guess, Source};
use crate::acsl::{build, rewrite};

/// A range in one state is a set of bits, of which the first stands for this index.
const FIRST: i128 = -2;
const MOST_ENDS: usize = 44;
/// For one formula.
const MOST_RANGES: usize = 4;

struct End {
    term: Term,
    cost: u32,
    values: Vec<Option<i128>>,
}

/// From one end up to, and without, another.
struct Range<'a> {
    ends: [&'a End; 2],
    cost: u32,
    /// In each state.
    members: Vec<u64>,
}

pub(super) fn of(source: &Source<'_>, bodies: Vec<Guess>) -> Vec<Guess> {
    if bodies.is_empty() {
        return Vec::new();
    }
    let ends = ends(source);
    let ranges = ranges(&ends);
    let lowered = bodies
        .into_iter()
        .filter_map(|it| Some((source.samples.lower(source.at, &it.formula)?, it)));
    let mut trials: Vec<_> =
        lowered.map(|(lowered, body)| (body, lowered, Vec::from_iter(&ranges))).collect();
    source.samples.each_state(source.at, &mut |state, view| {
        for (_, body, ranges) in &mut trials {
            let (mut open, mut failing) =
                (ranges.iter().fold(0, |all, it| all | it.members[state]), 0);
            while open != 0 {
                let bit = open.trailing_zeros();
                let reading = view.read(body, &[(build::INDEX, FIRST + i128::from(bit))]);
                failing |=
                    u64::from(matches!(reading, Reading::Integer(0) | Reading::Strays)) << bit;
                open &= open - 1;
            }
            if failing != 0 {
                ranges.retain(|it| it.members[state] & failing == 0);
            }
        }
    });
    let mut found = Vec::new();
    for (body, _, ranges) in trials {
        let mut kept: Vec<&Range<'_>> = Vec::new();
        for range in ranges {
            // A range that the loop does not move may hold only by the luck of the samples.
            let moves = |it: &Range<'_>| it.ends.iter().any(|end| source.site.changes(&end.term));
            let covers = |wide: &&Range<'_>| {
                (moves(wide) || !moves(range) || range.cost > 1)
                    && wide.members.iter().zip(&range.members).all(|(a, b)| b & !a == 0)
            };
            let formula =
                || build::for_range(&range.ends[0].term, &range.ends[1].term, body.formula.clone());
            if kept.len() < MOST_RANGES
                && !kept.iter().any(covers)
                && source.site.changes(&formula())
            {
                found.push(Guess { formula: formula(), cost: body.cost + range.cost });
                kept.push(range);
            }
        }
    }
    found
}

/// The cheapest first, and no two with the same values.
fn ends(source: &Source<'_>) -> Vec<End> {
    let mut all = vec![(build::integer(0), 0), (build::integer(1), 2)];
    let is_number = |it: &&Term| matches!(it.kind, TermKind::Integer(0 | 1));
    let limits: Vec<&Term> = source.words.limits.iter().filter(|it| !is_number(it)).collect();
    for limit in &limits {
        all.extend([(0, 0), (1, 3), (-1, 3)].map(|(by, cost)| (build::plus(limit, by), cost)));
    }
    for counter in source.words.counters.iter().take(6) {
        all.extend([(0, 0), (1, 1), (-1, 2)].map(|(by, cost)| (build::plus(counter, by), cost)));
        for mirrored in limits.iter().take(3).map(|limit| build::minus(limit, counter)) {
            all.extend(
                [(0, 2), (1, 4), (-1, 4)].map(|(by, cost)| (build::plus(&mirrored, by), cost)),
            );
        }
    }
    all.extend(source.words.fixed.iter().map(|it| (it.term.clone(), 3 + it.cost)));
    all.iter_mut().for_each(|(term, cost)| *cost += rewrite::size(term) / 4);
    all.sort_by_key(|it| it.1);
    let terms: Vec<Term> = all.iter().map(|it| it.0.clone()).collect();
    let mut kept: Vec<End> = Vec::new();
    for ((term, cost), values) in all.into_iter().zip(source.samples.columns(source.at, &terms)) {
        if kept.len() < MOST_ENDS
            && !values.contains(&None)
            && kept.iter().all(|it| it.values != values)
        {
            kept.push(End { term, cost, values });
        }
    }
    kept
}

/// Those that often hold several elements: the cheapest first, and among equals the widest.
fn ranges(ends: &[End]) -> Vec<Range<'_>> {
    let below = |end: &Option<i128>| {
        let count = end.unwrap_or(0).saturating_sub(FIRST).clamp(0, 64) as u32;
        u64::MAX.checked_shr(64 - count).unwrap_or(0)
    };
    let masks: Vec<Vec<u64>> =
        ends.iter().map(|it| it.values.iter().map(below).collect()).collect();
    let mut all = Vec::new();
    for (low, before) in ends.iter().zip(&masks) {
        for (high, within) in ends.iter().zip(&masks) {
            let members: Vec<u64> =
                before.iter().zip(within).map(|(before, within)| within & !before).collect();
            if members.iter().filter(|it| it.count_ones() > 1).count() > members.len() / 16 {
                all.push(Range { ends: [low, high], cost: low.cost + high.cost, members });
            }
        }
    }
    let width = |it: &Range<'_>| it.members.iter().map(|it| it.count_ones()).sum::<u32>();
    all.sort_by_cached_key(|it| (it.cost, std::cmp::Reverse(width(it))));
    all
}
