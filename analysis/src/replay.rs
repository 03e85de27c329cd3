//! Replays a model of a function's conditions in the interpreter, which runs the very body that the
//! conditions were made of.

use std::sync::Arc;

use faultline_interpreter::{Driver, Event, Executable, Limits, Options, Outcome};
use faultline_ir::{Body, FunctionId, Program};
use faultline_logic::{Cell, Terms};
use faultline_vcgen::{Room, Witnesses};

use crate::modes::Prepared;

/// The body has no loops, so only its formulas can take many steps.
const STEPS: u64 = 200_000_000;

pub(crate) struct Replayer {
    program: Program,
    function: FunctionId,
    executable: Executable,
    witnesses: Witnesses,
}

impl Replayer {
    pub fn new(prepared: Prepared, witnesses: Witnesses, coverage: bool) -> Replayer {
        let Prepared { program, function, body, .. } = prepared;
        let mut program = Arc::unwrap_or_clone(program);
        Arc::make_mut(&mut program.functions[function.0 as usize]).body = Some(Ok(body));
        let executable = Executable::new(&program, Options { coverage, replay: true });
        Replayer { program, function, executable, witnesses }
    }

    pub fn body(&self) -> &Body {
        self.program[self.function].body.iter().flatten().next().expect("it was put there")
    }

    /// Replays a model again, for a driver to look at.
    pub fn watch(&self, terms: &mut Terms, model: &[Cell], room: Room, driver: &mut dyn Driver) {
        if let Some(scenario) = self.witnesses.scenario(&self.program, terms, model, room) {
            let limits = Limits { steps: STEPS, ..Limits::default() };
            self.executable.drive(self.function, &scenario, limits, Some(driver));
        }
    }

    /// Nothing, if the model is no state that C allows.
    pub fn run(
        &self,
        terms: &mut Terms,
        model: &[Cell],
        room: Room,
    ) -> Option<(Outcome, Vec<Event>)> {
        let scenario = self.witnesses.scenario(&self.program, terms, model, room)?;
        Some(self.executable.replay(
            self.function,
            &scenario,
            Limits { steps: STEPS, ..Limits::default() },
        ))
    }
}
