//! The tests of a version that is specified by them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use faultline_analysis::testing::TestOptions;
use faultline_frontend::LoadError;
use faultline_frontend::program::Program;

use super::{Suite, Version};
use crate::check::{self, ReadTest};

/// How a version's tests are run.
#[derive(Clone, Debug)]
pub struct TestSettings {
    pub options: TestOptions,
    pub budget: u64,
    /// Tests that no tool sees, and that the first repair is judged by.
    pub held_out: Option<PathBuf>,
    /// The search may use the reference, as with `--reference`.
    pub uses_reference: bool,
}

/// Loaded.
#[derive(Debug)]
pub struct TestSets {
    pub program: Arc<Program>,
    pub reference: Option<Arc<Program>>,
    pub given: Vec<ReadTest>,
    pub held_out: Vec<ReadTest>,
}

/// Whether `tests` names a folder or a glob, and not a table of inputs.
pub(super) fn is_test_set(path: &Path) -> bool {
    !path.is_file() && (path.is_dir() || path.extension().is_none_or(|it| it != "csv"))
}

impl TestSets {
    pub(super) fn load(
        suite: &Suite,
        version: &Version,
        path: &Path,
        programs: &[Arc<Program>],
    ) -> Result<TestSets, LoadError> {
        let read = |path: &Path| check::read_tests(path, version.reference.is_some());
        let reference = version.reference.as_ref().map(|reference| {
            let mut input = suite.input.clone();
            input.files.insert(0, reference.clone());
            input.files.extend(version.link.iter().cloned());
            check::runnable(&check::load(&input, &[])?)
        });
        Ok(TestSets {
            program: check::runnable(programs)?,
            reference: reference.transpose()?,
            given: read(path)?,
            held_out: version
                .testing
                .held_out
                .as_deref()
                .map(read)
                .transpose()?
                .unwrap_or_default(),
        })
    }

    pub(super) fn hash(&self, settings: &TestSettings, hasher: &mut blake3::Hasher) {
        let TestSettings { options, budget, uses_reference, .. } = settings;
        hasher.update(
            format!("{options:?} {budget} {uses_reference} {}", self.given.len()).as_bytes(),
        );
        for ReadTest { test, .. } in self.given.iter().chain(&self.held_out) {
            for part in [format!("{:?}", test.arguments).as_bytes(), &test.input, &test.expected] {
                hasher.update(blake3::hash(part).as_bytes());
            }
        }
    }
}
