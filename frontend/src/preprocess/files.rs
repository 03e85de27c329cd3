//! The files of one program, each under one id however many units include it.

use std::path::{Path, PathBuf};

use faultline_encoding::Encoding;
use rustc_hash::FxHashMap;

use super::stage::{Document, read_text};
use crate::acsl::BUILTINS;
use crate::{FileId, SourceFile, Sources};

#[derive(Default)]
pub(crate) struct Files {
    pub sources: Sources,
    ids: FxHashMap<PathBuf, FileId>,
}

impl Files {
    pub(super) fn document(&mut self, document: &Document) -> FileId {
        let add = || self.sources.add(document.file.clone());
        *self.ids.entry(document.identity.clone()).or_insert_with(add)
    }

    /// Its text only serves to show a declaration, so a header that cannot be read is empty.
    pub(crate) fn system_header(&mut self, path: &Path) -> FileId {
        *self.ids.entry(path.into()).or_insert_with(|| {
            let (text, encoding) = read_text(path).unwrap_or_default();
            self.sources.add(SourceFile::new(path.into(), &text, encoding, true))
        })
    }

    pub(crate) fn built_in(&mut self) -> FileId {
        self.sources.add(SourceFile::new("<built-in>".into(), BUILTINS, Encoding::Utf8, true))
    }
}
