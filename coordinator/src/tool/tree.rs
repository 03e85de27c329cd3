//! The files of a version, as an external tool sees them.

use std::path::{Path, PathBuf};

use faultline_proto::command::SCRATCH;

use super::Task;
use crate::paths::canonical;

const ROOT: &str = "tree";

/// Where the tool finds a version's files: in place, or for a patched one in a copy on its worker.
/// The copy keeps whole paths below its root, so that each `#include` finds what it did.
pub(super) struct Tree {
    copies: Vec<(PathBuf, String)>,
}

impl Tree {
    pub fn of(task: &Task) -> Tree {
        let files = task.subject.files().filter(|_| !task.subject.input.overlays.is_empty());
        Tree { copies: files.map(|file| (canonical(file.path()), file.text().into())).collect() }
    }

    /// Of a file, or of a folder that holds some.
    pub fn place(&self, path: &Path) -> String {
        let path = canonical(path);
        let is_copied = self.copies.iter().any(|(copy, _)| copy.starts_with(&path));
        let root = if is_copied { format!("{SCRATCH}/{ROOT}") } else { String::new() };
        format!("{root}{}", path.display())
    }

    /// By their paths in the worker's scratch folder.
    pub fn into_files(self) -> Vec<(String, String)> {
        let name = |(path, text): (PathBuf, _)| (format!("{ROOT}{}", path.display()), text);
        self.copies.into_iter().map(name).collect()
    }

    /// The file that `path` is, or is a copy of.
    pub fn original(path: &Path, scratch: &str) -> PathBuf {
        let below = path.strip_prefix(Path::new(scratch).join(ROOT));
        canonical(&below.map_or_else(|_| path.into(), |below| Path::new("/").join(below)))
    }
}
