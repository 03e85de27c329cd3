//! The states that formulas name, and the first values of variables.

use faultline_ir::{self as ir, Supported, VarId};
use faultline_logic::Term;

use super::{Encoder, Scope};
use crate::Value;
use crate::memory::{Origin, State};

impl Encoder<'_> {
    pub(super) fn scope_at<'s>(
        &mut self,
        state: ir::State,
        scope: &Scope<'s>,
        origin: ir::Origin,
    ) -> Supported<Scope<'s>> {
        let here = self.state(state, scope, origin)?;
        let own = scope.own.clone().or(Some(scope.here.clone()));
        Ok(Scope { here, own, ..scope.clone() })
    }

    pub(super) fn state(
        &mut self,
        state: ir::State,
        scope: &Scope<'_>,
        origin: ir::Origin,
    ) -> Supported<State> {
        Ok(match state {
            ir::State::Here => scope.own.clone().unwrap_or(scope.here.clone()),
            ir::State::Pre => scope.pre.clone(),
            ir::State::Saved(temp) => scope.snapshot(temp, origin)?.state.clone(),
            ir::State::Parameter(position) => scope.labels[position].clone(),
            ir::State::Init => {
                let mut start = State::of(Origin::Start);
                for variable in self.tables.chunks.known.address_taken.clone() {
                    self.initialize(&mut start, variable);
                }
                start
            }
        })
    }

    /// Stores the first value of a variable with static storage, if that is known.
    pub fn initialize(&mut self, state: &mut State, variable: VarId) {
        let is_unchanging = self.program.is_unchanging(variable);
        if let Some(value) = self
            .first_value(variable)
            .or_else(|| is_unchanging.then(|| self.memory().argument(variable)))
        {
            let lvalue = self.memory().variable(variable.into());
            self.memory().store(state, Term::TRUE, &lvalue, &value);
        }
    }

    /// Constants have their first values in every state, and all globals where the program starts.
    pub(super) fn prepare_read(&mut self, state: &State, variable: VarId) {
        if state.is_start() || self.program.is_unchanging(variable) {
            self.first_value(variable);
        }
    }

    pub fn first_value(&mut self, variable: VarId) -> Option<Value> {
        let about = &self.program[variable];
        let initializer = about.initializer.as_ref().filter(|_| !about.unprovable)?;
        if let Some(known) = self.tables.chunks.first_values.get(&variable) {
            return known.clone();
        }
        // An initializer may name its own variable.
        self.tables.chunks.first_values.insert(variable, None);
        let in_code = std::mem::take(&mut self.tables.in_code);
        let value = self.value(initializer, &Scope::with_labels(Vec::new(), Vec::new())).ok();
        self.tables.in_code = in_code;
        self.tables.chunks.first_values.insert(variable, value.clone());
        value
    }
}
