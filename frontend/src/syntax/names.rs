//! The names that declarations give, found before any parsing.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Token;
use super::items::items;
use super::keywords::{is_specifier, is_type_word};
use crate::lexer::TokenKind;

fn is_name(token: &Token) -> bool {
    token.kind == TokenKind::Word
        && !is_specifier(&token.text)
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
        let (mut open, mut hiding) = (Vec::new(), 0);
        let (mut names, mut last_name, mut typed) = (Vec::new(), None, false);
        for (index, token) in tokens.iter().enumerate() {
            let before = index.wrapping_sub(1);
            if token.nesting() > 0 {
                let follows_operand = last_name == Some(before)
                    || text(before) == ")"
                    || text(before).contains("typeof");
                let bracket = match &*token.text {
                    "(" if !follows_operand => Bracket::Grouping,
                    "{" if [before, before.wrapping_sub(1)].map(text).contains(&"enum") => {
                        Bracket::Enumerators
                    }
                    _ => Bracket::Other,
                };
                hiding += usize::from(bracket != Bracket::Grouping);
                open.push(bracket);
            } else if token.nesting() < 0 {
                hiding -= usize::from(open.pop().is_some_and(|it| it != Bracket::Grouping));
            } else if !is_name(token) {
                typed |= hiding == 0 && is_type_word(&token.text);
            } else if is_tag(index) {
                names.extend((types && text(index + 1) == "{").then(|| token.text.clone()));
            } else if hiding > 0 {
                let listed =
                    open.last() == Some(&Bracket::Enumerators) && matches!(text(before), "{" | ",");
                names.extend((types && listed).then(|| token.text.clone()));
            } else if std::mem::replace(&mut typed, true) || !self.has(token) {
                names.push(token.text.clone());
                last_name = Some(index);
            }
        }
        names
    }
}

#[derive(PartialEq, Eq)]
enum Bracket {
    /// As in `int (*f)`. No other kind holds a name of the declaration's own declarators.
    Grouping,
    Enumerators,
    Other,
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
