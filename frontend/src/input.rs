//! What to read.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use crate::Machdep;
use crate::preprocess::Precedents;

/// The files of one run and the flags that give them their meaning.
///
/// It and its clones remember what the system's headers held, so that later loads are quicker.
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
    /// The machine, which a file's flags may override. Without one it is x86-64.
    pub machdep: Option<Machdep>,
    /// An annotation that cannot be read makes its function unsupported, and does not end the load.
    #[doc(hidden)]
    pub recover: bool,
    pub(crate) builds: BTreeMap<PathBuf, Build>,
    pub(crate) precedents: Arc<Precedents>,
}

/// What a compilation database says of a file besides its flags.
#[derive(Clone, Debug, Default)]
pub(crate) struct Build {
    /// Where the compiler is run.
    pub directory: PathBuf,
    /// The flags that are not understood.
    pub unknown: Vec<String>,
}
