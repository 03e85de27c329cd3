//! A replay whose caller takes part: it answers each `Choose`, and may look at the state meanwhile.

use std::cell::RefCell;

use faultline_ir::{BinderId, Expr, Type};

use crate::formula;
use crate::machine::Machine;
use crate::value::{Scalar, Value};

/// Each method is given the position of a statement in the body.
pub trait Driver {
    /// Whether it answers each `Choose`. Otherwise the scenario does.
    fn chooses(&self) -> bool {
        false
    }

    /// The integer for a `Choose`, unless the run is to end as excluded.
    fn choose(&mut self, _position: usize, _view: &mut Inspector<'_, '_>) -> Option<i128> {
        None
    }

    /// An assertion is false, for the first time.
    fn broken(&mut self, _position: usize, _view: &mut Inspector<'_, '_>) {}
}

/// The state of a run. Looking at it counts for no steps.
pub struct Inspector<'v, 'a>(pub(crate) &'v mut Machine<'a>);

/// What a term is in a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    /// A truth value is 0 or 1.
    Integer(i128),
    /// It reads what lies outside every object.
    Strays,
    Undecided,
}

impl Reading {
    pub fn integer(self) -> Option<i128> {
        if let Reading::Integer(value) = self { Some(value) } else { None }
    }
}

impl Inspector<'_, '_> {
    /// `bound` gives the values of the variables that the term does not bind.
    pub fn read(&self, term: &Expr, bound: &[(BinderId, i128)]) -> Reading {
        formula::glance(self.0, term, bound)
    }

    /// Whether the run has had undefined behaviour.
    pub fn has_erred(&self) -> bool {
        !self.0.errors.is_empty()
    }

    /// Sets the integer that a term points to, and says whether it could.
    pub fn write(&mut self, address: &Expr, value: i128) -> bool {
        let Some(Type::Int(int)) = address.ty.element() else { return false };
        let value = Value::from_bits(value as u128, Scalar::Int(*int));
        formula::address(self.0, address).is_some_and(|at| self.0.store(at, value).is_ok())
    }
}

/// A driver behind a shared reference, as a mutable one would make the machine invariant in its
/// lifetime.
pub(crate) trait Shared {
    fn lend(&self, to: &mut dyn FnMut(&mut dyn Driver));
}

impl Shared for RefCell<&mut dyn Driver> {
    fn lend(&self, to: &mut dyn FnMut(&mut dyn Driver)) {
        to(*self.borrow_mut());
    }
}

/// Calls the driver, if the run has one.
pub(crate) fn with_driver<T>(
    machine: &mut Machine,
    call: impl Fn(&mut dyn Driver, &mut Inspector<'_, '_>) -> T,
) -> Option<T> {
    let (shared, mut result) = (machine.replay.as_ref()?.driver?, None);
    shared.lend(&mut |driver| result = Some(call(driver, &mut Inspector(machine))));
    result
}
