//! The coordinator, workers and solvers as real processes on loopback.

mod admission;
mod commands;
mod fake_slurm;
mod local;
mod misbehaving;
mod processes;
mod reuse;
mod slurm;
mod status;
mod suite;
mod sweeps;

use std::path::Path;
use std::process::{Command, Stdio};

use faultline_coordinator::{Cluster, ClusterOptions};
use faultline_logic::{Obligation, Outcome, Prover, Verdict, example};

use processes::Running;

const FAULTLINE: &str = env!("CARGO_BIN_EXE_faultline");

fn local(jobs: usize) -> ClusterOptions {
    ClusterOptions::new(FAULTLINE, jobs)
}

/// A cluster with no worker of its own.
fn listening(run_dir: &Path) -> Cluster {
    let mut options = local(0);
    options.listen = Some("127.0.0.1:0".into());
    options.run_dir = Some(run_dir.into());
    Cluster::start(options).unwrap()
}

fn worker_command(access: &Path) -> Command {
    let mut command = Command::new(FAULTLINE);
    command.args(["worker", "--jobs", "1", "--access"]).arg(access).stderr(Stdio::piped());
    command
}

fn worker(run_dir: &Path) -> Running {
    Running::start(&mut worker_command(&run_dir.join("access.json")))
}

fn easy(numbers: std::ops::Range<u64>) -> Vec<Obligation> {
    numbers.map(example::easy).collect()
}

/// The verdicts on easy obligations, each of which must be an answer.
fn solve(cluster: &Cluster, numbers: std::ops::Range<u64>) -> Vec<Verdict> {
    let verdicts = cluster.decide(easy(numbers.clone())).unwrap();
    assert_eq!(verdicts.len(), numbers.count());
    assert!(verdicts.iter().all(|it| matches!(it.outcome, Outcome::Answered(_))), "{verdicts:?}");
    verdicts
}
