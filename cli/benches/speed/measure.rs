//! Runs commands, and takes their times.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use tempfile::tempdir;

pub fn faultline(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_faultline"));
    command.args(arguments.split(' '));
    command
}

/// The wall time of a command that has to end with one of these exit codes.
pub fn seconds(command: &mut Command, codes: &[i32]) -> Result<f64> {
    let started = Instant::now();
    let status = command.stdout(Stdio::null()).stderr(Stdio::null()).status();
    let status = status.with_context(|| format!("cannot run {command:?}"))?;
    ensure!(status.code().is_some_and(|code| codes.contains(&code)), "{command:?}: {status}");
    Ok(started.elapsed().as_secs_f64())
}

pub fn median(runs: usize, run: impl FnMut(usize) -> Result<f64>) -> Result<f64> {
    let mut times = (0..runs).map(run).collect::<Result<Vec<f64>>>()?;
    times.sort_by(f64::total_cmp);
    Ok(times[runs / 2])
}

pub fn sweep(arguments: &str) -> Result<f64> {
    let out = tempdir()?;
    seconds(faultline(&format!("sweep {arguments} --out")).arg(out.path().join("run")), &[0, 3])
}

/// What the children that have been waited for have used, with their own children.
fn usage_of_children() -> libc::rusage {
    // SAFETY: the struct is plain numbers, and the call only writes it.
    unsafe {
        let mut usage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage);
        usage
    }
}

fn processor_seconds() -> f64 {
    let usage = usage_of_children();
    [usage.ru_utime, usage.ru_stime]
        .iter()
        .map(|it| it.tv_sec as f64 + it.tv_usec as f64 / 1e6)
        .sum()
}

/// A sweep whose worker is a process apart, so that each side has its own processor time.
pub struct SplitSweep {
    pub seconds: f64,
    pub coordinator: f64,
    pub solvers: f64,
    /// The number of undecided candidates of each version.
    pub undecided: Vec<u64>,
}

impl SplitSweep {
    pub fn run(config: &Path, arguments: &[&str]) -> Result<SplitSweep> {
        let scratch = tempdir()?;
        let (out, started, before) =
            (scratch.path().join("run"), Instant::now(), processor_seconds());
        let mut worker = faultline("worker --access");
        let mut worker = worker.arg(out.join("access.json")).stderr(Stdio::null()).spawn()?;
        let mut sweep = faultline("sweep --jobs 0 --listen 127.0.0.1:0 --out");
        let swept = seconds(sweep.arg(&out).arg(config).args(arguments), &[0, 3]);
        let (seconds, between) = (started.elapsed().as_secs_f64(), processor_seconds());
        if swept.is_err() {
            worker.kill()?;
        }
        worker.wait()?;
        swept?;

        let results = fs::read(out.join("results.csv"))?;
        let mut rows = csv::Reader::from_reader(&results[..]);
        let column =
            rows.headers()?.iter().position(|it| it == "undecided").context("no column")?;
        let undecided = rows.records().map(|row| Ok(row?[column].parse().unwrap_or(0)));
        Ok(SplitSweep {
            seconds,
            coordinator: between - before,
            solvers: processor_seconds() - between,
            undecided: undecided.collect::<Result<_>>()?,
        })
    }
}

/// The wall time of a command, and the peak memory in MiB of its largest process.
pub fn seconds_and_memory(command: &mut Command) -> Result<(f64, f64)> {
    let started = Instant::now();
    let id = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?.id() as libc::pid_t;
    let mut status = 0;
    // SAFETY: the struct is plain numbers, and the child has not been waited for.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::wait4(id, &mut status, 0, &mut usage);
        usage
    };
    ensure!(libc::WIFEXITED(status) && libc::WEXITSTATUS(status) != 2, "{command:?} has failed");
    Ok((started.elapsed().as_secs_f64(), usage.ru_maxrss as f64 / 1024.0))
}
