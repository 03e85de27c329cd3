//! Annotation comments: their tokens, their kind, and which of them belong together.

use super::{conditionals, hint};
use crate::error::Error;
use crate::lexer::{Dialect, Macros, Token, TokenKind, cover, expand, inside, lex, tokens};
use crate::{Note, Span};

/// Where an annotation belongs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Of the function or the statement that follows.
    Contract,
    /// Of the loop that follows.
    Loop,
    /// A statement: `assert`, `check`, `admit` or another code annotation.
    Assertion,
    /// Logic declarations, at file scope.
    Global,
    /// C: declarations, statements, `else ...`, or parameters or arguments in parentheses.
    Ghost,
    /// Says nothing, as `/*@ */` and Doxygen's `//@{`.
    Empty,
    /// An earlier reading found an error in it.
    Unreadable,
}

pub(super) const CONTRACT_KEYWORDS: &[&str] = &[
    "requires",
    "ensures",
    "assigns",
    "behavior",
    "assumes",
    "complete",
    "disjoint",
    "terminates",
    "decreases",
    "exits",
    "allocates",
    "frees",
    "breaks",
    "continues",
    "returns",
];
pub(super) const GLOBAL_KEYWORDS: &[&str] = &[
    "predicate",
    "logic",
    "lemma",
    "axiom",
    "axiomatic",
    "inductive",
    "type",
    "global",
    "model",
    "volatile",
    "module",
    "import",
    "strategy",
    "proof",
];
pub(super) const ASSERTION_KEYWORDS: &[&str] = &["assert", "check", "admit", "invariant", "calls"];
/// Directions to Frama-C's plug-ins, which state nothing about the program.
pub(super) const PLUGIN_HINTS: &[&str] = &[
    "pragma",
    "slice",
    "impact",
    "unroll",
    "unfold",
    "slevel",
    "split",
    "dynamic_split",
    "merge",
    "widen_hints",
    "subdivide",
    "probe",
];
/// Stands between two block comments that were joined. The lexer never yields it.
pub(super) const BOUNDARY: &str = "*/";

/// One annotation, with its macros expanded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Annotation {
    span: Span,
    pub(super) tokens: Vec<Token>,
    ghost: bool,
    /// Its last comment is a `//@`, which the next line may continue.
    line: bool,
    /// Opening less closing brackets.
    unclosed: isize,
    /// Why it is unreadable.
    pub(crate) fault: Option<Note>,
}

impl Annotation {
    /// Reads the comment whose whole `text`, delimiters included, is at `span`: `/*@ ... */`,
    /// `//@ ...` or, inside ghost code, `/@ ... @/`.
    pub(crate) fn new(text: &str, span: Span, macros: &dyn Macros) -> Result<Self, Error> {
        let (opening, inside) = inside(text);
        let at = Span { start: span.start + opening.len() as u32, ..span };

        let ghost = tokens(inside, at, Dialect::Acsl).next().is_some_and(|first| first.is("ghost"));
        let dialect = if ghost { Dialect::C } else { Dialect::Acsl };
        let tokens = conditionals::select(lex(inside, at, dialect), inside, at.start, macros)?;
        let mut tokens = expand(tokens, macros, dialect)?;
        if ghost {
            let keyword = tokens.iter().position(|token| token.is("ghost"));
            tokens.drain(..keyword.map_or(0, |keyword| keyword + 1));
        }
        let unclosed = tokens.iter().map(Token::nesting).sum();
        Ok(Self { span, tokens, ghost, line: opening == "//@", unclosed, fault: None })
    }

    /// It keeps the tokens that could be `read`, which tell the lines that belong to it.
    pub(crate) fn unreadable(read: Option<Self>, span: Span, error: &str) -> Self {
        let fault =
            Some(Note { message: format!("this annotation cannot be read: {error}"), span });
        let nothing = || Self {
            span,
            tokens: Vec::new(),
            ghost: false,
            line: false,
            unclosed: 0,
            fault: None,
        };
        Self { fault, ..read.unwrap_or_else(nothing) }
    }

    /// Whether it is evidently no contract.
    pub(crate) fn declares(&self) -> bool {
        matches!(self.classify(), Some(Kind::Global | Kind::Ghost))
    }

    /// Reads a [`TokenKind::Annotation`] of ghost code. One that a macro gave lies wholly at the
    /// macro's use.
    pub(crate) fn nested(token: &Token, macros: &dyn Macros) -> Result<Self, Error> {
        let span = token.span;
        let read = Self::new(&token.text, span, macros);
        if token.from_macro.is_none() {
            return read;
        }
        let mut annotation = read.map_err(|error| Error { span, ..error })?;
        for inner in &mut annotation.tokens {
            (inner.span, inner.from_macro) = (span, token.from_macro.clone());
        }
        Ok(annotation)
    }

    /// Groups annotations that have no C token between them: the lines of one contract, loop
    /// annotation, clause or ghost block become one. Empty ones are dropped.
    pub(crate) fn join(run: Vec<Self>) -> Vec<Self> {
        let mut joined: Vec<Self> = Vec::new();
        for next in run {
            match joined.last_mut() {
                Some(last) if last.is_continued_by(&next) => last.append(next),
                _ if next.kind() == Ok(Kind::Empty) => {}
                _ => joined.push(next),
            }
        }
        joined
    }

    fn is_continued_by(&self, next: &Self) -> bool {
        if self.span.file != next.span.file || self.ghost != next.ghost {
            return false;
        }
        let lines = self.line && next.line;
        let ended = self
            .tokens
            .last()
            .is_none_or(|last| last.is(";") || last.is("}") || (self.ghost && last.is(")")));
        match (self.classify(), next.classify()) {
            _ if lines && (self.unclosed > 0 || !ended) => true,
            (Some(Kind::Contract), Some(Kind::Contract)) => true,
            (Some(Kind::Loop), Some(Kind::Loop)) => true,
            (_, None) => lines,
            _ => false,
        }
    }

    fn append(&mut self, next: Self) {
        if !(self.line && next.line) {
            self.tokens.push(Token {
                kind: TokenKind::Punctuator,
                text: BOUNDARY.into(),
                span: Span { start: self.span.end.saturating_sub(2), ..self.span },
                from_macro: None,
                space_before: true,
                trail: None,
            });
        }
        self.span = cover(self.span, next.span);
        self.tokens.extend(next.tokens);
        self.line = next.line;
        self.unclosed += next.unclosed;
        self.fault = self.fault.take().or(next.fault);
    }

    pub(crate) fn span(&self) -> Span {
        self.span
    }

    /// Fails if it starts with no keyword of ACSL.
    pub(crate) fn kind(&self) -> Result<Kind, Error> {
        if self.fault.is_some() {
            return Ok(Kind::Unreadable);
        }
        self.classify().ok_or_else(|| {
            let first = &self.tokens[0];
            let keywords =
                [CONTRACT_KEYWORDS, GLOBAL_KEYWORDS, ASSERTION_KEYWORDS, &["loop", "ghost"]];
            let help = hint::nearest(&first.text, keywords.concat())
                .unwrap_or("a comment that is not ACSL must not start with `@`".into());
            Error::new(first.span, format!("an annotation cannot start with `{}`", first.text))
                .with_help(Some(help))
        })
    }

    fn classify(&self) -> Option<Kind> {
        if self.ghost {
            return Some(if self.tokens.is_empty() { Kind::Empty } else { Kind::Ghost });
        }
        let mut tokens = &self.tokens[..];
        match tokens {
            [] => return Some(Kind::Empty),
            [first, rest @ ..]
                if (first.is("{") || first.is("}")) && (rest.is_empty() || !first.space_before) =>
            {
                return Some(Kind::Empty);
            }
            [first, ..] if first.is("for") => {
                let listed = |token: &Token| token.kind == TokenKind::Word || token.is(",");
                let colon = tokens.iter().position(|token| !listed(token));
                match colon.filter(|&at| tokens[at].is(":") && at + 1 < tokens.len()) {
                    Some(colon) => tokens = &tokens[colon + 1..],
                    None => return Some(Kind::Assertion),
                }
            }
            _ => {}
        }
        let word = |at: usize| tokens.get(at).map_or("", |token| &token.text);
        Some(match (word(0), word(1)) {
            ("loop", _) | ("check" | "admit", "loop") => Kind::Loop,
            ("check" | "admit", "lemma") | ("weak" | "strong", "global" | "type") => Kind::Global,
            ("check" | "admit", "requires" | "ensures" | "exits") => Kind::Contract,
            (first, _) if CONTRACT_KEYWORDS.contains(&first) => Kind::Contract,
            (first, _) if GLOBAL_KEYWORDS.contains(&first) => Kind::Global,
            (first, _) if ASSERTION_KEYWORDS.contains(&first) => Kind::Assertion,
            (first, _) if PLUGIN_HINTS.contains(&first) => Kind::Assertion,
            _ => return None,
        })
    }

    /// Of ghost code, the C tokens after `ghost`.
    pub(crate) fn tokens(&self) -> &[Token] {
        &self.tokens
    }
}
