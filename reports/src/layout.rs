//! What a reader can choose about the tables and figures.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::tables::METRICS;

/// The choices of a rendering. What is left open is taken from the run, and then from the defaults.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Layout {
    /// The columns of the summary and the history, in order. By default, all.
    pub columns: Vec<Metric>,
    pub rank_by: Option<RankBy>,
    pub ties: Option<Ties>,
}

impl Layout {
    pub(crate) fn or(&self, other: &Layout) -> Layout {
        Layout {
            columns: if self.columns.is_empty() { &other.columns } else { &self.columns }.clone(),
            rank_by: self.rank_by.or(other.rank_by),
            ties: self.ties.or(other.ties),
        }
    }

    pub(crate) fn ranking(&self) -> Ranking {
        Ranking { by: self.rank_by.unwrap_or_default(), ties: self.ties.unwrap_or_default() }
    }
}

/// A column of the summary, parsed from a name such as `top-1` or `exam`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Metric(pub(crate) String);

/// What a rank counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum RankBy {
    #[default]
    Diagnosis,
    /// Distinct lines, which is fair between tools that report expressions and those that do not.
    Line,
}

/// Where in its tie the fault is taken to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Ties {
    Best,
    /// The mean over all orders of the tie.
    Average,
    #[default]
    Worst,
}

impl RankBy {
    pub(crate) const ALL: [(&str, RankBy); 2] =
        [("diagnosis", RankBy::Diagnosis), ("line", RankBy::Line)];
}

impl Ties {
    pub(crate) const ALL: [(&str, Ties); 3] =
        [("best", Ties::Best), ("average", Ties::Average), ("worst", Ties::Worst)];

    pub(crate) fn remark(self) -> &'static str {
        match self {
            Ties::Best => "Ties count at their best.",
            Ties::Average => "Ties count at their average.",
            Ties::Worst => "Ties count at their worst.",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Ranking {
    pub by: RankBy,
    pub ties: Ties,
}

impl Ranking {
    pub fn all() -> impl Iterator<Item = Ranking> {
        RankBy::ALL.into_iter().flat_map(|(_, by)| Ties::ALL.map(|(_, ties)| Ranking { by, ties }))
    }

    pub fn note(self) -> String {
        let unit = if self.by == RankBy::Line { "lines" } else { "diagnoses" };
        format!("Ranks count {unit} up to the first on the fault. {}", self.ties.remark())
    }
}

fn choose<T: Clone>(text: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(text.trim()));
    found.map(|(_, choice)| choice.clone()).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
        format!("`{text}` is not one of {}", names.join(", "))
    })
}

impl FromStr for Metric {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        choose(text, &METRICS.each_ref().map(|it| (it.name, Metric(it.name.into()))))
    }
}

impl FromStr for RankBy {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        choose(text, &RankBy::ALL)
    }
}

impl FromStr for Ties {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        choose(text, &Ties::ALL)
    }
}
