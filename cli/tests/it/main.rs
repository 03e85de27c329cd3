//! The `faultline` binary from the outside, with real processes and real z3.

mod advice;
mod bad_yaml;
mod baselines;
mod cases;
mod cluster;
mod dump_ir;
mod evaluation;
mod external;
mod flags;
mod formats;
mod library;
mod localize;
mod mutate;
mod patch;
mod premises;
mod project;
mod readme;
mod semantics;
mod soundness;
mod stored;
mod sweep;
mod tested;
mod testing;
mod usage;
