//! The work behind a record: the obligations of a built-in method, or an external tool's process.

use serde::{Deserialize, Serialize};

/// One question to a worker, and its answer. Start from the default.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Obligation {
    /// The kind of question, such as `locate`.
    pub query: String,
    /// The expressions that it is about, each as `file:line:column`.
    pub candidate: Option<String>,
    pub verdict: String,
    /// The solver's time, wherever and whenever it was spent.
    pub seconds: f64,
    pub worker: Option<String>,
    /// The verdict is from another run.
    pub cached: bool,
    /// Equal for obligations that share one verdict.
    pub hash: String,
}

/// What an external tool wrote. Start from the default.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Output {
    /// The machine that it ran on.
    pub host: String,
    /// How it ended, such as `exit status 0`.
    pub end: String,
    pub stdout: String,
    pub stderr: String,
    /// The file that it was told to write.
    pub file: Option<String>,
}
