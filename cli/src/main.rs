//! The `faultline` command.

mod args;
mod check;
mod dump_ir;
mod init;
mod mutate;
mod output;
mod progress;
mod report;
mod status;
mod sweep;
mod terminal;
mod testing;
mod worker;

use std::process::ExitCode;

use faultline_analysis::Depth;

use args::Command;
use check::Task;

/// It serves z3 too, which spends much of its time on small allocations.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// How a command ended. Scripts rely on the numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Success = 0,
    /// A function or a test fails, or a run has regressed.
    Failure = 1,
    /// Bad usage or input, or a run that cannot go on.
    Error = 2,
    /// Nothing fails, and something is undecided or unsupported.
    Incomplete = 3,
    Interrupted = 130,
}

fn main() -> ExitCode {
    let command = args::parse();
    terminal::start_logging();
    let exit = run(command).unwrap_or_else(|error| {
        terminal::report_error(&error);
        Exit::Error
    });
    ExitCode::from(exit as u8)
}

fn run(command: Command) -> anyhow::Result<Exit> {
    match command {
        Command::Verify(args) => match &args.testing.tests {
            Some(folder) => testing::run(args.check, &args.testing, folder),
            None => check::run(args.check, Task::Verify { infer: args.infer }, None),
        },
        Command::Localize(args) => {
            let depth = if args.no_repair { Depth::Localize } else { Depth::Repair };
            match args.testing.tests.clone() {
                Some(folder) => testing::localize(args, depth, &folder),
                None => {
                    let task = Task::Localize { depth, time_budget: args.time_budget };
                    check::run(args.check, task, args.patch.as_deref())
                }
            }
        }
        Command::Annotate(args) => check::run(args.check, Task::Annotate, args.patch.as_deref()),
        Command::Sweep(args) => sweep::run(args),
        Command::Status(args) => status::run(args),
        Command::Report(args) => report::render(args),
        Command::Compare(args) => report::compare(args),
        Command::Mutate(args) => mutate::run(args),
        Command::Init { folder } => init::run(&folder),
        Command::Worker(args) => worker::run(args),
        Command::Solver => worker::serve_solver(),
        Command::Completions { shell } => {
            terminal::print(|out| out.write_all(&args::completions(shell)))?;
            Ok(Exit::Success)
        }
    }
}
