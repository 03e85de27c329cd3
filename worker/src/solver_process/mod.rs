//! One solver in a process of its own, and the two ends of the socket to it.
//!
//! The socket carries frames, each a 32-bit length and as many bytes. The solver sends its greeting.
//! Then, for each obligation, it reads a [`Request`], the context if that has changed, and the
//! query, and sends a [`Reply`].

mod child;
mod handle;

use std::time::Duration;

use faultline_logic::{ENCODING_VERSION, Limits, Outcome};

pub use child::serve_solver;
pub(crate) use handle::SolverProcess;

/// The limits, and whether a context follows.
type Request = (Limits, bool);

/// The outcome and the solver's time.
pub(crate) type Reply = (Outcome, Duration);

/// Differs if the executable or libz3 was replaced under a running worker.
fn greeting() -> String {
    let version = env!("CARGO_PKG_VERSION");
    format!("faultline {version}, encoding {ENCODING_VERSION}, z3 {}", crate::z3_version())
}

fn push_frame(buffer: &mut Vec<u8>, bytes: &[u8]) {
    let length = u32::try_from(bytes.len()).expect("message limits keep frames far below 4 GiB");
    buffer.extend_from_slice(&length.to_be_bytes());
    buffer.extend_from_slice(bytes);
}
