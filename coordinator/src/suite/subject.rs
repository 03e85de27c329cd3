//! Loads a version, and works out where its fault is.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use faultline_frontend::program::Program;
use faultline_frontend::{Input, LoadError, SourceFile, load};

use super::faults::{Line, changed_lines};
use super::kind::kind_of_fault;
use super::test_sets::{TestSets, is_test_set};
use super::{Suite, Version, edits, patch};
use crate::check;
use crate::paths::{canonical, relative};

pub(super) type SharedExpansion = Arc<OnceLock<Result<Vec<Line>, LoadError>>>;

/// A line, from 1, of a file under its [name in the suite](Subject::name).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileLine {
    pub file: String,
    pub line: u32,
}

/// A version of a suite, loaded.
#[derive(Debug)]
pub struct Subject {
    pub(crate) input: Input,
    pub(crate) load_time: Duration,
    /// Present if tests are its specification.
    pub(crate) tests: Option<TestSets>,
    programs: Vec<Arc<Program>>,
    /// By the paths that the programs spell.
    names: BTreeMap<PathBuf, String>,
    faulty_lines: Vec<FileLine>,
    kind: Option<String>,
    code_lines: usize,
    hash: String,
}

impl Subject {
    /// The path of a file from the suite's folder, which is the same on every machine.
    pub fn name(&self, path: &Path) -> String {
        self.names.get(path).cloned().unwrap_or_else(|| path.display().to_string())
    }

    /// The suite's own files and headers, as patched.
    pub fn files(&self) -> impl Iterator<Item = &SourceFile> {
        let mut seen = BTreeSet::new();
        own_files(&self.programs).filter(move |file| seen.insert(self.name(file.path())))
    }

    /// Empty if the suite gives none and there is no difference to a reference.
    pub fn faulty_lines(&self) -> &[FileLine] {
        &self.faulty_lines
    }

    /// The kind of its fault, as the suite gives it or as it shows against the reference.
    pub fn kind(&self) -> Option<&str> {
        self.kind.as_deref()
    }

    /// The lines with C tokens on them, in the main file and any other that is patched.
    pub fn code_lines(&self) -> usize {
        self.code_lines
    }

    /// A hash of the sources and tests, and of the flags that give them their meaning.
    pub fn hash(&self) -> &str {
        &self.hash
    }

    pub(crate) fn programs(&self) -> &[Arc<Program>] {
        &self.programs
    }
}

fn own_files(programs: &[Arc<Program>]) -> impl Iterator<Item = &SourceFile> {
    programs.iter().flat_map(|program| program.sources.files()).filter(|file| !file.is_system())
}

fn code<'a>(programs: impl Iterator<Item = &'a Program>, path: &Path) -> Vec<Line> {
    let (wanted, mut files) = (canonical(path), programs.flat_map(|it| it.sources.files()));
    let file = files.find(|file| !file.is_system() && canonical(file.path()) == wanted);
    file.map(|file| file.code().to_vec()).unwrap_or_default()
}

impl Suite {
    pub fn load(&self, version: &Version) -> Result<Subject, LoadError> {
        let started = Instant::now();
        let mut input = self.input.clone();
        input.files.insert(0, version.file.clone());
        input.files.extend(version.link.iter().cloned());
        if !version.edits.is_empty() {
            let edited = edits::apply(&version.edits, &version.file)?;
            input.overlays.insert(version.file.clone(), edited);
        }
        if let Some(path) = &version.patch {
            input.overlays = patch::apply(path, &version.file)?;
        }
        let programs = check::load(&input, &version.functions)?;
        let load_time = started.elapsed();

        let spelled = own_files(&programs).map(SourceFile::path);
        let spelled = spelled.chain(input.overlays.keys().map(|it| &**it)).chain([&*version.file]);
        let name = |path| relative(&canonical(path), &self.folder).display().to_string();
        let names = spelled.map(|path| (path.to_owned(), name(path))).collect();
        let (faulty_lines, code_lines, hash) = Default::default();
        let tests = version.tests.as_deref().filter(|path| is_test_set(path));
        let tests = tests.map(|it| TestSets::load(self, version, it, &programs)).transpose()?;
        let kind = version.kind.clone();
        let mut subject = Subject {
            input,
            load_time,
            tests,
            programs,
            names,
            faulty_lines,
            kind,
            code_lines,
            hash,
        };
        self.find_faults(version, &mut subject)?;

        let mut hasher = blake3::Hasher::new();
        let flags = (&self.input.defines, &version.functions, &self.options.skip_functions);
        hasher.update(format!("{flags:?}{:?}", version.entry).as_bytes());
        for file in subject.files() {
            hasher.update(blake3::hash(file.text().as_bytes()).as_bytes());
        }
        if let Some(machdep) = self.input.machdep {
            hasher.update(format!("{machdep:?}").as_bytes());
        }
        if let Some(sets) = &subject.tests {
            sets.hash(&version.testing, &mut hasher);
        } else if let Some(path) = &version.tests {
            let unreadable =
                |error| LoadError::new(format!("cannot read {}: {error}", path.display()));
            File::open(path).and_then(|file| hasher.update_reader(file)).map_err(unreadable)?;
        }
        subject.hash = hasher.finalize().to_hex()[..32].into();
        Ok(subject)
    }

    fn find_faults(&self, version: &Version, subject: &mut Subject) -> Result<(), LoadError> {
        let patched = subject.input.overlays.keys().filter(|path| **path != version.file);
        let patched = patched.map(|path| (path.clone(), Some(path.clone())));
        let main = (version.file.clone(), version.reference.clone());
        for (path, reference) in [main].into_iter().chain(patched).collect::<Vec<_>>() {
            let lines = code(subject.programs.iter().map(|it| &**it), &path);
            let is_main = path == version.file;
            let loaded = subject.tests.as_ref().and_then(|sets| sets.reference.as_deref());
            let original = reference.map(|reference| match loaded {
                Some(loaded) if is_main => Ok(code([loaded].into_iter(), &reference)),
                // A header has its meaning from the file that includes it.
                _ if !is_main && path.extension().is_some_and(|it| it != "c") => {
                    self.expand(&version.file, &reference)
                }
                _ => self.expand(&reference, &reference),
            });
            // Where the lines are given, the reference is not needed, and may be unreadable.
            if let (None, Some(Ok(original))) = (&subject.kind, &original) {
                subject.kind = kind_of_fault(original, &lines).map(String::from);
            }
            let faulty: BTreeSet<u32> = match (&version.faulty_lines, original) {
                (Some(given), _) if is_main => given.iter().copied().collect(),
                (None, Some(original)) => changed_lines(&original?, &lines),
                _ => BTreeSet::new(),
            };
            let file = subject.name(&path);
            let source = subject.files().find(|it| subject.name(it.path()) == file);
            let length = source.map_or(usize::MAX, |it| it.text().lines().count());
            if let Some(line) = faulty.last().filter(|&&line| line as usize > length) {
                let message = format!("faulty line {line} is past the end of {}", path.display());
                return Err(LoadError::new(message));
            }
            subject.code_lines += lines.len();
            let at = |line| FileLine { file: file.clone(), line };
            subject.faulty_lines.extend(faulty.into_iter().map(at));
        }
        Ok(())
    }

    /// The code of `reference`, as it is read when `unit` is.
    fn expand(&self, unit: &Path, reference: &Path) -> Result<Vec<Line>, LoadError> {
        let mut references = self.references.lock().expect("looking up does not panic");
        let shared = references.entry(reference.into()).or_default().clone();
        drop(references);
        let expand = || {
            let mut input = self.input.clone();
            input.files.insert(0, unit.into());
            Ok(code(load(&input)?.iter(), reference))
        };
        shared.get_or_init(expand).clone()
    }
}
