//! Compares a program's output with the expected one.

use std::borrow::Cow;

use regex::bytes::{Regex, RegexBuilder};
use serde::{Deserialize, Serialize};

use crate::edit_distance;

/// What has to be the same in two outputs. CRLF always counts as LF.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub enum Comparison {
    /// All but the white space at the end of a line, and the blank lines at the end.
    #[default]
    Lines,
    Exact,
    /// The words between white space.
    Tokens,
    /// The matches of a pattern, or what its groups capture if it has any.
    Pattern(Pattern),
}

/// A regular expression, in which `^` and `$` match at each line.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Pattern(Regex);

impl std::str::FromStr for Pattern {
    type Err = String;

    fn from_str(text: &str) -> Result<Pattern, String> {
        let regex = RegexBuilder::new(text).multi_line(true).build();
        regex.map(Pattern).map_err(|error| error.to_string())
    }
}

impl TryFrom<String> for Pattern {
    type Error = String;

    fn try_from(text: String) -> Result<Pattern, String> {
        text.parse()
    }
}

impl From<Pattern> for String {
    fn from(pattern: Pattern) -> String {
        pattern.0.as_str().into()
    }
}

impl Pattern {
    pub fn is_match(&self, text: &[u8]) -> bool {
        self.0.is_match(text)
    }
}

/// Where two outputs first differ. A side that has ended by then has no line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Difference {
    pub actual: Option<OutputLine>,
    pub expected: Option<OutputLine>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct OutputLine {
    /// From 1.
    pub number: usize,
    /// With its line end, if it has one. A long line is cut to the part around the difference.
    pub text: Vec<u8>,
    /// How many bytes of the line come before `text`.
    pub skipped: usize,
    /// Whether the line goes on after `text`.
    pub continues: bool,
    /// The first byte of `text` that differs.
    pub offset: usize,
}

impl OutputLine {
    /// How many bytes are kept on each side of the difference.
    const CONTEXT: usize = 50;

    fn at(output: &[u8], offset: usize) -> OutputLine {
        let is_end = |byte: &u8| *byte == b'\n';
        let (before, after) = output.split_at(offset);
        let start = before.iter().rposition(is_end).map_or(0, |it| it + 1);
        let end = after.iter().position(is_end).map_or(output.len(), |it| offset + it + 1);
        let first = start.max(offset.saturating_sub(Self::CONTEXT));
        let last = end.min(first + 2 * Self::CONTEXT);
        OutputLine {
            number: 1 + before.iter().filter(|it| is_end(it)).count(),
            text: output[first..last].to_vec(),
            skipped: first - start,
            continues: last < end,
            offset: offset - first,
        }
    }
}

impl Comparison {
    pub fn agree(&self, actual: &[u8], expected: &[u8]) -> bool {
        actual == expected
            || self.pieces(&with_line_feeds(actual)).eq(self.pieces(&with_line_feeds(expected)))
    }

    /// The edit distance of the parts that are compared.
    pub(crate) fn distance(&self, actual: &[u8], expected: &[u8]) -> usize {
        let joined = |output| self.pieces(&with_line_feeds(output)).collect::<Vec<_>>().join(&b' ');
        edit_distance(&joined(actual), &joined(expected))
    }

    pub fn difference(&self, actual: &[u8], expected: &[u8]) -> Option<Difference> {
        let (actual, expected) = (with_line_feeds(actual), with_line_feeds(expected));
        let (mut ours, mut theirs) = (self.pieces(&actual), self.pieces(&expected));
        let mut pairs = std::iter::repeat_with(|| (ours.next(), theirs.next()));
        let (ours, theirs) = pairs.find(|(ours, theirs)| ours != theirs || ours.is_none())?;
        ours.or(theirs)?;
        let same = ours.unwrap_or_default().iter().zip(theirs.unwrap_or_default());
        let same = same.take_while(|(ours, theirs)| ours == theirs).count();
        let line = |output: &[u8], piece: &[u8]| {
            OutputLine::at(output, piece.as_ptr().addr() - output.as_ptr().addr() + same)
        };
        Some(Difference {
            actual: ours.map(|piece| line(&actual, piece)),
            expected: theirs.map(|piece| line(&expected, piece)),
        })
    }

    /// The parts of an output that are compared, each a slice of it.
    fn pieces<'a>(&'a self, output: &'a [u8]) -> Box<dyn Iterator<Item = &'a [u8]> + 'a> {
        let lines = |text: &'a [u8]| text.split_inclusive(|&it| it == b'\n');
        match self {
            Comparison::Lines => {
                Box::new(lines(output.trim_ascii_end()).map(<[u8]>::trim_ascii_end))
            }
            Comparison::Exact => Box::new(lines(output)),
            Comparison::Tokens => {
                Box::new(output.split(u8::is_ascii_whitespace).filter(|it| !it.is_empty()))
            }
            Comparison::Pattern(Pattern(regex)) => {
                let groups = usize::from(regex.captures_len() > 1)..regex.captures_len();
                Box::new(regex.captures_iter(output).flat_map(move |found| {
                    groups.clone().filter_map(move |group| Some(found.get(group)?.as_bytes()))
                }))
            }
        }
    }
}

/// With each CRLF as LF.
pub fn with_line_feeds(text: &[u8]) -> Cow<'_, [u8]> {
    if !text.contains(&b'\r') {
        return text.into();
    }
    let kept = (0..text.len()).filter(|&at| !text[at..].starts_with(b"\r\n"));
    kept.map(|at| text[at]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The line and the offset in it, for the actual output and for the expected one.
    fn places(
        how: &Comparison,
        actual: &str,
        expected: &str,
    ) -> Option<[Option<(usize, usize)>; 2]> {
        let found = how.difference(actual.as_bytes(), expected.as_bytes())?;
        Some(
            [found.actual, found.expected]
                .map(|it| it.map(|it| (it.number, it.skipped + it.offset))),
        )
    }

    #[test]
    fn lines_ignore_only_trailing_white_space() {
        let lines = |actual, expected| places(&Comparison::Lines, actual, expected);
        assert_eq!(lines("1 2 \t\r\n3\n\n \n", "1 2\n3"), None);
        assert_eq!(lines("\n", ""), None);
        assert_eq!(lines(" 1\n", "1\n"), Some([Some((1, 0)), Some((1, 0))]));
        assert_eq!(lines("1\n\n2\n", "1\n2\n"), Some([Some((2, 0)), Some((2, 0))]));
        assert_eq!(lines("1\n12\n", "1\n123\n"), Some([Some((2, 2)), Some((2, 2))]));
        assert_eq!(lines("1\n", "1\n2\n"), Some([None, Some((2, 0))]));
        assert_eq!(lines("1", ""), Some([Some((1, 0)), None]));
    }

    #[test]
    fn exact_sees_a_missing_line_end() {
        assert_eq!(places(&Comparison::Exact, "a\r\nb\n", "a\nb\n"), None);
        assert_eq!(places(&Comparison::Exact, "a", "a\n"), Some([Some((1, 1)); 2]));
        assert_eq!(places(&Comparison::Exact, "a\n\n", "a\n"), Some([Some((2, 0)), None]));
    }

    #[test]
    fn tokens_may_stand_on_other_lines() {
        assert_eq!(places(&Comparison::Tokens, " 1\n2", "1 2\n"), None);
        assert_eq!(places(&Comparison::Tokens, "1\n3", "1 2"), Some([Some((2, 0)), Some((1, 2))]));
        assert!(places(&Comparison::Tokens, "12", "1 2").is_some());
    }

    #[test]
    fn a_pattern_compares_its_groups_or_else_its_matches() {
        let pattern = |text: &str| Comparison::Pattern(text.parse().unwrap());
        assert_eq!(places(&pattern(r"(\d+) is \w+"), "> 6 is odd", "3? 6 is even"), None);
        assert!(places(&pattern(r"\d+ is \w+"), "6 is odd", "6 is even").is_some());
        assert_eq!(places(&pattern(r"\d$"), "a 1\n", "b 1\n2\n"), Some([None, Some((2, 0))]));
    }

    #[test]
    fn a_long_line_is_cut_around_the_difference() {
        let [ours, theirs] = ["x", "y"].map(|it| format!("{0}{it}{0}", "-".repeat(500)));
        let found = Comparison::Lines.difference(ours.as_bytes(), theirs.as_bytes()).unwrap();
        let line = found.actual.unwrap();
        assert_eq!((line.text.len(), line.text[line.offset], line.skipped), (100, b'x', 450));
        assert!(line.continues);
    }
}
