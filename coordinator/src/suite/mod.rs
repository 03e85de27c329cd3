//! Suites: a reference program, and versions of it with known faults.

mod each;
mod edits;
mod faults;
mod file;
mod kind;
mod mutants;
mod patch;
mod pattern;
mod subject;
mod test_sets;
mod tests_file;

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Mutex;

use faultline_analysis::Options;
use faultline_frontend::Input;

pub use mutants::{Destination, write_mutants};
pub use subject::{FileLine, Subject};
pub use test_sets::{TestSets, TestSettings};
pub use tests_file::read_tests;

pub struct Suite {
    pub name: String,
    /// Files are named relative to this [`canonical`](crate::paths::canonical) folder.
    pub folder: PathBuf,
    /// The flags, and the files that each version is linked with.
    pub input: Input,
    pub options: Options,
    pub versions: Vec<Version>,
    /// Many versions share a reference, which is expanded once.
    references: Mutex<HashMap<PathBuf, subject::SharedExpansion>>,
}

pub struct Version {
    pub id: String,
    /// The program's main file. For a patch or edits, that is the reference.
    pub file: PathBuf,
    pub patch: Option<PathBuf>,
    pub edits: Vec<edits::TextEdit>,
    /// Linked with this version alone.
    pub link: Vec<PathBuf>,
    pub reference: Option<PathBuf>,
    /// Lines of `file`.
    pub faulty_lines: Option<Vec<u32>>,
    pub kind: Option<String>,
    /// Empty means all.
    pub functions: Vec<String>,
    /// The function from which whole-program tools start.
    pub entry: Option<String>,
    /// A folder or glob of tests that specify it, or else a table of inputs for tools that run tests.
    pub tests: Option<PathBuf>,
    pub testing: TestSettings,
}
