//! Calls: a callee stands for its contract, or where it has none for its body.

use std::rc::Rc;

use faultline_frontend::Span;
use faultline_frontend::typed::{Behavior, Clause, Contract, Expr, FunctionId, Role};
use faultline_logic::{Sort, Strictness, Term};

use super::memory::Chunk;
use super::regions::{Forgotten, Region};
use super::spec::Scope;
use super::{Cut, Generator, Supported, Value};
use crate::GoalKind;
use crate::effects::is_byte_function;

/// A call whose arguments have been evaluated.
pub(super) struct Call<'a> {
    pub callee: FunctionId,
    pub span: Span,
    pub arguments: &'a [Expr],
    pub values: &'a [Value],
    pub contract: &'a Contract,
    pub scope: Scope,
    pub applies: Vec<Term>,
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
        if let (None, Some(Err(note))) = (&function.contract, function.provable_body()) {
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
        let replayed =
            self.setting.unroll.is_some() && matches!(function.provable_body(), Some(Ok(_)));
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

    pub(super) fn forget_frame(&mut self, frame: &[Region]) -> Forgotten {
        let (mut state, mut forgotten) = (self.flow.state.clone(), Vec::new());
        self.havoc(&mut state, frame, &mut forgotten);
        self.flow.state = state;
        forgotten
    }

    pub(super) fn promises(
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
            let holds_it = |&chunk: &Term| {
                self.terms.sort(chunk).depth() > 0 && self.terms.mentions(chunk, unknown)
            };
            // The value is in range only where the call is made.
            if self.could_mislead_facts(value, range)
                && self.flow.state.written.values().any(holds_it)
            {
                return true;
            }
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
}
