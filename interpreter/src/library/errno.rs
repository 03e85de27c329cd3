//! `errno.h`, and the messages for its numbers.

use super::object;
use crate::machine::{Machine, Step};
use crate::memory::Pointer;
use crate::value::{Scalar, Value};

/// Those that the library sets, with Linux's numbers.
#[derive(Clone, Copy)]
pub enum Errno {
    NoFile = 2,
    BadFile = 9,
    NoMemory = 12,
    Invalid = 22,
    TooManyFiles = 24,
    IllegalSeek = 29,
    Domain = 33,
    Range = 34,
    Overflow = 75,
    IllegalSequence = 84,
}

functions! { machine;
    "__errno_location"() => location(machine)?,
    "strerror"(number: i32) => {
        let text = message(machine, number)?;
        object(machine, text, |_| Ok([text.as_bytes(), b"\0"].concat()))?
    },
}

fn location(machine: &mut Machine) -> Step<Pointer> {
    object(machine, "`errno`", |_| Ok(vec![0; 4]))
}

impl Errno {
    /// Sets `errno`, and passes on what the call returns.
    pub fn with<T>(self, machine: &mut Machine, result: T) -> Step<T> {
        let errno = location(machine)?;
        machine.store(errno, Value::int(self as i32))?;
        Ok(result)
    }
}

pub fn current_message(machine: &mut Machine) -> Step<&'static str> {
    let errno = location(machine)?;
    let number = machine.load(errno, Scalar::INT)?.as_i64();
    message(machine, number as i32)
}

fn message(machine: &Machine, number: i32) -> Step<&'static str> {
    Ok(match number {
        0 => "Success",
        1 => "Operation not permitted",
        2 => "No such file or directory",
        5 => "Input/output error",
        9 => "Bad file descriptor",
        12 => "Cannot allocate memory",
        13 => "Permission denied",
        17 => "File exists",
        22 => "Invalid argument",
        24 => "Too many open files",
        29 => "Illegal seek",
        33 => "Numerical argument out of domain",
        34 => "Numerical result out of range",
        75 => "Value too large for defined data type",
        84 => "Invalid or incomplete multibyte or wide character",
        _ => return Err(machine.unsupported(&format!("the message of error number {number}"))),
    })
}
