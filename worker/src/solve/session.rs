//! The solver calls of one obligation, within its limits.

use std::time::{Duration, Instant};

use faultline_logic::{Encoded, Fragment, Limits, Model, Problem, Terms, Undecided, Unsealed};

use super::z3::{Question, Reply, Z3};
use crate::clock;

/// Making a context takes longer than a typical check, so one serves many obligations.
#[derive(Default)]
pub(super) struct Shared {
    z3: Option<Z3>,
    checks: u32,
}

impl Shared {
    /// A solver starts while its first program is still being read, and uses the time.
    pub fn warmed_up() -> Shared {
        let command = Fragment::QuantifierFreeLinear.command();
        let nothing = Question { script: "", command, units: 0, falls_back: false };
        let z3 = Z3::new().check(nothing, Duration::from_secs(60)).map(|(z3, _)| z3);
        Shared { z3, checks: 0 }
    }
}

/// A context holds on to every name that it has seen.
const CHECKS_PER_CONTEXT: u32 = 2000;
/// z3's resource units that go with one second of an obligation's time limit. A machine that
/// spends them faster than that gives verdicts that do not depend on the clock.
const UNITS_PER_SECOND: f64 = 1_000_000.0;

pub(super) enum Check {
    Unsatisfiable,
    /// With its model, unless that is beyond reading.
    Satisfiable(Option<Model>),
    Unknown,
}

pub(super) struct Session<'a> {
    pub terms: &'a mut Terms,
    pub problem: &'a Problem,
    shared: &'a mut Shared,
    /// For checks whose result may depend on what a context has seen before.
    own: Option<Z3>,
    /// The models will show in the answer, so they must not depend on earlier obligations.
    pub reproducible: bool,
    /// If it is set, each check gets a fresh context, and those that decide are kept as text.
    pub decisive: Option<Vec<String>>,
    limits: Limits,
    deadline: Instant,
}

impl<'a> Session<'a> {
    pub fn new(unsealed: &'a mut Unsealed, shared: &'a mut Shared, limits: Limits) -> Session<'a> {
        if shared.checks > CHECKS_PER_CONTEXT {
            *shared = Shared::default();
        }
        let Unsealed { terms, problem, .. } = unsealed;
        let deadline = clock::now() + limits.time;
        Session {
            terms,
            problem,
            shared,
            own: None,
            reproducible: false,
            decisive: None,
            limits,
            deadline,
        }
    }

    /// Checks with a share of the obligation's resources.
    pub fn check(
        &mut self,
        encoded: &Encoded,
        command: &'static str,
        share: f64,
    ) -> Result<Check, Undecided> {
        let decidable = encoded.fragment <= Fragment::Presburger && encoded.complete;
        if decidable && !self.reproducible {
            self.shared.checks += 1;
            let z3 = self.shared.z3.take().unwrap_or_else(Z3::new);
            let (check, z3) = self.check_in(z3, encoded, command, share)?;
            // A used context can stall on what a fresh one decides.
            if !matches!(check, Check::Unknown) {
                self.shared.z3 = z3;
                return Ok(check);
            }
        }
        let z3 = self.own.take().unwrap_or_else(Z3::new);
        let (check, z3) = self.check_in(z3, encoded, command, share)?;
        let decides = match check {
            Check::Unsatisfiable => encoded.complete,
            Check::Satisfiable(_) => encoded.exact,
            Check::Unknown => false,
        };
        match &mut self.decisive {
            Some(kept) if decides => {
                kept.push(format!("(push 1)\n{}{command}\n", encoded.script(self.terms)))
            }
            Some(_) => {}
            None => self.own = z3,
        }
        Ok(check)
    }

    /// Gives the context back, unless it had to be interrupted.
    fn check_in(
        &mut self,
        z3: Z3,
        encoded: &Encoded,
        command: &'static str,
        share: f64,
    ) -> Result<(Check, Option<Z3>), Undecided> {
        let left = self.deadline.saturating_duration_since(clock::now());
        if left.is_zero() {
            return Err(Undecided::TimeLimit);
        }
        let units =
            (self.limits.time.as_secs_f64() * UNITS_PER_SECOND * share).clamp(1000.0, 4e9) as u32;
        // Quantifier elimination hardly counts its work, so only the clock can stop it.
        let left = if command.contains(" qe ") {
            left.min(self.limits.time.mul_f64(share / 2.0))
        } else {
            left
        };
        let script = encoded.script(self.terms);
        let falls_back = encoded.fragment == Fragment::Nonlinear;
        let question = Question { script: &script, command, units, falls_back };
        let Some((z3, reply)) = z3.check(question, left) else {
            tracing::trace!(%script, command, units, "interrupted");
            return Ok((Check::Unknown, None));
        };
        tracing::trace!(%script, command, units, ?reply);
        let is_limit = |it: &str| ["canceled", "limit", "timeout"].iter().any(|w| it.contains(w));
        Ok(match reply {
            Reply::Unsat => (Check::Unsatisfiable, Some(z3)),
            Reply::Sat(model) => (Check::Satisfiable(encoded.model(self.terms, &model)), Some(z3)),
            Reply::Unknown => (Check::Unknown, Some(z3)),
            Reply::Error(it) if it.contains("out of memory") => return Err(Undecided::MemoryLimit),
            Reply::Error(it) if is_limit(&it) => (Check::Unknown, None),
            Reply::Error(other) => return Err(Undecided::Rejected(other)),
        })
    }

    /// The share of the obligation's resources that so many units are.
    pub fn share_of(&self, units: f64) -> f64 {
        units / (self.limits.time.as_secs_f64() * UNITS_PER_SECOND)
    }

    /// Why nothing was decided after all attempts.
    pub fn exhausted(&self) -> Undecided {
        if clock::now() < self.deadline { Undecided::GaveUp } else { Undecided::TimeLimit }
    }
}
