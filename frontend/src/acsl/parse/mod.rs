//! Tokens to syntax trees, by recursive descent and without backtracking.

mod clauses;
mod declarations;
mod literals;
mod operands;
mod operators;
mod types;

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::annotation::BOUNDARY;
use super::syntax::{Expr, ExprKind, Word};
use crate::error::Error;
use crate::lexer::{Token, TokenKind, cover};
use crate::typed::Target;
use crate::{Span, limits};

type Parsed<T> = Result<T, Error>;

pub(super) struct Parser<'a> {
    tokens: &'a [Token],
    at: usize,
    /// The whole annotation, for an error in one that has no token.
    span: Span,
    is_type: &'a dyn Fn(&str) -> bool,
    target: Target,
    /// The logic types that this annotation has declared so far.
    own_types: FxHashSet<Rc<str>>,
    /// The variables in scope that the annotation binds. They hide types.
    bound: Vec<Rc<str>>,
    depth: usize,
    /// Between `?` and `:`, where `name:` names no term.
    awaits_colon: bool,
    /// At the top of braces, where `|` may start the binders of a comprehension.
    awaits_bar: bool,
}

impl<'a> Parser<'a> {
    pub(super) fn new(tokens: &'a [Token], span: Span, is_type: &'a dyn Fn(&str) -> bool) -> Self {
        let own_types = FxHashSet::default();
        Self {
            tokens,
            at: 0,
            span,
            is_type,
            target: Target::default(),
            own_types,
            bound: Vec::new(),
            depth: 0,
            awaits_colon: false,
            awaits_bar: false,
        }
    }

    pub(super) fn on(self, target: Target) -> Self {
        Self { target, ..self }
    }

    fn peek(&self) -> Option<&'a Token> {
        self.tokens.get(self.at)
    }

    /// The text of the token that is `ahead` of the next one, or "" beyond the end.
    fn text(&self, ahead: usize) -> &'a str {
        self.tokens.get(self.at + ahead).map_or("", |token| &token.text)
    }

    fn is_identifier(&self, ahead: usize) -> bool {
        let token = self.tokens.get(self.at + ahead);
        token.is_some_and(|token| token.kind == TokenKind::Word && !token.text.starts_with('\\'))
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.text(0) == text;
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) {
            return Ok(());
        }
        let mut error = self.expected(&format!("`{text}`"));
        match self.text(0) {
            "=" if self.text(1) == ">" => error.help = Some("implication is `==>`".into()),
            "=" => error.help = Some("equality is `==`".into()),
            // The next token is often the keyword of a clause, lines below the slip.
            _ if text == ";" && self.is_identifier(0) => error.span = self.previous(),
            _ => {}
        }
        Err(error)
    }

    fn expected(&self, what: &str) -> Error {
        match self.peek().filter(|token| !token.is(BOUNDARY)) {
            Some(token) => {
                let shown: String =
                    token.text.chars().take_while(|&c| c != '\n').take(40).collect();
                let help =
                    token.from_macro.as_ref().map(|name| format!("it comes from macro `{name}`"));
                Error::new(token.span, format!("expected {what}, found `{shown}`")).with_help(help)
            }
            None => {
                Error::new(self.previous(), format!("expected {what} before the annotation ends"))
            }
        }
    }

    fn previous(&self) -> Span {
        self.at.checked_sub(1).and_then(|at| self.tokens.get(at)).map_or(self.span, |t| t.span)
    }

    /// From the token at `start` through the last one read.
    fn since(&self, start: usize) -> Span {
        self.tokens.get(start).map_or(self.span, |first| cover(first.span, self.previous()))
    }

    fn identifier(&mut self, what: &str) -> Parsed<Word> {
        if !self.is_identifier(0) {
            return Err(self.expected(what));
        }
        Ok(self.take_word())
    }

    /// The next token, which must exist.
    fn take_word(&mut self) -> Word {
        let token = &self.tokens[self.at];
        self.at += 1;
        Word { text: token.text.clone(), span: token.span }
    }

    /// One or more, with commas between them.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// `{L, M}`, if it is there.
    fn labels(&mut self) -> Parsed<Vec<Word>> {
        if !(self.text(0) == "{" && self.text(1) != "case" && self.text(1) != "}") {
            return Ok(Vec::new());
        }
        self.at += 1;
        let labels = self.list(|parser| parser.identifier("a label"))?;
        self.expect("}")?;
        Ok(labels)
    }

    fn too_deep(&self) -> Error {
        let message =
            format!("the annotation is nested more than {} levels deep", limits::TERM_DEPTH);
        Error::new(self.previous(), message)
            .with_help(Some("name a part of it with a predicate or a logic function".into()))
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= limits::TERM_DEPTH {
            return Err(self.too_deep());
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }

    /// A term in the scope of these variables.
    fn term_under<'w>(&mut self, names: impl Iterator<Item = &'w Word>) -> Parsed<Expr> {
        let outer = self.bound.len();
        self.bound.extend(names.map(|name| name.text.clone()));
        let term = self.term();
        self.bound.truncate(outer);
        term
    }

    fn node(&self, kind: ExprKind, start: usize) -> Parsed<Expr> {
        let height = kind.height();
        if height > limits::TERM_DEPTH {
            return Err(self.too_deep());
        }
        Ok(Expr { kind, span: self.since(start), height })
    }

    /// Passes the bracket that is next, through the one that closes it.
    fn skip_brackets(&mut self) -> Parsed<()> {
        let mut open = 0;
        loop {
            open += self.peek().ok_or_else(|| self.expected("a closing bracket"))?.nesting();
            self.at += 1;
            if open <= 0 {
                return Ok(());
            }
        }
    }

    /// Stops at the `;` that ends this clause, passing those that end binders.
    fn skip_clause(&mut self) -> Parsed<()> {
        let mut binders = 0_usize;
        loop {
            match self.text(0) {
                "" | ")" | "]" | "}" | BOUNDARY => return Err(self.expected("`;`")),
                "(" | "[" | "{" => {
                    self.skip_brackets()?;
                    continue;
                }
                ";" if binders == 0 => return Ok(()),
                ";" => binders -= 1,
                "\\forall" | "\\exists" | "\\let" | "\\lambda" => binders += 1,
                _ => {}
            }
            self.at += 1;
        }
    }
}
