//! The compiler's output as a list of events: files that it enters, definitions, and code.

use std::ffi::OsString;
use std::ops::Range;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::declarations::Declarations;
use super::outline::{Outline, split_word};
use super::stage::{AHEAD_PREFIX, Document, Stage, read_text};
use crate::LoadError;
use crate::source::identity;

/// A part of [`Transcript::text`].
pub(super) type Text = Range<usize>;

pub(super) struct Transcript {
    /// The output, without comments.
    pub text: String,
    pub events: Vec<Event>,
    pub declarations: Declarations,
}

/// A file that the compiler has open.
#[derive(Clone)]
pub(super) enum Open {
    /// A position in [`Stage::documents`].
    Staged(usize),
    /// Only the compiler found it, and it may hold annotations.
    Found(Arc<Document>),
    System(Arc<Path>),
}

pub(super) enum Event {
    Enter(Open),
    Leave,
    /// With the number of its directive, if it is in a document.
    Define {
        name: Text,
        rest: Text,
        directive: Option<usize>,
    },
    Undefine(Text),
    Pragma {
        name: Text,
        operand: Text,
    },
    /// A line of a system header, which is part of the numbered one of [`Declarations`].
    SystemLine {
        line: u32,
        text: Text,
        declaration: usize,
    },
    /// What has become of a document's code between two directives, line by line.
    Run {
        index: usize,
        lines: Vec<(u32, Text)>,
    },
}

struct Scribe<'a> {
    stage: &'a Stage,
    text: &'a str,
    events: Vec<Event>,
    declarations: Declarations,
    /// The innermost is last. Below them all is the unit's own file.
    open: Vec<Open>,
    line: u32,
    /// The position among the events of the run that goes on.
    run: Option<usize>,
}

impl Transcript {
    pub fn new(stage: &Stage, output: &str) -> Result<Transcript, LoadError> {
        let outline = Outline::new(output);
        let mut scribe = Scribe {
            stage,
            text: &outline.code,
            events: Vec::new(),
            declarations: Declarations::default(),
            open: Vec::new(),
            line: 1,
            run: None,
        };
        scribe.enter(Open::Staged(0));
        for index in 0..=outline.directives.len() {
            scribe.code(&outline.code[outline.run(index)]);
            if index < outline.directives.len() {
                scribe.directive(outline.directive(index))?;
            }
        }
        let Scribe { events, mut declarations, .. } = scribe;
        declarations.interrupt();
        Ok(Transcript { text: outline.code, events, declarations })
    }

    pub fn text(&self, range: &Text) -> &str {
        &self.text[range.clone()]
    }
}

impl<'a> Scribe<'a> {
    fn range(&self, part: &'a str) -> Text {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        start..start + part.len()
    }

    fn document(&self) -> Option<&Document> {
        match self.open.last()? {
            Open::Staged(index) => Some(&self.stage.documents[*index]),
            Open::Found(document) => Some(document),
            Open::System(_) => None,
        }
    }

    /// For an event that changes what later code means.
    fn after_run(&mut self, event: Event) {
        self.run = None;
        self.events.push(event);
    }

    fn enter(&mut self, file: Open) {
        self.open.push(file.clone());
        self.after_run(Event::Enter(file));
    }

    fn directive(&mut self, (keyword, rest): (&'a str, &'a str)) -> Result<(), LoadError> {
        let (word, after) = split_word(rest.trim_start());
        let name = self.range(word);
        match keyword {
            "define" => {
                let directive = self.document().and_then(|it| it.directive_at(self.line));
                self.declarations.add_macro(word, self.range(after));
                self.after_run(Event::Define { name, rest: self.range(after), directive });
            }
            "undef" => self.after_run(Event::Undefine(name)),
            "pragma" => {
                let operand = self.range(after.trim().trim_matches('"'));
                match word {
                    "pack" | "faultline_pop_macro" => {
                        self.after_run(Event::Pragma { name, operand })
                    }
                    _ => self.events.push(Event::Pragma { name, operand }),
                }
            }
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
        if flags.contains('2') && self.open.len() > 1 {
            self.open.pop();
            self.after_run(Event::Leave);
        }
        if !flags.contains('1') {
            return Ok(());
        }
        let (path, is_system) = (unquoted(name), flags.contains('3'));
        let found = |path, is_system| Document::read(path, None, is_system).map(Arc::new);
        let file = if let Some(index) = self.stage.document_number(name) {
            Open::Staged(index)
        } else if is_system && self.stage.flags.is_annotated(&path) && has_annotation(&path) {
            Open::Found(found(&path, true)?)
        } else if is_system || name.starts_with('<') || name.contains(AHEAD_PREFIX) {
            Open::System(path.as_path().into())
        } else if self.stage.overlaid.contains(&identity(&path)) {
            let cause = "a macro or the environment leads to it";
            return Err(LoadError::new(format!("cannot stand in for {}: {cause}", path.display())));
        } else {
            Open::Found(found(path.strip_prefix(".").unwrap_or(&path), false)?)
        };
        self.enter(file);
        Ok(())
    }

    fn code(&mut self, code: &'a str) {
        for text in code.split_inclusive('\n') {
            if !text.trim_ascii().is_empty() {
                self.code_line(text);
            }
            self.line = self.line.wrapping_add(text.ends_with('\n').into());
        }
    }

    fn code_line(&mut self, code: &'a str) {
        let (line, text) = (self.line, self.range(code));
        let Some(document) = self.document() else {
            let declaration = self.declarations.add_line(code, text.clone());
            return self.events.push(Event::SystemLine { line, text, declaration });
        };
        let here = document.outline.index_at(document.file.line_start(line) as usize);
        self.declarations.interrupt();
        match self.run.map(|at| &mut self.events[at]) {
            Some(Event::Run { index, lines }) if *index == here => lines.push((line, text)),
            _ => {
                self.run = Some(self.events.len());
                self.events.push(Event::Run { index: here, lines: vec![(line, text)] });
            }
        }
    }
}

fn has_annotation(header: &Path) -> bool {
    read_text(header).is_ok_and(|(text, _)| text.contains("/*@") || text.contains("//@"))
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
