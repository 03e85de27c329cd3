//! The arguments after a format.

use faultline_ir::{FloatType, IntType};

use crate::ErrorKind;
use crate::library::directive::{agree, mismatch, quote};
use crate::machine::Machine;
use crate::value::{Scalar, Value};

pub struct Arguments<'a> {
    values: &'a [Value],
    /// The one that C gives to the next directive.
    next: usize,
    /// For each [`class`], where the search for its next argument starts.
    next_of_class: [usize; 3],
}

/// x86-64 passes integers, `double`s and `long double`s apart from each other. So a directive that
/// is wrong for its argument gets the next argument of its own class.
fn class(scalar: Option<Scalar>) -> usize {
    match scalar {
        Some(Scalar::Float(FloatType::Extended)) => 2,
        Some(Scalar::Float(_)) => 1,
        _ => 0,
    }
}

impl<'a> Arguments<'a> {
    pub fn new(values: &'a [Value]) -> Arguments<'a> {
        Arguments { values, next: 0, next_of_class: [0; 3] }
    }

    /// The argument at a position, or else the next. A missing one is 0.
    pub fn take(
        &mut self,
        machine: &mut Machine,
        position: Option<usize>,
        wanted: Scalar,
        directive: &[u8],
    ) -> Value {
        match self.values.get(position.unwrap_or(self.next)).map(|it| it.scalar()) {
            Some(Some(given)) if agree(wanted, given) => {}
            Some(given) => {
                machine.report(ErrorKind::Call, |_| mismatch(directive, "prints", wanted, given))
            }
            None => {
                machine.report(ErrorKind::Call, |_| format!("{} has no argument", quote(directive)))
            }
        }
        let index = position.unwrap_or_else(|| self.advance(class(Some(wanted))));
        let bits = match self.values.get(index) {
            // Writing half of a register clears the other half.
            Some(&Value::Int(value, IntType { bits: ..=32, .. })) => (value as u32).into(),
            Some(value) => value.bits(),
            None => 0,
        };
        Value::from_bits(bits, wanted)
    }

    fn advance(&mut self, wanted: usize) -> usize {
        let mut rest = self.next_of_class[wanted]..self.values.len();
        let found =
            rest.find(|&it| class(self.values[it].scalar()) == wanted).unwrap_or(self.values.len());
        (self.next, self.next_of_class[wanted]) = (self.next + 1, found + 1);
        found
    }
}
