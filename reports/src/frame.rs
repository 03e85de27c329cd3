//! One tool's results on one suite as a polars frame, from which every table and figure is computed.
//!
//! A row is a version under one seed. Every column holds numbers, with 0 and 1 for no and yes, and
//! null for what is not known or does not apply.

use polars::prelude::{ChunkAgg, ChunkCompareEq, ChunkCompareIneq, Column, DataFrame};
use polars::prelude::{ChunkQuantile, Float64Chunked};

use crate::Status;
use crate::layout::{RankBy, Ranking};
use crate::published::Figures;
use crate::row::Row;
use crate::statistics::Sample;
use crate::store::{Origin, ToolInfo};

/// The k of each top-k count.
pub(crate) const TOP: [usize; 4] = [1, 3, 5, 10];

/// A column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Measure {
    /// These three are indices into lists of the suite and the tool.
    Version,
    Kind,
    Seed,
    Candidates,
    Locations,
    Lines,
    /// Locations, or lines for a source that counts only those.
    Reported,
    Hit,
    /// Under the ranking that the report uses, as are `Top` and `Exam`.
    Rank,
    RankUnder(Ranking),
    Top(usize),
    Exam,
    Repaired,
    /// The repair passes the held-out tests.
    HeldOut,
    Undecided,
    Unanalysed,
    /// Null where the tool gave no answer. A crash in no time would flatter it.
    Seconds,
    /// With or without an answer.
    SpentSeconds,
    SolverSeconds,
    CpuSeconds,
    PeakMib,
    Cached,
}

impl Measure {
    fn all() -> impl Iterator<Item = Measure> {
        use Measure::*;
        let keys = [Version, Kind, Seed];
        let findings = [Candidates, Locations, Lines, Reported, Hit, Rank, Exam, Repaired];
        let costs = [Seconds, SpentSeconds, SolverSeconds, CpuSeconds, PeakMib, Cached];
        let ranks = Ranking::all().map(RankUnder).chain(TOP.map(Top));
        keys.into_iter()
            .chain(findings)
            .chain([HeldOut, Undecided, Unanalysed])
            .chain(costs)
            .chain(ranks)
    }

    fn name(self) -> String {
        format!("{self:?}")
    }
}

/// What a row is about, as the indices of [`Measure::Version`] and the next two.
#[derive(Clone, Copy)]
pub(crate) struct Key {
    pub version: usize,
    pub kind: Option<usize>,
    pub seed: usize,
}

pub(crate) struct Frame {
    rows: DataFrame,
    /// How many versions the suite has.
    versions: usize,
    pub seeds: usize,
}

impl Frame {
    pub fn measured(
        rows: &[(Key, &Row)],
        versions: usize,
        tool: &ToolInfo,
        ranking: Ranking,
    ) -> Frame {
        let repairs = tool.repairs || rows.iter().any(|(_, row)| row.repaired);
        let holds_out = rows.iter().any(|(_, row)| row.held_out.is_some());
        let solves = tool.origin != Origin::External;
        // A run whose details are gone may lack the ranks that later releases added.
        let knows = |ranking| {
            let mut hits = rows.iter().map(|(_, row)| &row.score).filter(|it| it.rank.is_some());
            hits.all(|score| score.rank_under(ranking).is_some())
        };
        let (ranked, examined) = (knows(ranking), knows(Ranking { by: RankBy::Line, ..ranking }));
        Frame::new(rows, versions, |row, measure| {
            let (score, answer) = (&row.score, |value| row.is_answer().then_some(value));
            let (rank, has_fault) = (score.rank_under(ranking), row.status != Status::Passed);
            match measure {
                Measure::Candidates => answer(row.candidates as f64).filter(|_| solves),
                Measure::Locations | Measure::Reported => answer(score.locations as f64),
                Measure::Lines => answer(score.lines as f64),
                Measure::Hit => score.hit.map(f64::from),
                Measure::Rank => rank,
                Measure::RankUnder(other) => score.rank_under(other),
                Measure::Top(k) => score.hit.filter(|_| ranked).map(|_| is_within(rank, k)),
                Measure::Exam => score.exam_under(ranking.ties, examined),
                Measure::Repaired => (repairs && has_fault).then_some(row.repaired.into()),
                Measure::HeldOut => {
                    (holds_out && has_fault).then_some((row.held_out == Some(true)).into())
                }
                Measure::Undecided => solves.then_some(row.undecided as f64),
                Measure::Unanalysed => Some(f64::from(!row.status.is_decided())),
                Measure::Seconds => answer(row.seconds),
                Measure::SpentSeconds => Some(row.seconds),
                Measure::SolverSeconds => solves.then_some(row.solver_seconds),
                Measure::CpuSeconds => row.cpu_seconds,
                Measure::PeakMib => row.peak_mib,
                Measure::Cached => Some(row.cached.into()),
                Measure::Version | Measure::Kind | Measure::Seed => None,
            }
        })
    }

    pub fn published(rows: &[(Key, &Figures)], versions: usize) -> Frame {
        let ranked = rows.iter().any(|(_, row)| row.rank.is_some());
        let judged = rows.iter().any(|(_, row)| row.hit.is_some());
        Frame::new(rows, versions, |row, measure| match measure {
            Measure::Candidates => row.candidates,
            Measure::Locations => row.locations,
            Measure::Lines => row.lines,
            Measure::Reported => row.locations.or(row.lines),
            Measure::Hit => row.hit.map(f64::from),
            Measure::Rank => row.rank,
            Measure::Top(k) if ranked && judged == row.hit.is_some() => {
                Some(is_within(row.rank, k))
            }
            Measure::Repaired => row.repaired.map(f64::from),
            Measure::Seconds | Measure::SpentSeconds => row.seconds,
            _ => None,
        })
    }

    fn new<T>(
        rows: &[(Key, &T)],
        versions: usize,
        get: impl Fn(&T, Measure) -> Option<f64>,
    ) -> Frame {
        let column = |measure: Measure| {
            let values = rows.iter().map(|(key, row)| match measure {
                Measure::Version => Some(key.version as f64),
                Measure::Kind => key.kind.map(|kind| kind as f64),
                Measure::Seed => Some(key.seed as f64),
                _ => get(row, measure),
            });
            Column::new(measure.name().into(), values.collect::<Vec<_>>())
        };
        let frame = DataFrame::new(rows.len(), Measure::all().map(column).collect());
        let seeds = rows.iter().map(|(key, _)| key.seed + 1).max().unwrap_or(1);
        Frame {
            rows: frame.expect("the columns have one length and distinct names"),
            versions,
            seeds,
        }
    }

    fn column(&self, measure: Measure) -> &Float64Chunked {
        self.rows.column(&measure.name()).and_then(Column::f64).expect("each measure is a column")
    }

    /// The rows where `key` has this value, such as those of one kind of fault.
    pub fn only(&self, key: Measure, index: usize) -> Frame {
        let rows = self.rows.filter_seq(&self.column(key).equal(index as f64));
        let seeds = if key == Measure::Seed { 1 } else { self.seeds };
        Frame { rows: rows.expect("the mask is as long as the frame"), seeds, ..*self }
    }

    /// How many versions have a value. Like every count and total, it is a mean over the seeds.
    pub fn count(&self, measure: Measure) -> f64 {
        let column = self.column(measure);
        (column.len() - column.null_count()) as f64 / self.seeds as f64
    }

    /// How many versions have a value of at most `bound`.
    pub fn count_within(&self, measure: Measure, bound: f64) -> f64 {
        self.column(measure).lt_eq(bound).num_trues() as f64 / self.seeds as f64
    }

    pub fn has(&self, measure: Measure) -> bool {
        self.count(measure) > 0.0
    }

    pub fn total(&self, measure: Measure) -> Option<f64> {
        let sum = self.column(measure).sum().filter(|_| self.has(measure))?;
        Some(sum / self.seeds as f64)
    }

    pub fn mean(&self, measure: Measure) -> Option<f64> {
        self.column(measure).mean()
    }

    pub fn median(&self, measure: Measure) -> Option<f64> {
        self.column(measure).median()
    }

    pub fn max(&self, measure: Measure) -> Option<f64> {
        self.column(measure).max()
    }

    /// The value of each row.
    pub fn values(&self, measure: Measure) -> impl Iterator<Item = Option<f64>> {
        self.column(measure).iter()
    }

    /// For each version of the suite, its mean over the seeds.
    pub fn by_version(&self, measure: Measure) -> Vec<Option<f64>> {
        let mut sums = vec![(0.0, 0.0); self.versions];
        for pair in self.values(Measure::Version).zip(self.values(measure)) {
            if let (Some(version), Some(value)) = pair {
                let (sum, count) = &mut sums[version as usize];
                (*sum, *count) = (*sum + value, *count + 1.0);
            }
        }
        sums.into_iter().map(|(sum, count)| (count > 0.0).then(|| sum / count)).collect()
    }

    /// The values of [`Frame::by_version`] that are known.
    pub fn sample(&self, measure: Measure) -> Sample {
        self.by_version(measure).into_iter().flatten().collect()
    }

    /// The values of both on each version where both have one.
    pub fn pairs(&self, other: &Frame, measure: Measure) -> Vec<(f64, f64)> {
        let both = self.by_version(measure).into_iter().zip(other.by_version(measure));
        both.filter_map(|(ours, theirs)| ours.zip(theirs)).collect()
    }
}

fn is_within(rank: Option<f64>, k: usize) -> f64 {
    rank.is_some_and(|rank| rank <= k as f64).into()
}
