//! The ways in which one row can get worse or better.

use std::cmp::Ordering;

use super::Thresholds;
use crate::row::Row;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Trend {
    Worse,
    Better,
}

pub(super) struct Kind {
    pub column: &'static str,
    pub loss: &'static str,
    pub gain: &'static str,
    pub allowed: fn(&Thresholds) -> usize,
    /// From the old row to the new.
    pub trend: fn(&Row, &Row) -> Option<Trend>,
    pub show: fn(&Row) -> String,
}

pub(super) const KINDS: [Kind; 6] = [
    Kind {
        column: "hit",
        loss: "Lost hits",
        gain: "New hits",
        allowed: |thresholds| thresholds.lost_hits,
        trend: hit_trend,
        show: |row| row.score.hit.map_or("unknown", |hit| if hit { "hit" } else { "miss" }).into(),
    },
    Kind {
        column: "repaired",
        loss: "Lost repairs",
        gain: "New repairs",
        allowed: |thresholds| thresholds.lost_repairs,
        trend: |old, new| cost(!old.repaired, !new.repaired),
        show: |row| if row.repaired { "repaired" } else { "no repair" }.into(),
    },
    Kind {
        column: "rank",
        loss: "Worse ranks",
        gain: "Better ranks",
        allowed: |thresholds| thresholds.worse_ranks,
        // Where hits are compared, a rank that comes or goes is counted there.
        trend: |old, new| match (old.score.hit, new.score.hit) {
            (None, None) => cost(old.score.rank?, new.score.rank.unwrap_or(usize::MAX)),
            _ => cost(old.score.rank?, new.score.rank?),
        },
        show: |row| row.score.rank.map_or("none".into(), |rank| rank.to_string()),
    },
    Kind {
        column: "lines",
        loss: "Added lines",
        gain: "Fewer lines",
        allowed: |thresholds| thresholds.added_lines,
        // The lines that bring a hit are no loss, and those that go with a hit are no gain.
        trend: |old, new| {
            let trend = cost(old.score.lines, new.score.lines)?;
            hit_trend(old, new).is_none_or(|hit| hit == trend).then_some(trend)
        },
        show: |row| row.score.lines.to_string(),
    },
    Kind {
        column: "undecided",
        loss: "New undecided candidates",
        gain: "Fewer undecided candidates",
        allowed: |thresholds| thresholds.new_undecided,
        trend: |old, new| cost(old.undecided, new.undecided),
        show: |row| row.undecided.to_string(),
    },
    Kind {
        column: "status",
        loss: "Lost verdicts",
        gain: "New verdicts",
        allowed: |thresholds| thresholds.lost_verdicts,
        trend: verdict_trend,
        show: |row| row.status.name().into(),
    },
];

fn hit_trend(old: &Row, new: &Row) -> Option<Trend> {
    cost(old.score.hit != Some(true), new.score.hit != Some(true))
}

/// A verdict that flips was wrong in one of the runs. Only a new hit shows that it was the old.
fn verdict_trend(old: &Row, new: &Row) -> Option<Trend> {
    if old.status == new.status {
        None
    } else if old.status.is_decided() && hit_trend(old, new) != Some(Trend::Better) {
        Some(Trend::Worse)
    } else {
        new.status.is_decided().then_some(Trend::Better)
    }
}

/// The trend of a value of which less is better.
fn cost<T: Ord>(old: T, new: T) -> Option<Trend> {
    match new.cmp(&old) {
        Ordering::Greater => Some(Trend::Worse),
        Ordering::Less => Some(Trend::Better),
        Ordering::Equal => None,
    }
}
