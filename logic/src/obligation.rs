//! Obligations and verdicts in the sealed form in which they are scheduled, sent and stored.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

/// A hash of content.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Digest(pub [u8; 32]);

/// An encoded query or answer. Only its two ends look inside.
pub type Payload = Vec<u8>;

/// The encoded terms that all obligations of one function share.
#[derive(Debug, PartialEq, Eq)]
pub struct Context {
    digest: Digest,
    bytes: Vec<u8>,
}

impl Context {
    pub fn new(bytes: Vec<u8>) -> Arc<Context> {
        Arc::new(Context { digest: Digest(blake3::hash(&bytes).into()), bytes })
    }

    pub fn digest(&self) -> Digest {
        self.digest
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }
}

/// What one obligation may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Limits {
    /// The solver gives up by itself after this long. One that overruns it is killed.
    pub time: Duration,
    pub memory_mib: u32,
    /// Obligations that differ in this never share a verdict, so a timed run can solve anew.
    /// It means nothing to a solver.
    pub salt: u64,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { time: Duration::from_secs(10), memory_mib: 2048, salt: 0 }
    }
}

/// One task for a worker.
#[derive(Clone, Debug)]
pub struct Obligation {
    pub context: Arc<Context>,
    pub query: Payload,
    pub limits: Limits,
}

impl Obligation {
    /// Equal for two obligations exactly when they ask the same under the same limits.
    pub fn digest(&self) -> Digest {
        let mut hasher = blake3::Hasher::new();
        hasher.update(&self.context.digest.0);
        hasher.update(&self.limits.time.as_nanos().to_le_bytes());
        hasher.update(&self.limits.memory_mib.to_le_bytes());
        hasher.update(&self.limits.salt.to_le_bytes());
        hasher.update(&self.query);
        Digest(hasher.finalize().into())
    }
}

/// What came of an obligation.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Verdict {
    pub outcome: Outcome,
    /// The solver's processor time.
    pub time: Duration,
    /// The verdict and its time come from an earlier run.
    pub cached: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Outcome {
    Answered(Payload),
    Undecided(Undecided),
}

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[non_exhaustive]
pub enum Undecided {
    #[error("the solver gave up")]
    GaveUp,
    #[error("the solver reached its time limit")]
    TimeLimit,
    #[error("the solver reached its memory limit")]
    MemoryLimit,
    #[error("the solver crashed: {0}")]
    Crashed(String),
    #[error("the solver rejected the obligation: {0}")]
    Rejected(String),
    #[error("the function's time budget ran out")]
    OverBudget,
}

/// The run cannot go on: it was interrupted, lost its workers or cannot store its verdicts.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Stopped(pub String);

/// Whatever gets obligations decided. Many threads call it at once.
pub trait Prover: Sync {
    /// Blocks until each obligation has its verdict, and returns them in the same order.
    fn decide(&self, obligations: Vec<Obligation>) -> Result<Vec<Verdict>, Stopped>;

    /// Whether [`Prover::name`] is worth calling.
    fn wants_names(&self) -> bool {
        false
    }

    /// Says which goal an obligation stands for, before it is decided.
    fn name(&self, _obligation: &Obligation, _goal: &str) {}

    /// Tells a prover that keeps records the file, line and column of each hole of a context.
    #[doc(hidden)]
    fn name_holes(&self, _context: Digest, _places: &dyn Fn() -> Vec<(PathBuf, u32, u32)>) {}

    /// Tells a prover that shows progress what share of its budget a function has used, and at last
    /// that the function is done.
    #[doc(hidden)]
    fn note_budget(&self, _function: &str, _used: Option<f64>) {}
}
