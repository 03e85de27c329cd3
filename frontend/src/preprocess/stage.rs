//! The copies of the user's files that the compiler reads.
//!
//! A copy is UTF-8 with its lines in place, has no comments and no `#line`, and includes the copies
//! of its headers. Every `#include` counts, whether or not a condition skips it.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use faultline_encoding::{Encoding, decode};
use rustc_hash::FxHashMap;

use super::flags::{Flags, Search};
use super::outline::{Outline, skip_blanks, split_word};
use crate::source::identity;
use crate::{Input, LoadError, SourceFile, limits};

/// A file that may hold annotations.
pub(super) struct Document {
    pub file: SourceFile,
    pub identity: PathBuf,
    pub outline: Outline,
}

impl Document {
    pub fn read(path: &Path, overlay: Option<&str>, system: bool) -> Result<Document, LoadError> {
        let on_disk = read_text(path);
        let (text, encoding) = match (overlay, &on_disk) {
            (Some(text), Ok((_, encoding))) => (text.trim_start_matches('\u{feff}'), *encoding),
            (Some(text), Err(_)) => (text.trim_start_matches('\u{feff}'), Encoding::Utf8),
            (None, Ok((text, encoding))) => (text.as_str(), *encoding),
            (None, Err(error)) => return Err(error.clone()),
        };
        check_size(path, text.len())?;
        let file = SourceFile::new(path.into(), text, encoding, system);
        Ok(Document { file, identity: identity(path), outline: Outline::new(text) })
    }

    /// The number of the directive that reaches `line`.
    pub fn directive_at(&self, line: u32) -> Option<usize> {
        let index = self.outline.index_at(self.file.line_start(line) as usize);
        let start = self.outline.directives.get(index)?.start;
        (self.file.line_of(start as u32) <= line).then_some(index)
    }

    fn folder(&self) -> &Path {
        self.file.path().parent().unwrap_or(Path::new(""))
    }
}

pub(super) fn read_text(path: &Path) -> Result<(String, Encoding), LoadError> {
    let failed = |cause: &dyn std::fmt::Display| {
        LoadError::new(format!("cannot read {}: {cause}", path.display()))
    };
    let mut bytes = Vec::new();
    let file = std::fs::File::open(path);
    file.and_then(|file| file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| failed(&error))?;
    check_size(path, bytes.len())?;
    decode(&bytes).map_err(|error| failed(&error))
}

fn check_size(path: &Path, bytes: usize) -> Result<(), LoadError> {
    let (path, limit) = (path.display(), limits::FILE_BYTES >> 20);
    match bytes as u64 <= limits::FILE_BYTES {
        true => Ok(()),
        false => Err(LoadError::new(format!("{path} is larger than the limit of {limit} MiB"))),
    }
}

#[derive(Clone)]
pub(super) struct Stage {
    /// The unit's own file comes first.
    pub documents: Vec<Arc<Document>>,
    /// Beside `documents`.
    pub copies: Vec<String>,
    /// Those of each copy.
    pub directives: Vec<Vec<String>>,
    /// Each with whether only its macros count.
    pub ahead: Vec<(Ahead, bool)>,
    pub flags: Flags,
    /// The files that have an overlay, by their identity.
    pub overlaid: Vec<PathBuf>,
    /// It includes a header that brings limits.h along in Frama-C's libc.
    pub includes_limits_in_frama_c: bool,
}

/// A header that is read ahead of the unit's own file.
#[derive(Clone, PartialEq)]
pub(super) enum Ahead {
    Document(usize),
    /// Only the compiler can find it.
    Named(PathBuf),
}

const FC_BUILTIN: &str = "<built-in>/__fc_builtin.h";
pub(super) const AHEAD_PREFIX: &str = "faultline-ahead-";
pub(super) const COPY_PREFIX: &str = "faultline-copy-";

pub(super) fn copy_name(index: usize) -> String {
    format!("{COPY_PREFIX}{index}.c")
}

impl Stage {
    pub fn new(input: &Input, file: &Path) -> Result<Stage, LoadError> {
        let mut builder = Builder {
            overlays: input.overlays.iter().map(|(path, text)| (identity(path), &**text)).collect(),
            flags: Flags::new(input, file),
            documents: Vec::new(),
            directives: Vec::new(),
            known: FxHashMap::default(),
            includes_limits_in_frama_c: false,
        };
        builder.add(file, false)?;
        let mut ahead = Vec::new();
        for header in builder.flags.headers.clone() {
            let found = match builder.find(&header.name, Some(&header.directory), None) {
                Some((path, system)) => Ahead::Document(builder.add(&path, system)?),
                None => Ahead::Named(header.name),
            };
            ahead.push((found, header.only_macros));
        }
        let mut copies = Vec::new();
        while let Some(document) = builder.documents.get(copies.len()).cloned() {
            copies.push(builder.copy(&document, copies.len()));
        }
        let Builder { overlays, flags, documents, directives, includes_limits_in_frama_c, .. } =
            builder;
        let overlaid = overlays.into_keys().collect();
        Ok(Stage {
            documents,
            copies,
            directives,
            ahead,
            flags,
            overlaid,
            includes_limits_in_frama_c,
        })
    }

    /// The path of the unit's own file.
    pub fn unit(&self) -> &Path {
        self.documents[0].file.path()
    }

    /// The document whose copy the compiler calls `name`.
    pub fn document(&self, name: &str) -> Option<&Arc<Document>> {
        self.documents.get(self.document_number(name)?)
    }

    pub fn document_number(&self, name: &str) -> Option<usize> {
        let number = name.rsplit('/').next()?.strip_prefix(COPY_PREFIX)?.strip_suffix(".c")?;
        number.parse().ok().filter(|&number| number < self.documents.len())
    }
}

struct Builder<'a> {
    overlays: BTreeMap<PathBuf, &'a str>,
    flags: Flags,
    documents: Vec<Arc<Document>>,
    directives: Vec<Vec<String>>,
    known: FxHashMap<PathBuf, usize>,
    includes_limits_in_frama_c: bool,
}

impl Builder<'_> {
    fn add(&mut self, path: &Path, system: bool) -> Result<usize, LoadError> {
        let identity = identity(path);
        if let Some(&index) = self.known.get(&identity) {
            return Ok(index);
        }
        if self.documents.len() > limits::HEADERS {
            let (unit, limit) = (self.documents[0].file.path().display(), limits::HEADERS);
            return Err(LoadError::new(format!("{unit} includes more than {limit} headers")));
        }
        let built_in = (path == Path::new(FC_BUILTIN)).then_some(include_str!("fc_builtin.h"));
        let overlay = self.overlays.get(&identity).copied().or(built_in);
        let document = Document::read(path, overlay, system)?;
        self.known.insert(identity, self.documents.len());
        self.documents.push(Arc::new(document));
        Ok(self.documents.len() - 1)
    }

    /// Searches as the compiler does: `beside` the includer for a name in quotes, and for
    /// `#include_next` only in the folders `after` the includer's.
    fn find(
        &self,
        name: &Path,
        beside: Option<&Path>,
        after: Option<&Path>,
    ) -> Option<(PathBuf, bool)> {
        // Only the compiler knows which of its own headers come before these.
        let folders = self.flags.folders.iter().filter(|(search, _)| *search != Search::Last);
        let folders = folders.filter(|(search, _)| beside.is_some() || *search != Search::Quoted);
        let folders = folders.map(|(search, folder)| (folder.as_path(), *search == Search::System));
        let first = beside.filter(|_| after.is_none()).map(|folder| (folder, false));
        let mut found: Vec<_> = first
            .into_iter()
            .chain(folders)
            .map(|(folder, system)| (folder.join(name), system))
            .collect();
        if let Some(own) = after.and_then(|own| found.iter().position(|it| identity(&it.0) == own))
        {
            found.drain(..=own);
        }
        let overlaid =
            |path: &Path| !self.overlays.is_empty() && self.overlays.contains_key(&identity(path));
        found.into_iter().find(|(path, _)| path.is_file() || overlaid(path))
    }

    fn copy(&mut self, document: &Document, number: usize) -> String {
        let outline = &document.outline;
        let (mut copy, mut done, mut searches_beside) = (String::new(), 0, false);
        let mut directives = Vec::new();
        for (index, range) in outline.directives.iter().enumerate() {
            let (keyword, rest) = outline.directive(index);
            let header = header_name(rest);
            searches_beside |=
                rest.contains("__has_include") || (keyword == "include" && header.is_none());
            let replacement = match (keyword, header) {
                ("include" | "include_next" | "import", Some((name, quoted))) => {
                    self.include(document, keyword, name, quoted)
                }
                ("pragma", _) => echoed(rest),
                _ if keyword == "line" || keyword.parse::<u32>().is_ok() => Some(String::new()),
                _ => None,
            };
            let is_include = replacement.as_ref().is_some_and(|it| it.starts_with('#'));
            let staged = replacement.as_deref().filter(|_| is_include);
            directives.push(staged.unwrap_or(&outline.code[range.clone()]).trim_end().into());
            let Some(replacement) = replacement else { continue };
            let line_ends = outline.code[range.clone()].matches('\n');
            copy.extend(
                [&outline.code[done..range.start], &replacement].into_iter().chain(line_ends),
            );
            done = range.end;
        }
        self.directives.push(directives);
        if searches_beside {
            self.flags.path("-iquote", document.folder());
        }
        match outline.unterminated {
            Some(comment) => copy + &outline.code[done..comment.max(done)] + "/*",
            // GCC's `#pragma once` takes files with the same bytes for one. Without the number,
            // headers that differ only in their annotations would be such.
            None => format!("{copy}{}\n/* {number} */\n", &outline.code[done..]),
        }
    }

    /// What stands for a directive that includes `name`, unless only the compiler finds that.
    fn include(
        &mut self,
        includer: &Document,
        keyword: &str,
        name: &str,
        quoted: bool,
    ) -> Option<String> {
        let after = (keyword == "include_next").then_some(&*includer.identity);
        let found = self.find(name.as_ref(), quoted.then(|| includer.folder()), after);
        let built_in = || (name == "__fc_builtin.h").then(|| (FC_BUILTIN.into(), true));
        let Some((path, system)) = found.or_else(built_in) else {
            self.includes_limits_in_frama_c |= matches!(name, "stdlib.h" | "string.h");
            return None;
        };
        Some(match self.add(&path, system || includer.file.is_system()) {
            Ok(header) => format!("#include \"{}\"", copy_name(header)),
            // It only matters if no condition skips it.
            Err(error) => format!("#error {}", error.message.replace(['\n', '\r'], " ")),
        })
    }
}

/// Compilers obey `#pragma push_macro` and `pop_macro` without printing them, so each is followed
/// by a pragma that they do print: `faultline_push_macro "NAME"`, for one.
fn echoed(pragma: &str) -> Option<String> {
    let (action, operand) = split_word(skip_blanks(pragma));
    let name =
        operand.split('"').nth(1).filter(|_| matches!(action, "push_macro" | "pop_macro"))?;
    Some(format!(r#"_Pragma("{action}(\"{name}\")") _Pragma("faultline_{action} \"{name}\"")"#))
}

/// The header that a directive names, and whether in quotes. A macro names none that we know.
fn header_name(operand: &str) -> Option<(&str, bool)> {
    let (opening, rest) = skip_blanks(operand).split_at_checked(1)?;
    match opening {
        "\"" => Some((rest.split_once('"')?.0, true)),
        "<" => Some((rest.split_once('>')?.0, false)),
        _ => None,
    }
}
