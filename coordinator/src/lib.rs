//! Loads suites, schedules their proof obligations on workers and records the verdicts.
//!
//! A [`Cluster`] gets obligations decided. [`check`] analyses the files of one command with it, and
//! a [`Sweep`] runs each tool of a config on each version of its suites.
//!
//! ```
//! use faultline_coordinator::{Sweep, SweepOptions};
//!
//! let folder = tempfile::tempdir()?;
//! let write = |name, text| std::fs::write(folder.path().join(name), text);
//! write("one.c", "/*@ ensures \\result == 1; */ int one(void) { return 2; }")?;
//! write("suite.yaml", "{name: demo, versions: [{file: '*.c', faulty_lines: [1]}]}")?;
//! write("config.yaml", "suites: [suite.yaml]")?;
//!
//! let sweep = Sweep::plan(&folder.path().join("config.yaml"), &SweepOptions::default())?;
//! assert_eq!(sweep.tools(), ["faultline"]);
//! assert_eq!(sweep.trials(), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod check;
mod cluster;
mod code_page;
mod paths;
mod suggest;
mod suite;
mod sweep;
mod text;
mod tool;
mod yaml;

pub use check::{
    Analysed, CheckError, Fix, Patch, Ranked, RankedFunction, apply_compile_commands, best_patch,
    check, ranked,
};
#[doc(hidden)]
pub use check::{Specification, Tested, check_tests, localize_tests};
pub use cluster::{
    Cluster, ClusterOptions, ClusterProgress, ConnectedWorker, SlurmSettings, WorkerInfo,
};
#[doc(hidden)]
pub use code_page::CodePage;
pub use suite::{Destination, FileLine, Subject, write_mutants};
pub use sweep::{
    Asked, PublishedFigures, ReportSettings, Shard, Sweep, SweepOptions, SweepProgress, Trial,
};
#[doc(hidden)]
pub use sweep::{StatusFile, SweepState, SweepStatus};
/// The first name of [`ToolOutput`].
pub use tool::ToolOutput as Answer;
pub use tool::{ReportedLines, ToolFacts, ToolOutput, ToolProcess};
pub use yaml::time_limit;
