//! A program that is ready to run, and the start and end of a run.

use std::sync::{Arc, OnceLock};

use faultline_ir::{FunctionId, Note, Program, Statement, StatementKind};

use crate::code::Routine;
use crate::execute::{builtins, calls};
use crate::machine::{Machine, Step};
use crate::memory::{Fill, Memory, Owner, Pointer};
use crate::value::Value;
use crate::{
    Coverage, Ending, ErrorKind, Input, Limits, Oracle, Outcome, compile, library, statics,
};

/// What a run is to record. Each costs time.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub coverage: bool,
    /// It is run by [`Executable::replay`].
    pub replay: bool,
}

/// A program that is compiled once, and may be run many times and on many threads.
pub struct Executable {
    pub(crate) program: Program,
    pub(crate) options: Options,
    /// For each variable with static storage, where it lies.
    pub(crate) statics: Vec<Pointer>,
    /// The memory that each run starts from.
    pub(crate) image: Arc<Step<Memory>>,
    /// A function is compiled when it is first called.
    definitions: Vec<Arc<OnceLock<Definition>>>,
}

pub(crate) enum Definition {
    Routine(Box<Routine>),
    Library(library::Function),
    Unsupported(Note),
    Missing,
}

impl Executable {
    /// What cannot be compiled ends a run only when it is reached.
    pub fn new(program: &Program, options: Options) -> Executable {
        let (statics, memory) = statics::allocate(program, options);
        let mut executable = Executable {
            program: program.clone(),
            options,
            statics,
            image: Arc::new(Ok(Memory::new(0))),
            definitions: program.function_ids().map(|_| Arc::default()).collect(),
        };
        let image = memory.and_then(|memory| statics::initialize(&executable, memory));
        executable.image = Arc::new(image);
        executable
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    /// For a changed clone of this one's program. What the two share is not compiled again.
    pub fn patched(&self, program: Program) -> Executable {
        if !Arc::ptr_eq(&program.variables, &self.program.variables) {
            return Executable::new(&program, self.options);
        }
        let pairs = program.functions.iter().zip(&self.program.functions);
        let definitions = pairs.zip(&self.definitions).map(|((new, old), definition)| {
            if Arc::ptr_eq(new, old) { definition.clone() } else { Arc::default() }
        });
        let (statics, image) = (self.statics.clone(), self.image.clone());
        Executable {
            definitions: definitions.collect(),
            program,
            options: self.options,
            statics,
            image,
        }
    }

    /// Calls a function as `main`.
    pub fn run(&self, main: FunctionId, input: Input, limits: Limits) -> Outcome {
        self.run_with(main, input, limits, None)
    }

    /// The same, with an oracle for the program's unknown values.
    pub fn run_with<'a>(
        &'a self,
        main: FunctionId,
        input: Input<'a>,
        limits: Limits,
        oracle: Option<Oracle<'a>>,
    ) -> Outcome {
        self.outcome(limits, input.stdin, |machine| {
            machine.oracle = oracle;
            machine.origin = self.program[main].origin;
            let arguments = main_arguments(machine, input.arguments)?;
            let status = calls::call(machine, main, &arguments).map_err(|ending| match ending {
                // All that a whole program assumes is what `assert.h` has checked.
                Ending::Excluded(_) => machine.crash(ErrorKind::Abort, "`assert` fails".into()),
                _ => ending,
            });
            let status = status?.as_i64();
            library::at_exit(machine)?;
            Ok(status as i32)
        })
    }

    /// Does a run from the first state of the program. `start` gives its exit status.
    pub(crate) fn outcome<'a>(
        &'a self,
        limits: Limits,
        stdin: &'a [u8],
        start: impl FnOnce(&mut Machine<'a>) -> Step<i32>,
    ) -> Outcome {
        let image = Result::as_ref(&self.image);
        let memory = image.map_or_else(|_| Memory::new(0), Memory::clone);
        let mut machine = Machine::new(self, memory, limits, stdin);
        let status = image.map_err(Ending::clone).and_then(|_| start(&mut machine));
        let ending = status.map_or_else(|ending| ending, Ending::Exited);
        let mut coverage = Coverage::default();
        for (function, block) in machine.covered {
            for statement in self.statements(function).get(block).unwrap_or_default() {
                coverage.statements.insert(statement.origin);
                if let StatementKind::Candidate(hole) = statement.kind {
                    coverage.candidates.insert(hole);
                }
            }
        }
        let Machine { output, errors, broken, undecided, steps, memory, .. } = machine;
        let memory = memory.held();
        Outcome { output, ending, errors, broken, undecided, steps, memory, coverage }
    }

    #[inline]
    pub(crate) fn definition(&self, id: FunctionId) -> &Definition {
        self.definitions[id.0 as usize].get_or_init(|| {
            let function = &self.program[id];
            let Some(body) = &function.body else {
                let found = builtins::function(&function.name)
                    .or_else(|| library::function(&function.name));
                return found.map_or(Definition::Missing, Definition::Library);
            };
            let body = body.as_ref().map_err(Note::clone);
            let routine =
                body.and_then(|body| compile::routine(self, id, &function.parameters, body));
            routine.map_or_else(Definition::Unsupported, |it| Definition::Routine(Box::new(it)))
        })
    }

    pub(crate) fn statements(&self, id: FunctionId) -> &[Statement] {
        match self.program.functions.get(id.0 as usize).and_then(|it| it.body.as_ref()) {
            Some(Ok(body)) => &body.statements,
            _ => &[],
        }
    }
}

/// `argc`, `argv`, and an empty environment.
fn main_arguments(machine: &mut Machine, arguments: &[Vec<u8>]) -> Step<[Value; 3]> {
    let count = arguments.len() as i64;
    let vector = machine.allocate(8 * (count as u64 + 1), Owner::Library("`argv`"), Fill::Zero)?;
    for (at, argument) in (0..).zip(arguments) {
        let owner = Owner::Library("an argument of the program");
        let text = machine.allocate(argument.len() as u64 + 1, owner, Fill::Zero)?;
        machine.write(text, argument)?;
        machine.store(vector.plus(8 * at), Value::Pointer(text))?;
    }
    Ok([Value::int(count as i32), Value::Pointer(vector), Value::Pointer(vector.plus(8 * count))])
}
