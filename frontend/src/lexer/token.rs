//! Splits C or ACSL into tokens.

use std::rc::Rc;

use super::trail::Trail;
use crate::Span;

/// C has `++` and `+=`; ACSL has `==>` and `..`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    Acsl,
    C,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    /// An identifier or a keyword, with its backslash if it has one.
    Word,
    Number,
    Character,
    String,
    Punctuator,
    /// A whole `/@ ... @/` or `//@ ...` inside ghost code, for `Annotation::nested`.
    Annotation,
    /// A character that starts no token, or a literal that never ends.
    Stray,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub kind: TokenKind,
    /// A Unicode operator has its ASCII spelling.
    pub text: Rc<str>,
    /// Where the user wrote it. A token from a macro's body has the whole outermost use.
    pub span: Span,
    /// The macro whose body it comes from.
    pub from_macro: Option<Rc<str>>,
    pub space_before: bool,
    /// Kept for C only.
    pub trail: Trail,
}

impl Token {
    /// Whether this is the given word or punctuator.
    pub(crate) fn is(&self, text: &str) -> bool {
        *self.text == *text
    }

    /// How it changes the number of open brackets.
    pub(crate) fn nesting(&self) -> isize {
        match &*self.text {
            "(" | "[" | "{" => 1,
            ")" | "]" | "}" => -1,
            _ => 0,
        }
    }
}

/// The smallest span that holds both, if they are in one file.
pub(crate) fn cover(first: Span, second: Span) -> Span {
    if first.file != second.file {
        return first;
    }
    Span { start: first.start.min(second.start), end: first.end.max(second.end), ..first }
}

// Longer spellings come first.
const ACSL_OPERATORS: &[&str] = &["<==>", "<-->", "==>", "-->", "...", "..", "^^"];
const C_OPERATORS: &[&str] =
    &["<<=", ">>=", "...", "++", "--", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^="];
const COMMON_OPERATORS: &[&str] = &["->", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "##"];
const SINGLE_OPERATORS: &str = "()[]{}.,;:?+-*/%&|^~!<>=#";

fn ascii_spelling(symbol: char) -> Option<(TokenKind, &'static str)> {
    use TokenKind::{Punctuator, Word};
    Some(match symbol {
        '≤' => (Punctuator, "<="),
        '≥' => (Punctuator, ">="),
        '≡' => (Punctuator, "=="),
        '≠' | '≢' => (Punctuator, "!="),
        '∧' => (Punctuator, "&&"),
        '∨' => (Punctuator, "||"),
        '⊻' => (Punctuator, "^^"),
        '¬' => (Punctuator, "!"),
        '⇒' | '⟹' => (Punctuator, "==>"),
        '⇔' | '⟺' => (Punctuator, "<==>"),
        '−' => (Punctuator, "-"),
        '∀' => (Word, "\\forall"),
        '∃' => (Word, "\\exists"),
        '∈' => (Word, "\\in"),
        'π' => (Word, "\\pi"),
        'ℤ' => (Word, "integer"),
        'ℝ' => (Word, "real"),
        '𝔹' => (Word, "boolean"),
        _ => return None,
    })
}

/// Splits `text`, which starts at `at.start`. Comments and `@` count as white space.
pub(crate) fn lex(text: &str, at: Span, dialect: Dialect) -> Vec<Token> {
    tokens(text, at, dialect).collect()
}

pub(crate) fn tokens(text: &str, at: Span, dialect: Dialect) -> impl Iterator<Item = Token> {
    let mut offset = 0;
    std::iter::from_fn(move || {
        let blank = blank_length(&text[offset..], dialect);
        let start = offset + blank;
        let rest = &text[start..];
        let first = rest.chars().next()?;
        let (kind, length, spelling) = match ascii_spelling(first) {
            Some((kind, spelling)) => (kind, first.len_utf8(), spelling),
            None => {
                let (kind, length) = scan(rest, first, dialect);
                (kind, length, &rest[..length])
            }
        };
        offset = start + length;
        let span = Span { start: at.start + start as u32, end: at.start + offset as u32, ..at };
        Some(Token {
            kind,
            text: spelling.into(),
            span,
            from_macro: None,
            space_before: blank > 0,
            trail: None,
        })
    })
}

/// The opening delimiter of an annotation, and the text up to the closing one.
pub(crate) fn inside(comment: &str) -> (&'static str, &str) {
    let (opening, closing) = [("/*@", "*/"), ("//@", ""), ("/@", "@/")]
        .into_iter()
        .find(|(opening, _)| comment.starts_with(opening))
        .unwrap_or_default();
    let inside = &comment[opening.len()..];
    (opening, inside.strip_suffix(closing).unwrap_or(inside))
}

fn line_length(text: &str) -> usize {
    text.find(['\n', '\r']).unwrap_or(text.len())
}

fn blank_length(text: &str, dialect: Dialect) -> usize {
    let mut rest = text;
    loop {
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == '@');
        let skipped = if rest.starts_with("\\\n") || rest.starts_with("\\\r") {
            2
        } else if rest.starts_with("//") && !(dialect == Dialect::C && rest.starts_with("//@")) {
            line_length(rest)
        } else if let Some(end) = rest.strip_prefix("/*").map(|inside| inside.find("*/")) {
            match end {
                Some(end) => end + 4,
                None => break,
            }
        } else {
            break;
        };
        rest = &rest[skipped..];
    }
    text.len() - rest.len()
}

fn starts_word(c: char) -> bool {
    c == '_' || c == '$' || (c.is_alphabetic() && ascii_spelling(c).is_none())
}

fn word_length(text: &str) -> usize {
    text.find(|c: char| !starts_word(c) && !c.is_ascii_digit()).unwrap_or(text.len())
}

fn scan(text: &str, first: char, dialect: Dialect) -> (TokenKind, usize) {
    let after = &text[first.len_utf8()..];
    if first.is_ascii_digit() || (first == '.' && after.starts_with(|c: char| c.is_ascii_digit())) {
        return (TokenKind::Number, number_length(text.as_bytes()));
    }
    if first == '\\' && after.starts_with(starts_word) {
        return (TokenKind::Word, 1 + word_length(after));
    }
    let word = word_length(text);
    if matches!(&text[..word], "" | "L" | "u" | "U" | "u8") && text[word..].starts_with(['\'', '"'])
    {
        return quoted(text, word);
    }
    if word > 0 {
        return (TokenKind::Word, word);
    }
    if text.starts_with("/*") {
        return (TokenKind::Stray, text.len());
    }
    if dialect == Dialect::C && text.starts_with("//@") {
        return (TokenKind::Annotation, line_length(text));
    }
    if dialect == Dialect::C && text.starts_with("/@") {
        return match text[2..].find("@/") {
            Some(end) => (TokenKind::Annotation, end + 4),
            None => (TokenKind::Stray, text.len()),
        };
    }
    let own = if dialect == Dialect::C { C_OPERATORS } else { ACSL_OPERATORS };
    match own.iter().chain(COMMON_OPERATORS).find(|operator| text.starts_with(**operator)) {
        Some(operator) => (TokenKind::Punctuator, operator.len()),
        None if SINGLE_OPERATORS.contains(first) => (TokenKind::Punctuator, 1),
        None => (TokenKind::Stray, first.len_utf8()),
    }
}

/// As a preprocessing number, except that it ends before the `..` of a range.
fn number_length(text: &[u8]) -> usize {
    let exponents = if matches!(text, [b'0', b'x' | b'X', ..]) { b"pP" } else { b"eE" };
    let continues = |at: usize| match text[at] {
        b'.' => text.get(at + 1) != Some(&b'.'),
        b'+' | b'-' => exponents.contains(&text[at - 1]),
        b'\'' => text.get(at + 1).is_some_and(u8::is_ascii_hexdigit),
        other => other.is_ascii_alphanumeric() || other == b'_',
    };
    (1..text.len()).find(|&at| !continues(at)).unwrap_or(text.len())
}

fn quoted(text: &str, opening: usize) -> (TokenKind, usize) {
    let bytes = text.as_bytes();
    let quote = bytes[opening];
    let kind = if quote == b'"' { TokenKind::String } else { TokenKind::Character };
    let mut at = opening + 1;
    while at < bytes.len() && bytes[at] != b'\n' {
        if bytes[at] == quote {
            return (kind, at + 1);
        }
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    (TokenKind::Stray, at.min(bytes.len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(text: &str, dialect: Dialect) -> String {
        let tokens = lex(text, Span::default(), dialect);
        tokens.iter().map(|token| &*token.text).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ranges_are_not_reals() {
        assert_eq!(
            split("a[1..2] 1.5e+3 0xE+1 ..3", Dialect::Acsl),
            "a [ 1 .. 2 ] 1.5e+3 0xE + 1 .. 3"
        );
    }

    #[test]
    fn continuations_and_comments_are_blank() {
        assert_eq!(
            split("a // it's b\n @ '@' \\\n /* c */ \"//\" @", Dialect::Acsl),
            "a '@' \"//\""
        );
    }

    #[test]
    fn unicode_operators_keep_their_place() {
        assert_eq!(split("∀ℤi;i≤n⇒¬p", Dialect::Acsl), "\\forall integer i ; i <= n ==> ! p");
        let tokens = lex("a≤b", Span { start: 10, ..Span::default() }, Dialect::Acsl);
        assert_eq!((tokens[1].span.start, tokens[1].span.end), (11, 14));
    }

    #[test]
    fn ghost_code_has_the_operators_of_c() {
        assert_eq!(split("i-->0", Dialect::C), "i -- > 0");
        assert_eq!(split("i-->0", Dialect::Acsl), "i --> 0");
        let tokens = lex("/@ assert a; @/ i += 1; //@ assert b;\n", Span::default(), Dialect::C);
        let nested = tokens.iter().filter(|token| token.kind == TokenKind::Annotation);
        assert_eq!(
            nested.map(|t| &*t.text).collect::<Vec<_>>(),
            ["/@ assert a; @/", "//@ assert b;"]
        );
    }
}
