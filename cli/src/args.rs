//! The commands, and the arguments that several of them share.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Context;
use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueHint};
use clap_complete::Shell;
use faultline_analysis::Options;
use faultline_coordinator::{ClusterOptions, time_limit};
use faultline_frontend::{Input, Machdep};

use crate::check::{AnnotateArgs, LocalizeArgs, VerifyArgs};
use crate::mutate::MutateArgs;
use crate::report::{CompareArgs, ReportArgs};
use crate::status::StatusArgs;
use crate::sweep::SweepArgs;
use crate::worker::WorkerArgs;

/// Says which expression to change, and to what, when a C function fails its ACSL contract
#[derive(Debug, Parser)]
#[command(
    name = "faultline",
    after_help = "Examples:
  faultline localize search.c
  faultline init demo && faultline sweep demo/config.yaml --out demo/run"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Prove that each function meets its contract, or run a program on tests
    #[command(after_help = "Examples:
  faultline verify --rte src/*.c
  faultline verify --include contracts.h --skip-function main program.c
  faultline verify --compile-commands build/compile_commands.json --format short
  faultline verify program.c --tests tests/

Exit: 0 all proved or passed, 1 a failure, 2 bad usage or input, 3 undecided or unsupported.")]
    Verify(VerifyArgs),
    /// Verify, and for each function that fails say what to change
    #[command(after_help = "Examples:
  faultline localize search.c
  faultline localize search.c --patch fix.diff; git apply fix.diff
  faultline localize program.c --tests tests/ --patch fix.diff
  faultline localize -I include src/*.c --format sarif > faultline.sarif

Exit: 0 all proved or passed, 1 a failure, 2 bad usage or input, 3 undecided or unsupported.")]
    Localize(LocalizeArgs),
    /// Infer or mend loop invariants, `loop assigns`, variants, and what callees ensure
    #[command(after_help = "Example:
  faultline annotate --rte search.c --patch loops.diff; git apply loops.diff

Exit: 0 all proved with them, 1 a function fails, 2 bad usage or input, 3 undecided or unsupported.")]
    Annotate(AnnotateArgs),
    /// Run tools on every version of some suites, and write a report
    #[command(after_help = "Examples:
  faultline sweep config.yaml --out runs/today
  faultline sweep config.yaml --out runs/big --listen 0.0.0.0:7450 --jobs 0
  faultline sweep config.yaml --out runs/part1 --shard 1/4

The same command continues a sweep that was interrupted.
Exit: 0 done, 2 bad usage or input, 3 done, and some version could not be analysed.")]
    Sweep(SweepArgs),
    /// Show a sweep's progress, workers, failures and time left
    #[command(after_help = "Example:
  watch faultline status runs/big

Exit: 0 running or finished, 2 not a run folder, 3 stopped before its end.")]
    Status(StatusArgs),
    /// Solve for a sweep that listens for workers
    #[command(after_help = "Example:\n  faultline worker --access runs/big/access.json --jobs 16")]
    Worker(WorkerArgs),
    /// Render a run's tables, figures and page again, without solving
    #[command(after_help = "Examples:
  faultline report runs/today
  faultline report runs/part* --out runs/whole
  faultline report runs/today --columns top-1,top-5,exam --rank-by line --ties average")]
    Report(ReportArgs),
    /// List what got worse and what got better between two runs
    #[command(after_help = "Examples:
  faultline compare runs/before runs/after
  faultline compare baseline.csv runs/after --format markdown

Exit: 0 no regression, 1 a regression, 2 bad usage, or runs that cannot be compared.")]
    Compare(CompareArgs),
    /// Seed faults into proved functions, and write the mutants that fail as a suite
    #[command(after_help = "Examples:
  faultline mutate src/*.c --rte --out mutants --seed 1 --count 200
  faultline mutate search.c --out pairs --faults 2 --kinds operator,operand

Exit: 0 a suite was written, 2 bad usage or input, or no mutant fails.")]
    Mutate(MutateArgs),
    /// Write a small suite and config to start from
    Init {
        #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
        folder: PathBuf,
    },
    /// Print a shell's completion script
    #[command(after_help = "Example:
  faultline completions bash > ~/.local/share/bash-completion/completions/faultline")]
    Completions { shell: Shell },
    #[command(hide = true)]
    Solver,
}

#[derive(Debug, Args)]
pub struct ProgramArgs {
    /// Search this folder for headers
    #[arg(short = 'I', value_name = "DIR", value_hint = ValueHint::DirPath)]
    include_dirs: Vec<PathBuf>,
    /// Define a macro
    #[arg(short = 'D', value_name = "NAME[=V]")]
    defines: Vec<String>,
    /// Read this header ahead of each file, such as one with contracts
    #[arg(long = "include", value_name = "HEADER")]
    includes: Vec<PathBuf>,
    /// The machine whose types the program has: x86_64, x86_32, arm_64 or arm_32 [default: x86_64]
    #[arg(long, value_name = "NAME")]
    machdep: Option<Machdep>,
    /// Analyse only this function
    #[arg(long = "function", value_name = "F", value_delimiter = ',')]
    functions: Vec<String>,
    /// Leave this function out
    #[arg(long = "skip-function", value_name = "F", value_delimiter = ',')]
    skip_functions: Vec<String>,
    /// Also check bounds, pointers, division, signed overflow and shifts
    #[arg(long)]
    rte: bool,
}

impl ProgramArgs {
    pub fn read(self, files: Vec<PathBuf>, timeout: Option<Duration>) -> (Input, Options) {
        let mut input = Input::default();
        (input.files, input.includes) = (files, self.includes);
        (input.include_dirs, input.defines) = (self.include_dirs, self.defines);
        input.machdep = self.machdep;
        let mut options = Options::default();
        (options.functions, options.skip_functions) = (self.functions, self.skip_functions);
        options.rte = self.rte;
        options.limits.time = timeout.unwrap_or(options.limits.time);
        (input, options)
    }
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Solving")]
pub struct SolverArgs {
    /// Time limit of each obligation [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Solver processes on this machine [default: one for each CPU]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=4096))]
    jobs: Option<u16>,
    /// Reuse the verdicts in this file, and add to them
    #[arg(long, value_name = "PATH")]
    cache: Option<PathBuf>,
    /// Write each obligation to this folder, as a script for z3
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    dump_smt: Option<PathBuf>,
}

impl SolverArgs {
    pub fn cluster(&self) -> anyhow::Result<ClusterOptions> {
        let cpus = || std::thread::available_parallelism().map_or(1, usize::from);
        let mut options =
            ClusterOptions::new(executable()?, self.jobs.map_or_else(cpus, Into::into));
        options.cache.clone_from(&self.cache);
        options.dump_smt.clone_from(&self.dump_smt);
        Ok(options)
    }

    /// For a command that has no workers elsewhere.
    pub fn local_cluster(&self) -> anyhow::Result<ClusterOptions> {
        let message = "--jobs has to be at least 1; only a sweep can use other machines";
        anyhow::ensure!(self.jobs != Some(0), message);
        self.cluster()
    }
}

pub fn executable() -> anyhow::Result<PathBuf> {
    std::env::current_exe().context("cannot find the faultline executable to start solvers with")
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    time_limit(text.parse().unwrap_or(f64::NAN))
}

fn command() -> clap::Command {
    let version = format!("{} (z3 {})", env!("CARGO_PKG_VERSION"), faultline_worker::z3_version());
    Cli::command().version(&*version.leak())
}

/// Exits by itself on bad usage, `--help` and `--version`.
pub fn parse() -> Command {
    Cli::from_arg_matches(&command().get_matches()).unwrap_or_else(|error| error.exit()).command
}

pub fn completions(shell: Shell) -> Vec<u8> {
    // The generator does not know that a command is hidden.
    let all = command();
    let visible = all.get_subcommands().filter(|it| !it.is_hide_set()).cloned();
    let mut command = clap::Command::new("faultline").version("").subcommands(visible);
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "faultline", &mut script);
    script
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_arguments_are_consistent() {
        super::command().debug_assert();
    }
}
