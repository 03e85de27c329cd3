//! `faultline worker`, and the solver processes that it starts.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use faultline_worker::WorkerOptions;

use crate::Exit;
use crate::args::{executable, seconds};

#[derive(Debug, Args)]
pub struct WorkerArgs {
    /// The access.json that `faultline sweep --listen` wrote
    #[arg(long, value_name = "FILE")]
    access: PathBuf,
    /// Solver processes [default: one for each CPU]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// How long to keep trying while the sweep cannot be reached [default: 90]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    patience: Option<Duration>,
    /// Run the sweep's external tools, which may be any command, as this user
    #[arg(long)]
    allow_commands: bool,
}

pub fn run(args: WorkerArgs) -> anyhow::Result<Exit> {
    let mut options = WorkerOptions::new(executable()?, args.access);
    options.jobs = args.jobs.map_or(options.jobs, NonZeroUsize::get);
    options.patience = args.patience.unwrap_or(options.patience);
    options.allow_commands = args.allow_commands;
    faultline_worker::run(&options)?;
    Ok(Exit::Success)
}

pub fn serve_solver() -> anyhow::Result<Exit> {
    faultline_worker::serve_solver()?;
    Ok(Exit::Success)
}
