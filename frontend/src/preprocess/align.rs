//! Gives the compiler's tokens the places of our own expansion of the same text.

use crate::lexer::{Token, TokenKind, trail};
use crate::{SourceFile, Span};

/// A token of the compiler's, which knows no more than its line.
pub(super) struct Printed {
    pub token: Token,
    pub line: u32,
}

/// The result spells `printed`. Where `expected` differs, as around a directive in a macro's
/// arguments, tokens are placed line by line, and those that cannot be are marked as inexact.
pub(super) fn align(
    mut printed: Vec<Printed>,
    expected: Vec<Token>,
    file: &SourceFile,
    run: Span,
) -> Vec<Token> {
    let expected = without_pragmas(expected);
    let (printed_rest, expected_rest) = match_ends(&mut printed, &expected, file);
    for line in printed_rest.chunk_by_mut(|one, other| one.line == other.line) {
        let start = file.line_start(line[0].line);
        let text = file.line_text(line[0].line);
        let whole = Span {
            start: start + (text.len() - text.trim_start().len()) as u32,
            end: start + text.len() as u32,
            ..run
        };
        let from = expected_rest.partition_point(|token| token.span.start < start);
        let count = expected_rest[from..].partition_point(|token| token.span.start < whole.end);
        let (unplaced, candidates) = match_ends(line, &expected_rest[from..from + count], file);
        let starts = candidates.iter().map(|token| token.span.start);
        let ends = candidates.iter().map(|token| token.span.end);
        let span =
            starts.min().zip(ends.max()).map_or(whole, |(start, end)| Span { start, end, ..run });
        for Printed { token, .. } in unplaced {
            (token.span, token.trail) = (span, trail::somewhere_in(span));
        }
    }
    printed.into_iter().map(|printed| printed.token).collect()
}

/// Places the tokens that agree at the start and at the end, and gives what lies between.
fn match_ends<'p, 'e>(
    mut printed: &'p mut [Printed],
    mut expected: &'e [Token],
    file: &SourceFile,
) -> (&'p mut [Printed], &'e [Token]) {
    let head = printed.iter_mut().zip(expected).map_while(|(it, own)| adopt(it, own, file)).count();
    (printed, expected) = (&mut printed[head..], &expected[head..]);
    let ends = printed.iter_mut().rev().zip(expected.iter().rev());
    let tail = ends.map_while(|(it, own)| adopt(it, own, file)).count();
    let kept = printed.len() - tail;
    (&mut printed[..kept], &expected[..expected.len() - tail])
}

fn adopt(Printed { token, .. }: &mut Printed, own: &Token, file: &SourceFile) -> Option<()> {
    // Only the compiler expands `__LINE__` and its like, also inside a stringified argument.
    let built_in = own.text.starts_with("__") && own.text.ends_with("__");
    let agrees = token.text == own.text
        || (token.kind == TokenKind::String && own.kind == TokenKind::String)
        || (built_in && matches!(token.kind, TokenKind::String | TokenKind::Number));
    if !agrees {
        return None;
    }
    if built_in && token.text.contains(super::stage::COPY_PREFIX) {
        token.text = format!("{:?}", file.path().display().to_string()).into();
    }
    (token.span, token.trail) = (own.span, own.trail.clone());
    Some(())
}

/// The compiler prints `_Pragma("...")` as a directive.
fn without_pragmas(mut tokens: Vec<Token>) -> Vec<Token> {
    let mut left = 0_u8;
    tokens.retain(|token| {
        left = if token.is("_Pragma") { 4 } else { left.saturating_sub(1) };
        left == 0
    });
    tokens
}
