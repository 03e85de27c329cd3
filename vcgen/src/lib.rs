//! Verification conditions: the memory model, and core programs as terms.
//!
//! This crate serves Faultline's other crates, and any release may change it.
#![doc(hidden)]

mod conditions;
mod encode;
mod facts;
mod footprints;
mod inductive;
mod inputs;
mod integers;
mod leaves;
mod memory;
mod passify;
mod passive;
mod targets;
mod witness;

pub use conditions::{Barrier, BarrierKind, Claim, Conditions, Cut, Decision};
pub use inputs::Inputs;
pub use passive::{HoleKind, Passive, Replacement, Setting};
pub use witness::{Pointers, Room, Witnesses};

/// One term for each leaf of a type.
type Value = Vec<faultline_logic::Term>;
