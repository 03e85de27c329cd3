//! What a run records of how it was made.

use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::anyhow;
use faultline_coordinator::{Cluster, PublishedFigures, ReportSettings, Sweep};
use faultline_reports::{Error, Layout, Origin, Published, PublishedSource, RunInfo};
use faultline_reports::{Timing, ToolInfo, Worker};

/// All that is known before the sweep starts, so that a mistake in it costs no time.
pub fn plan(sweep: &Sweep, config: &Path) -> anyhow::Result<RunInfo> {
    let mut info = RunInfo::default();
    info.published = sweep.published().iter().map(read_published).collect::<Result<_, _>>()?;
    info.layout = layout(sweep.report())
        .map_err(|problem| anyhow!("{}: in `report`, {problem}", config.display()))?;
    info.name = sweep.name().into();
    info.config = sweep.text().into();
    info.tools = sweep.tools().into_iter().map(Into::into).collect();
    info.limits = sweep.limits();
    info.faultline_version = env!("CARGO_PKG_VERSION").into();
    for tool in sweep.tool_facts() {
        let mut described = ToolInfo::default();
        described.origin = match (tool.is_external, tool.is_baseline) {
            (true, _) => Origin::External,
            (_, true) => Origin::Baseline,
            _ => Origin::Faultline,
        };
        described.timing = if tool.is_charged { Timing::Charged } else { Timing::Wall };
        (described.repairs, described.seed_of) = (tool.repairs, tool.seed_of);
        info.tool_info.insert(tool.name, described);
    }
    Ok(info)
}

pub fn add_workers(info: &mut RunInfo, cluster: &Cluster) {
    info.workers = (cluster.workers().into_iter())
        .map(|it| Worker::new(it.host, it.cpu, format!("z3 {}", it.z3_version)))
        .collect();
    info.solver_versions = info.workers.iter().map(|worker| worker.solver.clone()).collect();
    info.solver_versions.sort();
    info.solver_versions.dedup();
}

/// Of the Git repository that holds `config`, if one does.
pub fn commit(config: &Path) -> Option<String> {
    let folder = std::path::absolute(config).ok()?.parent()?.to_owned();
    let git = |arguments: &[&str]| {
        let mut command = Command::new("git");
        command.args(["--no-optional-locks", "-c", "core.fsmonitor=false"]).args(arguments);
        let output = command.current_dir(&folder).stderr(Stdio::null()).output().ok()?;
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    };
    let commit = git(&["rev-parse", "--short", "HEAD"])?;
    let changes = git(&["status", "--porcelain", "--untracked-files=no"])?;
    Some(if changes.is_empty() { commit } else { commit + "-dirty" })
}

fn layout(settings: &ReportSettings) -> Result<Layout, String> {
    let mut layout = Layout::default();
    layout.columns = settings.columns.iter().map(|name| name.parse()).collect::<Result<_, _>>()?;
    layout.rank_by = settings.rank_by.as_deref().map(str::parse).transpose()?;
    layout.ties = settings.ties.as_deref().map(str::parse).transpose()?;
    Ok(layout)
}

fn read_published(figures: &PublishedFigures) -> Result<Published, Error> {
    let mut source = PublishedSource::new(&figures.file, &figures.label, &figures.citation);
    source.note.clone_from(&figures.note);
    source.suite.clone_from(&figures.suite);
    source.tool.clone_from(&figures.tool);
    source.columns.clone_from(&figures.columns);
    source.read()
}
