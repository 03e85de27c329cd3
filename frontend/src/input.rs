//! What to read.

use std::collections::BTreeMap;
use std::path::PathBuf;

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
