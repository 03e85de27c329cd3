//! Runs another program within limits.

use std::fs::File;
use std::io;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

pub const MOST_OUTPUT_MIB: u64 = 64;
const POLL: Duration = Duration::from_millis(2);

pub enum End {
    Exited(ExitStatus),
    TimeLimit,
    OutputLimit,
    Interrupted,
}

/// Runs `command` with its two outputs going to files. What it started ends with it.
pub fn run(
    mut command: Command,
    [stdout, stderr]: [&Path; 2],
    timeout: Duration,
    stopping: &AtomicBool,
) -> io::Result<End> {
    let outputs = [File::create(stdout)?, File::create(stderr)?];
    command.stdin(Stdio::null()).stdout(outputs[0].try_clone()?).stderr(outputs[1].try_clone()?);
    // The tool has a process group of its own, so no signal to ours would reach it.
    let die_with_us = || {
        // SAFETY: this `prctl` takes no pointers.
        unsafe { libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL) };
        Ok(())
    };
    // SAFETY: the closure makes one system call, and neither allocates nor locks.
    unsafe { command.pre_exec(die_with_us) };
    let mut child = command.process_group(0).spawn()?;
    let started = Instant::now();
    let too_long = |file: &File| file.metadata().is_ok_and(|it| it.len() > MOST_OUTPUT_MIB << 20);
    let end = loop {
        match child.try_wait().transpose() {
            Some(status) => break status.map(End::Exited),
            None if stopping.load(Ordering::Relaxed) => break Ok(End::Interrupted),
            None if started.elapsed() > timeout => break Ok(End::TimeLimit),
            None if outputs.iter().any(too_long) => break Ok(End::OutputLimit),
            None => std::thread::sleep(POLL),
        }
    };
    // SAFETY: `killpg` takes no pointers. The group's id is the child's, and the system does not
    // reuse it while the group has a member.
    unsafe { libc::killpg(child.id() as libc::pid_t, libc::SIGKILL) };
    child.wait()?;
    end
}
