//! The prover of one trial, which notes what the trial asked and what that cost.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

use faultline_analysis::testing;
use faultline_logic::{Answer, Digest, Obligation, Outcome, Prover, Query, Stopped};
use faultline_logic::{Undecided, Verdict};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Cluster;
use crate::suite::Subject;

/// An obligation of a trial, with its verdict.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Asked {
    /// The kind of question, such as `locate`.
    pub query: &'static str,
    /// The expressions that it is about, each as `file:line:column`.
    pub candidate: Option<String>,
    pub verdict: &'static str,
    pub time: Duration,
    /// Nothing for a verdict from the cache.
    pub worker: Option<String>,
    pub cached: bool,
    /// Equal for obligations that share one verdict.
    pub hash: String,
}

/// What a trial has used.
#[derive(Default)]
pub(super) struct Reading {
    /// The time during which it waited for some verdict.
    pub waited: Duration,
    /// The solver's time on its distinct obligations, whoever asked them first.
    pub solver_time: Duration,
    pub asked: Vec<Asked>,
}

#[derive(Default)]
struct State {
    reading: Reading,
    charged: FxHashSet<Digest>,
    /// How many threads wait, and since when one has.
    waiting: Option<(usize, Instant)>,
    /// The place of each hole of a context.
    holes: FxHashMap<Digest, Vec<String>>,
}

pub(super) struct Meter<'a> {
    cluster: &'a Cluster,
    subject: &'a Subject,
    /// Keeps a trial that is timed by the clock from using the verdicts of any other.
    salt: Option<u64>,
    state: Mutex<State>,
}

impl<'a> Meter<'a> {
    pub fn new(cluster: &'a Cluster, subject: &'a Subject, salt: Option<u64>) -> Self {
        Meter { cluster, subject, salt, state: Mutex::default() }
    }

    pub fn read(self) -> Reading {
        std::mem::take(&mut self.lock().reading)
    }

    /// A panic in the analysis costs its trial, which is then still read.
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
    }

    fn add_salt(&self, obligation: &mut Obligation) {
        obligation.limits.salt = self.salt.unwrap_or(obligation.limits.salt);
    }

    fn waiting_for<T>(&self, work: impl FnOnce() -> T) -> T {
        self.lock().waiting.get_or_insert((0, Instant::now())).0 += 1;
        let result = work();
        let mut state = self.lock();
        match state.waiting.take() {
            Some((count @ 2.., since)) => state.waiting = Some((count - 1, since)),
            Some((_, since)) => state.reading.waited += since.elapsed(),
            None => {}
        }
        result
    }
}

impl Prover for Meter<'_> {
    fn decide(&self, mut obligations: Vec<Obligation>) -> Result<Vec<Verdict>, Stopped> {
        obligations.iter_mut().for_each(|obligation| self.add_salt(obligation));
        // The bookkeeping is no work of the tool's, and so counts as waiting.
        self.waiting_for(|| {
            let about = |it: &Obligation| (it.context.digest(), question(it));
            let questions: Vec<_> = obligations.iter().map(about).collect();
            let digests: Vec<_> = obligations.iter().map(Obligation::digest).collect();
            let verdicts = self.cluster.decide(obligations)?;
            let sources = digests.iter().zip(self.cluster.solved_by(&digests));
            let State { reading, charged, holes, .. } = &mut *self.lock();
            for (((context, (query, asked)), verdict), (digest, worker)) in
                questions.into_iter().zip(&verdicts).zip(sources)
            {
                if charged.insert(*digest) {
                    reading.solver_time += verdict.time;
                }
                let place = |&hole: &usize| Some(holes.get(&context)?.get(hole)?.as_str());
                let places: Vec<&str> = asked.iter().filter_map(place).collect();
                reading.asked.push(Asked {
                    query,
                    candidate: (!places.is_empty()).then(|| places.join(" ")),
                    verdict: verdict_name(query, &verdict.outcome),
                    time: verdict.time,
                    worker: worker.map(|name| name.to_string()),
                    cached: verdict.cached,
                    hash: blake3::Hash::from_bytes(digest.0).to_hex()[..32].into(),
                });
            }
            Ok(verdicts)
        })
    }

    fn wants_names(&self) -> bool {
        self.cluster.wants_names()
    }

    fn name(&self, obligation: &Obligation, goal: &str) {
        let mut obligation = obligation.clone();
        self.add_salt(&mut obligation);
        self.cluster.name(&obligation, goal);
    }

    fn name_holes(&self, context: Digest, places: &dyn Fn() -> Vec<(PathBuf, u32, u32)>) {
        let name = |(file, line, column): (PathBuf, _, _)| {
            format!("{}:{line}:{column}", self.subject.name(&file))
        };
        let names = places().into_iter().map(name).collect();
        self.lock().holes.insert(context, names);
    }
}

/// The kind of a query, and the holes that it is about.
fn question(obligation: &Obligation) -> (&'static str, Vec<usize>) {
    if obligation.context.bytes().starts_with(testing::TAG) {
        let (kind, site) = testing::Query::heading(&obligation.query);
        return (kind, Vec::from_iter(site));
    }
    match obligation.question() {
        Some(Query::Satisfy { .. }) => ("satisfy", Vec::new()),
        Some(Query::Example { .. } | Query::AnyExample { .. }) => ("example", Vec::new()),
        Some(Query::Locate { holes, .. }) => ("locate", holes),
        Some(Query::Diagnose { holes, .. }) => ("diagnose", holes),
        Some(Query::Repair { slots, .. }) => {
            ("repair", slots.iter().filter_map(|slot| Some(slot.first()?.hole)).collect())
        }
        _ => ("other", Vec::new()),
    }
}

fn verdict_name(query: &str, outcome: &Outcome) -> &'static str {
    match outcome.answer() {
        _ if query.ends_with("tests") && matches!(outcome, Outcome::Answered(_)) => "answered",
        Ok(Answer::Unsatisfiable) => "unsatisfiable",
        Ok(Answer::Satisfied(_) | Answer::Example(_)) => "satisfiable",
        Ok(Answer::Location) => "location",
        Ok(Answer::Cleared) => "cleared",
        Ok(Answer::Sets(sets)) if sets.is_empty() => "cleared",
        Ok(Answer::Sets(_)) => "location",
        Ok(Answer::Repairs(repairs)) if repairs.is_empty() => "no repair",
        Ok(Answer::Repairs(_)) => "repair",
        Ok(_) => "answered",
        Err(Undecided::GaveUp) => "gave up",
        Err(Undecided::TimeLimit) => "time limit",
        Err(Undecided::MemoryLimit) => "memory limit",
        Err(Undecided::Crashed(_)) => "crashed",
        Err(_) => "rejected",
    }
}
