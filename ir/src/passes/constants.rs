//! Constant propagation: the integers that are the same in all runs that reach a point.
//!
//! Unrolling uses it to tell how many copies of a loop are worth making. A wrong value would
//! cost copies or end in an unwinding assertion, and would never change what a run does.

use std::collections::{BTreeMap, BTreeSet};

use crate::visit::read::{self, Visitor};
use crate::{
    Expr, ExprKind, Object, Place, PlaceKind, Program, Statement, StatementKind, Temp, Type,
    UnaryOp,
};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Name {
    Temp(Temp),
    Variable(Object),
}

#[derive(Clone, Default)]
pub(super) struct Constants(BTreeMap<Name, i128>);

impl Constants {
    /// Keeps what both know.
    pub fn meet(&mut self, other: &Constants) {
        self.0.retain(|name, value| other.0.get(name) == Some(value));
    }

    /// A truth value is 0 or 1.
    pub fn value(&self, program: &Program, expr: &Expr) -> Option<i128> {
        let value = |expr| self.value(program, expr);
        let exact = match &expr.kind {
            ExprKind::Integer(value) => *value,
            ExprKind::Boolean(truth) => (*truth).into(),
            ExprKind::Temp(temp) => *self.0.get(&Name::Temp(*temp))?,
            ExprKind::Load(Place { kind: PlaceKind::Variable(object), .. }) => {
                let variable = &program[object.variable];
                match &variable.initializer {
                    Some(first) if program.is_unchanging(object.variable) => value(first)?,
                    _ => *self.0.get(&Name::Variable(*object))?,
                }
            }
            ExprKind::Unary(UnaryOp::Not, operand) => (value(operand)? == 0).into(),
            ExprKind::Unary(UnaryOp::Negate, operand) => value(operand)?.checked_neg()?,
            ExprKind::Unary(UnaryOp::Complement, operand) => !value(operand)?,
            ExprKind::Binary(op, a, b) => op.compute(value(a)?, value(b)?)?,
            ExprKind::Convert(operand) => value(operand)?,
            _ => return None,
        };
        match expr.ty {
            Type::Int(int) => Some(int.wrap(exact)),
            Type::Boolean => Some((exact != 0).into()),
            _ => None,
        }
    }

    /// Moves past a statement. `in_memory` are the variables that a pointer may reach.
    pub fn step(&mut self, program: &Program, in_memory: &BTreeSet<Object>, statement: &Statement) {
        let (name, value) = match &statement.kind {
            StatementKind::Assign(temp, value) => (Name::Temp(*temp), self.value(program, value)),
            StatementKind::Store(Place { kind: PlaceKind::Variable(object), .. }, value)
                if !in_memory.contains(object) =>
            {
                (Name::Variable(*object), self.value(program, value))
            }
            StatementKind::Free(object) => (Name::Variable(*object), None),
            StatementKind::Havoc(_) | StatementKind::Call(_) => {
                self.0.retain(|name, _| match name {
                    Name::Variable(object) => program[object.variable].storage.is_automatic(),
                    Name::Temp(_) => true,
                });
                return read::statement(self, statement);
            }
            StatementKind::Hole(_) | StatementKind::Choose(..) => {
                return read::statement(self, statement);
            }
            _ => return,
        };
        match value {
            Some(value) => self.0.insert(name, value),
            None => self.0.remove(&name),
        };
    }
}

/// Forgets the temporaries that a statement sets.
impl Visitor for Constants {
    fn defined(&mut self, temp: &Temp) {
        self.0.remove(&Name::Temp(*temp));
    }
}
