//! Runs the system's C compiler within limits.

use std::fs::{self, File};
use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use super::outline::MARKER;
use super::stage::{AHEAD_PREFIX, Ahead, Stage, copy_name};
use super::{complaints, flags};
use crate::{LoadError, limits};

/// How the shell says that it has no such command.
const NOT_FOUND: i32 = 127;

#[derive(Clone, Copy)]
pub(super) enum Mode {
    Preprocess,
    Check,
}

enum Outcome {
    Printed(String),
    /// With what it wrote to standard error.
    Failed(String),
    Missing,
    TimedOut,
}

/// Gives what the compiler prints in this `mode`.
pub(super) fn run(stage: &Stage, mode: Mode) -> Result<String, LoadError> {
    let outcome = attempt(stage, mode, &[]).map_err(|error| {
        let folder = std::env::temp_dir();
        LoadError::new(format!("cannot run the C preprocessor in {}: {error}", folder.display()))
            .with_help("set TMPDIR to a folder that can be written to")
    })?;
    match outcome {
        Outcome::Printed(output) => Ok(output),
        Outcome::Failed(errors) => Err(failure(stage, mode, &errors)),
        Outcome::Missing => Err(LoadError::new("there is no C compiler named `cc` on the PATH")
            .with_help(
                "install GCC or Clang: `apt install gcc`, `dnf install gcc` or `xcode-select --install`",
            )),
        Outcome::TimedOut => {
            let (unit, limit) = (stage.unit().display(), limits::COMPILER_WALL_SECONDS);
            Err(LoadError::new(format!("the C preprocessor waited on {unit} for {limit} seconds")))
        }
    }
}

fn failure(stage: &Stage, mode: Mode, errors: &str) -> LoadError {
    let Some(error) = complaints::first(errors, stage) else {
        let cause = errors.lines().find(|line| !line.trim().is_empty()).unwrap_or("it was killed");
        let unit = stage.unit().display();
        return LoadError::new(format!("the C preprocessor failed on {unit}: {cause}")).with_help(
            format!(
                "its limits are {} seconds, {} GiB of memory and {} MiB of output",
                limits::COMPILER_CPU_SECONDS,
                limits::COMPILER_MEMORY_BYTES >> 30,
                limits::COMPILER_OUTPUT_BYTES >> 20,
            ),
        );
    };
    // Since version 11, GCC counts screen cells unless asked. Compilers that refuse this flag
    // count bytes already.
    if error.line_text.as_ref().is_some_and(|line| !line.is_ascii())
        && let Ok(Outcome::Failed(errors)) =
            attempt(stage, mode, &["-fdiagnostics-column-unit=byte"])
        && let Some(exact) = complaints::first(&errors, stage)
    {
        return exact;
    }
    error
}

fn attempt(stage: &Stage, mode: Mode, extra: &[&str]) -> io::Result<Outcome> {
    let scratch = tempfile::Builder::new().prefix("faultline-").tempdir()?;
    let (copies, built_in) = (scratch.path().join("unit"), scratch.path().join("built-in"));
    fs::create_dir(&copies)?;
    fs::create_dir(&built_in)?;
    fs::write(built_in.join("assert.h"), include_str!("assert.h"))?;
    if stage.flags.target.word == 4 {
        // It lists functions that glibc lacks, and is the one header that needs a 32-bit install.
        fs::create_dir(built_in.join("gnu"))?;
        fs::write(built_in.join("gnu/stubs-32.h"), "")?;
    }
    for (index, copy) in stage.copies.iter().enumerate() {
        let path = copies.join(copy_name(index));
        match mode {
            Mode::Preprocess => fs::write(path, copy)?,
            Mode::Check => fs::write(path, copy.replace(char::from(MARKER), " "))?,
        }
    }
    let mode: &[_] = match mode {
        Mode::Preprocess => &["-E", "-C", "-dD"],
        // Old programs, which we read, are errors to GCC and Clang without one of these each.
        Mode::Check => &["-fsyntax-only", "-fpermissive", "-Wno-everything"],
    };
    // A limit that is already lower stays. Every word of the user's is an argument, never script.
    let script = format!(
        "{{ ulimit -c 0; ulimit -t {}; ulimit -v {}; ulimit -f {}; }} 2>/dev/null; exec cc \"$@\"",
        limits::COMPILER_CPU_SECONDS,
        limits::COMPILER_MEMORY_BYTES / 1024,
        limits::COMPILER_OUTPUT_BYTES / 512,
    );
    let mut command = Command::new("/bin/sh");
    command.args(["-c", &script, "sh"]).args(mode).args(extra).args(["-w", "-Wfatal-errors"]);
    command.arg("-isystem").arg(&built_in).args(&stage.flags.arguments);
    for (number, (header, only_macros)) in stage.ahead.iter().enumerate() {
        let path = match header {
            Ahead::Document(index) => copies.join(copy_name(*index)),
            Ahead::Named(name) => {
                // By its name, the compiler would look in our working directory first.
                let path = built_in.join(format!("{AHEAD_PREFIX}{number}.h"));
                let line = format!("#include <{}>\n", name.display());
                fs::write(&path, line)?;
                path
            }
        };
        command.arg(if *only_macros { "-imacros" } else { "-include" }).arg(path);
    }
    let (output, errors) = (scratch.path().join("output"), scratch.path().join("errors"));
    command.arg(copies.join(copy_name(0))).env("LC_ALL", "C").env("TMPDIR", scratch.path());
    for variable in ["DEPENDENCIES_OUTPUT", "SUNPRO_DEPENDENCIES"].iter().chain(&flags::VARIABLES) {
        command.env_remove(variable);
    }
    command.stdin(Stdio::null()).stdout(File::create(&output)?).stderr(File::create(&errors)?);
    let status = wait(command.process_group(0).spawn()?)?;
    let read = |path| {
        let text = String::from_utf8(fs::read(path)?);
        io::Result::Ok(text.unwrap_or_else(|it| String::from_utf8_lossy(it.as_bytes()).into()))
    };
    Ok(match status {
        None => Outcome::TimedOut,
        Some(status) if status.success() => Outcome::Printed(read(output)?),
        Some(status) if status.code() == Some(NOT_FOUND) => Outcome::Missing,
        Some(_) => Outcome::Failed(read(errors)?),
    })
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
