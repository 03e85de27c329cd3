//! One run of one tool on one version.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use faultline_logic::{ENCODING_VERSION, Obligation, Prover, Stopped, Verdict};

use super::Sweep;
use super::times::{Time, Times};
use crate::Cluster;
use crate::suite::{Subject, Suite, Version};
use crate::tool::{Task, Tool, ToolOutput};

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
    /// Wall time, reading included, less any time during which there was no worker at all.
    pub seconds: f64,
    /// Some verdicts came from an earlier run, so `seconds` is less than a fresh run takes.
    pub cached: bool,
}

/// What the trials of a run share.
pub struct Run<'a> {
    sweep: &'a Sweep,
    cluster: &'a Cluster,
    times: Times,
    nanos_without_workers: AtomicU64,
    pub stopping: AtomicBool,
}

impl<'a> Run<'a> {
    pub fn new(sweep: &'a Sweep, cluster: &'a Cluster, times: Times) -> Self {
        let (nanos_without_workers, stopping) = Default::default();
        Run { sweep, cluster, times, nanos_without_workers, stopping }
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
            let (answer, time) = match &subject {
                Ok(subject) => self.measure(tool, repeat, suite, version, subject)?,
                Err(error) => (ToolOutput::Error(error.clone()), Time::default()),
            };
            Ok(Trial {
                suite: suite.name.clone(),
                version: version.id.clone(),
                tool: tool.name.clone(),
                repeat,
                subject: subject.as_ref().ok().cloned(),
                answer,
                seconds: time.seconds,
                cached: time.cached,
            })
        })
    }

    fn measure(
        &self,
        tool: &Tool,
        repeat: u32,
        suite: &Suite,
        version: &Version,
        subject: &Subject,
    ) -> Result<(ToolOutput, Time), Stopped> {
        let timed = self.sweep.repeat.is_some();
        // A timed trial shares no verdicts, so only an earlier attempt at itself can have helped it.
        // The verdicts of another encoding help none.
        let own = timed.then_some((&tool.name, repeat));
        let sharers = hash((&suite.name, &version.id, own, ENCODING_VERSION));
        let settings = (&tool.name, tool.limits(suite), env!("CARGO_PKG_VERSION"));
        let trial = hash((sharers, subject.hash(), settings));
        let (version_key, trial_key) = (format!("{sharers:x}"), format!("{trial:x}"));
        let unwritable = |error| Stopped(format!("cannot store the sweep's times: {error}"));
        self.times.begin(&version_key).map_err(unwritable)?;

        let unshared = Unshared { prover: self.cluster, salt: sharers as u64 };
        let prover: &dyn Prover = if timed { &unshared } else { self.cluster };

        let idle = || Duration::from_nanos(self.nanos_without_workers.load(Ordering::Relaxed));
        let (started, idle_before) = (Instant::now(), idle());
        let task = Task { suite, version, subject, prover, stopping: &self.stopping };
        let answer =
            catch_panic(|| tool.run(&task)).unwrap_or_else(|it| Ok(ToolOutput::Error(it)))?;
        let elapsed = started.elapsed().saturating_sub(idle() - idle_before);

        let ToolOutput::Findings(programs) = &answer else {
            return Ok((answer, Time { seconds: elapsed.as_secs_f64(), cached: false }));
        };
        let measured = Time {
            seconds: (subject.load_time + elapsed).as_secs_f64(),
            cached: programs.iter().any(|analysed| analysed.findings.effort.cached > 0),
        };
        let time = self.times.end(&version_key, &trial_key, measured).map_err(unwritable)?;
        Ok((answer, time))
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

/// Keeps a trial that is timed from using the verdicts of any other.
struct Unshared<'a> {
    prover: &'a dyn Prover,
    salt: u64,
}

impl Prover for Unshared<'_> {
    fn decide(&self, mut obligations: Vec<Obligation>) -> Result<Vec<Verdict>, Stopped> {
        obligations.iter_mut().for_each(|obligation| obligation.limits.salt = self.salt);
        self.prover.decide(obligations)
    }
}
