//! Follows a transcript, and makes the tokens of the unit.

use std::ops::Range;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use faultline_encoding::Encoding;

use super::Files;
use super::align::{Printed, align};
use super::definitions::{Definitions, Written};
use super::outline::MARKER;
use super::packing::Packing;
use super::reuse::{Wary, is_plain_code};
use super::stage::{Document, Stage};
use super::transcript::{Event, Open, Text, Transcript};
use crate::acsl::Annotation;
use crate::error::Error;
use crate::lexer::{self, Dialect, TokenKind, expand, lex};
use crate::syntax::{Stream, Token, Zone};
use crate::{FileId, LoadError, Note, Span, limits};

/// A translation unit as tokens.
pub(crate) struct Reading {
    pub tokens: Vec<Token>,
    /// The user's macros without parameters, each with the span of its name and its expansion.
    pub macros: Vec<(Rc<str>, Span, Vec<lexer::Token>)>,
    pub warnings: Vec<Note>,
    /// Our expansion of the code has been the compiler's throughout.
    pub(super) agrees: bool,
}

/// What is read.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub stage: &'a Stage,
    pub transcript: &'a Transcript,
    /// The transcript is of another unit with the same directives.
    pub is_borrowed: bool,
    /// The errors of earlier readings.
    pub known: &'a [LoadError],
}

/// Why a reading has ended early.
enum Setback {
    Error(LoadError),
    /// A header is included inside a declaration, or after an annotation.
    NeedsWholeHeaders,
    NeedsCompiler,
}

impl From<LoadError> for Setback {
    fn from(error: LoadError) -> Setback {
        Setback::Error(error)
    }
}

enum File {
    Document(Arc<Document>, FileId),
    System(Rc<Path>),
}

struct Reader<'a> {
    source: Source<'a>,
    files: &'a mut Files,
    definitions: Definitions<'a>,
    stream: Stream,
    /// The innermost is last.
    open: Vec<File>,
    /// How many have been read.
    tokens: usize,
    packing: Packing,
    warnings: Vec<Note>,
    agrees: bool,
}

/// Nothing if a borrowed transcript will not do.
pub(super) fn read(source: Source<'_>, files: &mut Files) -> Result<Option<Reading>, LoadError> {
    let mut result = Reader::new(source, files).read(needed(source));
    if let Err(Setback::NeedsWholeHeaders) = result {
        result = Reader::new(source, files).read(None);
    }
    match result {
        Ok(reading) => Ok(Some(reading)),
        Err(Setback::Error(error)) => Err(error),
        Err(_) => Ok(None),
    }
}

fn needed(Source { stage, transcript, .. }: Source<'_>) -> Option<Vec<bool>> {
    let mut written: Vec<&str> = stage.documents.iter().map(|it| it.file.text()).collect();
    for event in &transcript.events {
        match event {
            Event::Enter(Open::Found(document)) => written.push(document.file.text()),
            Event::Run { lines, .. } => {
                written.extend(lines.iter().map(|it| transcript.text(&it.1)))
            }
            _ => {}
        }
    }
    transcript.declarations.needed(&transcript.text, written.into_iter())
}

impl<'a> Reader<'a> {
    fn new(source: Source<'a>, files: &'a mut Files) -> Reader<'a> {
        Reader {
            source,
            files,
            definitions: Definitions::default(),
            stream: Stream::default(),
            open: Vec::new(),
            tokens: 0,
            packing: Packing::new(&source.stage.flags),
            warnings: Vec::new(),
            agrees: true,
        }
    }

    /// It leaves out the system's declarations that are not `needed`.
    fn read(mut self, needed: Option<Vec<bool>>) -> Result<Reading, Setback> {
        let transcript = self.source.transcript;
        for event in &transcript.events {
            match event {
                Event::Enter(file) => self.enter(file),
                Event::Leave => drop(self.open.pop()),
                Event::Define { name, rest, directive } => {
                    let name = transcript.text(name);
                    let written = self.document().zip(*directive);
                    let written =
                        written.and_then(|((it, file), at)| Written::find(&it, file, at, name));
                    self.definitions.define(name, transcript.text(rest), written);
                }
                Event::Undefine(name) => self.definitions.undefine(transcript.text(name)),
                Event::Pragma { name, operand } => {
                    self.pragma(transcript.text(name), transcript.text(operand))
                }
                Event::SystemLine { line, text, declaration } => {
                    if needed.as_ref().is_none_or(|needed| needed[*declaration]) {
                        self.system_line(*line, transcript.text(text))?;
                    } else if !self.stream.is_between_declarations() {
                        return Err(Setback::NeedsWholeHeaders);
                    }
                }
                Event::Run { index, lines } => self.run(*index, lines)?,
            }
        }
        Ok(self.finish()?)
    }

    fn located<T>(&self, result: Result<T, Error>) -> Result<T, LoadError> {
        result.map_err(|error| LoadError::located(error, &self.files.sources))
    }

    fn document(&self) -> Option<(Arc<Document>, FileId)> {
        let File::Document(document, file) = self.open.last()? else { return None };
        Some((document.clone(), *file))
    }

    fn enter(&mut self, open: &Open) {
        let document = match open {
            Open::Staged(index) => &self.source.stage.documents[*index],
            Open::Found(document) => document,
            Open::System(path) => return self.open.push(File::System(Rc::from(&**path))),
        };
        let file = self.files.document(document);
        for (range, message) in
            document.outline.suspects.iter().filter(|_| !document.file.is_system())
        {
            let span = Span { file, start: range.start as u32, end: range.end as u32 };
            self.warnings.push(Note { message: (*message).into(), span });
        }
        self.open.push(File::Document(document.clone(), file));
    }

    fn pragma(&mut self, name: &str, operand: &'a str) {
        match name {
            "pack" => self.packing.pragma(operand),
            "weak" => self.stream.make_weak(operand.split(['=', ' ']).next().unwrap_or(operand)),
            "faultline_push_macro" => self.definitions.save(operand),
            "faultline_pop_macro" => self.definitions.restore(operand),
            _ => {}
        }
    }

    fn count(&mut self, tokens: usize) -> Result<(), LoadError> {
        self.tokens += tokens;
        if self.tokens > limits::TOKENS {
            let (unit, limit) = (self.source.stage.unit().display(), limits::TOKENS);
            return Err(LoadError::new(format!("{unit} expands to more than {limit} tokens")));
        }
        Ok(())
    }

    fn tokens_of(&mut self, line: &str) -> Result<Vec<lexer::Token>, LoadError> {
        let tokens = lexer::tokens(line, Span::default(), Dialect::C);
        let tokens: Vec<_> = tokens.take(limits::TOKENS + 1).collect();
        self.count(tokens.iter().map(weight).sum())?;
        Ok(tokens)
    }

    fn system_line(&mut self, line: u32, text: &str) -> Result<(), LoadError> {
        let Some(File::System(path)) = self.open.last() else { return Ok(()) };
        let zone = Zone::Header(path.clone(), line);
        self.tokens_of(text)?.into_iter().try_for_each(|token| self.push(token, zone.clone()))
    }

    fn push(&mut self, token: lexer::Token, zone: Zone) -> Result<(), LoadError> {
        let token = Token::new(token, zone).packed(self.packing.most_align());
        let pushed = self.stream.push(token, &self.definitions);
        self.located(pushed)
    }

    /// The compiler's tokens, and how many annotations it has passed on.
    fn printed(&mut self, lines: &[(u32, Text)]) -> Result<(Vec<Printed>, usize), LoadError> {
        let (mut printed, mut passed_on) = (Vec::new(), 0);
        for (line, text) in lines {
            let text = self.source.transcript.text(text);
            let tokens = self.tokens_of(text)?;
            let quoted: usize = tokens.iter().map(|token| markers(&token.text)).sum();
            passed_on += markers(text) - quoted;
            printed.extend(tokens.into_iter().map(|token| Printed { token, line: *line }));
        }
        Ok((printed, passed_on))
    }

    /// Places the tokens of a run, and puts its annotations between them.
    fn run(&mut self, index: usize, lines: &[(u32, Text)]) -> Result<(), Setback> {
        let Some((document, file)) = self.document() else { return Ok(()) };
        let outline = &document.outline;
        let span =
            |range: &Range<usize>| Span { file, start: range.start as u32, end: range.end as u32 };
        let run = outline.run(index);
        let code = &outline.code[run.clone()];
        let written =
            || lexer::tokens(code, span(&run), Dialect::C).take(2 * limits::TOKENS).collect();
        let first = outline.annotations.partition_point(|comment| comment.start < run.start);
        let after = outline.annotations.partition_point(|comment| comment.start < run.end);
        let comments = &outline.annotations[first..after];

        let tokens = if self.source.is_borrowed {
            let written: Vec<_> = written();
            if !is_plain_code(code) || first_in_parentheses(comments, &written).is_some() {
                return Err(Setback::NeedsCompiler);
            }
            self.expanded(written)?
        } else {
            let (printed, markers) = self.printed(lines)?;
            let expected = expand(written(), &self.definitions, Dialect::C).ok();
            self.agrees &= expected.as_ref().is_some_and(|expected| {
                expected.iter().map(|it| &it.text).eq(printed.iter().map(|it| &it.token.text))
            });
            if markers != comments.len()
                && let Some(comment) = first_in_parentheses(comments, &written())
            {
                let message = "a macro repeats or drops the argument that holds this annotation";
                let help = Some("move the annotation out of the macro's arguments".into());
                self.located(Err(Error { message: message.into(), span: span(comment), help }))?;
            }
            align(printed, expected.unwrap_or_else(written), &document.file, span(&run))
        };

        let zone = match (document.file.is_system(), document.file.encoding()) {
            (true, _) => Zone::Library,
            (_, encoding) => Zone::User { legacy: encoding == Encoding::Legacy },
        };
        let mut tokens = tokens.into_iter().peekable();
        for comment in comments {
            while let Some(token) = tokens.next_if(|it| (it.span.start as usize) < comment.start) {
                self.push(token, zone.clone())?;
            }
            self.annotate(&document.file.text()[comment.clone()], span(comment))?;
        }
        Ok(tokens.try_for_each(|token| self.push(token, zone.clone()))?)
    }

    /// What the compiler would print, if that is certain.
    fn expanded(&mut self, written: Vec<lexer::Token>) -> Result<Vec<lexer::Token>, Setback> {
        let wary = Wary::new(&self.definitions);
        let is_code =
            |it: &lexer::Token| !matches!(it.kind, TokenKind::Stray | TokenKind::Annotation);
        let mut tokens = (expand(written, &wary, Dialect::C).ok())
            .filter(|tokens| !wary.has_doubts.get() && tokens.iter().all(is_code))
            .ok_or(Setback::NeedsCompiler)?;
        tokens.iter_mut().for_each(|token| token.from_macro = None);
        self.count(tokens.iter().map(weight).sum())?;
        Ok(tokens)
    }

    fn annotate(&mut self, text: &str, span: Span) -> Result<(), LoadError> {
        let read = Annotation::new(text, span, &self.definitions);
        let known = self.source.known.iter().find(|it| it.lies_in(span, &self.files.sources));
        let annotation = match known {
            Some(error) => Annotation::unreadable(read.ok(), span, &error.message),
            None => self.located(read)?,
        };
        self.count(annotation.tokens().len())?;
        self.stream.annotate(annotation);
        Ok(())
    }

    fn finish(mut self) -> Result<Reading, LoadError> {
        let Stage { documents, flags, .. } = self.source.stage;
        let (file, end) = (self.files.document(&documents[0]), documents[0].file.text());
        let at = |offset: usize| Span { file, start: offset as u32, end: offset as u32 };
        let note = |message: &String| Note { message: message.clone(), span: at(0) };
        self.warnings.extend(flags.warnings.iter().map(note));
        let end = at(end.trim_end().len());
        for document in documents.iter().filter(|it| !it.file.is_system()) {
            for (text, why) in &flags.misread {
                if let Some(start) = document.file.text().find(text) {
                    let (file, end) = (self.files.document(document), (start + text.len()) as u32);
                    let message = format!("`{text}` may be misread: {why}");
                    self.warnings
                        .push(Note { message, span: Span { file, start: start as u32, end } });
                }
            }
        }
        let tokens = std::mem::take(&mut self.stream).finish(end, &self.definitions);
        let tokens = self.located(tokens)?;
        let mut macros = Vec::new();
        // These may never be used, so running out of room only ends the list.
        let mut room = limits::TOKENS / 10;
        for (span, name) in self.definitions.plain() {
            let Ok(body) = expand(lex(name, span, Dialect::C), &self.definitions, Dialect::C)
            else {
                break;
            };
            let Some(left) = room.checked_sub(body.len()) else { break };
            room = left;
            if body.first().is_some_and(|first| first.kind != TokenKind::String) {
                macros.push((name.into(), span, body));
            }
        }
        Ok(Reading { tokens, macros, warnings: self.warnings, agrees: self.agrees })
    }
}

fn weight(token: &lexer::Token) -> usize {
    if token.kind == TokenKind::String { token.text.len() } else { 1 }
}

fn markers(text: &str) -> usize {
    text.bytes().filter(|&byte| byte == MARKER).count()
}

fn first_in_parentheses<'c>(
    comments: &'c [Range<usize>],
    code: &[lexer::Token],
) -> Option<&'c Range<usize>> {
    let (mut code, mut open) = (code.iter().peekable(), 0);
    comments.iter().find(|comment| {
        while let Some(token) = code.next_if(|it| (it.span.start as usize) < comment.start) {
            open += isize::from(token.is("(")) - isize::from(token.is(")"));
        }
        open > 0
    })
}
