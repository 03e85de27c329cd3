//! How good one record's diagnoses are, given the true fault.

use std::collections::HashSet;

use crate::{Diagnosis, Location, Record};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Score {
    /// Distinct source ranges.
    pub locations: usize,
    /// Distinct lines on which they start.
    pub lines: usize,
    /// `None` if the fault is unknown.
    pub hit: Option<bool>,
    pub rank: Option<usize>,
    /// The share of the code that is read up to the first faulty line.
    pub exam: Option<f64>,
}

impl Score {
    pub fn of(record: &Record) -> Score {
        let all = || record.diagnoses.iter().flat_map(|diagnosis| &diagnosis.locations);
        let known = !record.faulty_lines.is_empty();
        let effort = effort(record);
        let exam = effort
            .map_or(1.0, |(_, lines)| (lines as f64 / record.code_lines.max(1) as f64).min(1.0));
        Score {
            locations: distinct(all().map(Location::range)),
            lines: distinct(all().map(line)),
            hit: known.then_some(effort.is_some()),
            rank: effort.map(|(diagnoses, _)| diagnoses),
            exam: (known && record.code_lines > 0).then_some(exam),
        }
    }
}

/// The diagnoses and the lines that a reader goes through up to and including the first on the
/// fault, when every tie is broken against them.
fn effort(record: &Record) -> Option<(usize, usize)> {
    let hits = record.diagnoses.iter().filter(|diagnosis| is_on_fault(record, diagnosis));
    let group = hits.map(|diagnosis| diagnosis.tie_group).min()?;
    let read = || record.diagnoses.iter().filter(|diagnosis| diagnosis.tie_group <= group);
    let in_vain = read().filter(|diagnosis| !is_on_fault(record, diagnosis)).count();
    let locations = read().flat_map(|diagnosis| &diagnosis.locations);
    let lines_in_vain = distinct(locations.filter(|at| !is_faulty(record, at)).map(line));
    Some((in_vain + 1, lines_in_vain + 1))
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
    use crate::{Line, Status};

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
        let expected =
            Score { locations: 4, lines: 3, hit: Some(true), rank: Some(3), exam: Some(0.1) };
        assert_eq!(score, expected);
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
