//! Brings pre-standard C and GNU C into the grammar that the parser has.

use super::items::items;
use super::keywords::{is_modifier, is_type_word};
use super::names::Typedefs;
use super::{Mark, Token};
use crate::lexer::TokenKind;

/// Takes attributes out, and marks the token after one that matters.
pub(super) fn without_attributes(tokens: Vec<Token>) -> Vec<Token> {
    let mut kept = Vec::with_capacity(tokens.len());
    let mut dropped: Option<Token> = None;
    let mut rest = tokens.into_iter().peekable();
    while let Some(mut token) = rest.next() {
        if let Some(mut before) = dropped.take() {
            token.inherit(&mut before);
        }
        if !matches!(&*token.text, "__attribute__" | "__attribute" | "_Alignas" | "__extension__") {
            kept.push(token);
            continue;
        }
        if token.is("_Alignas") {
            token.mark(Mark::ChangesLayout);
        }
        let (mut depth, has_operand) = (0, !token.is("__extension__"));
        while let Some(mut inner) =
            rest.next_if(|next| has_operand && !next.is("") && (depth > 0 || next.is("(")))
        {
            depth += inner.nesting();
            token.annotations.append(&mut inner.annotations);
            match inner.text.trim_matches('_') {
                _ if depth == 0 => break,
                _ if depth != 2 => {}
                "noreturn" => token.mark(Mark::NoReturn),
                "alias" | "weakref" => token.mark(Mark::Alias),
                "weak" => token.mark(Mark::Weak),
                "constructor" => token.mark(Mark::Constructor),
                "packed" => token.mark(Mark::Packed),
                "aligned" | "ms_struct" => token.mark(Mark::ChangesLayout),
                "mode" | "vector_size" | "ext_vector_type" | "cleanup" | "scalar_storage_order" => {
                    token.mark(Mark::ChangesType)
                }
                _ => {}
            }
        }
        dropped = Some(token);
    }
    kept
}

/// Supplies an implicit `int`, the statement that a label lacks and the operand that `?:` does, and
/// drops stray semicolons.
pub(super) fn standardized(tokens: Vec<Token>, typedefs: &Typedefs) -> Vec<Token> {
    let mut starts_item = vec![false; tokens.len()];
    items(&tokens).iter().for_each(|item| starts_item[item.tokens.start] = true);
    // A variable may hide a typedef, so the token after the name decides.
    let declares: Vec<_> = tokens.iter().skip(1).map(starts_declarator).chain([false]).collect();
    let mut result: Vec<Token> = Vec::with_capacity(tokens.len());
    // Whether the specifiers at hand have yet to give a type.
    let mut untyped = false;
    let (mut open_conditionals, mut ended_label) = (0_usize, false);
    let mut dropped: Option<Token> = None;
    for ((mut token, starts_item), declares) in tokens.into_iter().zip(starts_item).zip(declares) {
        if let Some(mut before) = dropped.take() {
            token.inherit(&mut before);
        }
        if starts_item && token.is(";") {
            dropped = Some(token);
            continue;
        }
        let before = result.last().map_or(";", |before| &before.text);
        let (modifier, keyword) = (is_modifier(&token.text), is_type_word(&token.text));
        let ty = keyword || typedefs.has(&token);
        let after_label = ended_label && (modifier || keyword || (ty && declares) || token.is("}"));
        let starts_statement = matches!(before, ";" | "{") || after_label;
        untyped |= starts_item || (modifier && (starts_statement || matches!(before, "(" | ",")));
        let is_other = matches!(&*token.text, "_Static_assert" | "asm" | "__asm" | "__asm__");
        if after_label {
            let label = &result[result.len() - 1];
            result.push(Token::supplied(";", label.span, label.zone.clone()));
        } else if before == "?" && token.is(":") {
            let mut operand = Token::supplied("0", token.span, token.zone.clone());
            operand.mark(Mark::Omitted);
            result.push(operand);
        } else if untyped && !modifier && !ty && starts_declarator(&token) && !is_other {
            let mut int = Token::supplied("int", token.span, token.zone.clone());
            int.inherit(&mut token);
            result.push(int);
        }
        untyped &= modifier;
        ended_label = token.is(":") && open_conditionals == 0;
        open_conditionals += usize::from(token.is("?"));
        open_conditionals = open_conditionals.saturating_sub(token.is(":").into());
        result.push(token);
    }
    result
}

/// GCC only warns where the last member of a struct lacks its semicolon.
pub(super) fn with_last_semicolons(tokens: Vec<Token>) -> Vec<Token> {
    let mut result: Vec<Token> = Vec::with_capacity(tokens.len());
    let mut holds_members = Vec::new();
    for token in tokens {
        if token.is("{") {
            let is_keyword = |it: &Token| it.is("struct") || it.is("union");
            holds_members.push(result.iter().rev().take(2).any(is_keyword));
        } else if token.is("}")
            && holds_members.pop() == Some(true)
            && let Some(last) = result.last().filter(|last| !last.is(";") && !last.is("{"))
        {
            result.push(Token::supplied(";", last.span, last.zone.clone()));
        }
        result.push(token);
    }
    result
}

fn starts_declarator(token: &Token) -> bool {
    token.kind == TokenKind::Word || token.is("*") || token.is("(")
}
