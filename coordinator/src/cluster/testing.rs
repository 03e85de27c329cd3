//! Numbered values for the tests of this module.

use std::time::Duration;

use faultline_logic::{Context, Digest, Outcome, Verdict};

pub(super) fn digest(n: u64) -> Digest {
    Context::new(n.to_le_bytes().into()).digest()
}

pub(super) fn verdict(n: u64) -> Verdict {
    let outcome = Outcome::Answered(n.to_le_bytes().into());
    Verdict { outcome, time: Duration::from_micros(n), cached: false }
}
