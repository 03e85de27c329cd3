//! Runs tests on a core program, and on patched variants of it.
//!
//! An analysis encodes a [`Subject`] as the context of an obligation, and a [`Query`] as its
//! question. A worker's [`Runner`] answers. All work is counted in the interpreter's steps and never
//! by a clock, so an answer is the same on every machine.
//!
//! This crate serves Faultline's other crates, and any release may change it.
#![doc(hidden)]
#![forbid(unsafe_code)]

mod classes;
mod compare;
mod distance;
mod patch;
mod query;
mod serve;
mod terms;
mod trial;
mod verdict;

pub use compare::{Comparison, Difference, OutputLine, Pattern, with_line_feeds};
pub use distance::edit_distance;
pub use patch::{Patch, Side, Splice};
pub use query::*;
pub use serve::Runner;
pub use terms::{Ingredient, Sort, Space, Term};
pub use verdict::{TestCase, TestOptions, TestStatus, Verdict};
