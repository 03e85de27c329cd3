//! The user's files, and ranges in them.

use std::fmt;
use std::path::{Path, PathBuf};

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
}

/// Where the user wrote an expression.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Origin {
    /// The smallest range outside macro definitions that covers the expression, without its own
    /// outer parentheses. An expression inside a macro's argument has its range in that argument.
    pub span: Span,
    /// Whether the text of `span` stands for this expression and nothing more.
    pub exact: bool,
    /// Set when the whole expression comes from the body of one macro.
    pub from_macro: Option<MacroUse>,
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
    text: String,
    system: bool,
    line_starts: Vec<u32>,
}

impl SourceFile {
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

    fn position(&self, offset: u32) -> (u32, u32) {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let start = self.line_starts[line - 1] as usize;
        let before = self.text.get(start..offset as usize).unwrap_or_default();
        (line as u32, before.chars().count() as u32 + 1)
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
}
