//! Statements with a contract of their own.

use faultline_frontend::typed::{self, Jump, Stmt, TermKind};
use faultline_ir::passes::{StatementContract, establish};
use faultline_ir::visit::change::{self, Visitor};
use faultline_ir::{
    Clause, Contract, Expr, ExprKind, GoalKind, Origin, Role, State, Supported, unsupported,
};

use super::code::Code;
use super::formulas::Formulas;

/// A `breaks`, `continues` or `returns` clause.
#[derive(Clone)]
pub(super) struct Promise {
    jump: Jump,
    /// How many targets of such jumps lie around the statement. One to a further target stays inside.
    depth: usize,
    clause: Clause,
}

impl Code<'_> {
    pub fn specified(&mut self, contract: &typed::Contract, statement: &Stmt) {
        let (before, outer) = (self.body.save(), self.targets.promises.len());
        let lowered = self.statement_contract(contract, State::Saved(before));
        let (contract, promises) = self.supported(lowered).unwrap_or_default();
        let open = StatementContract::enter(&mut self.body, &contract, before);
        self.targets.promises.extend(promises);
        self.statement(statement);
        self.targets.promises.truncate(outer);
        open.leave(&mut self.body);
    }

    fn statement_contract(
        &self,
        written: &typed::Contract,
        old: State,
    ) -> Supported<(Contract, Vec<Promise>)> {
        let formulas = Formulas { old, ..self.formulas() };
        let mut exits = written.behaviors.iter().flat_map(|behavior| &behavior.exits);
        if let Some(clause) = exits.find(|it| !matches!(it.predicate.kind, TermKind::Boolean(true)))
        {
            return unsupported(
                "`exits` in a statement contract",
                formulas.origins.of(clause.span),
            );
        }
        let (mut contract, mut promises) =
            (formulas.contract(&self.source.program.sources, written)?, Vec::new());
        for (behavior, written_behavior) in contract.behaviors.iter_mut().zip(&written.behaviors) {
            let only = Clause {
                name: None,
                role: Role::Assert,
                predicate: self.applies(&written.only),
                origin: Origin::NONE,
            };
            behavior.assumes.extend(Some(only).filter(|it| !it.predicate.is(true)));
            let applies = Expr::all(behavior.assumes.iter().map(|it| it.predicate.clone().at(old)));
            for (jump, clause) in &written_behavior.jumps {
                let clause = Formulas { is_final: true, ..formulas }.clause(clause)?;
                let clause =
                    Clause { predicate: applies.clone().implies(clause.predicate), ..clause };
                promises.push(Promise { jump: *jump, depth: self.depth(*jump), clause });
            }
        }
        Ok((contract, promises))
    }

    fn depth(&self, jump: Jump) -> usize {
        match jump {
            Jump::Break => self.targets.exits.len(),
            Jump::Continue => self.targets.continues.len(),
            Jump::Return => 0,
        }
    }

    /// Call it just before the jump, with the value that a `return` gives.
    pub fn keep_promises(&mut self, jump: Jump, result: Option<&Expr>) {
        for mut promise in self.targets.promises.clone() {
            if promise.jump == jump && promise.depth == self.depth(jump) {
                result
                    .into_iter()
                    .for_each(|result| Returned(result).expr(&mut promise.clause.predicate));
                establish(
                    &mut self.body,
                    GoalKind::Ensures,
                    &promise.clause,
                    None,
                    promise.clause.predicate.clone(),
                );
            }
        }
    }
}

struct Returned<'a>(&'a Expr);

impl Visitor for Returned<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        match expr.kind {
            ExprKind::Result => expr.kind = self.0.kind.clone(),
            _ => change::expr(self, expr),
        }
    }
}
