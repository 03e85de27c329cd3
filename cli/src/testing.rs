//! `faultline verify --tests`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum, ValueHint};
use faultline_analysis::testing::{Comparison, Limits, Pattern, TestOptions};
use faultline_coordinator::check_tests;

use crate::check::CheckArgs;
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
    #[arg(long, value_name = "N", value_parser = steps, requires = "tests")]
    max_steps: Option<u64>,
    /// Memory of each run [default: 512M]
    #[arg(long, value_name = "BYTES", value_parser = bytes, requires = "tests")]
    max_memory: Option<u64>,
    /// Stack of each run [default: 256M]
    #[arg(long, value_name = "BYTES", value_parser = bytes, requires = "tests")]
    max_stack: Option<u64>,
    /// Output of each run [default: 64M]
    #[arg(long, value_name = "BYTES", value_parser = bytes, requires = "tests")]
    max_output: Option<u64>,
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

fn steps(text: &str) -> Result<u64, &'static str> {
    amount(text, 1000).ok_or("expected a positive whole number, such as 50000, 500M or 20G")
}

fn bytes(text: &str) -> Result<u64, &'static str> {
    let number = text.strip_suffix("iB").or(text.strip_suffix('B')).unwrap_or(text);
    amount(number, 1024).ok_or("expected a positive size, such as 4096, 64K, 256M or 2G")
}

/// A number, times `thousand` for `K`, its square for `M`, and so on.
fn amount(text: &str, thousand: u64) -> Option<u64> {
    let (digits, suffix) =
        text.split_at(text.find(|it: char| !it.is_ascii_digit()).unwrap_or(text.len()));
    let power = ["", "K", "M", "G", "T"].iter().position(|it| it.eq_ignore_ascii_case(suffix))?;
    digits.parse::<u64>().ok()?.checked_mul(thousand.pow(power as u32)).filter(|&it| it > 0)
}

pub fn run(check: CheckArgs, args: &TestArgs, folder: &Path) -> anyhow::Result<Exit> {
    let (format, jobs) = (check.format, check.solver.local_cluster()?.jobs);
    let (input, options) = check.read(faultline_analysis::Depth::Verify)?;
    let tested = check_tests(&input, folder, &args.options(options.rte), jobs)?;
    terminal::print(|out| output::write_tested(format, &tested, out))?;
    Ok(match tested.findings.worst() {
        None => Exit::Success,
        Some(result) if result.status.is_failure() => Exit::Failure,
        Some(_) => Exit::Incomplete,
    })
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
            ["max_memory", "max_stack", "max_output"].map(|id| bytes(&shown(id)).unwrap());
        let steps = steps(&shown("max_steps")).unwrap();
        assert_eq!(Limits { steps, memory, stack, output }, Limits::default());
    }

    #[test]
    fn amounts_have_units_and_are_positive() {
        assert_eq!((steps("2k"), bytes("2k"), bytes("3MiB")), (Ok(2000), Ok(2048), Ok(3 << 20)));
        for text in ["", "0", "-1", "1.5G", "M", "1X", "99999999999T"] {
            assert!(bytes(text).is_err(), "{text}");
        }
    }
}
