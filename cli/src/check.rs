//! `faultline verify`, `faultline localize` and `faultline annotate`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, ensure};
use clap::{Args, ValueHint};
use faultline_analysis::{Depth, Options, Status};
use faultline_coordinator::{Analysed, Cluster, Patch, apply_compile_commands, best_patch, check};
use faultline_frontend::Input;

use crate::Exit;
use crate::args::{ProgramArgs, SolverArgs, seconds};
use crate::output::{self, Format};
use crate::progress::Watched;
use crate::terminal::{self, count};
use crate::testing::{SearchArgs, TestArgs};

/// While one program waits for its verdicts, another makes its obligations.
const PROGRAMS_PER_SOLVER: usize = 2;

#[derive(Debug, Args)]
pub struct CheckArgs {
    /// C source files [default with --compile-commands: all that it lists]
    #[arg(value_name = "FILE", required_unless_present = "compile_commands")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    program: ProgramArgs,
    /// Take each file's flags from this compile_commands.json
    #[arg(long, value_name = "FILE")]
    compile_commands: Option<PathBuf>,
    /// Write the core program of each function to this folder, after each pass
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    dump_ir: Option<PathBuf>,
    /// The form of the output
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    #[command(flatten)]
    pub solver: SolverArgs,
}

impl CheckArgs {
    pub fn read(self, depth: Depth) -> anyhow::Result<(Input, Options)> {
        let (mut input, mut options) = self.program.read(self.files, self.solver.timeout);
        if let Some(database) = &self.compile_commands {
            for file in apply_compile_commands(database, &mut input)? {
                let (file, database) = (file.display(), database.display());
                terminal::warn(&format!(
                    "{file} is not in {database}, so it gets no flags from it"
                ));
            }
        }
        options.depth = depth;
        if let Some(folder) = &self.dump_ir {
            crate::dump_ir::write(folder, &input, &options)?;
        }
        Ok((input, options))
    }
}

#[derive(Debug, Args)]
pub struct VerifyArgs {
    /// Infer the loop annotations and callees' clauses that a proof lacks, and write nothing
    #[arg(long, conflicts_with = "tests")]
    pub infer: bool,
    #[command(flatten)]
    pub check: CheckArgs,
    #[command(flatten)]
    pub testing: TestArgs,
}

#[derive(Debug, Args)]
pub struct LocalizeArgs {
    /// Find and rank the locations, and search for no repair
    #[arg(long)]
    pub no_repair: bool,
    /// Write the best fix of each failing function, of code or annotations, as one unified diff
    #[arg(long, value_name = "OUT.diff", conflicts_with = "no_repair")]
    pub patch: Option<PathBuf>,
    /// Solver time for each failing function [default: 6 times --timeout, and at least 20]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, conflicts_with = "tests")]
    pub time_budget: Option<Duration>,
    #[command(flatten)]
    pub check: CheckArgs,
    #[command(flatten)]
    pub testing: TestArgs,
    #[command(flatten)]
    pub search: SearchArgs,
}

#[derive(Debug, Args)]
pub struct AnnotateArgs {
    /// Write the annotations as one unified diff
    #[arg(long, value_name = "OUT.diff")]
    pub patch: Option<PathBuf>,
    #[command(flatten)]
    pub check: CheckArgs,
}

/// What a command wants beyond the verdicts.
#[derive(Clone, Copy)]
pub enum Task {
    Verify { infer: bool },
    Annotate,
    Localize { depth: Depth, time_budget: Option<Duration> },
}

pub fn run(args: CheckArgs, task: Task, patch_file: Option<&Path>) -> anyhow::Result<Exit> {
    let workers = args.solver.local_cluster()?;
    let at_once = workers.jobs * PROGRAMS_PER_SOLVER;
    // The workers start up while the files are read.
    let cluster = Cluster::start(workers)?;

    let format = args.format;
    let (mut input, mut options) = args.read(match task {
        Task::Localize { depth, .. } => depth,
        _ => Depth::Verify,
    })?;
    match task {
        Task::Verify { infer } => options.infer = infer,
        Task::Annotate => (options.infer, options.annotate) = (true, true),
        Task::Localize { time_budget, .. } => options.time_budget = time_budget,
    }
    input.recover = true;

    let programs = check(&input, &options, &Watched::new(&cluster), at_once)?;
    for error in programs.iter().flat_map(|it| &it.program.typed().errors) {
        terminal::report_error(&error.clone().into());
    }
    terminal::print(|out| output::write(format, &programs, out))?;
    if let Some(path) = patch_file {
        write_patch(path, &best_patch(&input, &options, &programs, &cluster)?, &programs)?;
    }
    cluster.shutdown()?;
    Ok(exit(&programs))
}

/// With no repair the file is emptied, so that an older patch is never taken for this run's.
pub fn write_diff<'a>(
    path: &Path,
    diff: &[u8],
    mut sources: impl Iterator<Item = &'a Path>,
) -> anyhow::Result<()> {
    let name = path.display();
    if let Ok(target) = path.canonicalize() {
        let is_source = sources.any(|it| it.canonicalize().is_ok_and(|it| it == target));
        ensure!(!is_source, "--patch would overwrite the source file {name}");
    }
    std::fs::write(path, diff).with_context(|| format!("cannot write {name}"))
}

fn write_patch(path: &Path, patch: &Patch, programs: &[Analysed]) -> anyhow::Result<()> {
    let (name, sources) =
        (path.display(), programs.iter().flat_map(|it| it.program.sources.files()));
    write_diff(path, &patch.diff, sources.map(|file| file.path()))?;
    let (annotated, repaired) =
        (patch.annotated.len(), patch.repaired.len() - patch.annotated.len());
    let code = format!("repairs {}", count(repaired, "function"));
    let annotations = format!("changes only the annotations of {}", count(annotated, "function"));
    terminal::say(&match (repaired, annotated) {
        (0, 0) => format!("{name} is empty: there is no repair"),
        (_, 0) => format!("{name} {code}"),
        (0, _) => format!("{name} {annotations}"),
        _ => format!("{name} {code}, and {annotations}"),
    });
    if !patch.repaired.is_empty() && !patch.unrepaired.is_empty() {
        terminal::warn(&format!("{name} does not repair `{}`", patch.unrepaired.join("`, `")));
    }
    for function in &patch.unproved {
        terminal::warn(&format!(
            "the repair of `{function}` is checked on short runs, and not proved"
        ));
    }
    Ok(())
}

fn exit(programs: &[Analysed]) -> Exit {
    let findings = || programs.iter().map(|analysed| &analysed.findings);
    let functions = || findings().flat_map(|it| &it.functions).map(|function| function.status);
    let lemmas = findings().flat_map(|it| &it.lemmas).map(|lemma| lemma.status);
    if programs.iter().any(|it| !it.program.typed().errors.is_empty()) {
        Exit::Error
    } else if functions().any(|status| status == Status::Failed) {
        Exit::Failure
    } else if functions().chain(lemmas).all(|status| status == Status::Proved) {
        Exit::Success
    } else {
        Exit::Incomplete
    }
}
