//! The YAML form of a suite.

use std::collections::HashSet;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use faultline_analysis::Options;
use faultline_frontend::{Input, LoadError};
use serde::Deserialize;
use serde_saphyr::Spanned;

use super::edits::TextEdit;
use super::{Suite, Version, pattern};
use crate::paths::{canonical, folder_of};
use crate::yaml::{Document, List};

type Text = Spanned<String>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SuiteFile {
    name: Option<String>,
    reference: Option<Text>,
    #[serde(default)]
    link: List<String>,
    #[serde(default)]
    include: List<String>,
    #[serde(default)]
    include_dirs: List<String>,
    #[serde(default)]
    defines: List<String>,
    #[serde(default)]
    functions: List<String>,
    #[serde(default)]
    skip_functions: List<String>,
    #[serde(default)]
    rte: bool,
    timeout: Option<Spanned<f64>>,
    entry: Option<String>,
    tests: Option<Text>,
    versions: Spanned<Vec<Spanned<VersionEntry>>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct VersionEntry {
    id: Option<String>,
    file: Option<Text>,
    patch: Option<Text>,
    #[serde(default)]
    edits: Vec<TextEdit>,
    #[serde(default)]
    link: List<String>,
    reference: Option<String>,
    faulty_lines: Option<List<NonZeroU32>>,
    functions: Option<List<String>>,
    entry: Option<String>,
    tests: Option<String>,
}

impl Suite {
    /// What all versions need has to exist. A version's own files are read when it has its turn,
    /// so that a bad one costs only its row.
    pub fn read(path: &Path) -> Result<Suite, LoadError> {
        let document = Document::read(path)?;
        let file: SuiteFile = document.parse()?;
        let existing = |paths: &List<String>| -> Result<Vec<PathBuf>, LoadError> {
            paths.0.iter().map(|path| document.existing(path)).collect()
        };
        let mut input = Input::default();
        input.files = existing(&file.link)?;
        input.include_dirs = existing(&file.include_dirs)?;
        input.defines = file.defines.values();
        for header in &file.include.0 {
            let mut on_path = input.include_dirs.iter().map(|folder| folder.join(&header.value));
            let found =
                document.existing(header).or_else(|it| on_path.find(|p| p.exists()).ok_or(it));
            input.includes.push(found?);
        }

        let mut options = Options::default();
        options.skip_functions = file.skip_functions.values();
        options.rte = file.rte;
        options.limits.time = document.seconds(&file.timeout)?.unwrap_or(options.limits.time);

        let versions = versions(&document, &file)?;
        let folder = canonical(folder_of(path));
        let folder_name = || folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let name = file.name.unwrap_or_else(folder_name);
        Ok(Suite { name, folder, input, options, versions, references: Default::default() })
    }
}

fn versions(document: &Document, suite: &SuiteFile) -> Result<Vec<Version>, LoadError> {
    let reference = suite.reference.as_ref().map(|path| document.existing(path)).transpose()?;
    let tests = suite.tests.as_ref().map(|path| document.existing(path)).transpose()?;
    let own = |path: &Option<String>| path.as_ref().map(|path| document.resolve(path));
    let (mut versions, mut ids) = (Vec::new(), HashSet::new());
    for spanned in &suite.versions.value {
        let entry = &spanned.value;
        let reference = own(&entry.reference).or_else(|| reference.clone());
        let expand = |written: &Text| {
            pattern::expand(folder_of(&document.path), &written.value)
                .map_err(|message| document.error(written, message))
        };
        let (matches, patched) = match (&entry.file, &entry.patch, &entry.edits[..], &reference) {
            (Some(file), None, [], _) => (expand(file)?, None),
            (None, Some(patch), [], Some(reference)) => (expand(patch)?, Some(reference)),
            (None, Some(patch), [], None) => {
                return Err(document.error(patch, "a patch needs a `reference` to apply to"));
            }
            (None, None, [_, ..], Some(reference)) => {
                (vec![(format!("v{}", versions.len() + 1), reference.clone())], None)
            }
            (None, None, [_, ..], None) => {
                return Err(document.error(spanned, "edits need a `reference` to apply to"));
            }
            _ => {
                let message = "a version has either a `file` or a `patch` or `edits`";
                return Err(document.error(spanned, message));
            }
        };
        let several = matches.len() > 1;
        for (name, path) in matches {
            let id = match &entry.id {
                Some(id) if several => format!("{id}-{name}"),
                Some(id) => id.clone(),
                None => name,
            };
            if !ids.insert(id.clone()) {
                let mut error = document.error(spanned, format!("two versions are named `{id}`"));
                error.help = Some("give one of them another `id`".into());
                return Err(error);
            }
            let lines = entry.faulty_lines.as_ref();
            versions.push(Version {
                id,
                file: patched.unwrap_or(&path).clone(),
                patch: patched.map(|_| path),
                edits: entry.edits.clone(),
                link: entry.link.0.iter().map(|path| document.resolve(&path.value)).collect(),
                reference: reference.clone(),
                faulty_lines: lines
                    .map(|lines| lines.0.iter().map(|line| line.value.get()).collect()),
                functions: entry.functions.as_ref().unwrap_or(&suite.functions).values(),
                entry: entry.entry.clone().or_else(|| suite.entry.clone()),
                tests: own(&entry.tests).or_else(|| tests.clone()),
            });
        }
    }
    if versions.is_empty() {
        return Err(document.error(&suite.versions, "the suite has no versions"));
    }
    Ok(versions)
}
