//! `faultline status`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, bail};
use clap::{Args, ValueEnum, ValueHint};
use faultline_coordinator::{SweepState, SweepStatus};
use indicatif::{HumanCount, HumanDuration};

use crate::Exit;
use crate::terminal::{self, count, printable};

/// `--format json` lists them all.
const WORKERS_SHOWN: usize = 20;
/// A sweep writes every second, unless it is suspended or renders its report.
const NOTABLE_AGE: u64 = 10;

#[derive(Debug, Args)]
pub struct StatusArgs {
    /// The folder that the sweep got with --out
    #[arg(value_name = "RUN_DIR", value_hint = ValueHint::DirPath)]
    folder: PathBuf,
    /// The form of the output
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
}

pub fn run(args: StatusArgs) -> anyhow::Result<Exit> {
    let status = read(&args.folder)?;
    terminal::print(|out| match args.format {
        Format::Text => write(out, &status, &args.folder),
        Format::Json => writeln!(out, "{:#}", serde_json::to_value(&status)?),
    })?;
    let has_stopped = !matches!(status.state, SweepState::Running | SweepState::Finished);
    Ok(if has_stopped { Exit::Incomplete } else { Exit::Success })
}

fn read(folder: &Path) -> anyhow::Result<SweepStatus> {
    let name = folder.display();
    let status = SweepStatus::read(folder);
    if let Some(status) = status.with_context(|| format!("cannot read the status of {name}"))? {
        return Ok(status);
    }
    // A combined report has no status, and neither has a run of release 0.1.0.
    let mut status = SweepStatus::default();
    match faultline_reports::count_results(folder) {
        Ok((rows, errors)) => {
            (status.trials, status.trials_done, status.failures) = (rows, rows, errors);
            status.state = SweepState::Finished;
            Ok(status)
        }
        Err(error) if folder.join("sweep.json").exists() => bail!("it has no status: {error}"),
        Err(_) => bail!("{name} is not the folder of a sweep"),
    }
}

fn write(out: &mut dyn Write, status: &SweepStatus, folder: &Path) -> io::Result<()> {
    let time = |seconds| {
        format!("{:#}", HumanDuration(Duration::try_from_secs_f64(seconds).unwrap_or_default()))
    };
    let (elapsed, is_running) = (time(status.seconds), status.state == SweepState::Running);
    let state = match (status.state, &status.cause) {
        (SweepState::Running, _) => {
            format!("running for {elapsed}, as process {} on {}", status.pid, status.host)
        }
        (SweepState::Finished, _) if status.seconds == 0.0 => "finished".into(),
        (SweepState::Finished, _) => format!("finished in {elapsed}"),
        (SweepState::Interrupted, _) => format!("interrupted after {elapsed}"),
        (_, Some(cause)) => format!("stopped after {elapsed}: {cause}"),
        (_, None) => format!("killed after {elapsed}"),
    };
    writeln!(out, "{}: {}", folder.display(), printable(&state))?;
    if is_running && status.age() > NOTABLE_AGE {
        writeln!(out, "  as of        {} ago", time(status.age() as f64))?;
    }
    let left = match status.seconds_left {
        Some(seconds) => format!(", about {} left", time(seconds)),
        None if is_running => ", time left not known yet".into(),
        None => String::new(),
    };
    writeln!(out, "  progress     {}/{} done{left}", status.trials_done, status.trials)?;
    if status.updated > 0 {
        let [solved, reused] =
            [status.obligations_solved, status.obligations_reused].map(HumanCount);
        write!(out, "  obligations  {solved} solved, {reused} reused")?;
        let (in_flight, queued) = (status.obligations_in_flight, status.obligations_queued);
        match is_running {
            true => writeln!(out, ", {in_flight} in flight, {queued} queued")?,
            false => writeln!(out)?,
        }
    }
    if is_running {
        write_workers(out, status)?;
    }
    writeln!(out, "  failures     {}", status.failures)?;
    for failure in &status.last_failures {
        writeln!(out, "    {}", printable(failure))?;
    }
    match status.state {
        SweepState::Running | SweepState::Finished => Ok(()),
        _ => writeln!(out, "The same command continues the sweep."),
    }
}

fn write_workers(out: &mut dyn Write, status: &SweepStatus) -> io::Result<()> {
    let solvers = status.workers.iter().map(|worker| worker.slots as usize).sum();
    let [workers, solvers] = [count(status.workers.len(), "worker"), count(solvers, "solver")];
    writeln!(out, "  connected    {workers} with {solvers}; {} lost", status.workers_lost)?;
    for worker in status.workers.iter().take(WORKERS_SHOWN) {
        let (name, solvers) = (printable(&worker.name), count(worker.slots as usize, "solver"));
        writeln!(out, "    {name}: {solvers}, {} solved", HumanCount(worker.solved))?;
    }
    if status.workers.len() > WORKERS_SHOWN {
        writeln!(out, "    and {} more", status.workers.len() - WORKERS_SHOWN)?;
    }
    status.slurm.iter().try_for_each(|queue| writeln!(out, "  Slurm        {}", printable(queue)))
}
