//! The end of a run, and its surroundings: an empty environment and a clock of its own.

use super::string::ALL;
use super::{errno::Errno, object};
use crate::machine::{Machine, Step};
use crate::memory::Pointer;
use crate::value::Value;
use crate::{Ending, ErrorKind};

/// Every run starts at this second, in September 2001.
const START: i64 = 1_000_000_000;
const MOST_EXIT_HANDLERS: usize = 1 << 16;

functions! { machine;
    "exit"(status: i32) => at_exit(machine).and(end(Ending::Exited(status)))?,
    "_exit" | "_Exit" | "quick_exit"(status: i32) => end(Ending::Exited(status))?,
    "abort" | "__builtin_trap"() => abort(machine, "the program aborts")?,
    "__assert_fail"() => abort(machine, "the assertion is false")?,
    "__builtin_unreachable"() => abort(machine, "code that is marked unreachable is reached")?,
    "atexit"(handler: Pointer) => match machine.library.exit_handlers.len() {
        MOST_EXIT_HANDLERS => Errno::NoMemory.with(machine, -1)?,
        _ => {
            machine.library.exit_handlers.push(handler);
            0
        }
    },

    "getenv"(name: Pointer) => machine.string(name, ALL).map(|_| Pointer::NULL)?,
    "system"(command: Pointer) => system(machine, command)?,
    "setlocale"(category: i32, name: Pointer) => {
        let is_known =
            name.is_null() || matches!(&machine.string(name, ALL)?[..], b"" | b"C" | b"POSIX");
        is_known.then_some(object(machine, "the name of the locale", |_| Ok(b"C\0".into()))?)
    },
    "getpid"() => 2,

    "clock"() => microseconds(machine),
    "time"(to: Pointer) => {
        let now = Value::long(START + microseconds(machine) / 1_000_000);
        if !to.is_null() {
            machine.store(to, now)?;
        }
        now
    },
    "difftime"(end: i64, start: i64) => (i128::from(end) - i128::from(start)) as f64,
    "gettimeofday"(to: Pointer) => store_time(machine, to, START, 1)?,
    "clock_gettime"(clock: i32, to: Pointer) => {
        store_time(machine, to, if clock == 0 { START } else { 0 }, 1000)?
    },
    "sleep" | "usleep"() => 0,
}

/// What `exit` does before the run ends. It is also called when `main` returns.
pub(crate) fn at_exit(machine: &mut Machine) -> Step<()> {
    while let Some(handler) = machine.library.exit_handlers.pop() {
        machine.call(handler, &[], None)?;
    }
    Ok(())
}

fn end(ending: Ending) -> Step<()> {
    Err(ending)
}

fn abort(machine: &mut Machine, message: &str) -> Step<()> {
    Err(machine.crash(ErrorKind::Abort, message.into()))
}

/// A step counts as a nanosecond, so that a program that waits for the clock gets on.
fn microseconds(machine: &Machine) -> i64 {
    (machine.steps / 1000) as i64
}

/// Stores seconds, and their fraction in `scale` units for each microsecond.
fn store_time(machine: &mut Machine, to: Pointer, start: i64, scale: i64) -> Step<i32> {
    let now = microseconds(machine);
    machine.store(to, Value::long(start + now / 1_000_000))?;
    machine.store(to.plus(8), Value::long(now % 1_000_000 * scale))?;
    Ok(0)
}

/// Programs from Windows call `pause` and `cls`, which a Unix shell does not find.
fn system(machine: &mut Machine, command: Pointer) -> Step<i32> {
    if command.is_null() {
        return Ok(0);
    }
    let command = machine.string(command, ALL)?.to_ascii_lowercase();
    match command.split(|it| b" >".contains(it)).next() {
        Some(b"pause" | b"cls") => Ok(127 << 8),
        _ => Err(machine.unsupported("running a command")),
    }
}
