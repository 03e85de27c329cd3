//! The placeholders in an external tool's command.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::LazyLock;

use faultline_proto::command::{OUTPUT_FILE, SCRATCH};
use regex::{Captures, Regex};

use super::Task;
use super::external::External;
use super::tree::Tree;
use crate::suggest::suggest;

/// These stand for one piece of text, anywhere in an argument.
const WORDS: [&str; 7] = ["file", "output", "suite", "version", "entry", "tests", "seed"];

/// These stand for several arguments.
const LISTS: [&str; 2] = ["{files}", "{flags}"];

/// The `$` keeps `${name}` in a script from being taken for one.
static PLACEHOLDER: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(\$?)\{([a-z]+)\}").expect("the pattern is valid"));

pub fn check_argument(argument: &str) -> Result<(), String> {
    let mut found = PLACEHOLDER.captures_iter(argument).filter(|it| it[1].is_empty());
    match found.find(|it| !WORDS.contains(&&it[2])) {
        Some(it) if LISTS.contains(&&it[0]) && it[0] != *argument => {
            Err(format!("`{}` has to be a whole argument", &it[0]))
        }
        Some(it) if !LISTS.contains(&&it[0]) => {
            let hint = suggest(&it[2], WORDS).unwrap_or_default();
            Err(format!("unknown placeholder `{}`; {hint}", &it[0]))
        }
        _ => Ok(()),
    }
}

impl External {
    pub(super) fn arguments(&self, task: &Task, tree: &Tree) -> Result<Vec<String>, String> {
        let (version, input) = (task.version, &task.subject.input);
        let place = |path: &PathBuf| tree.place(path);
        let values = BTreeMap::from([
            ("file", Some(place(&version.file))),
            ("output", Some(format!("{SCRATCH}/{OUTPUT_FILE}"))),
            ("seed", Some(self.seed.to_string())),
            ("suite", Some(task.suite.name.clone())),
            ("version", Some(version.id.clone())),
            ("entry", version.entry.clone()),
            ("tests", version.tests.as_ref().map(place)),
        ]);
        let mut arguments = Vec::new();
        let mut unset = None;
        for argument in &self.command {
            match argument.as_str() {
                "{files}" => arguments.extend(input.files.iter().map(place)),
                "{flags}" => {
                    arguments
                        .extend(input.include_dirs.iter().map(|it| format!("-I{}", place(it))));
                    arguments.extend(input.defines.iter().map(|it| format!("-D{it}")));
                    arguments.extend(
                        input.includes.iter().flat_map(|it| ["--include".into(), place(it)]),
                    );
                }
                _ => {
                    let value = |found: &Captures| match values.get(&found[2]) {
                        Some(Some(value)) if found[1].is_empty() => value.clone(),
                        Some(None) if found[1].is_empty() => {
                            unset.insert(found[2].to_owned()).clone()
                        }
                        _ => found[0].to_owned(),
                    };
                    arguments.push(PLACEHOLDER.replace_all(argument, value).into_owned());
                }
            }
        }
        unset.map_or(Ok(arguments), |key| Err(format!("the suite sets no `{key}`")))
    }
}
