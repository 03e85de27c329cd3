//! `faultline sweep`.

mod describe;
mod legible;
mod progress;
mod record;

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use anyhow::ensure;
use clap::{Args, ValueHint};
use faultline_coordinator::{Cluster, Shard, StatusFile, Sweep, SweepOptions, SweepState};
use faultline_coordinator::{SweepStatus, ToolOutput, Trial};
use faultline_logic::Stopped;
use faultline_reports::{self as reports, Report, RunInfo, RunWriter};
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
    /// Run only this tool of the config, or this built-in method, and keep the others' results
    #[arg(long = "tool", value_name = "NAME")]
    tools: Vec<String>,
    /// Find and rank the locations, and search for no repair
    #[arg(long)]
    no_repair: bool,
    /// Run every Nth version, from the Kth on
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
    /// Names this run in a history
    #[arg(long, value_name = "TEXT")]
    label: Option<String>,
    /// The commit to record [default: that of the Git repository that holds the config]
    #[arg(long, value_name = "ID")]
    commit: Option<String>,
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
    let (out, started) = (&args.out, Instant::now());
    let mut options = SweepOptions::default();
    (options.tools, options.no_repair) = (args.tools, args.no_repair);
    (options.timeout, options.shard) = (args.solver.timeout, args.shard);
    let sweep = Sweep::plan(&args.config, &options)?;
    let mut info = describe::plan(&sweep, &args.config)?;
    info.shard = args.shard.map(|shard| reports::Shard::new(shard.index(), shard.count()));
    (info.label, info.commit) =
        (args.label, args.commit.or_else(|| describe::commit(&args.config)));

    let mut workers = args.solver.cluster()?;
    (workers.listen, workers.advertise) = (args.listen, args.advertise);
    let listens = workers.listen.is_some();
    let has_workers = workers.jobs > 0 || listens || sweep.uses_slurm();
    ensure!(has_workers, "--jobs 0 needs --listen, or Slurm workers in the config");
    let interrupted = watch_signals()?;

    // From here on, the folder's results are stale, even if no worker can be started.
    sweep.claim(out)?;
    let (mut status, is_busy) =
        (StatusFile::new(out, sweep.trials()), SweepStatus::is_running_in(out));
    if !is_busy {
        reports::mark_unfinished(out)?;
    }
    let cluster = match sweep.start(out, workers) {
        Err(error) if is_busy => return Err(error.into()),
        cluster => cluster.map_err(anyhow::Error::from),
    };
    let report = cluster.and_then(|cluster| {
        if listens && !sweep.uses_slurm() {
            invite(&sweep, out);
        }
        let keeps_others = !options.tools.is_empty();
        let attempt = Attempt { sweep: &sweep, cluster, out, started, keeps_others };
        attempt.run(info, &mut status, &interrupted)
    });
    match &report {
        Ok(Some(_)) => status.end(SweepState::Finished, None),
        Ok(None) => status.end(SweepState::Interrupted, None),
        Err(error) => status.end(SweepState::Failed, Some(error.to_string())),
    }
    let Some(report) = report? else {
        terminal::say("interrupted; the same command continues the sweep");
        return Ok(Exit::Interrupted);
    };
    report::show(&report)?;
    Ok(if report.unanalysed > 0 { Exit::Incomplete } else { Exit::Success })
}

fn invite(sweep: &Sweep, out: &Path) {
    let has_commands = sweep.tool_facts().iter().any(|tool| tool.is_external);
    let (access, flag) =
        (out.join("access.json"), if has_commands { " --allow-commands" } else { "" });
    terminal::say(&format!(
        "workers join with: faultline worker --access {}{flag}",
        access.display()
    ));
}

/// A sweep whose workers have been started.
struct Attempt<'a> {
    sweep: &'a Sweep,
    cluster: Cluster,
    out: &'a Path,
    started: Instant,
    /// The folder's results of other tools stay.
    keeps_others: bool,
}

impl Attempt<'_> {
    /// `None` if it was interrupted.
    fn run(
        self,
        mut info: RunInfo,
        status: &mut StatusFile,
        interrupted: &AtomicBool,
    ) -> anyhow::Result<Option<Report>> {
        let Attempt { sweep, cluster, out, .. } = &self;
        let mut writer = RunWriter::create(out)?;
        let mut others = writer.earlier_tools();
        others.retain(|tool| !self.keeps_others && !info.tools.contains(tool));
        if !others.is_empty() {
            terminal::warn(&format!(
                "this sweep will drop the results of {}, which the config does not name; \
                 with --tool it keeps them",
                others.join(", ")
            ));
        }

        let (mut progress, status) = (Progress::new(sweep.trials()), RefCell::new(status));
        let store = |trial: Trial| {
            note(&trial, &mut info, &mut status.borrow_mut());
            writer.add(&record::convert(&trial)).map_err(|error| Stopped(error.to_string()))
        };
        let watch = |now| {
            progress.show(now, status.borrow_mut().update(now, cluster));
            if interrupted.load(Ordering::Relaxed) {
                Err(Stopped("interrupted".into()))
            } else {
                Ok(())
            }
        };
        let result = sweep.run(out, cluster, store, watch);
        drop(progress);
        let stored = cluster.shutdown();
        if result.is_err() && interrupted.load(Ordering::Relaxed) {
            return Ok(stored.map(|()| None)?);
        }
        result.and(stored)?;

        info.seconds = Some(self.started.elapsed().as_secs_f64());
        describe::add_workers(&mut info, cluster);
        if self.keeps_others { writer.finish_beside_earlier(&info) } else { writer.finish(&info) }?;
        Ok(Some(reports::render(out)?))
    }
}

/// Takes from a trial what is about more than its own row.
fn note(trial: &Trial, info: &mut RunInfo, status: &mut StatusFile) {
    let version = format!("{}/{}", trial.suite, trial.version);
    if let (ToolOutput::Error(error), 0) = (&trial.answer, trial.repeat) {
        let message = format!("{version}, {}: {error}", trial.tool);
        terminal::warn(&message);
        status.add_failure(&message);
    }
    if let Some(tool_version) = trial.process.as_ref().and_then(|it| it.version.clone()) {
        info.tool_info.entry(trial.tool.clone()).or_default().version = Some(tool_version);
    }
    info.inputs.extend(trial.subject.as_ref().map(|subject| (version, subject.hash().into())));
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
