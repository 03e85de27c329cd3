//! Runs a core program on an input, and reports its undefined behaviour.
//!
//! A run is deterministic, reaches nothing on the host, and stops at its [`Limits`].
//!
//! This crate serves Faultline's other crates, and any release may change it.
#![doc(hidden)]
#![forbid(unsafe_code)]
#![allow(dead_code)]

mod access;
mod describe;
mod library;
mod machine;
mod memory;
mod outcome;
mod value;

use faultline_ir::{FunctionId, Note, Program};
pub use outcome::*;

/// What a run is to record. Each costs time.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub coverage: bool,
}

/// A program that is compiled once, and may be run many times and on many threads.
pub struct Executable {
    program: Program,
}

impl Executable {
    /// What cannot be compiled ends a run only when it is reached.
    pub fn new(program: &Program, _options: Options) -> Executable {
        Executable { program: program.clone() }
    }

    /// Calls a function as `main`.
    pub fn run(&self, main: FunctionId, _input: Input, _limits: Limits) -> Outcome {
        let origin = self.program[main].origin;
        Outcome {
            output: Vec::new(),
            ending: Ending::Unsupported(Note {
                message: "running is not supported".into(),
                origin,
            }),
            errors: Vec::new(),
            broken: Vec::new(),
            undecided: Vec::new(),
            steps: 0,
            coverage: Coverage::default(),
        }
    }
}
