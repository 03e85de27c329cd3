//! How good one record's diagnoses are, given the true fault.

use std::cmp::Ordering;
use std::collections::HashSet;

use crate::layout::{RankBy, Ranking, Ties};
use crate::{Diagnosis, Location, Record, Status};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Score {
    /// Distinct source ranges.
    pub locations: usize,
    /// Distinct lines on which they start.
    pub lines: usize,
    /// `None` if the fault is unknown.
    pub hit: Option<bool>,
    /// By diagnosis, with ties at their worst.
    pub rank: Option<usize>,
    pub best_rank: Option<usize>,
    pub average_rank: Option<f64>,
    pub line_rank: Option<usize>,
    pub best_line_rank: Option<usize>,
    pub average_line_rank: Option<f64>,
    /// The share of the code that is read up to the first faulty line, with ties at their worst.
    pub exam: Option<f64>,
    pub code_lines: usize,
}

impl Score {
    pub fn of(record: &Record) -> Score {
        let all = || record.diagnoses.iter().flat_map(|diagnosis| &diagnosis.locations);
        let known = !record.faulty_lines.is_empty() && record.status != Status::Passed;
        let (diagnoses, lines) = first_tie_on_fault(record).filter(|_| known).unzip();
        let exam = exam(lines.map(|tie| tie.worst() as f64), record.code_lines);
        Score {
            locations: distinct(all().map(Location::range)),
            lines: distinct(all().map(line)),
            hit: known.then_some(diagnoses.is_some()),
            rank: diagnoses.map(Tie::worst),
            best_rank: diagnoses.map(Tie::best),
            average_rank: diagnoses.map(Tie::average),
            line_rank: lines.map(Tie::worst),
            best_line_rank: lines.map(Tie::best),
            average_line_rank: lines.map(Tie::average),
            exam: exam.filter(|_| known),
            code_lines: record.code_lines,
        }
    }

    pub fn rank_under(&self, Ranking { by, ties }: Ranking) -> Option<f64> {
        let (best, average, worst) = match by {
            RankBy::Diagnosis => (self.best_rank, self.average_rank, self.rank),
            RankBy::Line => (self.best_line_rank, self.average_line_rank, self.line_rank),
        };
        match ties {
            Ties::Best => best.map(|rank| rank as f64),
            Ties::Average => average,
            Ties::Worst => worst.map(|rank| rank as f64),
        }
    }

    /// Ties other than the worst need the ranks by line, which an old run may lack.
    pub fn exam_under(&self, ties: Ties, has_line_ranks: bool) -> Option<f64> {
        match ties {
            Ties::Worst => self.exam,
            _ if !has_line_ranks || self.exam.is_none() => None,
            _ => exam(self.rank_under(Ranking { by: RankBy::Line, ties }), self.code_lines),
        }
    }
}

fn exam(lines_read: Option<f64>, code_lines: usize) -> Option<f64> {
    (code_lines > 0).then(|| lines_read.map_or(1.0, |lines| (lines / code_lines as f64).min(1.0)))
}

/// Counts of diagnoses or of lines, in and above the first tie that holds the fault.
#[derive(Clone, Copy)]
struct Tie {
    above: usize,
    innocent: usize,
    faulty: usize,
}

impl Tie {
    fn best(self) -> usize {
        self.above + 1
    }

    /// In a random order, each innocent one precedes all faulty ones with a chance of 1 / (f + 1).
    fn average(self) -> f64 {
        self.best() as f64 + self.innocent as f64 / (self.faulty + 1) as f64
    }

    fn worst(self) -> usize {
        self.best() + self.innocent
    }
}

/// In diagnoses, and in lines.
fn first_tie_on_fault(record: &Record) -> Option<(Tie, Tie)> {
    let hits = record.diagnoses.iter().filter(|diagnosis| is_on_fault(record, diagnosis));
    let group = hits.map(|diagnosis| diagnosis.tie_group).min()?;
    let before = |end| record.diagnoses.iter().filter(move |it| it.tie_group.cmp(&group) <= end);
    let tie = |count: &dyn Fn(Ordering, bool) -> usize| {
        let above = count(Ordering::Less, false);
        let innocent = count(Ordering::Equal, false) - above;
        Tie { above, innocent, faulty: count(Ordering::Equal, true) }
    };
    let diagnoses =
        |end, faulty| before(end).filter(|it| is_on_fault(record, it) == faulty).count();
    let lines = |end, faulty| {
        let locations = before(end).flat_map(|diagnosis| &diagnosis.locations);
        distinct(locations.filter(|at| is_faulty(record, at) == faulty).map(line))
    };
    Some((tie(&diagnoses), tie(&lines)))
}

pub(crate) fn is_on_fault(record: &Record, diagnosis: &Diagnosis) -> bool {
    diagnosis.locations.iter().any(|at| is_faulty(record, at))
}

fn is_faulty(record: &Record, at: &Location) -> bool {
    record.faulty_lines.iter().any(|fault| {
        (fault.file.as_str(), fault.line) == line(at) || at.definition.as_ref() == Some(fault)
    })
}

fn line(at: &Location) -> (&str, u32) {
    (&at.file, at.line)
}

fn distinct<T: std::hash::Hash + Eq>(items: impl Iterator<Item = T>) -> usize {
    items.collect::<HashSet<_>>().len()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Line;

    /// A program of 20 lines whose line 7 is faulty, with a tie group and lines per diagnosis.
    fn record(diagnoses: &[(usize, &[u32])]) -> Record {
        let mut record = Record::new("s", "v", "t", Status::Failed);
        record.faulty_lines = vec![Line::new("a.c", 7)];
        record.code_lines = 20;
        for (column, (group, lines)) in (1..).zip(diagnoses) {
            let at = |&line| Location::new("a.c", (line, column), (line, column + 1), "x");
            record.diagnoses.push(Diagnosis::new(*group, lines.iter().map(at).collect()));
        }
        record
    }

    fn rank_and_exam(diagnoses: &[(usize, &[u32])]) -> (Option<usize>, Option<f64>) {
        let score = Score::of(&record(diagnoses));
        (score.rank, score.exam)
    }

    #[test]
    fn rank_counts_diagnoses_and_exam_counts_lines() {
        // Two diagnoses on line 3 come first: the third diagnosis, but the second line of 20.
        let score = Score::of(&record(&[(0, &[3]), (1, &[3]), (2, &[7]), (3, &[9])]));
        assert_eq!((score.locations, score.lines, score.hit), (4, 3, Some(true)));
        assert_eq!((score.rank, score.line_rank, score.exam), (Some(3), Some(2), Some(0.1)));
    }

    #[test]
    fn ties_count_at_their_best_average_and_worst() {
        // Line 1 was read before the tie, which has four innocent diagnoses on two further lines.
        let tie: [(_, &[_]); _] =
            [(1, &[7]), (1, &[7]), (1, &[1]), (1, &[4]), (1, &[4]), (1, &[5])];
        let score = Score::of(&record(&[&[(0, &[1][..])], &tie[..], &[(2, &[9])]].concat()));
        let ranks: Vec<_> = Ranking::all().filter_map(|it| score.rank_under(it)).collect();
        assert_eq!(ranks, [2.0, 2.0 + 4.0 / 3.0, 6.0, 2.0, 3.0, 4.0]);
        let exams = Ties::ALL.map(|(_, ties)| score.exam_under(ties, true).unwrap());
        assert_eq!(exams, [0.1, 0.15, 0.2]);
    }

    #[test]
    fn a_tie_counts_at_its_worst() {
        // Lines 1, 4 and 5 may all be read before line 7. Line 9 is in a later group.
        let tied = [(0, &[1][..]), (1, &[7]), (1, &[4]), (1, &[5]), (2, &[9])];
        assert_eq!(rank_and_exam(&tied), (Some(4), Some(0.2)));
    }

    #[test]
    fn a_tie_among_diagnoses_on_the_fault_costs_nothing() {
        assert_eq!(rank_and_exam(&[(0, &[7]), (0, &[7])]), (Some(1), Some(0.05)));
        assert_eq!(rank_and_exam(&[(0, &[7]), (0, &[7]), (0, &[2])]), (Some(2), Some(0.1)));
    }

    #[test]
    fn groups_order_diagnoses_wherever_they_are_listed() {
        assert_eq!(rank_and_exam(&[(5, &[7]), (2, &[1])]), (Some(2), Some(0.1)));
    }

    #[test]
    fn a_set_hits_through_any_member_and_its_other_lines_are_read_too() {
        assert_eq!(rank_and_exam(&[(0, &[2, 7, 11])]), (Some(1), Some(0.15)));
    }

    #[test]
    fn a_miss_has_no_rank_and_costs_the_whole_program() {
        assert_eq!(rank_and_exam(&[(0, &[6]), (1, &[8])]), (None, Some(1.0)));
        assert_eq!(Score::of(&record(&[])).hit, Some(false));
    }

    #[test]
    fn the_same_line_of_another_file_is_a_miss() {
        let mut record = record(&[(0, &[7])]);
        record.diagnoses[0].locations[0].file = "b.c".into();
        assert_eq!(Score::of(&record).hit, Some(false));
    }

    #[test]
    fn a_use_of_a_faulty_macro_hits_and_counts_as_one_line() {
        let mut record = record(&[(0, &[15])]);
        record.diagnoses[0].locations[0].definition = Some(Line::new("a.c", 7));
        let score = Score::of(&record);
        assert_eq!((score.lines, score.rank, score.exam), (1, Some(1), Some(0.05)));
    }

    #[test]
    fn a_location_in_two_sets_counts_once() {
        let mut record = record(&[(0, &[2, 3]), (0, &[4])]);
        let shared = record.diagnoses[0].locations[0].clone();
        record.diagnoses[1].locations.push(shared);
        assert_eq!(Score::of(&record).locations, 3);
    }

    #[test]
    fn what_is_unknown_gets_no_score() {
        let mut record = record(&[(0, &[7])]);
        record.code_lines = 0;
        assert_eq!((Score::of(&record).rank, Score::of(&record).exam), (Some(1), None));
        record.code_lines = 20;
        record.faulty_lines.clear();
        let score = Score::of(&record);
        assert_eq!((score.hit, score.rank, score.exam), (None, None, None));
    }
}
