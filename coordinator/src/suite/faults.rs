//! Finds a version's faulty lines: those whose tokens differ from the reference's.

use std::collections::BTreeSet;
use std::hash::Hash;
use std::ops::Range;

use similar::{Algorithm, DiffTag};

/// A line's number, and its tokens after macro expansion.
pub type Line = (u32, Vec<String>);

/// The lines of `new` that hold a difference to `old`. Layout makes none.
/// What is only deleted is blamed on the line next to it.
pub fn changed_lines(old: &[Line], new: &[Line]) -> BTreeSet<u32> {
    if tokens(old, 0..old.len()).0 == tokens(new, 0..new.len()).0 {
        return BTreeSet::new();
    }
    let mut changed = Vec::new();
    // Whole lines are matched first, since a difference of tokens alone can slide across lines.
    let joined = |lines: &[Line]| lines.iter().map(|line| line.1.join(" ")).collect::<Vec<_>>();
    for (old_lines, new_lines) in differences(&joined(old), &joined(new)) {
        if new_lines.is_empty() {
            changed.extend(next_to(new, new_lines.start));
            continue;
        }
        let (before, _) = tokens(old, old_lines);
        let (after, line_of) = tokens(new, new_lines);
        for (_, inserted) in differences(&before, &after) {
            if inserted.is_empty() {
                changed.extend(line_of.get(inserted.start).or(line_of.last()));
            }
            changed.extend(&line_of[inserted]);
        }
    }
    changed.into_iter().map(|index| new[index].0).collect()
}

/// The line after a gap, or the one before it where that is only punctuation.
fn next_to(lines: &[Line], gap: usize) -> Option<usize> {
    let has_word = |line: &Line| line.1.iter().any(|it| it.contains(char::is_alphanumeric));
    if lines.get(gap).is_some_and(has_word) { Some(gap) } else { gap.checked_sub(1) }
}

/// The tokens of some lines, and the line of each.
fn tokens(lines: &[Line], range: Range<usize>) -> (Vec<&str>, Vec<usize>) {
    range.flat_map(|at| lines[at].1.iter().map(move |token| (token.as_str(), at))).unzip()
}

/// Each run of `old` that a shortest edit replaces, with the run of `new` that replaces it.
pub fn differences<T: Hash + Ord>(old: &[T], new: &[T]) -> Vec<(Range<usize>, Range<usize>)> {
    let steps = similar::capture_diff_slices(Algorithm::Myers, old, new).into_iter();
    let changes = steps.filter(|step| step.tag() != DiffTag::Equal);
    changes.map(|step| (step.old_range(), step.new_range())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Lines are separated by `|`, and counted from 1.
    fn changed(old: &str, new: &str) -> Vec<u32> {
        let words = |line: &str| line.split_whitespace().map(String::from).collect::<Vec<_>>();
        let lines = |text: &str| (1..).zip(text.split('|').map(words)).collect::<Vec<_>>();
        changed_lines(&lines(old), &lines(new)).into_iter().collect()
    }

    #[test]
    fn changed_and_added_lines_are_faulty() {
        assert_eq!(changed("a = 1 ;| b = 2 ;| c = 3 ;", "a = 0 ;| b = 2 ;| c = 4 ;"), [1, 3]);
        assert_eq!(changed("r = x ;| return r ;", "r = x ;| r = r & y ;| return r ;"), [2]);
        assert_eq!(changed("a ;| r = x & y ;| b ;", "a ;| r = x ;| b ;"), [2]);
    }

    #[test]
    fn layout_is_no_fault() {
        assert_eq!(changed("if ( x ) {| y = 1 ;| }", "if ( x )| {| y =| 1 ; }"), [0; 0]);
        assert_eq!(changed("if ( x ) {| y = 1 ;| }", "if ( x )| {| y =| 2 ; }"), [4]);
    }

    #[test]
    fn a_deleted_line_is_blamed_on_the_code_next_to_it() {
        assert_eq!(changed("a ;| b ;| c ;", "a ;| c ;"), [2]);
        assert_eq!(changed("{| a ;| b ;| }", "{| a ;| }"), [2]);
        assert_eq!(changed("a ;| b ;", "a ;"), [1]);
    }
}
