//! `faultline mutate`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::ensure;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueHint};
use faultline_analysis::{FaultKind, MutationPlan, Status};
use faultline_coordinator::{Cluster, Destination, write_mutants};

use crate::Exit;
use crate::args::{ProgramArgs, SolverArgs};
use crate::init::show_how_to_run;
use crate::terminal::{self, count};

#[derive(Debug, Args)]
pub struct MutateArgs {
    /// C source files
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Write the suite to this new or empty folder
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: PathBuf,
    /// The same seed gives the same mutants
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many failing mutants to keep
    #[arg(long, value_name = "N", default_value = "100")]
    count: NonZeroUsize,
    /// Faults in each mutant
    #[arg(long, value_name = "1|2", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=2))]
    faults: u8,
    /// The kinds of fault [default: all]
    #[arg(long, value_name = "KIND,...", value_delimiter = ',', value_parser = kind())]
    kinds: Vec<FaultKind>,
    /// Refer to the sources where they are, and copy none into the suite
    #[arg(long)]
    no_copy: bool,
    #[command(flatten)]
    program: ProgramArgs,
    #[command(flatten)]
    solver: SolverArgs,
}

fn kind() -> impl TypedValueParser<Value = FaultKind> {
    let kinds = || FaultKind::ALL.iter().copied();
    PossibleValuesParser::new(kinds().map(FaultKind::name))
        .try_map(move |name| kinds().find(|kind| kind.name() == name).ok_or("no such kind"))
}

pub fn run(args: MutateArgs) -> anyhow::Result<Exit> {
    let workers = args.solver.local_cluster()?;
    let cluster = Cluster::start(workers)?;

    let (input, options) = args.program.read(args.files, args.solver.timeout);
    let mut plan = MutationPlan::default();
    (plan.seed, plan.count, plan.two_faults) = (args.seed, args.count.get(), args.faults == 2);
    plan.kinds.retain(|kind| args.kinds.is_empty() || args.kinds.contains(kind));
    let mut destination = Destination::default();
    (destination.folder, destination.no_copy) = (args.out, args.no_copy);

    let mutants = write_mutants(&input, &options, &plan, &destination, &cluster)?;
    cluster.shutdown()?;
    let functions = || mutants.originals.iter().flatten();
    for (name, status) in functions().filter(|it| it.1 != Status::Proved) {
        terminal::warn(&format!("`{name}` is not mutated: its status is {}", status.name()));
    }
    let set_aside = format!("{} still verified, {} undecided", mutants.verified, mutants.undecided);
    ensure!(
        functions().any(|it| it.1 == Status::Proved),
        "no function is proved, so none is mutated"
    );
    ensure!(!mutants.failing.is_empty(), "no mutant fails ({set_aside}), so nothing was written");
    if mutants.failing.len() < plan.count {
        terminal::warn(&format!(
            "these files have no more mutants that fail, so there are fewer than {}",
            plan.count
        ));
    }
    let kept = count(mutants.failing.len(), "failing mutant");
    show_how_to_run(
        &format!("Wrote a suite of {kept}. Set aside: {set_aside}."),
        &destination.folder,
    )?;
    Ok(Exit::Success)
}
