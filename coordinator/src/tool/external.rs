//! Has a worker run someone else's localizer on a version, and judges what came of it.

use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::Duration;

use faultline_encoding::decode;
use faultline_logic::{Limits, Stopped};
use faultline_proto::command::{End, MOST_OUTPUT_MIB, Ran, Request, SCRATCH};

use super::lines::{Reader, ReportedLines};
use super::tree::Tree;
use super::{Task, ToolOutput};
use crate::paths::canonical;
use crate::suite::FileLine;

/// How the run times of Python, Java, Rust and OCaml begin their last words.
const CRASHES: [&str; 4] = [
    "Traceback (most recent call last)",
    "Exception in thread",
    " panicked at ",
    "Fatal error: exception",
];

#[derive(Clone)]
pub struct External {
    pub command: Vec<String>,
    /// The config's folder, where the tool runs.
    pub folder: PathBuf,
    pub timeout: Duration,
    pub memory_mib: Option<u32>,
    /// Those with which it has done its job.
    pub exit_codes: Option<Vec<i32>>,
    pub reader: Reader,
    /// Whether the order of its output is a ranking.
    pub ranked: bool,
    pub seed: u64,
    /// The command that prints its version, and what that printed.
    pub version: Option<(Vec<String>, OnceLock<Option<String>>)>,
}

/// The process of an external tool on one version.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ToolProcess {
    /// The tool's own, if it is known.
    pub version: Option<String>,
    pub host: String,
    /// How it ended, such as `exit status 0`.
    pub end: String,
    pub stdout: String,
    pub stderr: String,
    /// What it wrote to `{output}`.
    pub file: Option<String>,
    pub wall_time: Duration,
    pub cpu_time: Duration,
    pub peak_mib: f64,
}

impl External {
    pub fn run(&self, task: &Task) -> Result<(ToolOutput, Option<ToolProcess>), Stopped> {
        let error = |cause| ToolOutput::Error(format!("{}: {cause}", self.command[0]));
        let tree = Tree::of(task);
        let arguments = match self.arguments(task, &tree) {
            Ok(arguments) => arguments,
            Err(cause) => return Ok((error(cause), None)),
        };
        let needs = vec![canonical(&task.version.file).display().to_string()];
        let request = Request { needs, files: tree.into_files(), ..self.request(arguments) };
        let ran = match task.cluster.run_command(&request, self.limits())? {
            Ok(ran) => ran,
            Err(cause) => return Ok((error(format!("cannot be started: {cause}")), None)),
        };
        let mut process = ToolProcess {
            version: self.version(task),
            host: ran.host.clone(),
            end: self.describe(ran.end),
            stdout: text(&ran.stdout),
            stderr: text(&ran.stderr),
            file: ran.file.as_deref().map(text),
            wall_time: ran.wall_time,
            cpu_time: ran.cpu_time,
            peak_mib: (ran.peak_kib as f64 / 102.4).round() / 10.0,
        };
        let lines = self.judge(&ran, &process, task);
        process.version = process.version.or_else(|| lines.as_ref().ok()?.version.clone());
        Ok((lines.map_or_else(error, ToolOutput::Lines), Some(process)))
    }

    fn request(&self, mut arguments: Vec<String>) -> Request {
        if let Some(program) =
            arguments.first_mut().filter(|it| it.contains('/') && !it.starts_with(SCRATCH))
        {
            *program = self.folder.join(&program).display().to_string();
        }
        Request { folder: self.folder.display().to_string(), arguments, ..Request::default() }
    }

    fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        (limits.time, limits.memory_mib) = (self.timeout, self.memory_mib.unwrap_or(u32::MAX));
        limits
    }

    /// The first line that its `version` command prints, on either output.
    fn version(&self, task: &Task) -> Option<String> {
        let (command, known) = self.version.as_ref()?;
        let ask = || {
            let ran =
                task.cluster.run_command(&self.request(command.clone()), self.limits()).ok()?;
            let said = ran.ok().filter(|ran| ran.end == End::Exit(0));
            let said = said.map(|ran| text(&ran.stdout) + &text(&ran.stderr)).unwrap_or_default();
            let line = said.lines().map(str::trim).find(|line| !line.is_empty());
            if line.is_none() {
                tracing::warn!("`{}` failed, so the tool's version is unknown", command.join(" "));
            }
            line.map(|line| line.chars().take(200).collect())
        };
        known.get_or_init(ask).clone()
    }

    fn describe(&self, end: End) -> String {
        match end {
            End::Exit(code) => format!("exit status {code}"),
            End::Signal(signal) => format!("signal {signal}"),
            End::TimeLimit => format!("passed its time limit of {} s", self.timeout.as_secs_f64()),
            End::MemoryLimit => {
                format!("passed its memory limit of {} MiB", self.limits().memory_mib)
            }
            End::OutputLimit => {
                format!("wrote more than {MOST_OUTPUT_MIB} MiB, or 15 MiB deflated")
            }
        }
    }

    fn judge(
        &self,
        ran: &Ran,
        process: &ToolProcess,
        task: &Task,
    ) -> Result<ReportedLines, String> {
        let failure = |hint: &str| {
            let outputs = [&process.stderr, &process.stdout];
            let last = outputs.iter().find_map(|it| it.lines().rfind(|it| !it.trim().is_empty()));
            let last: String = last.unwrap_or("no message").chars().take(300).collect();
            format!("failed ({}{hint}): {last}", process.end)
        };
        let code = match ran.end {
            End::Exit(code) => code,
            End::Signal(_) => return Err(failure("")),
            _ => return Err(process.end.clone()),
        };
        let writes_file = self.command.iter().any(|argument| argument.contains("{output}"));
        let output = if writes_file { process.file.as_ref() } else { Some(&process.stdout) };
        let name = |file: &str| self.name_of(file, task, &ran.scratch);
        let output = output.ok_or_else(|| "it wrote no {output}".to_owned());
        let lines = output.and_then(|text| self.reader.read(text, self.ranked, &name));
        let said = lines.as_ref().is_ok_and(|it| !it.diagnoses.is_empty() || it.status.is_some());

        // Tools differ in what another code than 0 means. A whole document shows that the tool
        // came to its end, but a pattern also matches the line numbers in the words of a crash.
        let is_pattern = matches!(self.reader, Reader::Pattern(_));
        let is_calm = process.stderr.trim().is_empty()
            && !CRASHES.iter().any(|words| process.stdout.contains(words));
        let mut lines = match &self.exit_codes {
            Some(codes) if codes.contains(&code) => lines?,
            Some(_) => return Err(failure("")),
            None if code == 0 => lines?,
            None if !said => return Err(failure("")),
            None if code < 126 && (!is_pattern || code == 1 && is_calm) => lines?,
            None => return Err(failure(", which `exit_codes` can allow")),
        };
        if is_pattern && code != 0 && self.exit_codes.is_none() {
            lines
                .notes
                .push("exit status 1 was taken for findings; `exit_codes` settles it".into());
        }
        check_lines(lines, task)
    }

    /// The suite's name for a file that the tool reports. No name stands for the main file.
    fn name_of(&self, reported: &str, task: &Task, scratch: &str) -> String {
        let subject = task.subject;
        if reported.is_empty() {
            return subject.name(&task.version.file);
        }
        let path = Tree::original(&self.folder.join(reported), scratch);
        let own = || subject.files().map(|file| (canonical(file.path()), file.path()));
        let found = own().find(|(it, _)| *it == path).or_else(|| {
            // A tool may name files from a folder of its own choice.
            let mut fits = own().filter(|(it, _)| it.ends_with(reported.trim_start_matches("./")));
            fits.next().filter(|_| fits.next().is_none())
        });
        found.map_or_else(|| format!("{reported} (unknown)"), |(_, spelled)| subject.name(spelled))
    }
}

/// A line that the version lacks keeps its place, since a reader loses time on it.
fn check_lines(mut lines: ReportedLines, task: &Task) -> Result<ReportedLines, String> {
    let subject = task.subject;
    let length = |text| crate::text::with_newlines(text).lines().count();
    let lengths: Vec<_> =
        subject.files().map(|file| (subject.name(file.path()), length(file.text()))).collect();
    let exists =
        |at: &FileLine| lengths.iter().any(|it| it.0 == at.file && at.line as usize <= it.1);
    let all = || lines.diagnoses.iter().flat_map(|(_, lines)| lines);
    let absent: Vec<_> = all().filter(|at| !exists(at)).collect();
    if let Some(FileLine { file, line }) = absent.first() {
        let (count, all) = (absent.len(), all().count());
        let note = format!("{count} of {all} lines are not in this version, such as {file}:{line}");
        if count == all {
            return Err(note);
        }
        lines.notes.push(note);
    }
    Ok(lines)
}

/// What is no text is kept as far as it is.
fn text(bytes: &[u8]) -> String {
    decode(bytes).map_or_else(|_| String::from_utf8_lossy(bytes).into_owned(), |(text, _)| text)
}
