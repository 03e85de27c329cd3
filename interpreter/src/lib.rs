//! Runs a core program on an input, and reports its undefined behaviour.
//!
//! A run is deterministic, reaches nothing on the host, and stops at its [`Limits`].
//!
//! This crate serves Faultline's other crates, and any release may change it.
#![doc(hidden)]
#![forbid(unsafe_code)]

mod access;
mod arithmetic;
mod code;
mod compile;
mod describe;
mod drive;
mod executable;
mod execute;
mod formula;
mod library;
mod machine;
mod memory;
mod oracle;
mod outcome;
mod replay;
mod statics;
mod value;

pub use drive::{Driver, Inspector, Reading};
use executable::Definition;
pub use executable::{Executable, Options};
pub use oracle::{Number, Oracle, View};
pub use outcome::*;
pub use replay::Event;
