//! The coarse structure of C text: its directives, its comments, and the runs of code between.

use std::ops::Range;

/// Stands where an annotation starts, so that the compiler's output shows which ones are in force.
pub(super) const MARKER: u8 = b'@';

pub(super) struct Outline {
    /// The text with every offset and line in place, and blanks for comments and tabs.
    pub code: String,
    /// Each from its `#` to the end of its last line.
    pub directives: Vec<Range<usize>>,
    pub annotations: Vec<Range<usize>>,
    /// Comments that look meant as annotations and are none, with the reason.
    pub suspects: Vec<(Range<usize>, &'static str)>,
    /// The start of a comment that never ends.
    pub unterminated: Option<usize>,
}

impl Outline {
    pub fn new(text: &str) -> Outline {
        let bytes = text.as_bytes();
        let mut code = bytes.to_vec();
        let (mut directives, mut annotations, mut suspects) = (Vec::new(), Vec::new(), Vec::new());
        let (mut at, mut directive, mut line_is_blank, mut unterminated) = (0, None, true, None);
        while let Some(&byte) = bytes.get(at) {
            let rest = &bytes[at..];
            let length = match byte {
                b'\n' | b'\r' => {
                    directives.extend(directive.take().map(|start| start..at));
                    code[at] = blank(rest);
                    line_is_blank = true;
                    1
                }
                b' ' | b'\t' | b'\x0b' | b'\x0c' => {
                    code[at] = b' ';
                    1
                }
                b'\\' if splice_length(rest) > 0 => splice_length(rest),
                b'/' if matches!(rest.get(1), Some(b'/' | b'*')) => {
                    let length = match rest[1] {
                        b'/' => Some(line_length(rest, |_| false)),
                        _ => text[at + 2..].find("*/").map(|inside| inside + 4),
                    };
                    unterminated = unterminated.or(length.is_none().then_some(at));
                    let range = at..at + length.unwrap_or(rest.len());
                    let comment = &text[range.clone()];
                    // The lines of a comment inside a directive must stay part of the directive.
                    if directive.is_none() || !comment.contains(['\n', '\r']) {
                        range.clone().for_each(|index| code[index] = blank(&bytes[index..]));
                    }
                    if directive.is_none() && comment[2..].starts_with('@') {
                        code[at] = MARKER;
                        annotations.push(range.clone());
                    } else {
                        suspects.extend(suspicion(&comment[2..]).map(|why| (range.clone(), why)));
                    }
                    range.len()
                }
                _ => {
                    if std::mem::take(&mut line_is_blank) && byte == b'#' {
                        directive = Some(at);
                    }
                    if matches!(byte, b'"' | b'\'') { literal_length(rest) } else { 1 }
                }
            };
            at += length;
        }
        directives.extend(directive.map(|start| start..bytes.len()));
        let code = String::from_utf8(code).expect("whole characters are blanked");
        Outline { code, directives, annotations, suspects, unterminated }
    }

    /// The code between the directive before number `index` and that one.
    pub fn run(&self, index: usize) -> Range<usize> {
        let start = index.checked_sub(1).map_or(0, |before| self.directives[before].end);
        start..self.directives.get(index).map_or(self.code.len(), |next| next.start)
    }

    /// How many directives end before `offset`: the number of its run, or of its directive.
    pub fn index_at(&self, offset: usize) -> usize {
        self.directives.partition_point(|directive| directive.end <= offset)
    }

    /// The keyword of a directive, and what follows it.
    pub fn directive(&self, index: usize) -> (&str, &str) {
        split_word(skip_blanks(&self.code[self.directives[index].clone()][1..]))
    }
}

pub(super) fn skip_blanks(text: &str) -> &str {
    text.trim_start_matches([' ', '\\', '\r', '\n'])
}

pub(super) fn split_word(text: &str) -> (&str, &str) {
    let ends = |c: char| !(c.is_alphanumeric() || c == '_' || c == '$');
    text.split_at(text.find(ends).unwrap_or(text.len()))
}

/// What replaces the first byte of `rest` in a comment. A lone carriage return ends a line.
fn blank(rest: &[u8]) -> u8 {
    match rest {
        [b'\r', b'\n', ..] => b'\r',
        [b'\r' | b'\n', ..] => b'\n',
        _ => b' ',
    }
}

/// Of a backslash that joins two lines, or else zero.
fn splice_length(text: &[u8]) -> usize {
    let end = 1 + text[1..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    match text[end..] {
        [b'\r', b'\n', ..] => end + 2,
        [b'\r' | b'\n', ..] => end + 1,
        _ => 0,
    }
}

/// Up to the end of the line, or through the first byte after the start that `closes`.
fn line_length(text: &[u8], mut closes: impl FnMut(u8) -> bool) -> usize {
    let mut at = 1;
    while let Some(&byte) = text.get(at).filter(|byte| !matches!(byte, b'\n' | b'\r')) {
        let splice = if byte == b'\\' { splice_length(&text[at..]) } else { 0 };
        if splice == 0 && closes(byte) {
            return at + 1;
        }
        at += splice.max(1);
    }
    at
}

pub(super) fn literal_length(text: &[u8]) -> usize {
    let mut escaped = false;
    line_length(text, |byte| {
        let closes = byte == text[0] && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    })
}

/// Why a comment that is no annotation, from after its delimiter, looks meant as one.
fn suspicion(comment: &str) -> Option<&'static str> {
    has_keyword(comment.trim_start()).then_some(match comment.starts_with('@') {
        true => "an annotation inside a directive is ignored",
        false => "this is an ordinary comment: an annotation has no space before its `@`",
    })
}

/// Whether `@` and a word that starts a clause come next. Not `invariant`, which Doxygen has.
fn has_keyword(comment: &str) -> bool {
    const KEYWORDS: [&str; 12] = [
        "requires",
        "ensures",
        "assigns",
        "behavior",
        "terminates",
        "loop",
        "assert",
        "ghost",
        "predicate",
        "logic",
        "lemma",
        "axiomatic",
    ];
    let word = comment.strip_prefix('@').map(|rest| split_word(rest.trim_start()).0);
    word.is_some_and(|word| KEYWORDS.contains(&word))
}
