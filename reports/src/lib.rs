//! Turns a sweep's results into frames, tables, plots and comparisons.
//!
//! A sweep hands one [`Record`] for each suite, version and tool to a [`RunWriter`], which derives
//! the metrics and stores the run. [`render`], [`combine`] and [`compare`] work from stored runs
//! alone. Nothing here runs an analysis.
//!
//! ```
//! use faultline_reports::{Diagnosis, Line, Location, Record, RunInfo, RunWriter, Status};
//! use faultline_reports::{Thresholds, compare, render};
//!
//! let mut record = Record::new("demo", "v1", "faultline", Status::Failed);
//! record.faulty_lines = vec![Line::new("larger.c", 6)];
//! record.diagnoses = vec![Diagnosis::new(0, vec![Location::new("larger.c", (6, 12), (6, 13), "x")])];
//!
//! let folder = tempfile::tempdir()?;
//! let mut writer = RunWriter::create(folder.path())?;
//! writer.add(&record)?;
//! writer.finish(&RunInfo::default())?;
//!
//! let report = render(folder.path())?;
//! assert!(report.page.ends_with("report.html"));
//! assert!(!compare(folder.path(), folder.path(), &Thresholds::default())?.is_regression());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod combine;
mod compare;
mod error;
mod escape;
mod figures;
mod frame;
mod layout;
mod metrics;
mod names;
mod page;
mod published;
mod record;
mod render;
mod row;
mod section;
mod sheet;
mod statistics;
mod store;
mod suite;
mod summary;
mod tables;
mod wording;
mod work;

pub use combine::{combine, combine_with};
pub use compare::{Comparison, Thresholds, compare};
pub use error::Error;
pub use layout::{Layout, Metric, RankBy, Ties};
pub use published::{Published, PublishedSource};
pub use record::{Cause, Diagnosis, Edit, Line, Location, Record, Source, Status};
pub use render::{Report, render, render_with};
pub use store::{Origin, RunInfo, RunWriter, Shard, Timing, ToolInfo, Worker};
#[doc(hidden)]
pub use store::{count_results, mark_unfinished};
pub use work::{Obligation, Output};
