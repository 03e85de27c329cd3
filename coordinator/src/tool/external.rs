//! Runs someone else's localizer on a version.

use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use faultline_logic::Stopped;

use super::lines::{Reader, ReportedLines};
use super::process::{self, End, MOST_OUTPUT_MIB};
use super::tree::Tree;
use super::{Task, ToolOutput};
use crate::paths::canonical;
use crate::text::read_text;

pub struct External {
    pub command: Vec<String>,
    /// The config's folder, where the tool runs.
    pub folder: PathBuf,
    pub timeout: Duration,
    pub reader: Reader,
    /// Whether the order of its output is a ranking.
    pub ranked: bool,
}

impl External {
    pub fn run(&self, task: &Task) -> Result<ToolOutput, Stopped> {
        match self.attempt(task) {
            Ok(Some(lines)) => Ok(ToolOutput::Lines(lines)),
            Ok(None) => Err(Stopped("interrupted".into())),
            Err(cause) => Ok(ToolOutput::Error(format!("{}: {cause}", self.command[0]))),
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
