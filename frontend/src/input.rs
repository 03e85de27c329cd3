//! What to read, and what can go wrong with it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::acsl;
use crate::source::{SourceRange, Sources, Span};

/// The files of one run and the flags that give them their meaning.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Input {
    /// The translation units.
    pub files: Vec<PathBuf>,
    /// `-I`.
    pub include_dirs: Vec<PathBuf>,
    /// `-D`, each `NAME` or `NAME=VALUE`.
    pub defines: Vec<String>,
    /// Headers read ahead of each file.
    pub includes: Vec<PathBuf>,
    /// Further preprocessor flags for single files, as a compilation database gives them.
    pub file_flags: BTreeMap<PathBuf, Vec<String>>,
    /// Text that stands in for a file or header on disk.
    pub overlays: BTreeMap<PathBuf, String>,
}

/// A replacement of source text.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

/// A message about a place in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    pub message: String,
    pub span: Span,
}

/// Why the input is no program.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}{message}", range.as_ref().map(|at| format!("{at}: ")).unwrap_or_default())]
#[non_exhaustive]
pub struct LoadError {
    pub message: String,
    pub range: Option<SourceRange>,
    /// The whole line on which `range` starts.
    pub line_text: Option<String>,
    pub help: Option<String>,
}

impl LoadError {
    /// An error with no position.
    pub fn new(message: impl Into<String>) -> LoadError {
        LoadError { message: message.into(), range: None, line_text: None, help: None }
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> Self {
        LoadError { help: Some(help.into()), ..self }
    }

    pub(crate) fn located(error: acsl::Error, sources: &Sources) -> Self {
        let range = sources.range(error.span);
        let line_text = Some(sources.file(error.span.file).line_text(range.line).into());
        LoadError { message: error.message, range: Some(range), line_text, help: error.help }
    }
}
