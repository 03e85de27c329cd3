//! The figures of one tool on one version, and their totals over a suite.

use serde::{Deserialize, Serialize};

use crate::row::Row;
use crate::sample::Sample;

/// What a measured row and a published one have in common. What is not given is `None`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Figures {
    pub locations: Option<f64>,
    pub lines: Option<f64>,
    pub candidates: Option<f64>,
    pub seconds: Option<f64>,
    pub hit: Option<bool>,
    pub rank: Option<f64>,
    pub repaired: Option<bool>,
    /// Absent from published figures, which are the only ones stored in this form.
    #[serde(skip)]
    pub measured: Option<Measured>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Measured {
    pub status: crate::Status,
    pub exam: Option<f64>,
    pub undecided: usize,
    pub wall_seconds: f64,
    pub solver_seconds: f64,
    pub cached: bool,
}

impl Figures {
    pub fn is_empty(&self) -> bool {
        *self == Figures::default()
    }

    /// The size of the report. A source that counts only lines has a location for each.
    pub fn reported(&self) -> Option<f64> {
        self.locations.or(self.lines)
    }

    pub fn of(row: &Row) -> Figures {
        let answer = |value: f64| row.is_answer().then_some(value);
        Figures {
            locations: answer(row.score.locations as f64),
            lines: answer(row.score.lines as f64),
            candidates: answer(row.candidates as f64),
            seconds: answer(row.seconds),
            hit: row.score.hit,
            rank: row.score.rank.map(|rank| rank as f64),
            repaired: Some(row.repaired),
            measured: Some(Measured {
                status: row.status,
                exam: row.score.exam,
                undecided: row.undecided,
                wall_seconds: row.seconds,
                solver_seconds: row.solver_seconds,
                cached: row.cached,
            }),
        }
    }
}

/// The k of each top-k count.
pub(crate) const TOP: [usize; 3] = [1, 3, 5];

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Summary {
    pub versions: usize,
    /// The versions of which it is known whether the fault was found.
    pub judged: usize,
    pub hits: Option<usize>,
    pub top: [Option<usize>; TOP.len()],
    pub mean_locations: Option<f64>,
    pub mean_lines: Option<f64>,
    pub mean_exam: Option<f64>,
    pub repaired: Option<usize>,
    pub undecided: Option<usize>,
    pub unanalysed: Option<usize>,
    pub solver_seconds: Option<f64>,
    /// The total, with the time spent on versions that gave no answer.
    pub seconds: Option<f64>,
    pub median_seconds: Option<f64>,
}

impl Summary {
    pub fn of<'a>(figures: impl Iterator<Item = &'a Figures> + Clone) -> Summary {
        let all = || figures.clone();
        let sample = |get: fn(&Figures) -> Option<f64>| all().filter_map(get).collect::<Sample>();
        let total = |get: fn(&Figures) -> Option<usize>| all().filter_map(get).reduce(|a, b| a + b);
        let ranked = all().any(|one| one.rank.is_some() || one.measured.and(one.hit).is_some());
        let within = |k| all().filter(|one| one.rank.is_some_and(|rank| rank <= k as f64)).count();
        Summary {
            versions: all().count(),
            judged: all().filter(|one| one.hit.is_some()).count(),
            hits: total(|one| one.hit.map(usize::from)),
            top: TOP.map(|k| ranked.then(|| within(k))),
            mean_locations: sample(|one| one.locations).mean(),
            mean_lines: sample(|one| one.lines).mean(),
            mean_exam: sample(|one| one.measured?.exam).mean(),
            repaired: total(|one| one.repaired.map(usize::from)),
            undecided: total(|one| Some(one.measured?.undecided)),
            unanalysed: total(|one| Some(usize::from(!one.measured?.status.is_decided()))),
            solver_seconds: sample(|one| Some(one.measured?.solver_seconds)).sum(),
            seconds: sample(|one| one.measured.map(|run| run.wall_seconds).or(one.seconds)).sum(),
            median_seconds: sample(|one| one.seconds).median(),
        }
    }

    /// `count` as a percentage of the judged versions, or of all if a source gives only ranks.
    pub fn percent(&self, count: Option<usize>) -> Option<f64> {
        let whole = if self.judged > 0 { self.judged } else { self.versions };
        Some(100.0 * count? as f64 / whole as f64)
    }
}
