//! Runs `lang-c` on a unit's tokens.

use std::fmt::Write;

use lang_c::driver::{Config, parse_preprocessed};
use rustc_hash::FxHashMap;

use super::items::items;
use super::keywords::{is_exotic_type, is_modifier};
use super::names::{Typedefs, without_unused};
use super::{MacroBody, Token, Unit, Zone, dialect, nesting};
use crate::error::Error;
use crate::lexer::{self, TokenKind};
use crate::preprocess::{Files, Preprocessed};
use crate::typed::Target;
use crate::{LoadError, Note, Span, limits};

/// Also gives the unit's warnings.
pub(crate) fn parse(
    source: &Preprocessed,
    files: &mut Files,
    known: &[LoadError],
) -> Result<(Unit, Vec<Note>), LoadError> {
    let reading = source.read(files, known)?;
    let written = reading.tokens.iter().filter(|token| token.is_written());
    files.sources.note_code(written.map(|token| (token.span, &*token.text)));
    let tokens = dialect::with_last_semicolons(dialect::without_attributes(
        super::c23::in_older_words(reading.tokens),
    ));
    let typedefs = Typedefs::new(&tokens);
    let mut tokens = without_unused(tokens, &typedefs);
    locate_headers(&mut tokens, files);
    let located = |error| LoadError::located(error, &files.sources);
    let mut unit =
        Unit::new(dialect::standardized(tokens, &typedefs), &typedefs).map_err(located)?;
    unit.target = source.target();
    while let Err(index) = unit.parse() {
        if let Some(complaint) = unit.unreadable.is_empty().then(|| source.complaint()).flatten() {
            return Err(complaint);
        }
        unit.give_up_body(index).map_err(located)?;
    }
    for (name, span, body) in reading.macros {
        let body = macro_body(body, span, &typedefs);
        unit.macro_bodies.extend(body.map(|body| MacroBody { name, span, body }));
    }
    Ok((unit, reading.warnings))
}

/// Parses `typedef int T; ... int _ = body;`, with a typedef for each that the body names.
fn macro_body(body: Vec<lexer::Token>, span: Span, typedefs: &Typedefs) -> Option<Unit> {
    let zone = Zone::User { legacy: false };
    let body: Vec<_> = body.into_iter().map(|token| Token::new(token, zone.clone())).collect();
    let declares =
        |token: &Token| matches!(&*token.text, ";" | "{" | "=") || is_modifier(&token.text);
    if body.iter().any(declares) {
        return None;
    }
    let supplied = |word| Token::supplied(word, span, zone.clone());
    let names = body.iter().filter(|token| typedefs.has(token));
    let words = names.flat_map(|name| ["typedef", "int", &name.text, ";"]);
    let mut tokens: Vec<_> = words.chain(["int", "value", "=", "("]).map(supplied).collect();
    tokens.extend(body.iter().cloned().chain([")", ";", ""].map(supplied)));
    let mut unit = Unit::new(tokens, typedefs).ok()?;
    unit.parse().ok().map(|()| unit)
}

/// Finds the tokens that are kept of the system's headers in their lines, where they stand there.
fn locate_headers(tokens: &mut [Token], files: &mut Files) {
    let mut previous = Span::default();
    for token in tokens {
        let Zone::Header(path, line) = &token.zone else { continue };
        let file = files.system_header(path);
        let source = files.sources.file(file);
        let (start, text) = (source.line_start(*line), source.line_text(*line));
        let goes_on =
            previous.file == file && (start..=start + text.len() as u32).contains(&previous.end);
        let from = if goes_on { previous.end } else { start };
        previous = match text[(from - start) as usize..].find(&*token.text) {
            Some(at) => {
                Span { file, start: from + at as u32, end: from + (at + token.text.len()) as u32 }
            }
            None => Span { file, start: from, end: from },
        };
        token.plain.span = previous;
    }
}

impl Unit {
    fn new(tokens: Vec<Token>, typedefs: &Typedefs) -> Result<Unit, Error> {
        Ok(Unit {
            partners: nesting::partners(&tokens, typedefs)?,
            tokens,
            offsets: Vec::new(),
            declarations: Vec::new(),
            unreadable: FxHashMap::default(),
            macro_bodies: Vec::new(),
            target: Target::default(),
        })
    }

    /// Hides from the parser the body that holds token `index`, where the compiler sees no error.
    fn give_up_body(&mut self, index: usize) -> Result<(), Error> {
        let token = &self.tokens[index];
        let found =
            if token.is("") { "the end of the file".into() } else { format!("`{}`", token.text) };
        let is_ghost = |it: &Token| matches!(it.zone, Zone::Ghost | Zone::Glue) && !it.is("");
        if self.tokens[index.saturating_sub(1)..=index].iter().any(is_ghost) {
            let message = format!("this ghost code is not C: it cannot go on with {found}");
            return Err(Error::new(token.span, message));
        }
        let note = Note::unsupported(token.span, format!("the syntax at {found}"));
        let item = items(&self.tokens).into_iter().find(|item| item.tokens.contains(&index));
        let room = self.unreadable.len() < limits::UNREADABLE_BODIES;
        match item.and_then(|item| item.body) {
            Some(body) if room && body < index && !self.unreadable.contains_key(&body) => {
                self.unreadable.insert(body, note);
                Ok(())
            }
            _ => Err(Error::new(note.span, note.message)),
        }
    }

    /// Fails with the index of the token that the grammar does not expect.
    fn parse(&mut self) -> Result<(), usize> {
        let (mut text, mut hidden) = (String::new(), 0..0);
        self.offsets.clear();
        for (index, token) in self.tokens.iter().enumerate() {
            self.offsets.push(text.len() as u32);
            if !hidden.contains(&index) {
                spell(token, &mut text);
            }
            text.push(' ');
            if self.unreadable.contains_key(&index) {
                hidden = index + 1..self.partners[index] as usize;
            }
        }
        match parse_preprocessed(&Config::with_clang(), text) {
            Ok(parsed) => self.declarations = parsed.unit.0,
            Err(error) => {
                return Err(self.offsets.partition_point(|&at| at as usize <= error.offset) - 1);
            }
        }
        Ok(())
    }
}

/// The parser gets a stand-in for what its own lexer might not read. Lowering reads the token.
fn spell(token: &Token, text: &mut String) {
    match token.kind {
        TokenKind::String => text.push_str("\"\""),
        TokenKind::Character => text.push_str("'c'"),
        TokenKind::Word if is_exotic_type(&token.text) => text.push_str("_Float128"),
        TokenKind::Word if !token.text.starts_with('\\') => {
            for character in token.text.chars() {
                match character.is_ascii_alphanumeric() || character == '_' {
                    true => text.push(character),
                    false => _ = write!(text, "_u{:x}_", u32::from(character)),
                }
            }
        }
        TokenKind::Number | TokenKind::Punctuator if !token.text.starts_with('#') => {
            text.push_str(&token.text);
        }
        _ => text.push('`'),
    }
}
