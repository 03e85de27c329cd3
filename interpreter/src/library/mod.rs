//! The C library.

use crate::machine::{Machine, Step};
use crate::value::Value;

/// A function of the library. The arguments are as the call passes them, whatever their number and
/// types. The machine converts the result to the type that the call expects.
pub(crate) type Function = fn(&mut Machine, &[Value]) -> Step<Value>;

/// What the library keeps during a run.
#[derive(Default)]
pub(crate) struct State {}

pub(crate) fn function(_name: &str) -> Option<Function> {
    None
}

/// The first value of a variable that the program only declares, such as `stdin`.
pub(crate) fn variable(_name: &str) -> Option<Value> {
    None
}

/// What `exit` does before the run ends. It is also called when `main` returns.
pub(crate) fn at_exit(_machine: &mut Machine) -> Step<()> {
    Ok(())
}
