//! Shows on a terminal that a command is at work, and how far it has come.

use std::sync::Mutex;
use std::time::Duration;

use faultline_coordinator::Cluster;
use faultline_logic::{Obligation, Prover, Stopped, Verdict};
use indicatif::ProgressBar;

use crate::terminal::{self, printable};

/// A prover that keeps a line on the screen until it is dropped.
pub struct Watched<'a> {
    cluster: &'a Cluster,
    bar: Option<ProgressBar>,
    /// The functions that are being explained, each with the share of its budget that is used.
    functions: Mutex<Vec<(String, f64)>>,
}

impl<'a> Watched<'a> {
    pub fn new(cluster: &'a Cluster) -> Watched<'a> {
        let bar =
            terminal::bar("{spinner} {elapsed}, obligations decided: {human_pos}{wide_msg}", 0);
        bar.iter().for_each(|bar| bar.enable_steady_tick(Duration::from_millis(200)));
        Watched { cluster, bar, functions: Mutex::default() }
    }
}

impl Prover for Watched<'_> {
    fn decide(&self, obligations: Vec<Obligation>) -> Result<Vec<Verdict>, Stopped> {
        let verdicts = self.cluster.decide(obligations)?;
        self.bar.iter().for_each(|bar| bar.inc(verdicts.len() as u64));
        Ok(verdicts)
    }

    fn wants_names(&self) -> bool {
        self.cluster.wants_names()
    }

    fn name(&self, obligation: &Obligation, goal: &str) {
        self.cluster.name(obligation, goal);
    }

    fn note_budget(&self, function: &str, used: Option<f64>) {
        let (Some(bar), Ok(mut functions)) = (&self.bar, self.functions.lock()) else { return };
        functions.retain(|it| it.0 != function);
        functions.extend(used.map(|used| (function.to_owned(), used)));
        functions.sort_by(|one, other| one.0.cmp(&other.0));
        let part = |(name, used): &(String, f64)| {
            format!("; `{}` has used {:.0}% of its budget", printable(name), used * 100.0)
        };
        bar.set_message(functions.iter().map(part).collect::<String>());
    }
}

impl Drop for Watched<'_> {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
