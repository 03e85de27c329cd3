//! Whether a function ends, and what holds if it ends the program.

use faultline_frontend::Span;
use faultline_frontend::typed::{
    Clause, Contract, FunctionId, Measure, Stmt, StmtKind, TermKind, Type,
};
use faultline_logic::{Sort, Term};

use super::calls::Call;
use super::regions::Region;
use super::spec::Scope;
use super::{Generator, GoalId, Supported, Value, layout};
use crate::{GoalKind, walk};

impl Generator<'_> {
    pub(super) fn check_termination(&mut self, call: &Call<'_>) -> Supported<()> {
        let caller = self.stack[0].function;
        let recursive = self.setting.effects.calls.reachable(call.callee).contains(&caller);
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
        effects.calls.reachable(id).into_iter().chain([id]).all(|id| {
            let contract = self.contract_of(id).ok().flatten();
            let promise = contract.and_then(|contract| contract.terminates.as_ref());
            let is_true =
                |clause: &Clause| matches!(clause.predicate.kind, TermKind::Boolean(true));
            let is_measured = contract.is_some_and(|contract| contract.decreases.is_some());
            let body = self.program[id].provable_body();
            promise.is_none_or(is_true)
                && body.is_none_or(|body| body.is_ok_and(has_variants))
                && (is_measured || !effects.calls.reachable(id).contains(&id))
        })
    }

    /// If the callee ends the program, the caller's `exits` clauses have to hold.
    pub(super) fn check_exits(&mut self, call: &Call<'_>, frame: &[Region]) -> Supported<()> {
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
        if !effects.calls.reachable(call.callee).into_iter().chain([call.callee]).any(may_exit) {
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

    /// Where the function promises to terminate, `ends` has to hold here.
    pub(super) fn must_terminate(&mut self, site: Span, ends: Term) {
        if let Some((id, promised)) = self.own.terminates.clone().filter(|_| ends != Term::TRUE) {
            let claim = self.terms.implies(promised, ends);
            self.prove(GoalId { site: Some(site), ..id }, claim);
        }
    }

    pub(super) fn decreases(
        &mut self,
        measure: &Measure,
        before: Value,
        after: Value,
        scope: &Scope,
    ) -> Supported<Term> {
        if let Some(relation) = measure.relation {
            let states = vec![scope.here.clone(); self.program[relation].labels];
            return Ok(self.apply(relation, states, vec![before, after])?[0]);
        }
        let parts = [self.terms.le(Term::ZERO, before[0]), self.terms.lt(after[0], before[0])];
        Ok(self.terms.all(parts))
    }
}

fn has_variants(body: &Stmt) -> bool {
    walk::statements(body).iter().all(|statement| match &statement.kind {
        StmtKind::Loop(repeat) => repeat.spec.variant.is_some(),
        _ => true,
    })
}
