//! The files of a version, as an external tool sees them.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::Task;
use crate::paths::canonical;

/// Where the tool finds a version's files: in place, or for a patched one in a copy.
pub(super) struct Tree(Option<PathBuf>);

impl Tree {
    pub(super) fn place(&self, path: &Path) -> PathBuf {
        let path = canonical(path);
        let copy = self.0.as_ref().map(|root| root.join(path.strip_prefix("/").unwrap_or(&path)));
        copy.filter(|copy| copy.exists()).unwrap_or(path)
    }

    /// Whole paths are kept below `root`, so that each `#include` finds what it did.
    pub(super) fn write(task: &Task, root: PathBuf) -> io::Result<Tree> {
        if task.subject.input.overlays.is_empty() {
            return Ok(Tree(None));
        }
        for file in task.subject.files() {
            let path = canonical(file.path());
            let copy = root.join(path.strip_prefix("/").unwrap_or(&path));
            fs::create_dir_all(copy.parent().unwrap_or(&root))?;
            fs::write(copy, file.text())?;
        }
        Ok(Tree(Some(root)))
    }

    pub(super) fn original(&self, path: &Path) -> PathBuf {
        let below = self.0.as_ref().and_then(|root| path.strip_prefix(root).ok());
        below.map_or_else(|| path.into(), |below| Path::new("/").join(below))
    }
}
