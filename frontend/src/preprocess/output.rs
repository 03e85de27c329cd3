//! Reads the compiler's output: line markers, definitions and code.

use std::ffi::OsString;
use std::ops::Range;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use faultline_encoding::Encoding;

use super::align::{Printed, align};
use super::definitions::{Definitions, Written};
use super::outline::{MARKER, Outline, split_word};
use super::packing::Packing;
use super::stage::{AHEAD_PREFIX, Document, Stage, read_text};
use super::{Files, Preprocessed};
use crate::acsl::Annotation;
use crate::error::Error;
use crate::lexer::{self, Dialect, TokenKind, expand, lex};
use crate::source::identity;
use crate::syntax::{Stream, Token, Zone};
use crate::{FileId, LoadError, Note, Span, limits};

/// A translation unit as tokens.
pub(crate) struct Reading {
    pub tokens: Vec<Token>,
    /// The user's macros without parameters, each with the span of its name and its expansion.
    pub macros: Vec<(Rc<str>, Span, Vec<lexer::Token>)>,
    pub warnings: Vec<Note>,
}

/// A file that the compiler has open.
#[derive(Clone)]
enum Open {
    Document(Arc<Document>, FileId),
    System(Rc<Path>),
}

/// The output so far for one run of a document's code.
struct Run {
    document: Arc<Document>,
    file: FileId,
    index: usize,
    printed: Vec<Printed>,
    /// How many annotations the compiler has passed on.
    markers: usize,
}

struct Reader<'a> {
    stage: &'a Stage,
    /// The errors of earlier readings.
    known: &'a [LoadError],
    files: &'a mut Files,
    definitions: Definitions<'a>,
    stream: Stream,
    /// The innermost is last. Below them all is the unit's own file.
    open: Vec<Open>,
    line: u32,
    /// How many have been read.
    tokens: usize,
    run: Option<Run>,
    packing: Packing,
    warnings: Vec<Note>,
}

pub(super) fn read(
    unit: &Preprocessed,
    files: &mut Files,
    known: &[LoadError],
) -> Result<Reading, LoadError> {
    let outline = Outline::new(&unit.output);
    let mut reader = Reader {
        stage: &unit.stage,
        known,
        files,
        definitions: Definitions::default(),
        stream: Stream::default(),
        open: Vec::new(),
        line: 1,
        tokens: 0,
        run: None,
        packing: Packing::new(unit.stage.flags.most_align),
        warnings: Vec::new(),
    };
    let own = unit.stage.documents[0].clone();
    let file = reader.enter(own.clone());
    for message in unit.stage.flags.warnings.iter().cloned() {
        reader.warnings.push(Note { message, span: Span { file, start: 0, end: 0 } });
    }
    for index in 0..=outline.directives.len() {
        reader.code(&outline.code[outline.run(index)])?;
        if index < outline.directives.len() {
            reader.directive(outline.directive(index))?;
        }
    }
    let end = own.file.text().trim_end().len() as u32;
    reader.finish(Span { file, start: end, end })
}

impl<'a> Reader<'a> {
    fn located<T>(&self, result: Result<T, Error>) -> Result<T, LoadError> {
        result.map_err(|error| LoadError::located(error, &self.files.sources))
    }

    fn enter(&mut self, document: Arc<Document>) -> FileId {
        let file = self.files.document(&document);
        for (range, message) in
            document.outline.suspects.iter().filter(|_| !document.file.is_system())
        {
            let span = Span { file, start: range.start as u32, end: range.end as u32 };
            self.warnings.push(Note { message: (*message).into(), span });
        }
        self.open.push(Open::Document(document, file));
        file
    }

    fn directive(&mut self, (keyword, rest): (&'a str, &'a str)) -> Result<(), LoadError> {
        let (name, after) = split_word(rest.trim_start());
        match keyword {
            "define" => {
                self.end_run()?;
                let written = match self.open.last() {
                    Some(Open::Document(document, file)) => {
                        Written::find(document, *file, self.line, name)
                    }
                    _ => None,
                };
                self.definitions.define(name, after, written);
            }
            "undef" => {
                self.end_run()?;
                self.definitions.undefine(name);
            }
            "pragma" => match (name, after.trim().trim_matches('"')) {
                ("pack", arguments) => {
                    self.end_run()?;
                    self.packing.pragma(arguments);
                }
                ("weak", names) => {
                    self.stream.make_weak(names.split(['=', ' ']).next().unwrap_or(names))
                }
                ("faultline_push_macro", name) => self.definitions.save(name),
                ("faultline_pop_macro", name) => {
                    self.end_run()?;
                    self.definitions.restore(name);
                }
                _ => {}
            },
            _ => {
                if let Ok(line) = keyword.parse::<u32>() {
                    // The marker's own line end counts as one.
                    self.line = line.wrapping_sub(1);
                    self.marker(rest)?;
                }
            }
        }
        Ok(())
    }

    /// `"file" flags`, where 1 enters the file, 2 returns to it, and 3 says it is the system's.
    fn marker(&mut self, operands: &str) -> Result<(), LoadError> {
        let (name, flags) = operands.rsplit_once('"').unwrap_or_default();
        let name = name.trim_start().trim_start_matches('"');
        if flags.contains(['1', '2']) {
            self.end_run()?;
        }
        if flags.contains('2') && self.open.len() > 1 {
            self.open.pop();
        }
        if !flags.contains('1') {
            return Ok(());
        }
        let path = unquoted(name);
        if let Some(document) = self.stage.document(name) {
            self.enter(document.clone());
        } else if flags.contains('3')
            && self.stage.flags.is_annotated(&path)
            && has_annotation(&path)
        {
            self.enter(Arc::new(Document::read(&path, None, true)?));
        } else if flags.contains('3') || name.starts_with('<') || name.contains(AHEAD_PREFIX) {
            self.open.push(Open::System(path.into()));
        } else if self.stage.overlaid.contains(&identity(&path)) {
            let cause = "a macro or the environment leads to it";
            return Err(LoadError::new(format!("cannot stand in for {}: {cause}", path.display())));
        } else {
            self.enter(Arc::new(Document::read(
                path.strip_prefix(".").unwrap_or(&path),
                None,
                false,
            )?));
        }
        Ok(())
    }

    fn code(&mut self, code: &str) -> Result<(), LoadError> {
        for text in code.split_inclusive('\n') {
            if !text.trim_ascii().is_empty() {
                self.code_line(text)?;
            }
            self.line = self.line.wrapping_add(text.ends_with('\n').into());
        }
        Ok(())
    }

    fn count(&mut self, tokens: usize) -> Result<(), LoadError> {
        self.tokens += tokens;
        if self.tokens > limits::TOKENS {
            let (unit, limit) = (self.stage.unit().display(), limits::TOKENS);
            return Err(LoadError::new(format!("{unit} expands to more than {limit} tokens")));
        }
        Ok(())
    }

    fn code_line(&mut self, text: &str) -> Result<(), LoadError> {
        let line = self.line;
        let tokens = lexer::tokens(text, Span::default(), Dialect::C);
        let tokens: Vec<_> = tokens.take(limits::TOKENS + 1).collect();
        let weight =
            |it: &lexer::Token| if it.kind == TokenKind::String { it.text.len() } else { 1 };
        self.count(tokens.iter().map(weight).sum())?;
        match self.open[self.open.len() - 1].clone() {
            Open::System(path) => {
                for token in tokens {
                    self.push(token, Zone::Header(path.clone(), line))?;
                }
            }
            Open::Document(document, file) => {
                let index = document.outline.index_at(document.file.line_start(line) as usize);
                if self.run.as_ref().is_some_and(|run| run.index != index) {
                    self.end_run()?;
                }
                let run = self.run.get_or_insert(Run {
                    document,
                    file,
                    index,
                    printed: Vec::new(),
                    markers: 0,
                });
                let quoted: usize = tokens.iter().map(|token| markers(&token.text)).sum();
                run.markers += markers(text) - quoted;
                run.printed.extend(tokens.into_iter().map(|token| Printed { token, line }));
            }
        }
        Ok(())
    }

    fn push(&mut self, token: lexer::Token, zone: Zone) -> Result<(), LoadError> {
        let token = Token::new(token, zone).packed(self.packing.most_align);
        let pushed = self.stream.push(token, &self.definitions);
        self.located(pushed)
    }

    /// Places the tokens of the run, and puts its annotations between them.
    fn end_run(&mut self) -> Result<(), LoadError> {
        let Some(Run { document, file, index, printed, markers }) = self.run.take() else {
            return Ok(());
        };
        let outline = &document.outline;
        let span =
            |range: &Range<usize>| Span { file, start: range.start as u32, end: range.end as u32 };
        let run = outline.run(index);
        let written = || {
            let tokens = lexer::tokens(&outline.code[run.clone()], span(&run), Dialect::C);
            tokens.take(2 * limits::TOKENS).collect()
        };
        let expected =
            expand(written(), &self.definitions, Dialect::C).unwrap_or_else(|_| written());
        let zone = match (document.file.is_system(), document.file.encoding()) {
            (true, _) => Zone::Library,
            (_, encoding) => Zone::User { legacy: encoding == Encoding::Legacy },
        };
        let first = outline.annotations.partition_point(|comment| comment.start < run.start);
        let after = outline.annotations.partition_point(|comment| comment.start < run.end);
        let comments = &outline.annotations[first..after];
        if markers != comments.len()
            && let Some(comment) = first_in_parentheses(comments, written())
        {
            let message = "a macro repeats or drops the argument that holds this annotation".into();
            let help = Some("move the annotation out of the macro's arguments".into());
            return self.located(Err(Error { message, span: span(comment), help }));
        }
        let mut tokens =
            align(printed, expected, &document.file, span(&run)).into_iter().peekable();
        for comment in comments {
            while let Some(token) = tokens.next_if(|it| (it.span.start as usize) < comment.start) {
                self.push(token, zone.clone())?;
            }
            let text = &document.file.text()[comment.clone()];
            let read = Annotation::new(text, span(comment), &self.definitions);
            let annotation =
                match self.known.iter().find(|it| it.lies_in(span(comment), &self.files.sources)) {
                    Some(error) => Annotation::unreadable(read.ok(), span(comment), &error.message),
                    None => self.located(read)?,
                };
            self.count(annotation.tokens().len())?;
            self.stream.annotate(annotation);
        }
        tokens.try_for_each(|token| self.push(token, zone.clone()))
    }

    fn finish(mut self, end: Span) -> Result<Reading, LoadError> {
        self.end_run()?;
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
        Ok(Reading { tokens, macros, warnings: self.warnings })
    }
}

fn has_annotation(header: &Path) -> bool {
    read_text(header).is_ok_and(|(text, _)| text.contains("/*@") || text.contains("//@"))
}

fn markers(text: &str) -> usize {
    text.bytes().filter(|&byte| byte == MARKER).count()
}

fn first_in_parentheses(
    comments: &[Range<usize>],
    code: Vec<lexer::Token>,
) -> Option<&Range<usize>> {
    let (mut code, mut open) = (code.into_iter().peekable(), 0);
    comments.iter().find(|comment| {
        while let Some(token) = code.next_if(|it| (it.span.start as usize) < comment.start) {
            open += isize::from(token.is("(")) - isize::from(token.is(")"));
        }
        open > 0
    })
}

/// The path in a line marker. Clang writes what is not ASCII in octal.
fn unquoted(name: &str) -> PathBuf {
    let (mut path, mut rest) = (Vec::new(), name.as_bytes());
    loop {
        let (byte, after) = match rest {
            [b'\\', a @ b'0'..=b'3', b @ b'0'..=b'7', c @ b'0'..=b'7', after @ ..] => {
                ((a & 7) << 6 | (b & 7) << 3 | c & 7, after)
            }
            [b'\\', byte, after @ ..] | [byte, after @ ..] => (*byte, after),
            [] => return OsString::from_vec(path).into(),
        };
        path.push(byte);
        rest = after;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_compilers_spellings_of_a_path_are_read() {
        for name in [r#"é/\"a\\303.h"#, r#"\303\251/\"a\\303.h"#] {
            assert_eq!(unquoted(name), Path::new(r#"é/"a\303.h"#));
        }
    }
}
