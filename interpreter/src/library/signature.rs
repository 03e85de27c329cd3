//! Gives the library's functions Rust's types in place of C's values.

use super::streams::Stream;
use crate::ErrorKind;
use crate::machine::{Machine, Step};
use crate::memory::Pointer;
use crate::value::{Extended, Scalar, Value};

/// Defines `function`, which finds a function by its name. An entry is
/// `"name" | "alias" (parameter: Type, ...; further_arguments) => result`.
macro_rules! functions {
    (
        $machine:ident $(<$constant:ident: $kind:ty>)?;
        $($($name:literal)|+ ($($parameter:ident: $ty:ty),* $(; $rest:ident)?) => $result:expr,)*
    ) => {
        #[allow(unused_variables, unused_mut, reason = "some functions take nothing")]
        pub(super) fn function $(<const $constant: $kind>)? (
            name: &str,
        ) -> Option<crate::library::Function> {
            use crate::library::signature::{Returned, next};
            Some(match name {
                $($($name)|+ => |$machine, mut arguments| {
                    $(let $parameter: $ty = next($machine, &mut arguments)?;)*
                    $(let $rest = arguments;)?
                    Ok(Returned::value($result))
                },)*
                _ => return None,
            })
        }
    };
}

/// A call without a prototype may pass too few arguments.
pub fn next<T: Parameter>(machine: &mut Machine, arguments: &mut &[Value]) -> Step<T> {
    let value = arguments.split_off_first().copied().unwrap_or_else(|| {
        machine.report(ErrorKind::Call, |_| "the call has too few arguments".into());
        Value::int(0)
    });
    T::of(machine, value)
}

pub trait Parameter: Sized {
    fn of(machine: &mut Machine, value: Value) -> Step<Self>;
}

pub trait Returned {
    fn value(self) -> Value;
}

macro_rules! conversions {
    ($($ty:ty: $of:expr, $value:expr;)*) => {$(
        impl Parameter for $ty {
            fn of(_: &mut Machine, value: Value) -> Step<$ty> {
                Ok($of(value))
            }
        }

        impl Returned for $ty {
            fn value(self) -> Value {
                $value(self)
            }
        }
    )*};
}

conversions! {
    u8: |it: Value| it.as_i64() as u8, |it: u8| Value::int(it.into());
    i32: |it: Value| it.convert(Scalar::INT).bits() as i32, Value::int;
    u32: |it: Value| it.as_i64() as u32, |it: u32| Value::long(it.into());
    i64: Value::as_i64, Value::long;
    u64: |it: Value| it.convert(Scalar::SIZE).bits() as u64, Value::size;
    bool: Value::is_true, |it: bool| Value::int(it.into());
    f64: Value::as_f64, Value::Double;
    Extended: Value::as_extended, Value::Extended;
    Pointer: Value::as_pointer, Value::Pointer;
    Value: |it| it, |it| it;
    (): |_| (), |()| Value::Void;
}

impl Parameter for Stream {
    fn of(machine: &mut Machine, value: Value) -> Step<Stream> {
        Stream::at(machine, value.as_pointer())
    }
}

/// What is left of a `va_list`.
impl Parameter for Vec<Value> {
    fn of(machine: &mut Machine, value: Value) -> Step<Vec<Value>> {
        machine.remaining_arguments(value.as_pointer())
    }
}

impl Returned for Option<Pointer> {
    fn value(self) -> Value {
        Value::Pointer(self.unwrap_or(Pointer::NULL))
    }
}
