//! The tokens of a translation unit.

use std::ops::Deref;
use std::path::Path;
use std::rc::Rc;

use crate::Span;
use crate::acsl::Annotation;
use crate::lexer::{self, TokenKind};

/// Whose code a token is.
#[derive(Clone, Debug)]
pub(crate) enum Zone {
    /// The file may be in a `legacy` encoding.
    User {
        legacy: bool,
    },
    Ghost,
    /// Ours, around ghost code and at the end.
    Glue,
    /// A system header whose tokens have their spans.
    Library,
    /// A line of a system header. Its tokens get spans only if they turn out to be used.
    Header(Rc<Path>, u32),
}

/// What stood just before a token, and was taken out for the parser.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Mark {
    NoReturn,
    ChangesLayout,
    Packed,
    ChangesType,
    Alias,
    Weak,
    /// The function runs before `main`.
    Constructor,
    GhostQualifier,
    /// This `if` is ours, and holds ghost code in a place that takes one statement.
    CarriesGhost,
    /// This operand is ours, between the signs of `a ?: b`.
    Omitted,
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub(super) plain: lexer::Token,
    pub(super) zone: Zone,
    marks: u16,
    /// What `#pragma pack` says here.
    most_align: Option<u8>,
    /// Those just before it.
    pub(super) annotations: Vec<Annotation>,
}

impl Deref for Token {
    type Target = lexer::Token;

    fn deref(&self) -> &lexer::Token {
        &self.plain
    }
}

impl Token {
    pub fn new(plain: lexer::Token, zone: Zone) -> Token {
        Token { plain, zone, marks: 0, most_align: None, annotations: Vec::new() }
    }

    /// One that the user did not write, for the sake of what is at `span`.
    pub(super) fn supplied(text: &str, span: Span, zone: Zone) -> Token {
        let word = text.starts_with(char::is_alphabetic);
        let kind = if word { TokenKind::Word } else { TokenKind::Punctuator };
        let (text, from_macro, trail) = (text.into(), None, None);
        Token::new(lexer::Token { kind, text, span, from_macro, space_before: true, trail }, zone)
    }

    pub fn packed(self, most_align: Option<u8>) -> Token {
        Token { most_align, ..self }
    }

    pub fn most_align(&self) -> Option<u64> {
        self.most_align.map(u64::from)
    }

    pub fn mark(&mut self, mark: Mark) {
        self.marks |= 1 << mark as u8;
    }

    pub fn has(&self, mark: Mark) -> bool {
        self.marks & 1 << mark as u8 != 0
    }

    /// Takes over what hangs on a token before it that is dropped.
    pub(super) fn inherit(&mut self, dropped: &mut Token) {
        self.marks |= dropped.marks;
        dropped.annotations.append(&mut self.annotations);
        self.annotations = std::mem::take(&mut dropped.annotations);
    }

    /// The tokens of the annotations before it, and then itself.
    pub fn with_annotations(&self) -> impl Iterator<Item = &lexer::Token> {
        self.annotations.iter().flat_map(Annotation::tokens).chain([&self.plain])
    }

    pub fn is_ghost(&self) -> bool {
        matches!(self.zone, Zone::Ghost)
    }

    pub fn is_system(&self) -> bool {
        matches!(self.zone, Zone::Library | Zone::Header(..))
    }

    /// Whether it is in a file's own code, and has its span.
    pub fn is_written(&self) -> bool {
        matches!(self.zone, Zone::User { .. } | Zone::Library)
    }

    pub fn is_legacy(&self) -> bool {
        matches!(self.zone, Zone::User { legacy: true })
    }
}
