//! `faultline report` and `faultline compare`.

use std::path::PathBuf;

use anyhow::{Context, bail};
use clap::{Args, ValueEnum, ValueHint};
use faultline_reports::{
    Layout, Metric, RankBy, Report, Thresholds, Ties, combine_with, render_with,
};

use crate::{Exit, terminal};

#[derive(Debug, Args)]
pub struct ReportArgs {
    /// Run folders. Shards are merged, tools are joined, and reruns are plotted over time
    #[arg(value_name = "DIR", required = true, value_hint = ValueHint::DirPath)]
    runs: Vec<PathBuf>,
    /// Where the report of several runs goes [default: the last of them]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: Option<PathBuf>,
    /// The columns of the summary, such as top-1,top-5,exam,repaired [default: the config's, or all]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    columns: Vec<Metric>,
    /// What a rank counts: diagnosis or line [default: the config's, or diagnosis]
    #[arg(long, value_name = "UNIT")]
    rank_by: Option<RankBy>,
    /// The fault's place in its tie: best, average or worst [default: the config's, or worst]
    #[arg(long, value_name = "PLACE")]
    ties: Option<Ties>,
}

#[derive(Debug, Args)]
pub struct CompareArgs {
    /// A run folder, or a results.csv
    base: PathBuf,
    /// The same, for the newer run
    new: PathBuf,
    /// The form of the output
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Also write Markdown, for a pull request, to this file
    #[arg(long, value_name = "FILE")]
    markdown: Option<PathBuf>,
    #[command(flatten)]
    allowed: Allowed,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
enum Format {
    #[default]
    Text,
    Markdown,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "How many rows may get worse before it is a regression")]
struct Allowed {
    /// No longer report a faulty line
    #[arg(long, value_name = "N", default_value_t)]
    max_lost_hits: usize,
    /// Are no longer repaired
    #[arg(long, value_name = "N", default_value_t)]
    max_lost_repairs: usize,
    /// Rank the fault lower
    #[arg(long, value_name = "N", default_value_t)]
    max_worse_ranks: usize,
    /// Report more lines
    #[arg(long, value_name = "N", default_value_t)]
    max_added_lines: usize,
    /// Have more undecided candidates
    #[arg(long, value_name = "N", default_value_t)]
    max_new_undecided: usize,
    /// Were proved or failed, and now have another status
    #[arg(long, value_name = "N", default_value_t)]
    max_lost_verdicts: usize,
    /// Are not in the newer run
    #[arg(long, value_name = "N", default_value_t)]
    max_missing: usize,
    /// Count time too: the greatest ratio of a tool's new time to its old, such as 1.5
    #[arg(long, value_name = "RATIO", value_parser = ratio)]
    max_slowdown: Option<f64>,
}

fn ratio(text: &str) -> Result<f64, &'static str> {
    let ratio = text.parse().ok().filter(|ratio: &f64| ratio.is_finite() && *ratio > 0.0);
    ratio.ok_or("expected a positive number, such as 1.5")
}

pub fn render(args: ReportArgs) -> anyhow::Result<Exit> {
    let mut layout = Layout::default();
    (layout.columns, layout.rank_by, layout.ties) = (args.columns, args.rank_by, args.ties);
    let report = match (&args.runs[..], &args.out) {
        ([run], None) => render_with(run, &layout)?,
        (runs, Some(out)) | (runs @ [.., out], None) => combine_with(runs, out, &layout)?,
        ([], None) => bail!("no run folder is given"),
    };
    show(&report)?;
    Ok(Exit::Success)
}

pub fn show(report: &Report) -> anyhow::Result<()> {
    report.warnings.iter().for_each(|warning| terminal::warn(warning));
    terminal::print(|out| {
        writeln!(out, "{}\n\n{}\n", report.versions.trim_end(), report.summary.trim_end())?;
        writeln!(out, "The report is in {}", report.page.display())
    })
}

pub fn compare(args: CompareArgs) -> anyhow::Result<Exit> {
    let mut thresholds = Thresholds::default();
    thresholds.lost_hits = args.allowed.max_lost_hits;
    thresholds.lost_repairs = args.allowed.max_lost_repairs;
    thresholds.worse_ranks = args.allowed.max_worse_ranks;
    thresholds.added_lines = args.allowed.max_added_lines;
    thresholds.new_undecided = args.allowed.max_new_undecided;
    thresholds.lost_verdicts = args.allowed.max_lost_verdicts;
    thresholds.missing = args.allowed.max_missing;
    thresholds.slowdown = args.allowed.max_slowdown;

    let comparison = faultline_reports::compare(&args.base, &args.new, &thresholds)?;
    if let Some(path) = &args.markdown {
        std::fs::write(path, comparison.markdown())
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    let text = match args.format {
        Format::Text => comparison.text(),
        Format::Markdown => comparison.markdown(),
    };
    terminal::print(|out| writeln!(out, "{}", text.trim_end()))?;
    Ok(if comparison.is_regression() { Exit::Failure } else { Exit::Success })
}
