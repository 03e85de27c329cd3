//! Values that come from outside a run. A search for a repair tries many expressions in one place
//! this way, with no compiling in between.

mod number;
mod view;

pub use number::Number;
pub use view::View;

use crate::Ending;
use crate::machine::{Machine, Step};
use crate::value::Value;

/// The steps that a question to the oracle counts for.
const STEPS: u64 = 16;

/// Gives a value to each [`Unknown`](faultline_ir::ExprKind::Unknown) that a run evaluates.
/// Without a value, the run ends as if an assertion had failed.
pub type Oracle<'a> = &'a dyn Fn(View) -> Option<Number>;

pub(crate) fn consult(machine: &mut Machine) -> Step<Value> {
    machine.charge(STEPS)?;
    let oracle = machine.oracle.ok_or_else(|| machine.unsupported("running a hole"))?;
    oracle(View(machine)).map(|number| number.0).ok_or(Ending::Excluded(machine.origin))
}
