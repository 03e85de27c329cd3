//! Compiles expressions and conditions.

use faultline_ir::*;

use super::Compiler;
use super::places::Spot;
use super::survey::Mentions;
use crate::code::{Class, Instruction, Operand, Register};
use crate::memory::{Owner, Pointer};
use crate::value::{Scalar, Value};

impl Compiler<'_> {
    /// The value of one of a statement's expressions, which may be a formula.
    pub(super) fn operand(&mut self, expr: &Expr) -> Supported<Operand> {
        if !self.is_formula(expr) {
            return self.value(expr, None);
        }
        let scalar = if expr.ty == Type::Integer { Scalar::LONG } else { self.scalar(&expr.ty)? };
        let to = self.result(Class::Scalar(scalar), None);
        self.emit_at(expr.origin, Instruction::Evaluate { to, formula: Box::new(expr.clone()) });
        Ok(to)
    }

    pub(super) fn assign(&mut self, to: Operand, expr: &Expr) -> Supported<()> {
        if let Class::Aggregate(_) = to.class {
            return self.store_at(Spot::at(to.register, expr.origin), expr);
        }
        let from = if self.is_formula(expr) {
            self.operand(expr)?
        } else {
            self.value(expr, Some(to.register))?
        };
        self.copy(to, from);
        Ok(())
    }

    pub(super) fn branch(&mut self, condition: &Expr, when: bool, target: u32) -> Supported<()> {
        if !self.is_formula(condition) {
            return self.jump_if(condition, when, target);
        }
        let value = self.operand(condition)?;
        self.jump_on_value(value, when, target);
        Ok(())
    }

    fn is_formula(&self, expr: &Expr) -> bool {
        let mentions = Mentions::of_expr(expr);
        mentions.has_formula
            || mentions.used.iter().any(|it| self.homes.temps[it.0 as usize].is_none())
    }

    /// A scalar may be computed straight into `into`, which is written only after all is read.
    pub(super) fn value(&mut self, expr: &Expr, into: Option<Register>) -> Supported<Operand> {
        let class = self.class(&expr.ty)?;
        let in_register = |register| Operand { register, class };
        Ok(match &expr.kind {
            ExprKind::Integer(number) => {
                let scalar = self.scalar(&expr.ty)?;
                self.literal(Value::long(*number as i64).convert(scalar).bits(), scalar)
            }
            ExprKind::Float(bits) => self.literal(*bits, self.scalar(&expr.ty)?),
            ExprKind::Boolean(truth) => in_register(self.constant((*truth).into())),
            ExprKind::Null | ExprKind::Selected(_) => in_register(self.constant(0)),
            ExprKind::Function(id) => in_register(self.constant(Pointer::to_function(*id).0)),
            ExprKind::Unknown => {
                let to = self.result(class, into);
                self.emit(Instruction::Consult(to));
                to
            }
            ExprKind::FixedHole(_, operand) => self.value(operand, into)?,
            ExprKind::Temp(temp) if let Some(home) = self.homes.temps[temp.0 as usize] => home,
            ExprKind::Load(place) => self.load(place, class, into)?,
            ExprKind::Address(place) => in_register(self.address(place, into)?),
            ExprKind::Convert(operand) if expr.ty != Type::Boolean => {
                self.convert(operand, self.scalar(&expr.ty)?, into)?
            }
            ExprKind::Unary(op @ (UnaryOp::Negate | UnaryOp::Complement), operand) => {
                self.unary(*op, operand, expr, into)?
            }
            ExprKind::Binary(op, left, right) if expr.ty != Type::Boolean => {
                self.binary(*op, left, right, expr, into)?
            }
            ExprKind::Convert(_) | ExprKind::Unary(..) | ExprKind::Binary(..) => {
                let (to, end) = (self.registers.scratch(1), self.label());
                self.emit(Instruction::Constant { to, bits: 1 });
                self.jump_if(expr, true, end)?;
                self.emit(Instruction::Constant { to, bits: 0 });
                self.bind(end);
                in_register(to)
            }
            ExprKind::Conditional(condition, then, otherwise) => {
                let (to, other, end) = (self.result(class, None), self.label(), self.label());
                self.jump_if(condition, false, other)?;
                let value = self.value(then, None)?;
                self.copy(to, value);
                self.emit(Instruction::Jump(end));
                self.bind(other);
                let value = self.value(otherwise, None)?;
                self.copy(to, value);
                self.bind(end);
                to
            }
            ExprKind::Aggregate(parts) => {
                let (to, size) = (self.registers.owner(), self.size(&expr.ty, false)?);
                self.emit(Instruction::Allocate { to, size, owner: Owner::Temporary });
                self.build(Spot::at(to, expr.origin), &expr.ty, parts)?;
                in_register(to)
            }
            _ => return unsupported("running this expression", self.origin),
        })
    }

    pub(super) fn result(&mut self, class: Class, into: Option<Register>) -> Operand {
        Operand {
            register: into.unwrap_or_else(|| self.registers.scratch(class.registers())),
            class,
        }
    }

    fn copy(&mut self, to: Operand, from: Operand) {
        for at in (0..to.class.registers()).filter(|_| to.register != from.register) {
            self.emit(Instruction::Move { to: to.register + at, from: from.register + at });
        }
    }

    fn convert(
        &mut self,
        operand: &Expr,
        to: Scalar,
        into: Option<Register>,
    ) -> Supported<Operand> {
        let (source, class) = (self.scalar(&operand.ty)?, Class::Scalar(to));
        if let ExprKind::Integer(number) = operand.kind {
            return Ok(
                self.literal(Value::from_bits(number as u128, source).convert(to).bits(), to)
            );
        }
        let keeps_bits = match (source, to) {
            (Scalar::Float(_), _) | (_, Scalar::Float(_)) => source == to,
            (Scalar::Int(a), Scalar::Int(b)) if b.holds(a.lowest()) && b.holds(a.highest()) => true,
            _ => to.size() == 8,
        };
        if keeps_bits {
            return Ok(Operand { class, ..self.value(operand, into)? });
        }
        let (from, to) = (self.value(operand, None)?, self.result(class, into));
        self.emit_at(operand.origin, Instruction::Convert { to, from });
        Ok(to)
    }

    fn unary(
        &mut self,
        op: UnaryOp,
        operand: &Expr,
        whole: &Expr,
        into: Option<Register>,
    ) -> Supported<Operand> {
        let (scalar, value) = (self.scalar(&whole.ty)?, self.value(operand, None)?);
        let to = self.result(Class::Scalar(scalar), into);
        let instruction = match (op, scalar) {
            (_, Scalar::Float(_)) => {
                self.copy(to, value);
                let sign = 8 * scalar.size() as u32 - 1;
                let right = self.literal(1 << (sign % 64), Scalar::SIZE);
                let left = Operand { register: to.register + sign / 64, ..right };
                Instruction::Binary { op: BinaryOp::BitXor, to: left.register, left, right }
            }
            (UnaryOp::Negate, _) => {
                let left = self.literal(0, scalar);
                Instruction::Binary { op: BinaryOp::Sub, to: to.register, left, right: value }
            }
            _ => {
                let left = self.literal(Value::from_bits(u128::MAX, scalar).bits(), scalar);
                Instruction::Binary { op: BinaryOp::BitXor, to: to.register, left, right: value }
            }
        };
        self.emit_at(whole.origin, instruction);
        Ok(to)
    }

    fn binary(
        &mut self,
        op: BinaryOp,
        left: &Expr,
        right: &Expr,
        whole: &Expr,
        into: Option<Register>,
    ) -> Supported<Operand> {
        let class = self.class(&whole.ty)?;
        if let Type::Pointer(_) = whole.ty {
            let spot = self.pointee(whole, whole.origin)?;
            return Ok(Operand { register: self.locate(spot, into), class });
        }
        let (mut a, mut b, mut op) = (self.value(left, None)?, self.value(right, None)?, op);
        if let Type::Pointer(_) = left.ty {
            let to = self.registers.scratch(1);
            let difference = Instruction::Difference { to, left: a.register, right: b.register };
            self.emit_at(whole.origin, difference);
            b = Operand { register: self.stride(&left.ty)?, class };
            (a.register, op) = (to, BinaryOp::Div);
        }
        let (to, left) = (self.result(class, into), Operand { class, ..a });
        self.emit_at(whole.origin, Instruction::Binary { op, to: to.register, left, right: b });
        Ok(to)
    }

    fn jump_if(&mut self, condition: &Expr, when: bool, target: u32) -> Supported<()> {
        match &condition.kind {
            ExprKind::Unary(UnaryOp::Not, operand) => self.jump_if(operand, !when, target)?,
            ExprKind::Convert(operand)
                if condition.ty == Type::Boolean || operand.ty == Type::Boolean =>
            {
                self.jump_if(operand, when, target)?;
            }
            ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right) => {
                let (decisive, end) = (*op == BinaryOp::Or, self.label());
                self.jump_if(left, decisive, if when == decisive { target } else { end })?;
                self.jump_if(right, when, target)?;
                self.bind(end);
            }
            ExprKind::Binary(op, left, right) if op.is_comparison() => {
                let (left, right) = (self.value(left, None)?, self.value(right, None)?);
                self.emit(Instruction::Branch { op: *op, left, right, when, target });
            }
            ExprKind::Binary(..) | ExprKind::Unary(..) if condition.ty == Type::Boolean => {
                return unsupported("arithmetic on truth values", self.origin);
            }
            _ => {
                let value = self.value(condition, None)?;
                self.jump_on_value(value, when, target);
            }
        }
        Ok(())
    }

    fn jump_on_value(&mut self, left: Operand, when: bool, target: u32) {
        let scalar = if let Class::Scalar(scalar) = left.class { scalar } else { Scalar::Pointer };
        let right = self.literal(0, scalar);
        self.emit(Instruction::Branch { op: BinaryOp::Ne, left, right, when, target });
    }
}
