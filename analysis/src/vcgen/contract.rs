//! A function against its own contract.

use std::rc::Rc;

use faultline_frontend::typed::{Behavior, Clause, Contract, FunctionId, Role, Storage, VarId};
use faultline_logic::Term;

use super::jumps::Target;
use super::memory::{Chunk, Object, Origin, State};
use super::regions::Region;
use super::spec::Scope;
use super::{Activation, Generator, GoalId, Supported, Value, layout};
use crate::{GoalKind, walk};

/// The parts of the contract that bear on the body all along.
#[derive(Clone, Default)]
pub(super) struct Own {
    /// Each `assigns` clause, with when it applies.
    pub frames: Rc<[(GoalId, Term, Vec<Region>)]>,
    /// The scope of the preconditions.
    pub scope: Scope,
    pub terminates: Option<(GoalId, Term)>,
    pub measure: Option<Value>,
    /// Something is said of which pointers are valid, so it makes sense to ask.
    pub states_validity: bool,
}

impl<'p> Generator<'p> {
    pub(super) fn verify(&mut self, id: FunctionId) -> Supported<()> {
        let function = &self.program[id];
        let empty = Contract::default();
        let contract = self.contract_of(id)?.unwrap_or(&empty);
        self.start_program(function.name == "main" && !self.setting.effects.calls.is_called(id))?;
        self.activate(id);
        let arguments: Vec<Value> =
            function.parameters.iter().map(|&parameter| self.argument(parameter)).collect();
        let mut scope = self.enter(id, &arguments);
        self.own.scope = scope.clone();

        let applies = self.applicability(contract, &scope)?;
        for (behavior, &applies) in contract.behaviors.iter().zip(&applies) {
            for clause in behavior.requires.iter().filter(|clause| clause.role != Role::Check) {
                let required = self.behavior_clause(clause, applies, &scope)?;
                self.assume(required);
                if clause.role == Role::Admit {
                    self.note_admitted(clause);
                }
            }
        }
        self.conditions.precondition = Some(self.flow.known());
        self.own.states_validity =
            self.memory.read_from(Origin::Entry).any(|(chunk, _)| *chunk == Chunk::Size);
        self.name_behaviors(contract, &applies);
        self.check_behavior_sets(contract, &applies);
        self.take_on(contract, &applies, &scope)?;

        let result = self.run_body(id)?;
        self.conditions.returns = Some(self.flow.known());
        self.record_outcome();
        (scope.here, scope.result, scope.is_final) = (self.flow.state.clone(), result, true);
        self.check_postconditions(contract, &applies, &scope, GoalKind::Ensures, |behavior| {
            &behavior.ensures
        })?;
        self.note_globals_apart(id);
        Ok(())
    }

    pub(super) fn contract_of(&self, id: FunctionId) -> Supported<Option<&'p Contract>> {
        self.program[id]
            .contract
            .as_ref()
            .map(|contract| contract.as_ref().map_err(Clone::clone))
            .transpose()
    }

    /// Globals have their first values where the program starts, and constants everywhere.
    fn start_program(&mut self, in_main: bool) -> Supported<()> {
        for variable in walk::variables(self.program) {
            let (about, addressed) =
                (&self.program[variable], self.foreseen.addressed.contains(&variable));
            if self.is_local(variable) {
                continue;
            }
            let known = if about.constant || about.storage == Storage::Literal {
                addressed
            } else {
                in_main
            };
            if addressed {
                let mut state = self.flow.state.clone();
                self.allocate(&mut state, Object { variable, depth: 0 }, true);
                self.flow.state = state;
            }
            if known && let Some(value) = self.first_value(variable)? {
                let lvalue = self.variable(variable);
                self.put(&lvalue, &value);
            }
        }
        Ok(())
    }

    pub(super) fn argument(&mut self, parameter: VarId) -> Value {
        let object = Object { variable: parameter, depth: 1 };
        let leaves = 0..layout::leaves(self.program, &self.program[parameter].ty).len();
        leaves.map(|leaf| self.chunk(&State::default(), &Chunk::Variable(object, leaf))).collect()
    }

    pub(super) fn activate(&mut self, function: FunctionId) {
        let (entry, labels, scope, loops, jumps, behaviors) = Default::default();
        self.stack.push(Activation { function, entry, labels, scope, loops, jumps, behaviors });
    }

    /// Binds the parameters of the newest activation, and returns the scope of its contract.
    pub(super) fn enter(&mut self, id: FunctionId, arguments: &[Value]) -> Scope {
        for (&parameter, value) in self.program[id].parameters.iter().zip(arguments) {
            self.bind(parameter, value);
        }
        self.activation().entry = self.flow.state.clone();
        self.contract_scope(id, arguments)
    }

    /// Runs the newest activation to its end, and returns its result.
    pub(super) fn run_body(&mut self, id: FunctionId) -> Supported<Value> {
        let function = &self.program[id];
        let body = function.provable_body().expect("a definition").map_err(Clone::clone)?;
        // What a function returns without saying is anything, but for `main`.
        let unsaid = if function.name == "main" {
            self.zero(&function.result)
        } else {
            self.fresh("result", &function.result)
        };
        self.set_result(&unsaid);
        self.execute(body)?;
        self.land(Target::Return, 0);
        self.check_all_landed()?;
        self.close_scope(0, 0);
        let depth = self.stack.len();
        Ok((0..unsaid.len()).map(|leaf| self.current(&Chunk::Result(depth, leaf))).collect())
    }

    /// When each behavior applies.
    pub(super) fn applicability(
        &mut self,
        contract: &Contract,
        scope: &Scope,
    ) -> Supported<Vec<Term>> {
        let mut all = Vec::new();
        for behavior in &contract.behaviors {
            let assumed =
                behavior.assumes.iter().map(|clause| self.predicate(&clause.predicate, scope));
            let assumed = assumed.collect::<Supported<Vec<Term>>>()?;
            all.push(self.terms.all(assumed));
        }
        Ok(all)
    }

    pub(super) fn name_behaviors(&mut self, contract: &Contract, applies: &[Term]) {
        let named = contract
            .behaviors
            .iter()
            .zip(applies)
            .filter_map(|(b, &applies)| Some((b.name.clone()?, applies)));
        self.activation().behaviors.extend(named);
    }

    pub(super) fn behavior_clause(
        &mut self,
        clause: &Clause,
        applies: Term,
        scope: &Scope,
    ) -> Supported<Term> {
        let claim = self.predicate(&clause.predicate, scope)?;
        Ok(self.terms.implies(applies, claim))
    }

    pub(super) fn check_behavior_sets(&mut self, contract: &Contract, applies: &[Term]) {
        for set in &contract.complete {
            let covered = self.terms.any(set.members.iter().map(|&member| applies[member]));
            self.prove(GoalId::new(GoalKind::Complete, set.span), covered);
        }
        for set in &contract.disjoint {
            for (position, &first) in set.members.iter().enumerate() {
                let others =
                    self.terms.any(set.members[..position].iter().map(|&member| applies[member]));
                let overlap = self.terms.and(applies[first], others);
                let apart = self.terms.not(overlap);
                self.prove(GoalId::new(GoalKind::Disjoint, set.span), apart);
            }
        }
    }

    /// Reads the clauses that the body is checked against as it goes. Each is a goal, even if
    /// nothing in the body bears on it.
    fn take_on(&mut self, contract: &Contract, applies: &[Term], scope: &Scope) -> Supported<()> {
        let mut frames = Vec::new();
        for (behavior, &applies) in contract.behaviors.iter().zip(applies) {
            if let Some(assigns) = &behavior.assigns {
                let id = GoalId {
                    name: behavior.name.clone(),
                    ..GoalId::new(GoalKind::Assigns, assigns.span)
                };
                self.prove(id.clone(), Term::TRUE);
                frames.push((id, applies, self.declared_frame(assigns, scope)?));
            }
            for clause in behavior.exits.iter().filter(|clause| clause.role != Role::Admit) {
                self.prove(goal_of(GoalKind::Exits, clause, behavior), Term::TRUE);
            }
        }
        self.own.frames = frames.into();
        if let Some(clause) = &contract.terminates {
            let id = GoalId::new(GoalKind::Terminates, clause.span);
            self.prove(id.clone(), Term::TRUE);
            self.own.terminates = Some((id, self.predicate(&clause.predicate, scope)?));
        }
        self.own.measure = contract
            .decreases
            .as_ref()
            .map(|measure| self.term(&measure.term, scope))
            .transpose()?;
        Ok(())
    }

    pub(super) fn check_postconditions(
        &mut self,
        contract: &Contract,
        applies: &[Term],
        scope: &Scope,
        kind: GoalKind,
        clauses: fn(&Behavior) -> &Vec<Clause>,
    ) -> Supported<()> {
        for (behavior, &applies) in contract.behaviors.iter().zip(applies) {
            for clause in clauses(behavior) {
                let claim = self.behavior_clause(clause, applies, scope)?;
                if clause.role == Role::Admit {
                    self.note_admitted(clause);
                } else {
                    self.prove(goal_of(kind, clause, behavior), claim);
                }
            }
        }
        Ok(())
    }

    pub(super) fn record_outcome(&mut self) {
        let visible = self
            .flow
            .state
            .written
            .iter()
            .filter(|entry| !matches!(entry.0, Chunk::Size | Chunk::Writable));
        self.conditions.outcomes.push((self.flow.known(), visible.map(|entry| *entry.1).collect()));
    }
}

fn goal_of(kind: GoalKind, clause: &Clause, behavior: &Behavior) -> GoalId {
    GoalId { name: clause.name.clone().or(behavior.name.clone()), ..GoalId::new(kind, clause.span) }
}
