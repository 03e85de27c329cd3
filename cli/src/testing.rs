//! `faultline verify --tests` and `faultline localize --tests`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum, ValueHint};
use faultline_analysis::Depth;
use faultline_analysis::testing::{
    Comparison, DEFAULT_BUDGET, Limits, Pattern, TestOptions, bytes_in, steps_in,
};
use faultline_coordinator::{Cluster, Specification, Tested, check_tests, localize_tests};

use crate::check::{CheckArgs, LocalizeArgs, write_diff};
use crate::progress::Watched;
use crate::{Exit, output, terminal};

#[derive(Debug, Args)]
#[command(next_help_heading = "Tests")]
pub struct TestArgs {
    /// Run `main` on the tests in this folder, such as 1.in with 1.out, and prove nothing
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    #[arg(conflicts_with_all = ["functions", "skip_functions"])]
    pub tests: Option<PathBuf>,
    /// What has to be the same in an output and the expected one [default: lines]
    #[arg(long, value_name = "HOW", value_enum, requires = "tests")]
    compare: Option<Compare>,
    /// Compare only the matches of this regular expression, or its groups if it has any
    #[arg(long, value_name = "REGEX", requires = "tests", conflicts_with = "compare")]
    #[arg(allow_hyphen_values = true)]
    pattern: Option<Pattern>,
    /// Steps of each run, where a step is about one operator [default: 2G]
    #[arg(long, value_name = "N", value_parser = steps_in, requires = "tests")]
    max_steps: Option<u64>,
    /// Memory of each run [default: 512M]
    #[arg(long, value_name = "BYTES", value_parser = bytes_in, requires = "tests")]
    max_memory: Option<u64>,
    /// Stack of each run [default: 256M]
    #[arg(long, value_name = "BYTES", value_parser = bytes_in, requires = "tests")]
    max_stack: Option<u64>,
    /// Output of each run [default: 64M]
    #[arg(long, value_name = "BYTES", value_parser = bytes_in, requires = "tests")]
    max_output: Option<u64>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Tests")]
pub struct SearchArgs {
    /// A correct program. It gives the outputs that tests lack, and refutes overfitted repairs
    #[arg(long, value_name = "FILE", requires = "tests")]
    reference: Option<PathBuf>,
    /// Steps for finding and confirming repairs [default: 6G]
    #[arg(long, value_name = "N", value_parser = steps_in, requires = "tests")]
    budget: Option<u64>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Compare {
    /// All but white space at the end of a line, and blank lines at the end
    Lines,
    /// Every byte, with CRLF read as LF
    Exact,
    /// The words between white space
    Tokens,
}

impl TestArgs {
    fn options(&self, rte: bool) -> TestOptions {
        let comparison = match (&self.pattern, self.compare) {
            (Some(pattern), _) => Comparison::Pattern(pattern.clone()),
            (_, Some(Compare::Exact)) => Comparison::Exact,
            (_, Some(Compare::Tokens)) => Comparison::Tokens,
            (_, Some(Compare::Lines) | None) => Comparison::Lines,
        };
        let default = Limits::default();
        let limits = Limits {
            steps: self.max_steps.unwrap_or(default.steps),
            memory: self.max_memory.unwrap_or(default.memory),
            stack: self.max_stack.unwrap_or(default.stack),
            output: self.max_output.unwrap_or(default.output),
        };
        TestOptions { comparison, limits, rte }
    }
}

pub fn run(check: CheckArgs, args: &TestArgs, folder: &Path) -> anyhow::Result<Exit> {
    let (format, jobs) = (check.format, check.solver.local_cluster()?.jobs);
    let (input, options) = check.read(Depth::Verify)?;
    let tested = check_tests(&input, folder, &args.options(options.rte), jobs)?;
    terminal::print(|out| output::write_tested(format, &tested, out))?;
    Ok(exit(&tested))
}

pub fn localize(args: LocalizeArgs, depth: Depth, folder: &Path) -> anyhow::Result<Exit> {
    let (format, cluster) =
        (args.check.format, Cluster::start(args.check.solver.local_cluster()?)?);
    let (input, options) = args.check.read(depth)?;
    let specification = Specification {
        folder,
        reference: args.search.reference.as_deref(),
        testing: &args.testing.options(options.rte),
        budget: args.search.budget.unwrap_or(DEFAULT_BUDGET),
    };
    let tested = localize_tests(&input, &specification, &options, &Watched::new(&cluster))?;
    terminal::print(|out| output::write_tested(format, &tested, out))?;
    if let Some(path) = &args.patch {
        let reference = args.search.reference.as_deref();
        let sources = tested.program.sources.files().iter().map(|file| file.path());
        write_diff(path, &tested.patch()?, sources.chain(reference))?;
        terminal::say(&match tested.findings.first_repair() {
            Some(_) => format!("{} has the first repair", path.display()),
            None => format!("{} is empty: there is no repair", path.display()),
        });
    }
    cluster.shutdown()?;
    Ok(exit(&tested))
}

fn exit(tested: &Tested) -> Exit {
    match tested.findings.worst() {
        None => Exit::Success,
        Some(result) if result.status.is_failure() => Exit::Failure,
        Some(_) => Exit::Incomplete,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_help_names_the_default_limits() {
        let command = TestArgs::augment_args(clap::Command::new("verify"));
        let shown = |id: &str| {
            let argument = command.get_arguments().find(|it| it.get_id() == id).unwrap();
            let help = argument.get_help().unwrap().to_string();
            help.rsplit_once("[default: ").unwrap().1.trim_end_matches(']').to_owned()
        };
        let [memory, stack, output] =
            ["max_memory", "max_stack", "max_output"].map(|id| bytes_in(&shown(id)).unwrap());
        let steps = steps_in(&shown("max_steps")).unwrap();
        assert_eq!(Limits { steps, memory, stack, output }, Limits::default());
    }
}
