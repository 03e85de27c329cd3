//! The C library, as glibc has it on x86-64 in the "C" locale.
//!
//! Each header has a table of its functions. They reach memory only through the machine, which
//! reports a bad access at the call, and they charge for their work.

#[macro_use]
mod signature;

mod builtins;
mod ctype;
mod directive;
mod errno;
mod input;
mod math;
mod numbers;
mod printf;
mod process;
mod random;
mod scanf;
mod sort;
mod stdio;
mod stdlib;
mod streams;
mod string;

use rustc_hash::FxHashMap;

use crate::machine::{Machine, Step};
use crate::memory::{Fill, Owner, Pointer};
use crate::value::Value;
pub(crate) use process::at_exit;

/// A function of the library. The arguments are as the call passes them, whatever their number and
/// types. The machine converts the result to the type that the call expects.
pub(crate) type Function = fn(&mut Machine, &[Value]) -> Step<Value>;

/// What the library keeps during a run.
#[derive(Clone, Default)]
pub(crate) struct State {
    streams: streams::Streams,
    random: Option<random::Random>,
    exit_handlers: Vec<Pointer>,
    /// Where `strtok` goes on.
    next_token: Pointer,
    /// The objects that the library owns, by name.
    objects: FxHashMap<&'static str, Pointer>,
}

pub(crate) fn function(name: &str) -> Option<Function> {
    // Headers rename some functions to their standard forms, and a run has only one thread.
    let name = name.strip_prefix("__isoc99_").or(name.strip_prefix("__isoc23_")).unwrap_or(name);
    let name = name.strip_suffix("_unlocked").unwrap_or(name);
    let tables = [
        stdio::function,
        printf::function,
        scanf::function,
        string::function,
        ctype::function,
        stdlib::function,
        process::function,
        errno::function,
        builtins::function,
        math::function,
    ];
    tables.iter().find_map(|table| table(name))
}

/// The first value of a variable that the program only declares, such as `stdin`.
pub(crate) fn variable(name: &str) -> Option<Value> {
    let index = ["stdin", "stdout", "stderr"].iter().position(|&it| it == name)?;
    Some(Value::Pointer(streams::Stream(index).pointer()))
}

/// An object of the library's own, which is made when it is first needed.
fn object(
    machine: &mut Machine,
    name: &'static str,
    contents: impl FnOnce(&mut Machine) -> Step<Vec<u8>>,
) -> Step<Pointer> {
    if let Some(&object) = machine.library.objects.get(name) {
        return Ok(object);
    }
    let bytes = contents(machine)?;
    let object = machine.allocate(bytes.len() as u64, Owner::Library(name), Fill::Zero)?;
    machine.write(object, &bytes)?;
    machine.library.objects.insert(name, object);
    Ok(object)
}
