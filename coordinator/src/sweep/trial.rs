//! One run of one tool on one version.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use faultline_logic::{ENCODING_VERSION, Stopped};

use super::Sweep;
use super::meter::{Asked, Meter};
use super::times::{Time, Times};
use crate::Cluster;
use crate::suite::{Subject, Suite, Version};
use crate::tool::{Task, Tool, ToolOutput, ToolProcess};

/// What one tool said about one version.
#[derive(Debug)]
#[non_exhaustive]
pub struct Trial {
    pub suite: String,
    pub version: String,
    pub tool: String,
    /// Counts the runs that are repeated for timing, from 0.
    pub repeat: u32,
    /// `None` if the version could not be read.
    pub subject: Option<Arc<Subject>>,
    pub answer: ToolOutput,
    /// The tool's own work, reading included, and the solver's time on each verdict that it used.
    /// With `repeat` in the config it is wall time, less any during which there was no worker.
    pub seconds: f64,
    /// Some verdicts came from an earlier run, so `seconds` is not that of a fresh one.
    pub cached: bool,
    /// Of a built-in method.
    pub obligations: Vec<Asked>,
    /// Of an external tool that was started.
    pub process: Option<ToolProcess>,
}

/// What the trials of a run share.
pub struct Run<'a> {
    sweep: &'a Sweep,
    cluster: &'a Cluster,
    times: Times,
    nanos_without_workers: AtomicU64,
}

impl<'a> Run<'a> {
    pub fn new(sweep: &'a Sweep, cluster: &'a Cluster, times: Times) -> Self {
        Run { sweep, cluster, times, nanos_without_workers: AtomicU64::new(0) }
    }

    pub fn note_no_workers(&self, time: Duration) {
        self.nanos_without_workers.fetch_add(time.as_nanos() as u64, Ordering::Relaxed);
    }

    /// Loads a version once, and then gives its trials one by one.
    pub fn trials(
        &self,
        suite: &'a Suite,
        version: &'a Version,
    ) -> impl Iterator<Item = Result<Trial, Stopped>> {
        let subject = catch_panic(|| suite.load(version))
            .and_then(|loaded| loaded.map(Arc::new).map_err(|error| error.to_string()));
        let runs = (0..self.sweep.repeats())
            .flat_map(|repeat| self.sweep.tools.iter().map(move |tool| (tool, repeat)));
        runs.map(move |(tool, repeat)| {
            let mut trial = Trial {
                suite: suite.name.clone(),
                version: version.id.clone(),
                tool: tool.name.clone(),
                repeat,
                subject: subject.as_ref().ok().cloned(),
                answer: ToolOutput::Error(subject.as_ref().err().cloned().unwrap_or_default()),
                seconds: 0.0,
                cached: false,
                obligations: Vec::new(),
                process: None,
            };
            if let Ok(subject) = &subject {
                self.measure(&mut trial, tool, suite, version, subject)?;
            }
            Ok(trial)
        })
    }

    fn measure(
        &self,
        trial: &mut Trial,
        tool: &Tool,
        suite: &Suite,
        version: &Version,
        subject: &Subject,
    ) -> Result<(), Stopped> {
        let timed = self.sweep.repeat.is_some();
        // A timed trial shares no verdicts, so only an earlier attempt at itself can have helped it.
        // The verdicts of another encoding help none.
        let own = timed.then_some((&tool.name, trial.repeat));
        let sharers = hash((&suite.name, &version.id, own, ENCODING_VERSION));
        let settings = (&tool.name, tool.limits(suite), env!("CARGO_PKG_VERSION"));
        let itself = hash((sharers, subject.hash(), settings));
        let (version_key, trial_key) = (format!("{sharers:x}"), format!("{itself:x}"));
        let unwritable = |error| Stopped(format!("cannot store the sweep's times: {error}"));
        self.times.begin(&version_key).map_err(unwritable)?;

        let meter = Meter::new(self.cluster, subject, timed.then_some(sharers as u64));
        let idle = || Duration::from_nanos(self.nanos_without_workers.load(Ordering::Relaxed));
        let (started, idle_before) = (Instant::now(), idle());
        let task = Task { suite, version, subject, prover: &meter, cluster: self.cluster };
        (trial.answer, trial.process) = catch_panic(|| tool.run(&task))
            .unwrap_or_else(|it| Ok((ToolOutput::Error(it), None)))?;
        let (elapsed, used) = (started.elapsed(), meter.read());
        let spent = match timed {
            true => elapsed.saturating_sub(idle() - idle_before),
            false => elapsed.saturating_sub(used.waited) + used.solver_time,
        };
        let measured = Time {
            seconds: (subject.load_time + spent).as_secs_f64(),
            cached: used.asked.iter().any(|asked| asked.cached),
        };
        trial.obligations = used.asked;
        if tool.is_external() {
            trial.seconds = trial.process.as_ref().map_or(0.0, |it| it.wall_time.as_secs_f64());
        } else {
            Time { seconds: trial.seconds, cached: trial.cached } =
                self.times.end(&version_key, &trial_key, measured).map_err(unwritable)?;
        }
        Ok(())
    }
}

fn hash(parts: impl std::fmt::Debug) -> u128 {
    let hash = blake3::hash(format!("{parts:?}").as_bytes());
    u128::from_le_bytes(std::array::from_fn(|index| hash.as_bytes()[index]))
}

/// A bug that one version runs into must not end a sweep of thousands.
fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or_else(|| panic.downcast_ref::<&str>().copied());
        format!("internal error: {}", text.unwrap_or("no message"))
    })
}
