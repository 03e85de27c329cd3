//! Runs someone else's localizer on a version.

use std::collections::BTreeMap;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::time::Duration;

use faultline_logic::Stopped;
use regex::{Captures, Regex};

use super::lines::{Reader, ReportedLines};
use super::process::{self, End, MOST_OUTPUT_MIB};
use super::{Answer, Task};
use crate::files::{canonical, read_text, suggest};

/// These stand for one piece of text, anywhere in an argument.
const WORDS: [&str; 6] = ["file", "output", "suite", "version", "entry", "tests"];
/// These stand for several arguments.
const LISTS: [&str; 2] = ["{files}", "{flags}"];

/// The `$` keeps `${name}` in a script from being taken for one.
static PLACEHOLDER: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(\$?)\{([a-z]+)\}").expect("the pattern is valid"));

pub struct External {
    pub command: Vec<String>,
    /// The config's folder, where the tool runs.
    pub folder: PathBuf,
    pub timeout: Duration,
    pub reader: Reader,
    /// Whether the order of its output is a ranking.
    pub ranked: bool,
}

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

/// Where the tool finds a version's files: in place, or for a patched one in a copy.
struct Tree(Option<PathBuf>);

impl Tree {
    fn place(&self, path: &Path) -> PathBuf {
        let path = canonical(path);
        let copy = self.0.as_ref().map(|root| root.join(path.strip_prefix("/").unwrap_or(&path)));
        copy.filter(|copy| copy.exists()).unwrap_or(path)
    }

    /// Whole paths are kept below `root`, so that each `#include` finds what it did.
    fn write(task: &Task, root: PathBuf) -> io::Result<Tree> {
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

    fn original(&self, path: &Path) -> PathBuf {
        let below = self.0.as_ref().and_then(|root| path.strip_prefix(root).ok());
        below.map_or_else(|| path.into(), |below| Path::new("/").join(below))
    }
}

impl External {
    pub fn run(&self, task: &Task) -> Result<Answer, Stopped> {
        match self.attempt(task) {
            Ok(Some(lines)) => Ok(Answer::Lines(lines)),
            Ok(None) => Err(Stopped("interrupted".into())),
            Err(cause) => Ok(Answer::Error(format!("{}: {cause}", self.command[0]))),
        }
    }

    /// `None` if the sweep was interrupted.
    fn attempt(&self, task: &Task) -> Result<Option<ReportedLines>, String> {
        let unprepared = |error: io::Error| format!("cannot prepare its files: {error}");
        let temporary = tempfile::tempdir().map_err(unprepared)?;
        let scratch = canonical(temporary.path());
        let tree = Tree::write(task, scratch.join("tree")).map_err(unprepared)?;
        let [stdout, stderr, output] = ["stdout", "stderr", "output"].map(|it| scratch.join(it));

        let arguments = self.arguments(task, &tree, &output)?;
        let (program, arguments) = arguments.split_first().ok_or("the command is empty")?;
        let program =
            if program.contains('/') { self.folder.join(program) } else { program.into() };
        let mut command = Command::new(program);
        command.args(arguments).current_dir(&self.folder);
        let end = process::run(command, [&stdout, &stderr], self.timeout, task.stopping);
        let status = match end.map_err(|error| format!("cannot be started: {error}"))? {
            End::Exited(status) => status,
            End::Interrupted => return Ok(None),
            End::TimeLimit => {
                return Err(format!("passed its time limit of {} s", self.timeout.as_secs_f64()));
            }
            End::OutputLimit => return Err(format!("wrote more than {MOST_OUTPUT_MIB} MiB")),
        };

        let read = |path: &Path| read_text(path, MOST_OUTPUT_MIB).map_err(|error| error.message);
        let writes_file = self.command.iter().any(|argument| argument.contains("{output}"));
        let name = |file: &str| self.name_of(file, task, &tree);
        let lines = read(if writes_file { &output } else { &stdout })
            .and_then(|text| self.reader.read(&text, self.ranked, &name));
        // Tools differ in what a non-zero exit means, so it is a failure only with nothing said.
        let said = lines.as_ref().is_ok_and(|it| !it.diagnoses.is_empty() || it.status.is_some());
        if status.success() || said && status.code().is_some() {
            return lines.map(Some);
        }
        let complaint = read(&stderr).unwrap_or_default();
        let last = complaint.lines().rfind(|line| !line.trim().is_empty()).unwrap_or("no message");
        Err(format!("failed ({status}): {}", last.chars().take(300).collect::<String>()))
    }

    fn arguments(&self, task: &Task, tree: &Tree, output: &Path) -> Result<Vec<String>, String> {
        let (version, input) = (task.version, &task.subject.input);
        let place = |path: &PathBuf| tree.place(path).display().to_string();
        let values = BTreeMap::from([
            ("file", Some(place(&version.file))),
            ("output", Some(output.display().to_string())),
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

    /// The suite's name for a file that the tool reports. No name stands for the main file.
    fn name_of(&self, reported: &str, task: &Task, tree: &Tree) -> String {
        let subject = task.subject;
        if reported.is_empty() {
            return subject.name(&task.version.file);
        }
        let path = tree.original(&canonical(&self.folder.join(reported)));
        let own = || subject.files().map(|file| (canonical(file.path()), file.path()));
        let found = own().find(|(it, _)| *it == path).or_else(|| {
            // A tool may name files from a folder of its own choice.
            own().find(|(it, _)| it.ends_with(reported.trim_start_matches("./")))
        });
        found.map_or_else(|| reported.into(), |(_, spelled)| subject.name(spelled))
    }
}
