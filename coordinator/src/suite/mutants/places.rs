//! Where a suite of mutants finds its sources.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

use faultline_frontend::Input;
use faultline_frontend::program::Program;

use super::{Destination, SOURCES};
use crate::paths::{canonical, relative};

/// Where the suite finds each source. Copies keep their places among each other, for `#include`.
pub(super) struct Places {
    pub sources: BTreeSet<PathBuf>,
    base: PathBuf,
    copied: bool,
}

impl Places {
    pub(super) fn new(input: &Input, programs: &[&Program], destination: &Destination) -> Places {
        let files = programs.iter().flat_map(|program| program.sources.files());
        let own = files.filter(|file| !file.is_system()).map(|file| file.path());
        let named = input.files.iter().chain(&input.includes).map(|path| &**path);
        let sources: BTreeSet<_> = own.chain(named).filter(|it| it.is_file()).map(plain).collect();
        let mut base = plain(&destination.folder);
        if !destination.no_copy {
            base = sources.first().and_then(|it| it.parent()).map_or(base, Into::into);
            let inside =
                || sources.iter().cloned().chain(input.include_dirs.iter().map(|it| plain(it)));
            while inside().any(|path| !path.starts_with(&base)) && base.pop() {}
        }
        Places { sources, base, copied: !destination.no_copy }
    }

    pub(super) fn of(&self, path: &Path) -> PathBuf {
        let way = relative(&plain(path), &self.base);
        if self.copied { Path::new(SOURCES).join(way) } else { way }
    }
}

/// An absolute path without `..`. A link keeps its name, by which others include it.
pub(super) fn plain(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or(path.into());
    path.components().fold(PathBuf::new(), |so_far, part| match part {
        Component::ParentDir => canonical(&so_far).parent().map_or(so_far, Into::into),
        _ => so_far.join(part),
    })
}
