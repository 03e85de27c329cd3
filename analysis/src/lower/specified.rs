//! Statements with a contract of their own.

use faultline_frontend::typed::{self, FunctionId, Jump, Stmt};
use faultline_ir::passes::{StatementContract, establish};
use faultline_ir::visit::change::{self, Visitor};
use faultline_ir::{
    Clause, Contract, Expr, ExprKind, GoalKind, Origin, Role, State, Supported, Type, unsupported,
};

use super::code::Code;
use super::formulas::Formulas;

/// A `breaks`, `continues`, `returns` or `exits` clause.
#[derive(Clone)]
pub(super) struct Promise {
    /// Nothing for `exits`.
    jump: Option<Jump>,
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
        for Promise { clause, .. } in promises.iter().filter(|it| it.jump.is_none()) {
            establish(&mut self.body, GoalKind::Exits, clause, None, Expr::boolean(true));
        }
        let outer_frames = self.targets.frames.len();
        self.targets.frames.extend(open.frames());
        self.targets.promises.extend(promises);
        self.statement(statement);
        self.targets.promises.truncate(outer);
        self.targets.frames.truncate(outer_frames);
        open.leave(&mut self.body);
    }

    fn statement_contract(
        &self,
        written: &typed::Contract,
        old: State,
    ) -> Supported<(Contract, Vec<Promise>)> {
        let formulas = Formulas { old, ..self.formulas() };
        let (mut contract, mut promises) =
            (formulas.contract(&self.source.program.sources, written)?, Vec::new());
        let measure = contract.decreases.as_ref().map(|it| it.origin);
        if let Some(origin) = contract.terminates.as_ref().map(|it| it.origin).or(measure) {
            return unsupported("this clause in a statement contract", origin);
        }
        for (behavior, written_behavior) in contract.behaviors.iter_mut().zip(&written.behaviors) {
            let only = Clause {
                name: None,
                role: Role::Assert,
                predicate: self.applies(&written.only),
                origin: Origin::NONE,
            };
            behavior.assumes.extend(Some(only).filter(|it| !it.predicate.is(true)));
            let applies = Expr::all(behavior.assumes.iter().map(|it| it.predicate.clone().at(old)));
            let jumps = written_behavior.jumps.iter().map(|(jump, clause)| (Some(*jump), clause));
            for (jump, clause) in jumps.chain(written_behavior.exits.iter().map(|it| (None, it))) {
                let clause = Formulas { is_final: true, ..formulas }.clause(clause)?;
                let clause =
                    Clause { predicate: applies.clone().implies(clause.predicate), ..clause };
                promises.push(Promise { jump, depth: self.depth(jump), clause });
            }
        }
        Ok((contract, promises))
    }

    fn depth(&self, jump: Option<Jump>) -> usize {
        match jump {
            Some(Jump::Break) => self.targets.exits.len(),
            Some(Jump::Continue) => self.targets.continues.len(),
            Some(Jump::Return) | None => 0,
        }
    }

    /// Call it just before the jump, with the value that a `return` gives. No jump is an exit.
    pub fn keep_promises(&mut self, jump: Option<Jump>, result: Option<&Expr>) {
        let kind = if jump.is_some() { GoalKind::Ensures } else { GoalKind::Exits };
        for Promise { jump: own, depth, mut clause } in self.targets.promises.clone() {
            if own == jump && depth == self.depth(jump) {
                result.into_iter().for_each(|result| Outcome(result).expr(&mut clause.predicate));
                establish(&mut self.body, kind, &clause, None, clause.predicate.clone());
            }
        }
    }

    /// Call it before a jump, which may leave a statement that has an `assigns` clause.
    pub fn keep_frames(&mut self) {
        self.targets
            .frames
            .clone()
            .into_iter()
            .for_each(|(goal, claim)| self.body.assert(goal, claim));
    }

    /// Holds a call that may end the program to the `exits` clauses around it.
    pub fn keep_exits(&mut self, callee: FunctionId, arguments: &mut [Expr], origin: Origin) {
        if self.targets.promises.iter().all(|it| it.jump.is_some()) || !self.core.may_exit(callee) {
            return;
        }
        let function = &self.source.program[callee];
        let status = match (&*function.name, arguments) {
            ("exit" | "_exit" | "_Exit" | "quick_exit", [status]) if function.body.is_none() => {
                *status = self.body.evaluate(status.take());
                status.clone()
            }
            ("abort", []) if function.body.is_none() => self.body.choose("status", Type::INT),
            (name, _) => {
                let what = format!("a call of `{name}`, which may end the program, under `exits`");
                self.supported(unsupported::<()>(&what, origin));
                return;
            }
        };
        self.keep_promises(None, Some(&status));
    }
}

/// Stands for `\result` or `\exit_status`.
struct Outcome<'a>(&'a Expr);

impl Visitor for Outcome<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        match expr.kind {
            ExprKind::Result | ExprKind::ExitStatus => expr.kind = self.0.kind.clone(),
            _ => change::expr(self, expr),
        }
    }
}
