//! Prints a figure beside its target. All benchmarks of the workspace include this file.

use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

static IS_MISSED: AtomicBool = AtomicBool::new(false);

pub fn row(work: &str, figure: String, target: &str, is_met: bool) {
    IS_MISSED.fetch_or(!is_met, Ordering::Relaxed);
    let verdict = if is_met { "met" } else { "MISSED" };
    println!("{work:<58} {figure:>32}   target: {target} ({verdict})");
}

/// A failure, if any target was missed.
pub fn exit_code() -> ExitCode {
    ExitCode::from(u8::from(IS_MISSED.load(Ordering::Relaxed)))
}
