//! Runs the system's C compiler within limits, and reads its complaints.

use std::fs::{self, File};
use std::io;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use super::outline::MARKER;
use super::stage::{Stage, copy_name};
use crate::{LoadError, SourceRange, limits};

/// How the shell says that it has no such command.
const NOT_FOUND: i32 = 127;

#[derive(Clone, Copy)]
pub(super) enum Mode {
    Preprocess,
    Check,
}

/// Gives what the compiler prints in this `mode`.
pub(super) fn run(stage: &Stage, mode: Mode) -> Result<String, LoadError> {
    let (status, output, errors) = attempt(stage, mode).map_err(|error| {
        let folder = std::env::temp_dir();
        LoadError::new(format!("cannot run the C preprocessor in {}: {error}", folder.display()))
            .with_help("set TMPDIR to a folder that can be written to")
    })?;
    let unit = stage.documents[0].file.path().display();
    match status.map(|status| status.code()) {
        Some(Some(0)) => Ok(output),
        Some(Some(NOT_FOUND)) => Err(LoadError::new("there is no C compiler named `cc` on the PATH")
            .with_help(
                "install GCC or Clang: `apt install gcc`, `dnf install gcc` or `xcode-select --install`",
            )),
        None => {
            let limit = limits::COMPILER_WALL_SECONDS;
            Err(LoadError::new(format!("the C preprocessor waited on {unit} for {limit} seconds")))
        }
        Some(_) => Err(errors.lines().find_map(|line| located(line, stage)).unwrap_or_else(|| {
            let cause = errors.lines().find(|line| !line.trim().is_empty()).unwrap_or("it was killed");
            LoadError::new(format!("the C preprocessor failed on {unit}: {cause}")).with_help(format!(
                "its limits are {} seconds, {} GiB of memory and {} MiB of output",
                limits::COMPILER_CPU_SECONDS,
                limits::COMPILER_MEMORY_BYTES >> 30,
                limits::COMPILER_OUTPUT_BYTES >> 20,
            ))
        })),
    }
}

fn attempt(stage: &Stage, mode: Mode) -> io::Result<(Option<ExitStatus>, String, String)> {
    let scratch = tempfile::Builder::new().prefix("faultline-").tempdir()?;
    let (copies, built_in) = (scratch.path().join("unit"), scratch.path().join("built-in"));
    fs::create_dir(&copies)?;
    fs::create_dir(&built_in)?;
    fs::write(built_in.join("assert.h"), include_str!("assert.h"))?;
    for (index, copy) in stage.copies.iter().enumerate() {
        let path = copies.join(copy_name(index));
        match mode {
            Mode::Preprocess => fs::write(path, copy)?,
            Mode::Check => fs::write(path, copy.replace(char::from(MARKER), " "))?,
        }
    }
    let mode: &[_] = match mode {
        Mode::Preprocess => &["-E", "-C", "-dD"],
        // Old programs, which we read, are errors to a recent GCC without `-fpermissive`.
        Mode::Check => &["-fsyntax-only", "-fpermissive"],
    };
    // A limit that is already lower stays. Every word of the user's is an argument, never script.
    let script = format!(
        "{{ ulimit -c 0; ulimit -t {}; ulimit -v {}; ulimit -f {}; }} 2>/dev/null; exec cc \"$@\"",
        limits::COMPILER_CPU_SECONDS,
        limits::COMPILER_MEMORY_BYTES / 1024,
        limits::COMPILER_OUTPUT_BYTES / 512,
    );
    let mut command = Command::new("/bin/sh");
    command.args(["-c", &script, "sh"]).args(mode).args(["-w", "-Wfatal-errors"]);
    command.arg("-isystem").arg(built_in).args(&stage.flags.arguments);
    for header in &stage.ahead {
        let path = header.clone().map(|index| copies.join(copy_name(index)));
        command.arg("-include").arg(path.unwrap_or_else(|name| Path::new(".").join(name)));
    }
    let (output, errors) = (scratch.path().join("output"), scratch.path().join("errors"));
    command.arg(copies.join(copy_name(0))).env("LC_ALL", "C").env("TMPDIR", scratch.path());
    command.env_remove("DEPENDENCIES_OUTPUT").env_remove("SUNPRO_DEPENDENCIES");
    command.stdin(Stdio::null()).stdout(File::create(&output)?).stderr(File::create(&errors)?);
    let status = wait(command.process_group(0).spawn()?)?;
    let read = |path| {
        let text = String::from_utf8(fs::read(path)?);
        io::Result::Ok(text.unwrap_or_else(|it| String::from_utf8_lossy(it.as_bytes()).into()))
    };
    Ok((status, read(output)?, read(errors)?))
}

/// Gives no status for a compiler that had to be ended.
fn wait(mut child: Child) -> io::Result<Option<ExitStatus>> {
    let group = format!("-{}", child.id());
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new().spawn(move || sender.send(child.wait()))?;
    let status = receiver.recv_timeout(Duration::from_secs(limits::COMPILER_WALL_SECONDS)).ok();
    if status.is_none() {
        Command::new("/bin/sh").args(["-c", "kill -s KILL -- \"$0\"", &group]).status()?;
    }
    status.transpose()
}

/// Reads `file:line:column: error: message`, where the column may be missing.
fn located(complaint: &str, stage: &Stage) -> Option<LoadError> {
    let (place, message) =
        complaint.split_once(": fatal error: ").or_else(|| complaint.split_once(": error: "))?;
    let number = |text| str::rsplit_once(text, ':').and_then(|(a, b)| Some((a, b.parse().ok()?)));
    let Some((rest, last)) = number(place) else {
        return place
            .starts_with('<')
            .then(|| LoadError::new(format!("on the command line: {message}")));
    };
    let (name, line, mut column) =
        number(rest).map_or((rest, last, 1), |(name, line)| (name, line, last));
    let mut error = LoadError::new(
        message
            .strip_prefix("#error cannot")
            .map_or(message.into(), |rest| format!("cannot{rest}")),
    );
    if message.ends_with("No such file or directory") || message.ends_with("file not found") {
        error = error.with_help("name the header's folder with `-I`");
    }
    let mut file = name.into();
    if let Some(document) = stage.document(name) {
        let text = document.file.line_text(line);
        // The copy has a blank for each byte of a comment.
        column =
            text.char_indices().take_while(|(at, _)| at + 1 < column as usize).count() as u32 + 1;
        (file, error.line_text) = (document.file.path().into(), Some(text.into()));
    }
    error.range = Some(SourceRange { file, line, column, end_line: line, end_column: column + 1 });
    Some(error)
}
