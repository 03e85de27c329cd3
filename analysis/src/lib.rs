//! Verification, fault localization and repair of C functions against ACSL contracts.

mod findings;
mod options;

pub use findings::*;
pub use options::{Depth, Options, Reloader};
