//! Calls: a callee stands for its contract, or where it has none for its body.

use std::rc::Rc;

use faultline_frontend::Span;
use faultline_frontend::program::{
    Behavior, Clause, Contract, Expr, FunctionId, Role, StmtKind, Type,
};
use faultline_logic::{Interval, Sort, Strictness, Term};

use super::memory::Chunk;
use super::regions::{Forgotten, Region};
use super::spec::Scope;
use super::{Cut, Generator, GoalId, Supported, Value, layout};
use crate::effects::{has_frame, is_byte_function};
use crate::{GoalKind, walk};

/// A call whose arguments have been evaluated.
struct Call<'a> {
    callee: FunctionId,
    span: Span,
    arguments: &'a [Expr],
    values: &'a [Value],
    contract: &'a Contract,
    scope: Scope,
    applies: Vec<Term>,
}

impl Generator<'_> {
    pub(super) fn call(
        &mut self,
        expr: &Expr,
        callee: FunctionId,
        arguments: &[Expr],
    ) -> Supported<Value> {
        if let Some(result) = self.holes.pinned(expr) {
            return Ok(result);
        }
        let (function, span) = (&self.program[callee], expr.origin.span);
        let values = self.arguments(arguments)?;
        if is_byte_function(self.program, callee) {
            return self.byte_function(&function.name, arguments, &values, span);
        }
        if let (None, Some(Err(note))) = (&function.contract, &function.body) {
            return Err(note.clone());
        }
        let empty = Contract::default();
        let (contract, scope) =
            (self.contract_of(callee)?.unwrap_or(&empty), self.contract_scope(callee, &values));
        let applies = self.applicability(contract, &scope)?;
        let call = Call { callee, span, arguments, values: &values, contract, scope, applies };
        for (behavior, &applies) in contract.behaviors.iter().zip(&call.applies) {
            for clause in behavior.requires.iter().filter(|clause| clause.role != Role::Admit) {
                let claim = self.behavior_clause(clause, applies, &call.scope)?;
                self.establish(GoalKind::Requires, clause, Some(span), claim);
            }
        }
        let replayed = self.setting.unroll.is_some() && matches!(function.body, Some(Ok(_)));
        // The first call of a real run stands for all deeper ones, which start from valid inputs too.
        if replayed && self.stack.len() == 1 && callee == self.stack[0].function {
            self.check_termination(&call)?;
        }
        let result = if replayed || self.setting.effects.is_inlined(callee) {
            self.inline(&call)?
        } else {
            self.summarize(&call)?
        };
        if self.setting.effects.acts(expr) {
            self.holes.note_result(expr, &result);
        }
        Ok(result)
    }

    fn inline(&mut self, call: &Call<'_>) -> Supported<Value> {
        let depth =
            self.stack.iter().filter(|activation| activation.function == call.callee).count();
        if self.setting.unroll.is_some_and(|bound| {
            depth > bound as usize || self.is_exhausted() || self.flow.is_dead()
        }) {
            self.overrun();
            return Ok(self.zero(&self.program[call.callee].result));
        }
        if self.is_exhausted() && self.stack.len() > 1 {
            return super::unsupported(
                "inlining this many calls of functions without a contract",
                call.span,
            );
        }
        self.activate(call.callee);
        self.enter(call.callee, call.values);
        self.name_behaviors(call.contract, &call.applies);
        let (result, depth) = (self.run_body(call.callee)?, self.stack.len());
        Rc::make_mut(&mut self.flow.state.written)
            .retain(|chunk, _| !matches!(chunk, Chunk::Result(of, _) if *of == depth));
        self.stack.pop();
        Ok(result)
    }

    fn summarize(&mut self, call: &Call<'_>) -> Supported<Value> {
        let function = &self.program[call.callee];
        self.mind_globals(call.callee, call.values, call.span);
        self.check_termination(call)?;
        let frame = self.call_frame(call)?;
        self.check_exits(call, &frame)?;
        if self.setting.effects.never_returns(call.callee) {
            if function.never_returns && function.body.is_some() {
                let message = format!("`{}` never returns, as it is declared", function.name);
                self.note_assumption(message, function.span);
            }
            self.safeguard(Strictness::Returning, Term::FALSE);
            self.leave();
            return Ok(self.zero(&function.result));
        }
        let mut forgotten = self.forget_frame(&frame);
        let mut result = self.fresh(&function.name, &function.result);
        forgotten.extend(result.iter().map(|&leaf| ("\\result".to_owned(), leaf)));
        let scope = Scope {
            here: self.flow.state.clone(),
            result: result.clone(),
            is_final: true,
            ..call.scope.clone()
        };
        let promised = self.promises(call, &scope, |behavior| &behavior.ensures)?;
        let promised = self.pin_down(promised, &mut forgotten, &mut result);
        if self.setting.candidates.is_some() {
            let possible = self.can_be_met(promised, &forgotten);
            self.safeguard(Strictness::Consistent, possible);
        }
        self.assume(promised);
        self.conditions.cuts.push(Cut {
            span: call.span,
            callee: Some(call.callee),
            frame: None,
            forgotten,
        });
        Ok(result)
    }

    fn forget_frame(&mut self, frame: &[Region]) -> Forgotten {
        let (mut state, mut forgotten) = (self.flow.state.clone(), Vec::new());
        self.havoc(&mut state, frame, &mut forgotten);
        self.flow.state = state;
        forgotten
    }

    fn promises(
        &mut self,
        call: &Call<'_>,
        scope: &Scope,
        clauses: fn(&Behavior) -> &Vec<Clause>,
    ) -> Supported<Term> {
        let mut promised = Vec::new();
        for (behavior, &applies) in call.contract.behaviors.iter().zip(&call.applies) {
            for clause in clauses(behavior).iter().filter(|clause| clause.role != Role::Check) {
                promised.push(self.behavior_clause(clause, applies, scope)?);
            }
        }
        Ok(self.terms.all(promised))
    }

    /// Replaces each new variable that the postcondition gives an equation for. Fewer unknowns
    /// after a hole mean fewer quantifiers in its query.
    fn pin_down(
        &mut self,
        mut promised: Term,
        forgotten: &mut Forgotten,
        result: &mut Value,
    ) -> Term {
        forgotten.retain(|&(_, unknown)| {
            let mut conjuncts = self.terms.conjuncts(promised).into_iter();
            let Some(value) = conjuncts.find_map(|conjunct| self.terms.solve(conjunct, unknown))
            else {
                return true;
            };
            let range = self.terms.interval(unknown);
            let fits = if self.is_unbounded_for_holes(range) {
                Term::TRUE
            } else {
                self.terms.inside(value, range)
            };
            let written = Rc::make_mut(&mut self.flow.state.written);
            let all: Vec<Term> = [promised]
                .into_iter()
                .chain(result.iter().chain(written.values()).copied())
                .collect();
            let all = self.terms.substitute_all(&all, &[(unknown, value)]);
            result
                .iter_mut()
                .chain(written.values_mut())
                .zip(&all[1..])
                .for_each(|(old, &new)| *old = new);
            promised = self.terms.and(all[0], fits);
            false
        });
        promised
    }

    /// Whether some outcome meets the postcondition, as far as its plain arithmetic goes.
    fn can_be_met(&mut self, promised: Term, forgotten: &Forgotten) -> Term {
        let (scalars, arrays): (Vec<Term>, Vec<Term>) =
            forgotten.iter().map(|new| new.1).partition(|&new| self.terms.sort(new) == Sort::Int);
        let mut plain = self.terms.conjuncts(promised);
        plain.retain(|&part| {
            let free = self.terms.free_variables(&[part]);
            self.terms.is_elementary(part)
                && !self.terms.indexes_by(part, &scalars)
                && !arrays.iter().any(|array| free.contains(array))
        });
        let plain = self.terms.all(plain);
        let possible = self.terms.project(&scalars, plain);
        // Most contracts are met by 0 or 1, which spares the solver a quantifier.
        let [zero, one] = [Term::ZERO, Term::ONE].map(|value| {
            self.terms.substitute(
                plain,
                &scalars.iter().map(|&scalar| (scalar, value)).collect::<Vec<_>>(),
            )
        });
        match self.terms.or(zero, one) {
            Term::TRUE => Term::TRUE,
            _ => possible,
        }
    }

    /// What the call may write. It is checked against the caller's own frames here.
    fn call_frame(&mut self, call: &Call<'_>) -> Supported<Vec<Region>> {
        // The clause of a behavior that applies is taken before a general one.
        let mut behaviors: Vec<_> = call.contract.behaviors.iter().zip(&call.applies).collect();
        behaviors.sort_by_key(|(behavior, _)| behavior.assumes.is_empty());
        let (mut frame, mut uncovered) = (Vec::new(), Term::TRUE);
        for (behavior, &applies) in behaviors {
            if let Some(assigns) = &behavior.assigns {
                let (regions, case) = (
                    self.declared_frame(assigns, &call.scope)?,
                    self.terms.and(uncovered, applies),
                );
                self.add_case(&mut frame, regions, case);
                let otherwise = self.terms.not(applies);
                uncovered = self.terms.and(uncovered, otherwise);
            }
        }
        let mut accounted = frame.clone();
        if !has_frame(call.contract) {
            let (written, named) = self.undeclared_frame(call);
            self.add_case(&mut frame, written, uncovered);
            self.add_case(&mut accounted, named, uncovered);
        }
        self.account_for(&accounted);
        Ok(frame)
    }

    fn add_case(&mut self, frame: &mut Vec<Region>, regions: Vec<Region>, case: Term) {
        frame.extend(
            regions
                .into_iter()
                .map(|region| Region { guard: self.terms.and(region.guard, case), ..region }),
        );
    }

    /// What a callee without `assigns` may write, and what its caller has to allow for. Of a
    /// prototype, the whole blocks behind its arguments are forgotten.
    fn undeclared_frame(&mut self, call: &Call<'_>) -> (Vec<Region>, Vec<Region>) {
        let (program, function) = (self.program, &self.program[call.callee]);
        if function.body.is_some() {
            let frame = self.inferred_frame(
                self.setting.effects.of_function(call.callee),
                |generator, root| {
                    let lvalue = (!generator.is_local(root)).then(|| generator.variable(root));
                    let passed =
                        function.parameters.iter().zip(call.values).find(|pair| *pair.0 == root);
                    passed
                        .map(|pair| pair.1.clone())
                        .or_else(|| Some(generator.load(&call.scope.here, &lvalue?)))
                },
            );
            return (frame.clone(), frame);
        }
        let message = format!(
            "`{}` writes only through its pointer arguments that are not `const`",
            function.name
        );
        self.note_assumption(message, function.span);
        let (mut written, mut named) = (Vec::new(), Vec::new());
        for (position, (argument, value)) in call.arguments.iter().zip(call.values).enumerate() {
            let constant = function
                .parameters
                .get(position)
                .is_some_and(|&parameter| program[parameter].points_to_constant);
            if let (Type::Pointer(ty), false) = (&argument.ty, constant) {
                let name = format!("*{}", program.sources.text(argument.origin.span));
                written.extend(self.block_regions(ty, Some(value[0]), &name));
                named.extend(self.regions(&self.pointee(value, ty), &[], Term::TRUE, &name));
            }
        }
        (written, named)
    }

    fn check_termination(&mut self, call: &Call<'_>) -> Supported<()> {
        let caller = self.stack[0].function;
        let recursive = self.setting.effects.reachable(call.callee).contains(&caller);
        let own = self.contract_of(caller)?.and_then(|contract| contract.decreases.as_ref());
        if let (true, Some(own), Some(before)) = (recursive, own, self.own.measure.clone()) {
            let claim = match &call.contract.decreases {
                Some(measure) if measure.relation == own.relation => {
                    let after = self.term(&measure.term, &call.scope)?;
                    self.decreases(own, before, after, &call.scope)?
                }
                _ => Term::FALSE,
            };
            self.prove(
                GoalId { site: Some(call.span), ..GoalId::new(GoalKind::Decreases, own.span) },
                claim,
            );
        }
        let ends = match &call.contract.terminates {
            _ if recursive && own.is_none() => Term::FALSE,
            Some(clause) => self.predicate(&clause.predicate, &call.scope)?,
            None => self.terms.truth(self.evidently_terminates(call.callee)),
        };
        self.must_terminate(call.span, ends);
        Ok(())
    }

    /// Each loop that it can reach has a variant, and each recursion a measure.
    fn evidently_terminates(&self, id: FunctionId) -> bool {
        let effects = self.setting.effects;
        effects.reachable(id).into_iter().chain([id]).all(|id| {
            let contract = self.contract_of(id).ok().flatten();
            let promise = contract.and_then(|contract| contract.terminates.as_ref());
            let endless = |kind: &StmtKind| matches!(kind, StmtKind::Loop(repeat) if repeat.spec.variant.is_none());
            promise.is_none_or(|clause| matches!(clause.predicate.kind, faultline_frontend::program::TermKind::Boolean(true)))
                && self.program[id].body.as_ref().is_none_or(|body| {
                    body.as_ref().is_ok_and(|body| !walk::statements(body).iter().any(|statement| endless(&statement.kind)))
                })
                && (contract.is_some_and(|contract| contract.decreases.is_some()) || !effects.reachable(id).contains(&id))
        })
    }

    /// If the callee ends the program, the caller's `exits` clauses have to hold.
    fn check_exits(&mut self, call: &Call<'_>, frame: &[Region]) -> Supported<()> {
        let speaks = |contract: &Contract| {
            contract.behaviors.iter().any(|behavior| !behavior.exits.is_empty())
        };
        let Some(own) = self.contract_of(self.stack[0].function)?.filter(|own| speaks(own)) else {
            return Ok(());
        };
        let effects = self.setting.effects;
        let may_exit = |id| {
            effects.never_returns(id) || self.contract_of(id).ok().flatten().is_some_and(speaks)
        };
        if !effects.reachable(call.callee).into_iter().chain([call.callee]).any(may_exit) {
            let function = &self.program[call.callee];
            self.note_assumption(
                format!("`{}` does not end the program", function.name),
                function.span,
            );
            return Ok(());
        }
        let flow = self.flow.clone();
        self.forget_frame(frame);
        let here = self.flow.state.clone();
        let exit_status =
            Some(self.terms.variable("status", Sort::Int, layout::scalar_range(&Type::INT)));
        let promised = self.promises(
            call,
            &Scope { here: here.clone(), exit_status, is_final: true, ..call.scope.clone() },
            |b| &b.exits,
        )?;
        self.assume(promised);
        let applies = self.applicability(own, &self.own.scope.clone())?;
        let scope = Scope { here, exit_status, is_final: true, ..self.own.scope.clone() };
        self.check_postconditions(own, &applies, &scope, GoalKind::Exits, |behavior| {
            &behavior.exits
        })?;
        self.flow = flow;
        Ok(())
    }

    /// Whether a hole can give a value of this range any integer.
    pub(super) fn is_unbounded_for_holes(&self, range: Interval) -> bool {
        self.setting.candidates.is_some()
            && !self.setting.rte
            && range.low.is_some_and(|low| low <= i32::MIN.into())
    }
}
