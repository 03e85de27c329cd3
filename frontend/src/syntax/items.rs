//! File-scope declarations as ranges of tokens, and the names in them, before any parsing.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Token;
use crate::lexer::TokenKind;

pub(super) struct Item {
    pub tokens: Range<usize>,
    /// The opening brace of a function's body.
    pub body: Option<usize>,
}

/// Each K&R declaration of a parameter ends an item.
pub(super) fn items(tokens: &[Token]) -> Vec<Item> {
    let (mut items, mut start, mut depth, mut body, mut initialized) =
        (Vec::new(), 0, 0, None, false);
    for (index, token) in tokens.iter().enumerate() {
        if depth == 0 && token.is("{") && !initialized {
            let before = index.checked_sub(1).map(|before| &*tokens[before].text);
            body = matches!(before, Some(")" | "]" | ";")).then_some(index);
        }
        initialized |= depth == 0 && token.is("=");
        depth += token.nesting();
        if (depth == 0 && (token.is(";") || body.is_some())) || index + 1 == tokens.len() {
            items.push(Item { tokens: start..index + 1, body: body.take() });
            (start, initialized) = (index + 1, false);
        }
    }
    items
}

/// A word that starts or continues a type.
pub(super) fn is_type_word(word: &str) -> bool {
    matches!(
        word,
        "void"
            | "char"
            | "short"
            | "int"
            | "long"
            | "float"
            | "double"
            | "signed"
            | "unsigned"
            | "struct"
            | "union"
            | "enum"
            | "_Bool"
            | "_Complex"
            | "_Atomic"
            | "typeof"
            | "__typeof"
            | "__typeof__"
            | "__signed"
            | "__signed__"
            | "__complex__"
            | "__builtin_va_list"
            | "__auto_type"
    ) || is_exotic_type(word)
}

/// A number type of the compiler's that we only need to name.
pub(super) fn is_exotic_type(word: &str) -> bool {
    matches!(word, "__int128" | "__int128_t" | "__uint128_t" | "__float128" | "__float80")
        || word.starts_with("_Float")
        || word.starts_with("_Decimal")
}

/// A word that belongs to a declaration's specifiers without giving a type.
pub(super) fn is_modifier(word: &str) -> bool {
    matches!(
        word,
        "typedef"
            | "extern"
            | "static"
            | "auto"
            | "register"
            | "const"
            | "volatile"
            | "restrict"
            | "inline"
            | "_Noreturn"
            | "_Thread_local"
            | "__thread"
            | "__const"
            | "__inline"
            | "__inline__"
            | "__restrict"
            | "__restrict__"
            | "__volatile"
            | "__volatile__"
    )
}

fn is_name(token: &Token) -> bool {
    token.kind == TokenKind::Word
        && !is_type_word(&token.text)
        && !is_modifier(&token.text)
        && !matches!(&*token.text, "sizeof" | "asm" | "__asm" | "__asm__")
}

/// The names that `typedef` gives, in whichever scope.
#[derive(Default)]
pub(super) struct Typedefs(FxHashSet<Rc<str>>);

impl Typedefs {
    pub fn new(tokens: &[Token]) -> Typedefs {
        let mut typedefs = Typedefs::default();
        let mut next = 0;
        while let Some(start) = (next..tokens.len()).find(|&index| tokens[index].is("typedef")) {
            let mut depth = 0;
            let inside = |token: &&Token| {
                depth += token.nesting();
                depth > 0 || (depth == 0 && !token.is(";"))
            };
            next = start + tokens[start..].iter().take_while(inside).count();
            let names = typedefs.declared(&tokens[start..next], false);
            typedefs.0.extend(names);
        }
        typedefs
    }

    pub fn has(&self, token: &Token) -> bool {
        self.0.contains(&token.text)
    }

    /// The names of a declaration's declarators and, with `types`, the tags and enumerators that
    /// it defines.
    fn declared(&self, tokens: &[Token], types: bool) -> Vec<Rc<str>> {
        let text = |index: usize| tokens.get(index).map_or("", |token| &token.text);
        let is_tag =
            |index: usize| matches!(text(index.wrapping_sub(1)), "struct" | "union" | "enum");
        // For each open bracket, whether it lists enumerators, and how many hide declarators.
        let (mut open, mut hiding) = (Vec::<(bool, bool)>::new(), 0);
        let (mut names, mut typed) = (Vec::new(), false);
        for (index, token) in tokens.iter().enumerate() {
            let before = index.wrapping_sub(1);
            if token.nesting() > 0 {
                let lists = token.is("{")
                    && (text(before) == "enum" || text(before.wrapping_sub(1)) == "enum");
                let named = names.last().is_some_and(|(at, _)| *at == before);
                let hides = !token.is("(")
                    || named
                    || text(before) == ")"
                    || text(before).contains("typeof");
                hiding += usize::from(hides);
                open.push((lists, hides));
            } else if token.nesting() < 0 {
                hiding -= open.pop().map_or(0, |(_, hides)| usize::from(hides));
            } else if !is_name(token) {
                typed |= hiding == 0 && is_type_word(&token.text);
            } else if is_tag(index) {
                names.extend(
                    (types && text(index + 1) == "{").then_some((usize::MAX - 1, &token.text)),
                );
            } else if hiding > 0 {
                let listed =
                    open.last().is_some_and(|it| it.0) && matches!(text(before), "{" | ",");
                names.extend((types && listed).then_some((index, &token.text)));
            } else if !std::mem::replace(&mut typed, true) && self.has(token) {
                continue;
            } else {
                names.push((index, &token.text));
            }
        }
        names.into_iter().map(|(_, name)| name.clone()).collect()
    }
}

/// Keeps of the system's headers what the user's code names, and what that needs in turn.
pub(super) fn without_unused(tokens: Vec<Token>, typedefs: &Typedefs) -> Vec<Token> {
    let items = items(&tokens);
    let mut declaring: FxHashMap<Rc<str>, Vec<usize>> = FxHashMap::default();
    let (mut wanted, mut keep) = (Vec::new(), vec![false; tokens.len()]);
    for (number, item) in items.iter().enumerate() {
        let own = &tokens[item.tokens.clone()];
        if own.iter().all(|token| token.is_system() && token.annotations.is_empty()) {
            let head = &tokens[item.tokens.start..item.body.unwrap_or(item.tokens.end)];
            for name in typedefs.declared(head, true) {
                declaring.entry(name).or_default().push(number);
            }
        } else {
            wanted.push(number);
        }
    }
    while let Some(number) = wanted.pop() {
        let range = items[number].tokens.clone();
        if keep[range.start] {
            continue;
        }
        keep[range.clone()].fill(true);
        for token in tokens[range].iter().flat_map(Token::with_annotations) {
            wanted.extend(declaring.remove(&token.text).into_iter().flatten());
        }
    }
    tokens.into_iter().zip(keep).filter_map(|(token, keep)| keep.then_some(token)).collect()
}
