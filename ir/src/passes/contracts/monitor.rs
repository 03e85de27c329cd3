//! Contracts that are checked around code, which runs like any other.

use super::clauses::{assert_behavior_sets, establish};
use super::instance::Instance;
use crate::passes::single_exit::single_exit;
use crate::visit::read::{self, Visitor};
use crate::{
    Body, Contract, Expr, ExprKind, Frame, FunctionId, Goal, GoalKind, Objects, Program, Region,
    StatementKind, Temp, Type,
};

/// A contract whose statement is under way.
pub struct StatementContract<'a> {
    instance: Instance<'a>,
    before: Temp,
    frames: Vec<(Goal, Expr, Temp)>,
}

impl<'a> StatementContract<'a> {
    /// `before` is the state that has just been saved. In the contract, `Pre` is the function's.
    pub fn enter(body: &mut Body, contract: &'a Contract, before: Temp) -> Self {
        let instance = Instance::around(contract);
        Self::begin(body, instance, before, GoalKind::Assert, Objects::AllocatedSince(before))
    }

    fn begin(
        body: &mut Body,
        at: Instance<'a>,
        before: Temp,
        kind: GoalKind,
        free: Objects,
    ) -> Self {
        let instance = at.decided(body);
        for (_, clause, claim) in instance.clauses(|behavior| &behavior.requires) {
            establish(body, kind, clause, None, claim);
        }
        assert_behavior_sets(body, &instance);
        let mut frames = Vec::new();
        for (behavior, applies) in instance.behaviors() {
            if let Some(assigns) = &behavior.assigns {
                let (mut regions, frame) = (instance.regions(assigns), body.temp(Type::Void));
                regions.push(Region::new(free.clone(), ""));
                body.add(StatementKind::Frame(frame, Frame::Regions(regions)));
                frames.push((Goal::new(GoalKind::Assigns, assigns.origin), applies.clone(), frame));
            }
        }
        StatementContract { instance, before, frames }
    }

    /// The goals of its `assigns` clauses, which hold on every way out.
    pub fn frames(&self) -> Vec<(Goal, Expr)> {
        let claim = |(goal, applies, allowed): &(Goal, Expr, Temp)| {
            let [written, allowed] = [Frame::WrittenSince(self.before), Frame::Saved(*allowed)];
            let within = Expr::formula(ExprKind::Subset(Box::new(written), Box::new(allowed)));
            (goal.clone(), applies.clone().implies(within))
        };
        self.frames.iter().map(claim).collect()
    }

    pub fn leave(self, body: &mut Body) {
        self.frames().into_iter().for_each(|(goal, claim)| body.assert(goal, claim));
        for (_, clause, claim) in self.instance.clauses(|behavior| &behavior.ensures) {
            establish(body, GoalKind::Ensures, clause, None, claim);
        }
    }
}

/// For a function that is run and not proved: each call is checked against the contract, and no
/// annotation is assumed, so a run goes on where a compiled one would.
pub fn monitor_contract(program: &Program, id: FunctionId, mut body: Body) -> Body {
    let function = &program[id];
    if let Ok(Some(contract)) = function.contract() {
        let (statements, before) = (body.take(), body.save());
        let own = Instance::own(program, function, Some(contract));
        let mut open =
            StatementContract::begin(&mut body, own, before, GoalKind::Requires, Objects::Locals);
        let result = (function.result != Type::Void).then(|| body.temp(function.result.clone()));
        single_exit(&mut body, statements, result);
        let result = result.map(|result| body.read(result));
        open.instance.result = result.clone();
        open.leave(&mut body);
        body.add(StatementKind::Return(result));
    }
    // The one assumption that is code is the condition of C's `assert`.
    let mut code = Code(vec![false; body.temps.len()]);
    body.statements.retain(|statement| match &statement.kind {
        StatementKind::Assume(Expr { kind: ExprKind::Temp(temp), .. }) => code.0[temp.0 as usize],
        StatementKind::Assume(_) => false,
        StatementKind::Define(..) => true,
        _ => {
            read::statement(&mut code, statement);
            true
        }
    });
    body
}

/// The temporaries that code sets.
struct Code(Vec<bool>);

impl Visitor for Code {
    fn defined(&mut self, temp: &Temp) {
        self.0[temp.0 as usize] = true;
    }
}
