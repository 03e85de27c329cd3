//! `faultline sweep`.

mod progress;
mod record;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use anyhow::ensure;
use clap::{Args, ValueHint};
use faultline_coordinator::{
    Cluster, PublishedFigures, Shard, Sweep, SweepOptions, ToolOutput, Trial,
};
use faultline_logic::Stopped;
use faultline_reports::{self as reports, Published, PublishedSource, RunInfo, RunWriter};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::args::SolverArgs;
use crate::{Exit, report, terminal};
use progress::Progress;

#[derive(Debug, Args)]
pub struct SweepArgs {
    /// Names the suites and the tools
    #[arg(value_name = "CONFIG.yaml")]
    config: PathBuf,
    /// The run folder: new, empty, or that of an earlier attempt at this sweep
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: PathBuf,
    /// Run only this tool of the config, or this built-in method
    #[arg(long = "tool", value_name = "NAME")]
    tools: Vec<String>,
    /// Find and rank the locations, and search for no repair
    #[arg(long)]
    no_repair: bool,
    /// Run every Nth version, from the Kth on
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
    /// Accept workers on HOST:PORT, and write DIR/access.json for them
    #[arg(long, value_name = "ADDR")]
    listen: Option<String>,
    /// The HOST or HOST:PORT that workers dial, if it is not the one listened on
    #[arg(long, value_name = "ADDR")]
    advertise: Option<String>,
    #[command(flatten)]
    solver: SolverArgs,
}

pub fn run(args: SweepArgs) -> anyhow::Result<Exit> {
    let (mut info, started) = (RunInfo::default(), Instant::now());
    let mut options = SweepOptions::default();
    (options.tools, options.no_repair) = (args.tools, args.no_repair);
    (options.timeout, options.shard) = (args.solver.timeout, args.shard);
    let sweep = Sweep::plan(&args.config, &options)?;
    info.published = sweep.published().iter().map(read_published).collect::<Result<_, _>>()?;

    let mut workers = args.solver.cluster()?;
    (workers.listen, workers.advertise) = (args.listen, args.advertise);
    let remote = workers.listen.is_some() || sweep.uses_slurm();
    ensure!(workers.jobs > 0 || remote, "--jobs 0 needs --listen, or Slurm workers in the config");
    let interrupted = watch_signals()?;
    let cluster = sweep.start(&args.out, workers)?;
    if remote && !sweep.uses_slurm() {
        let access = args.out.join("access.json");
        terminal::say(&format!(
            "workers join with: faultline worker --access {}",
            access.display()
        ));
    }

    let mut writer = RunWriter::create(&args.out)?;
    let mut progress = Progress::new(sweep.trials());
    let store = |trial: Trial| {
        let version = format!("{}/{}", trial.suite, trial.version);
        if let (ToolOutput::Error(error), 0) = (&trial.answer, trial.repeat) {
            terminal::warn(&format!("{version}, {}: {error}", trial.tool));
        }
        info.inputs.extend(trial.subject.as_ref().map(|subject| (version, subject.hash().into())));
        writer.add(&record::convert(&trial)).map_err(|error| Stopped(error.to_string()))
    };
    let watch = |now| {
        progress.show(now);
        if interrupted.load(Ordering::Relaxed) {
            Err(Stopped("interrupted".into()))
        } else {
            Ok(())
        }
    };
    let result = sweep.run(&args.out, &cluster, store, watch);
    drop(progress);
    let stored = cluster.shutdown();
    if result.is_err() && interrupted.load(Ordering::Relaxed) {
        stored?;
        terminal::say("interrupted; the same command continues the sweep");
        return Ok(Exit::Interrupted);
    }
    result.and(stored)?;

    info.seconds = Some(started.elapsed().as_secs_f64());
    info.shard = args.shard.map(|shard| reports::Shard::new(shard.index(), shard.count()));
    describe(&sweep, &cluster, &mut info);
    writer.finish(&info)?;
    let report = reports::render(&args.out)?;
    report::show(&report)?;
    Ok(if report.unanalysed > 0 { Exit::Incomplete } else { Exit::Success })
}

/// The first signal asks the sweep to stop, and a second one ends the process at once.
fn watch_signals() -> std::io::Result<Arc<AtomicBool>> {
    let interrupted = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_conditional_default(signal, interrupted.clone())?;
        signal_hook::flag::register(signal, interrupted.clone())?;
    }
    Ok(interrupted)
}

fn read_published(figures: &PublishedFigures) -> Result<Published, reports::Error> {
    let mut source = PublishedSource::new(&figures.file, &figures.label, &figures.citation);
    source.note.clone_from(&figures.note);
    source.suite.clone_from(&figures.suite);
    source.tool.clone_from(&figures.tool);
    source.columns.clone_from(&figures.columns);
    source.read()
}

fn describe(sweep: &Sweep, cluster: &Cluster, info: &mut RunInfo) {
    info.name = sweep.name().into();
    info.config = sweep.text().into();
    info.tools = sweep.tools().into_iter().map(Into::into).collect();
    info.limits = sweep.limits();
    info.faultline_version = env!("CARGO_PKG_VERSION").into();
    info.workers = (cluster.workers().into_iter())
        .map(|it| reports::Worker::new(it.host, it.cpu, format!("z3 {}", it.z3_version)))
        .collect();
    info.solver_versions = info.workers.iter().map(|worker| worker.solver.clone()).collect();
    info.solver_versions.sort();
    info.solver_versions.dedup();
}
