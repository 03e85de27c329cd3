//! Faultline's core language, its printer and its passes.
//!
//! This crate serves Faultline's other crates, and any release may change it.
#![doc(hidden)]

mod address_taken;
mod aliasing;
mod arithmetic;
mod build;
mod contract;
mod expression;
mod frame;
mod layout;
mod logic;
pub mod passes;
mod primitive;
mod print;
mod program;
mod scenario;
mod shared;
mod statement;
mod target;
mod types;
pub mod visit;

pub use aliasing::{Aliasing, Overlaps};
pub use contract::*;
pub use expression::*;
pub use frame::*;
pub use layout::*;
pub use primitive::Primitive;
pub use program::*;
pub use scenario::*;
pub use statement::*;
pub use target::*;
pub use types::*;
