//! The user's files, and ranges in them.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use faultline_encoding::Encoding;

/// A position in [`Sources::files`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

/// Byte offsets into [`SourceFile::text`]. The end is exclusive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn contains(self, other: Span) -> bool {
        self.file == other.file && self.start <= other.start && other.end <= self.end
    }

    pub fn overlaps(self, other: Span) -> bool {
        self.file == other.file && self.start < other.end && other.start < self.end
    }
}

/// Where the user wrote an expression.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Origin {
    /// The smallest range outside macro definitions that covers the expression, without its own
    /// outer parentheses. An expression inside a macro's argument has its range in that argument.
    pub span: Span,
    /// Whether the text of `span` stands for this expression and nothing more.
    pub exact: bool,
    /// Set when the whole expression comes from the body of one of the user's macros.
    pub from_macro: Option<MacroUse>,
}

impl Origin {
    /// For an expression that is a part of this one, and has no text of its own.
    pub(crate) fn unwritten(&self) -> Origin {
        Origin { span: self.span, exact: false, from_macro: None }
    }
}

/// The part of a macro's definition that an expression comes from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MacroUse {
    pub name: String,
    /// The expression's tokens inside the `#define`.
    pub definition: Span,
    pub has_parameters: bool,
}

/// A span in lines and columns, which start at 1. Columns count characters. The end is exclusive.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SourceRange {
    pub file: PathBuf,
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
}

impl fmt::Display for SourceRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file.display(), self.line, self.column)
    }
}

/// A file or header, decoded.
#[derive(Clone, Debug)]
pub struct SourceFile {
    path: PathBuf,
    text: Arc<str>,
    system: bool,
    encoding: Encoding,
    line_starts: Arc<[u32]>,
    code: Arc<[(u32, Vec<String>)]>,
}

impl SourceFile {
    pub(crate) fn new(path: PathBuf, text: &str, encoding: Encoding, system: bool) -> Self {
        let bytes = text.as_bytes();
        let ends_line = |&i: &usize| {
            bytes[i] == b'\n' || (bytes[i] == b'\r' && bytes.get(i + 1) != Some(&b'\n'))
        };
        let later = (0..bytes.len()).filter(ends_line).map(|i| i as u32 + 1);
        let line_starts = std::iter::once(0).chain(later).collect();
        SourceFile { path, text: text.into(), system, encoding, line_starts, code: Arc::default() }
    }

    /// The path as the user or the `#include` spelled it.
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether this is a system header or built in, and so not the user's to edit.
    pub fn is_system(&self) -> bool {
        self.system
    }

    /// The lines of a user's file that hold C tokens, each with its tokens after macro expansion.
    ///
    /// Annotations are left out, and a macro's expansion is on the line where its use starts.
    pub fn code(&self) -> &[(u32, Vec<String>)] {
        &self.code
    }

    pub(crate) fn encoding(&self) -> Encoding {
        self.encoding
    }

    pub(crate) fn line_of(&self, offset: u32) -> u32 {
        self.line_starts.partition_point(|&start| start <= offset) as u32
    }

    /// The end of the text, for a line past the last.
    pub(crate) fn line_start(&self, line: u32) -> u32 {
        let start = self.line_starts.get(line.saturating_sub(1) as usize);
        start.copied().unwrap_or(self.text.len() as u32)
    }

    pub(crate) fn line_text(&self, line: u32) -> &str {
        let (start, end) = (self.line_start(line), self.line_start(line.saturating_add(1)));
        self.text[start as usize..end as usize].trim_end_matches(['\r', '\n'])
    }

    fn position(&self, offset: u32) -> (u32, u32) {
        let line = self.line_of(offset);
        let before = self.text.get(self.line_start(line) as usize..offset as usize);
        (line, before.unwrap_or_default().chars().count() as u32 + 1)
    }
}

/// Every file that a program's spans point into.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<SourceFile>,
}

impl Sources {
    pub fn file(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }

    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    pub fn text(&self, span: Span) -> &str {
        let text = &self.file(span.file).text;
        text.get(span.start as usize..span.end as usize).unwrap_or_default()
    }

    pub fn range(&self, span: Span) -> SourceRange {
        let file = self.file(span.file);
        let (line, column) = file.position(span.start);
        let (end_line, end_column) = file.position(span.end);
        SourceRange { file: file.path.clone(), line, column, end_line, end_column }
    }

    /// Gives each of the user's files its code, as the first unit that reads it sees it.
    pub(crate) fn note_code<'a>(&mut self, tokens: impl Iterator<Item = (Span, &'a str)>) {
        let mut code: BTreeMap<FileId, BTreeMap<u32, Vec<String>>> = BTreeMap::new();
        for (span, text) in tokens {
            let file = self.file(span.file);
            if !file.system && file.code.is_empty() {
                let lines = code.entry(span.file).or_default();
                lines.entry(file.line_of(span.start)).or_default().push(text.into());
            }
        }
        for (file, lines) in code {
            self.files[file.0 as usize].code = lines.into_iter().collect();
        }
    }

    pub(crate) fn add(&mut self, file: SourceFile) -> FileId {
        self.files.push(file);
        FileId(self.files.len() as u32 - 1)
    }
}

/// One name for all spellings of a path, also where the file exists only as an overlay.
pub(crate) fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| {
        let path = std::path::absolute(path).unwrap_or(path.into());
        match (path.parent().map(Path::canonicalize), path.file_name()) {
            (Some(Ok(folder)), Some(name)) => folder.join(name),
            _ => path,
        }
    })
}
