//! The run of an external tool, as the payloads of a task whose context is [`CONTEXT`].
//!
//! The query is a [`Request`] in postcard. The answer is a [`Reply`] in postcard, deflated, since a
//! tool may write more than a message holds.

use std::time::Duration;

use serde::{Deserialize, Serialize};

/// No encoding of terms starts with these bytes.
pub const CONTEXT: &[u8] = b"\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFFcommand";

/// Stands in an argument for the folder that the worker makes for this run. No argument can hold it.
pub const SCRATCH: &str = "\0";

/// The file in that folder whose content comes back.
pub const OUTPUT_FILE: &str = "output";

/// The most that a tool may write to each of its outputs.
pub const MOST_OUTPUT_MIB: u64 = 64;

/// The task's limits bound its wall time and its memory.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Request {
    /// Where it runs.
    pub folder: String,
    /// The program, and its arguments.
    pub arguments: Vec<String>,
    /// Paths that the worker must have.
    pub needs: Vec<String>,
    /// Texts to write first, by their paths in the scratch folder.
    pub files: Vec<(String, String)>,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Reply {
    Ran(Ran),
    /// Why this worker may not or cannot start it.
    Declined {
        host: String,
        cause: String,
    },
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Ran {
    pub host: String,
    pub scratch: String,
    pub end: End,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    pub file: Option<Vec<u8>>,
    pub wall_time: Duration,
    pub cpu_time: Duration,
    pub peak_kib: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum End {
    Exit(i32),
    Signal(i32),
    TimeLimit,
    MemoryLimit,
    OutputLimit,
}
