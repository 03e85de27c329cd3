//! The YAML form of a suite.

use std::collections::HashSet;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use faultline_analysis::Options;
use faultline_analysis::testing::{Comparison, DEFAULT_BUDGET, TestOptions, steps_in};
use faultline_frontend::{Input, LoadError};
use serde::Deserialize;
use serde_saphyr::Spanned;

use super::edits::TextEdit;
use super::{Suite, TestSettings, Version, each, pattern};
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
    machdep: Option<Text>,
    tests: Option<Text>,
    held_out: Option<Text>,
    compare: Option<Compare>,
    pattern: Option<Text>,
    max_steps: Option<Text>,
    budget: Option<Text>,
    #[serde(default)]
    use_reference: bool,
    versions: Spanned<Vec<Spanned<VersionEntry>>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct VersionEntry {
    each: Option<Text>,
    id: Option<String>,
    file: Option<Text>,
    patch: Option<Text>,
    #[serde(default)]
    edits: Vec<TextEdit>,
    #[serde(default)]
    link: List<String>,
    reference: Option<Text>,
    faulty_lines: Option<List<NonZeroU32>>,
    kind: Option<String>,
    functions: Option<List<String>>,
    entry: Option<String>,
    tests: Option<Text>,
    held_out: Option<Text>,
    pattern: Option<Text>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Compare {
    Lines,
    Exact,
    Tokens,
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
        input.machdep = parsed(&document, &file.machdep, str::parse)?;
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

fn parsed<T, E: ToString>(
    document: &Document,
    text: &Option<Text>,
    parse: impl Fn(&str) -> Result<T, E>,
) -> Result<Option<T>, LoadError> {
    let one = |text: &Text| parse(&text.value).map_err(|why| document.error(text, why.to_string()));
    text.as_ref().map(one).transpose()
}

/// What all versions of an entry have, but for their held-out tests.
fn test_settings(
    document: &Document,
    suite: &SuiteFile,
    entry: &VersionEntry,
) -> Result<TestSettings, LoadError> {
    let pattern = if entry.pattern.is_some() { &entry.pattern } else { &suite.pattern };
    let comparison = match (parsed(document, pattern, str::parse)?, suite.compare) {
        (Some(pattern), _) => Comparison::Pattern(pattern),
        (_, Some(Compare::Exact)) => Comparison::Exact,
        (_, Some(Compare::Tokens)) => Comparison::Tokens,
        (_, Some(Compare::Lines) | None) => Comparison::Lines,
    };
    let mut options = TestOptions { comparison, ..TestOptions::default() };
    options.limits.steps =
        parsed(document, &suite.max_steps, steps_in)?.unwrap_or(options.limits.steps);
    let budget = parsed(document, &suite.budget, steps_in)?.unwrap_or(DEFAULT_BUDGET);
    Ok(TestSettings { options, budget, held_out: None, uses_reference: suite.use_reference })
}

fn versions(document: &Document, suite: &SuiteFile) -> Result<Vec<Version>, LoadError> {
    let shared = |path: &Option<Text>| {
        let is_glob = |path: &Text| path.value.contains(['*', '?', '[']);
        let find =
            |it| if is_glob(it) { Ok(document.resolve(&it.value)) } else { document.existing(it) };
        path.as_ref().map(find).transpose()
    };
    let (reference, tests, held_out) =
        (shared(&suite.reference)?, shared(&suite.tests)?, shared(&suite.held_out)?);
    let (mut versions, mut ids) = (Vec::new(), HashSet::new());
    for spanned in &suite.versions.value {
        let (entry, root) = (&spanned.value, folder_of(&document.path));
        let testing = test_settings(document, suite, entry)?;
        let folders = parsed(document, &entry.each, |written| each::expand(root, written))?;
        for folder in folders.unwrap_or_else(|| vec![each::Match::default()]) {
            let fill =
                |text: &Text| folder.fill(&text.value).map_err(|why| document.error(text, why));
            let own = |path: &Option<Text>, shared: &Option<PathBuf>| -> Result<_, LoadError> {
                Ok(path
                    .as_ref()
                    .map(fill)
                    .transpose()?
                    .map(|it| document.resolve(it))
                    .or(shared.clone()))
            };
            let reference = own(&entry.reference, &reference)?;
            let expand = |written: &Text| {
                pattern::expand(root, &fill(written)?).map_err(|why| document.error(written, why))
            };
            let (matches, patched) = match (&entry.file, &entry.patch, &entry.edits[..], &reference)
            {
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
                let place = entry.each.as_ref().map(|_| folder.path.to_string_lossy().into_owned());
                let is_named = several || entry.id.is_none() && place.is_none();
                let parts = [entry.id.clone(), place, is_named.then_some(name)];
                let id = parts.into_iter().flatten().collect::<Vec<_>>().join("-");
                if !ids.insert(id.clone()) {
                    let mut error =
                        document.error(spanned, format!("two versions are named `{id}`"));
                    error.help = Some("give one of them another `id`".into());
                    return Err(error);
                }
                let lines = entry.faulty_lines.as_ref();
                let link = entry.link.0.iter().map(|path| Ok(document.resolve(fill(path)?)));
                versions.push(Version {
                    id,
                    file: patched.unwrap_or(&path).clone(),
                    patch: patched.map(|_| path),
                    edits: entry.edits.clone(),
                    link: link.collect::<Result<_, LoadError>>()?,
                    reference: reference.clone(),
                    faulty_lines: lines
                        .map(|lines| lines.0.iter().map(|line| line.value.get()).collect()),
                    kind: entry.kind.clone(),
                    functions: entry.functions.as_ref().unwrap_or(&suite.functions).values(),
                    entry: entry.entry.clone().or_else(|| suite.entry.clone()),
                    tests: own(&entry.tests, &tests)?,
                    testing: TestSettings {
                        held_out: own(&entry.held_out, &held_out)?,
                        ..testing.clone()
                    },
                });
            }
        }
    }
    if versions.is_empty() {
        return Err(document.error(&suite.versions, "the suite has no versions"));
    }
    Ok(versions)
}
