//! Rewrites C23 in the words of C11 and GNU C, which the parser knows.

use super::Token;
use super::keywords::{is_modifier, is_type_word};
use crate::lexer::TokenKind;

/// The name of an enumerator of ours, whose value has the type that `enum e : type` gives.
pub(crate) const UNDERLYING: &str = "__faultline_underlying";

/// Older programs declare these names themselves, and then they are no keywords.
const KEYWORDS: [(&str, &str); 10] = [
    ("bool", "_Bool"),
    ("true", "1"),
    ("false", "0"),
    ("nullptr", "0L"),
    ("static_assert", "_Static_assert"),
    ("alignof", "_Alignof"),
    ("alignas", "_Alignas"),
    ("thread_local", "_Thread_local"),
    ("constexpr", "const"),
    ("typeof_unqual", "typeof"),
];

pub(super) fn in_older_words(mut tokens: Vec<Token>) -> Vec<Token> {
    for (new, old) in KEYWORDS {
        let uses: Vec<usize> = (0..tokens.len()).filter(|&at| tokens[at].is(new)).collect();
        if !uses.iter().any(|&at| is_declared(&tokens, at)) {
            uses.into_iter().for_each(|at| respell(&mut tokens[at], old));
        }
    }
    // What is to stand before each token.
    let mut added: Vec<(usize, Vec<Token>)> = Vec::new();
    let mut dropped = vec![false; tokens.len()];
    for at in 0..tokens.len() {
        let text = |ahead: usize| tokens.get(at + ahead).map_or("", |token| &token.text);
        let supplied = |words: &[&str]| -> Vec<Token> {
            words
                .iter()
                .map(|word| Token::supplied(word, tokens[at].span, tokens[at].zone.clone()))
                .collect()
        };
        match (text(0), text(1), text(2)) {
            ("[", "[", _)
                if let Some(end) = closing(&tokens, at).filter(|&end| tokens[end - 1].is("]")) =>
            {
                added.push((at + 1, supplied(&["("])));
                for (at, word) in [(at, "__attribute__"), (at + 1, "("), (end - 1, ")"), (end, ")")]
                {
                    respell(&mut tokens[at], word);
                }
            }
            ("auto", _, "=") => respell(&mut tokens[at], "__auto_type"),
            ("_Static_assert", "(", _)
                if let Some(end) = closing(&tokens, at + 1)
                    && tokens[end - 1].kind != TokenKind::String =>
            {
                let mut message = supplied(&[",", "\"\""]);
                message[1].plain.kind = TokenKind::String;
                added.push((end, message));
            }
            ("enum", first, second)
                if let Some(colon) =
                    [first, second].iter().position(|it| *it == ":").map(|it| at + 1 + it)
                    && let Some(open) = (colon + 1..tokens.len())
                        .find(|&it| tokens[it].kind != TokenKind::Word)
                    && let Some(end) = closing(&tokens, open).filter(|_| tokens[open].is("{")) =>
            {
                let comma = if tokens[end - 1].is(",") { &[][..] } else { &[","] };
                let mut last = [
                    supplied(comma),
                    supplied(&[UNDERLYING, "=", "("]),
                    tokens[colon + 1..open].to_vec(),
                    supplied(&[")", "0"]),
                ]
                .concat();
                last[comma.len()].plain.kind = TokenKind::Word;
                added.push((end, last));
                dropped[colon..open].fill(true);
            }
            (number, ..) if tokens[at].kind == TokenKind::Number && number.contains('\'') => {
                let digits = number.replace('\'', "");
                tokens[at].plain.text = digits.into();
            }
            _ => {}
        }
    }
    added.sort_by_key(|it| std::cmp::Reverse(it.0));
    let mut result = Vec::with_capacity(tokens.len());
    for (at, token) in tokens.into_iter().enumerate() {
        result.extend(added.pop_if(|it| it.0 == at).into_iter().flat_map(|it| it.1));
        result.extend((!dropped[at]).then_some(token));
    }
    result
}

fn respell(token: &mut Token, text: &str) {
    token.plain.kind = match text.as_bytes()[0] {
        b'0'..=b'9' => TokenKind::Number,
        b'(' | b')' => TokenKind::Punctuator,
        _ => TokenKind::Word,
    };
    token.plain.text = text.into();
}

fn closing(tokens: &[Token], open: usize) -> Option<usize> {
    let mut depth = 0;
    (open..tokens.len()).find(|&at| {
        depth += tokens[at].nesting();
        depth <= 0
    })
}

/// Whether the word stands where only the name in a declaration can.
fn is_declared(tokens: &[Token], at: usize) -> bool {
    let (before, after) =
        (at.checked_sub(1).map(|it| &tokens[it]), tokens.get(at + 1).map_or("", |it| &it.text));
    let ends_declarator = matches!(after, ";" | "=" | "," | "[" | "(" | ")");
    let follows_type = before.is_some_and(|it| {
        is_type_word(&it.text)
            || it.kind == TokenKind::Word
                && !is_modifier(&it.text)
                && !matches!(&*it.text, "return" | "case" | "else" | "sizeof" | "do")
    });
    let is_listed = before.is_some_and(|it| it.is("{") || it.is(",")) && {
        let open = tokens[..at].iter().rposition(|it| it.is("{") || it.is("}") || it.is(";"));
        open.is_some_and(|open| {
            tokens[open].is("{")
                && tokens[open.saturating_sub(2)..open].iter().any(|it| it.is("enum"))
        })
    };
    let names_type = tokens[at].is("bool") && (after == ";" || after == "{");
    is_listed || names_type || after == "=" || follows_type && ends_declarator
}
