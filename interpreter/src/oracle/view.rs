//! Evaluates expressions in the state of a run, and leaves no trace in it.

use faultline_ir::{BinaryOp, Expr, ExprKind, Place, PlaceKind, Type, UnaryOp};

use super::Number;
use crate::code::Home;
use crate::machine::Machine;
use crate::memory::Pointer;
use crate::value::{Scalar, Value};

/// The state of a run, as its innermost call sees it.
#[derive(Clone, Copy)]
pub struct View<'m, 'a>(pub(super) &'m Machine<'a>);

impl View<'_, '_> {
    /// Nothing if it is no number, or if evaluating it would be an error.
    pub fn evaluate(self, expr: &Expr) -> Option<Number> {
        self.value(expr).filter(|value| !matches!(value, Value::Pointer(_))).map(Number)
    }

    fn value(self, expr: &Expr) -> Option<Value> {
        let scalar = Scalar::of(&expr.ty)?;
        let truth = |expr| self.value(expr).map(Value::is_true);
        let value = match &expr.kind {
            ExprKind::Integer(number) => Value::long(*number as i64),
            ExprKind::Float(bits) => Value::from_bits(*bits, scalar),
            ExprKind::Load(place) => self.load(place, scalar)?,
            ExprKind::Address(place) => Value::Pointer(self.address(place)?),
            ExprKind::Convert(operand) => self.value(operand)?,
            ExprKind::Unary(UnaryOp::Not, operand) => Value::int((!truth(operand)?).into()),
            ExprKind::Unary(UnaryOp::Negate, operand) => {
                Number::integer(0).binary(BinaryOp::Sub, self.evaluate(operand)?)?.0
            }
            ExprKind::Conditional(condition, then, otherwise) => {
                self.value(if truth(condition)? { then } else { otherwise })?
            }
            ExprKind::Binary(BinaryOp::And, a, b) => Value::int((truth(a)? && truth(b)?).into()),
            ExprKind::Binary(BinaryOp::Or, a, b) => Value::int((truth(a)? || truth(b)?).into()),
            ExprKind::Binary(BinaryOp::Add, base, index) if scalar == Scalar::Pointer => {
                let (base, index) = (self.value(base)?.as_pointer(), self.value(index)?.as_i64());
                Value::Pointer(self.element(base, index, expr.ty.element()?)?)
            }
            ExprKind::Binary(op, a, b) => self.evaluate(a)?.binary(*op, self.evaluate(b)?)?.0,
            _ => return None,
        };
        Some(if value.scalar() == Some(scalar) { value } else { value.convert(scalar) })
    }

    fn home(self, place: &Place) -> Option<Home> {
        let PlaceKind::Variable(object) = &place.kind else { return None };
        self.0.stack.top().routine.homes.variables.get(object).copied()
    }

    fn load(self, place: &Place, scalar: Scalar) -> Option<Value> {
        if let Some(Home::Register(operand)) = self.home(place) {
            return Some(self.0.stack.get(operand));
        }
        let at = self.address(place)?;
        let block = self.0.memory.live_block(at, None)?;
        let mut bytes = block.range(at.offset(), scalar.size() as u64)?.rev();
        let bits = bytes.try_fold(0, |bits, at| Some(bits << 8 | u128::from(block.byte(at)?)))?;
        Some(Value::from_bits(bits, scalar))
    }

    fn address(self, place: &Place) -> Option<Pointer> {
        match (&place.kind, self.home(place)) {
            (_, Some(Home::Memory(register))) => Some(self.0.stack.pointer(register)),
            (PlaceKind::Variable(object), None) => {
                self.0.executable.statics.get(object.variable.0 as usize).copied()
            }
            (PlaceKind::Deref(pointer), _) => Some(self.value(pointer)?.as_pointer()),
            (PlaceKind::Element(array, index), _) => {
                let index = self.value(index)?.as_i64();
                if matches!(array.ty, Type::Array(_, Some(length)) if index as u64 >= length) {
                    return None;
                }
                self.element(self.address(array)?, index, &place.ty)
            }
            (PlaceKind::Field(whole, index), _) => {
                let Type::Struct(id) = whole.ty else { return None };
                let field =
                    Some(&self.0.program[id].fields[*index]).filter(|it| it.bits.is_none())?;
                Some(self.address(whole)?.plus(field.offset as i64))
            }
            _ => None,
        }
    }

    fn element(self, first: Pointer, index: i64, ty: &Type) -> Option<Pointer> {
        Some(first.plus(index.checked_mul(self.size(ty)?)?))
    }

    fn size(self, ty: &Type) -> Option<i64> {
        let Type::VariableArray(element, length) = ty else {
            return Some(ty.layout(&self.0.program.structs)?.size as i64);
        };
        let length = Place::variable(self.0.program, (*length).into()).load();
        self.value(&length)?.as_i64().checked_mul(self.size(element)?)
    }
}
