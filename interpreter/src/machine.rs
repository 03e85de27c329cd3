//! The state of a run, and what the library may do with it. Memory is read and written through
//! [`crate::access`].

use std::ops::Range;

use faultline_ir::{FunctionId, Goal, Note, Origin, Program};
use rustc_hash::FxHashSet;

use crate::execute::stack::Stack;
use crate::execute::{builtins, calls};
use crate::memory::{Fill, Memory, Owner, Pointer};
use crate::replay::{Event, Replay};
use crate::value::{Scalar, Value};
use crate::{Ending, Error, ErrorKind, Executable, Limit, Limits, Oracle, library};

/// A result, unless the run ends here.
pub(crate) type Step<T> = Result<T, Ending>;

pub(crate) struct Machine<'a> {
    pub executable: &'a Executable,
    pub program: &'a Program,
    pub limits: Limits,
    pub memory: Memory,
    pub stack: Stack<'a>,
    pub library: library::State,
    /// All of standard input. The library keeps its position.
    pub stdin: &'a [u8],
    pub output: Vec<u8>,
    pub errors: Vec<Error>,
    reported: FxHashSet<Origin>,
    pub broken: Vec<Goal>,
    pub undecided: Vec<Goal>,
    /// Basic blocks, as the positions of their statements.
    pub covered: FxHashSet<(FunctionId, Range<usize>)>,
    pub replay: Option<Replay<'a>>,
    pub oracle: Option<Oracle<'a>>,
    pub steps: u64,
    /// Of what is being executed. In the library, that is the call.
    pub origin: Origin,
}

impl<'a> Machine<'a> {
    pub fn new(
        executable: &'a Executable,
        mut memory: Memory,
        limits: Limits,
        stdin: &'a [u8],
    ) -> Self {
        memory.limit = limits.memory;
        Machine {
            executable,
            program: &executable.program,
            limits,
            memory,
            stack: Stack::default(),
            library: library::State::default(),
            stdin,
            output: Vec::new(),
            errors: Vec::new(),
            reported: FxHashSet::default(),
            broken: Vec::new(),
            undecided: Vec::new(),
            covered: FxHashSet::default(),
            replay: None,
            oracle: None,
            steps: 0,
            origin: Origin::NONE,
        }
    }

    /// Counts work towards the limit. A step takes about a nanosecond.
    #[inline]
    pub fn charge(&mut self, steps: u64) -> Step<()> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps > self.limits.steps { Err(self.exceeded(Limit::Steps)) } else { Ok(()) }
    }

    /// Appends to standard output.
    pub fn print(&mut self, bytes: &[u8]) -> Step<()> {
        let room = self.limits.output.saturating_sub(self.output.len() as u64);
        self.output.extend(&bytes[..room.min(bytes.len() as u64) as usize]);
        if bytes.len() as u64 > room { Err(self.exceeded(Limit::Output)) } else { Ok(()) }
    }

    /// Notes an error after which the run goes on. The message is made once for each position.
    pub fn report(&mut self, kind: ErrorKind, message: impl FnOnce(&Self) -> String) {
        if self.reported.insert(self.origin) {
            self.errors.push(Error { kind, message: message(self), origin: self.origin });
            self.note(|| Event::Error(kind));
        }
    }

    /// Records an event, if this is a replay.
    pub fn note(&mut self, event: impl FnOnce() -> Event) {
        if let Some(replay) = &mut self.replay {
            replay.events.push(event());
        }
    }

    /// Notes an error that ends the run.
    pub fn crash(&mut self, kind: ErrorKind, message: String) -> Ending {
        self.report(kind, |_| message.clone());
        Ending::Crashed(Error { kind, message, origin: self.origin })
    }

    pub fn exceeded(&self, limit: Limit) -> Ending {
        Ending::Exceeded(limit, self.origin)
    }

    pub fn unsupported(&self, what: &str) -> Ending {
        let message = format!("{what} is not supported");
        Ending::Unsupported(Note { message, origin: self.origin })
    }

    pub fn allocate(&mut self, size: u64, owner: Owner, fill: Fill) -> Step<Pointer> {
        if owner.is_on_stack() && self.memory.stack.saturating_add(size) > self.limits.stack {
            return Err(self.exceeded(Limit::Stack));
        }
        self.memory.allocate(size, owner, fill).map_err(|limit| self.exceeded(limit))
    }

    /// The size of a block that may be given to `free` or `realloc`. Any other ends the run.
    pub fn heap_size(&mut self, pointer: Pointer) -> Step<u64> {
        let problem = match self.memory.block(pointer) {
            Some(block) if block.owner != Owner::Heap => {
                "memory that is not from `malloc` is freed"
            }
            Some(block) if block.live && pointer.offset() == 0 => return Ok(block.size.into()),
            Some(block) if block.live => "a pointer into the middle of a block is freed",
            _ if self.memory.has_slot(pointer) => "memory is freed twice",
            _ => "a pointer to no object is freed",
        };
        Err(self.crash(ErrorKind::Free, problem.into()))
    }

    /// C's `free`.
    pub fn free(&mut self, pointer: Pointer) -> Step<()> {
        if !pointer.is_null() {
            self.heap_size(pointer)?;
            self.memory.free(pointer);
        }
        Ok(())
    }

    /// Calls a function of the program or the library, and converts its result.
    pub fn call(
        &mut self,
        function: Pointer,
        arguments: &[Value],
        result: Option<Scalar>,
    ) -> Step<Value> {
        let id = calls::target(self, function)?;
        let value = calls::call(self, id, arguments)?;
        if value == Value::Void && result.is_some() {
            self.report(ErrorKind::Unset, |it| {
                format!("the result of `{}` is used, but it returns none", it.program[id].name)
            });
        }
        Ok(result.map_or(Value::Void, |scalar| value.convert(scalar)))
    }

    /// The arguments that a `va_list` has not yet given out.
    pub fn remaining_arguments(&mut self, list: Pointer) -> Step<Vec<Value>> {
        builtins::remaining(self, list).map(<[Value]>::to_vec)
    }
}
