//! C expressions. Their effects become statements, and what is left is an expression without any.

use faultline_frontend::typed::{self, ExprKind as C, Initializer, PlaceKind as CPlace};
use faultline_ir::{
    BinaryOp, Callee, Decision, Expr, ExprKind, Goal, GoalKind, Label, Origin, Place, PlaceKind,
    Processor, StatementKind, Type, UnaryOp,
};

use super::code::Code;
use super::order::Operand;
use crate::syntax::builder::UNKNOWN;

/// The value of a `void` expression.
pub(super) fn nothing() -> Expr {
    Expr::new(ExprKind::Null, Type::Void)
}

impl Code<'_> {
    pub fn value(&mut self, expr: &typed::Expr) -> Expr {
        self.candidate(expr, false)
    }

    /// An expression of which only the truth is used.
    pub fn condition(&mut self, expr: &typed::Expr) -> Expr {
        self.candidate(expr, true)
    }

    /// An expression whose value is dropped. It is still computed, as that may be an error.
    pub fn effect(&mut self, expr: &typed::Expr) {
        let value = self.in_either_order(expr, false);
        self.body.evaluate(value);
    }

    /// Two arms, of which the second starts at a label, and the value of the one that has run.
    pub fn either(
        &mut self,
        second: Label,
        ty: &Type,
        used: bool,
        mut arm: impl FnMut(&mut Self, bool) -> Expr,
    ) -> Expr {
        let (result, end) =
            ((used && *ty != Type::Void).then(|| self.body.temp(ty.clone())), self.body.label());
        for is_second in [false, true] {
            let value = arm(self, is_second);
            match (result, value.origin) {
                (Some(result), origin) => {
                    self.body.push(StatementKind::Assign(result, value), origin)
                }
                (None, _) => drop(self.body.evaluate(value)),
            }
            if !is_second {
                self.body.add(StatementKind::Goto(end));
                self.body.add(StatementKind::Label(second));
            }
        }
        self.body.add(StatementKind::Label(end));
        result.map_or_else(nothing, |result| self.body.read(result))
    }

    pub fn operation(&mut self, expr: &typed::Expr, used: bool, origin: Origin) -> Expr {
        let new = |kind| Expr { kind, ty: expr.ty.clone(), origin };
        let truth = |kind| Expr { kind, ty: Type::Boolean, origin }.converted(&expr.ty);
        match &expr.kind {
            C::Constant(UNKNOWN) => new(ExprKind::Unknown),
            C::Constant(value) => new(ExprKind::Integer(*value)),
            C::Float(bits) => new(ExprKind::Float(*bits)),
            C::Null => new(ExprKind::Null),
            C::Function(id) => new(ExprKind::Function(*id)),
            C::Read(place) => {
                let loaded = new(ExprKind::Load(self.place(place)));
                self.read_from(place, loaded)
            }
            C::AddressOf(place) | C::Decay(place) => new(ExprKind::Address(self.place(place))),
            C::Unary(UnaryOp::Not, a) => {
                truth(ExprKind::Unary(UnaryOp::Not, self.condition(a).into()))
            }
            C::Unary(op, a) => new(ExprKind::Unary(*op, self.value(a).into())),
            C::Binary(op @ (BinaryOp::And | BinaryOp::Or), a, b) => {
                truth(self.short_circuit(*op, a, b, origin))
            }
            C::Binary(op, a, b) => {
                let (mut a, mut b) = self.operands(|it| it.value(a), b);
                if let (Type::Int(_), Type::Pointer(_)) = (&a.ty, &b.ty) {
                    (a, b) = (b, a);
                }
                self.note_precision(&expr.ty);
                let kind = ExprKind::Binary(*op, Box::new(a), Box::new(b));
                if op.is_comparison() { truth(kind) } else { new(kind) }
            }
            C::Conditional(condition, a, b) if self.is_constant => {
                let [condition, a, b] = [self.condition(condition), self.value(a), self.value(b)];
                new(ExprKind::Conditional(condition.into(), a.into(), b.into()))
            }
            C::Conditional(condition, a, b) => {
                let otherwise = self.unless(condition);
                self.either(otherwise, &expr.ty, used, |it, second| {
                    it.part(if second { b } else { a }, used)
                })
            }
            C::Convert { operand, .. } if expr.ty == Type::Void => match &operand.kind {
                // This is how a program says that it has no use for a variable, set or not.
                C::Read(typed::Place { kind: CPlace::Variable(_), .. }) => nothing(),
                _ => self.part(operand, false),
            },
            C::Convert { operand, .. } if expr.ty == Type::Int(typed::IntType::BOOL) => {
                new(ExprKind::Convert(self.condition(operand).into()))
            }
            C::Convert { operand, .. } => {
                Expr { origin, ..self.value(operand).converted(&expr.ty) }
            }
            C::Assign(place, value) => {
                let (place, value) = self.operands(|it| it.place(place), value);
                self.store(place, value, used, origin)
            }
            C::Update { .. } | C::Step { .. } => self.update(expr, used, origin),
            C::Call(callee, arguments) => self.call(expr, Callee::Direct(*callee), arguments, used),
            C::IndirectCall(pointer, arguments) => {
                let pointer = self.value(pointer);
                let pointer = self.body.evaluate(pointer);
                self.check_callee(&pointer);
                self.call(expr, Callee::Indirect(pointer), arguments, used)
            }
            C::Statements(statements, value) => {
                let scope = self.scopes.open();
                self.sequence(statements);
                let value = value.as_ref().map_or_else(nothing, |value| self.part(value, used));
                let value = self.body.evaluate(value);
                self.scopes.close(&mut self.body, scope);
                value
            }
            C::Comma(first, second) => {
                self.effect(first);
                self.part(second, used)
            }
            C::Assert(claim) => {
                let (claim, holds) = (self.condition(claim), self.body.temp(Type::Boolean));
                self.body.push(StatementKind::Assign(holds, claim), origin);
                self.body.assert(Goal::new(GoalKind::Assert, origin), self.body.read(holds));
                self.body.push(StatementKind::Assume(self.body.read(holds)), origin);
                nothing()
            }
        }
    }

    /// The x87 keeps results in 80 bits for as long as the compiler likes.
    pub fn note_precision(&mut self, computed: &Type) {
        let target = self.source.program.structs.target;
        if let (Some(id), Type::Float(_), Processor::X86, 4) =
            (self.function, computed, target.processor, target.word)
        {
            let message = "floats are computed in their own types, as under `-mfpmath=sse`";
            self.body.note_assumption(message.into(), self.core[id].origin);
        }
    }

    fn part(&mut self, expr: &typed::Expr, used: bool) -> Expr {
        if used {
            return self.value(expr);
        }
        self.effect(expr);
        nothing()
    }

    fn short_circuit(
        &mut self,
        op: BinaryOp,
        a: &typed::Expr,
        b: &typed::Expr,
        at: Origin,
    ) -> ExprKind {
        let first = self.condition(a);
        if self.is_constant {
            return ExprKind::Binary(op, first.into(), self.condition(b).into());
        }
        let (decides, result) = (op == BinaryOp::Or, self.body.temp(Type::Boolean));
        self.body.add(StatementKind::Assign(result, Expr::boolean(decides)));
        let end = self.body.branch(first, decides, Decision::Hidden, at);
        let second = self.condition(b);
        self.body.push(StatementKind::Assign(result, second), at);
        self.body.add(StatementKind::Label(end));
        ExprKind::Temp(result)
    }

    pub fn place(&mut self, place: &typed::Place) -> Place {
        let (ty, origin) = (place.ty.clone(), self.source.origins.of(place.span));
        let kind = match &place.kind {
            CPlace::Variable(variable) => PlaceKind::Variable((*variable).into()),
            CPlace::Deref(pointer) => PlaceKind::Deref(self.value(pointer).into()),
            CPlace::Offset(pointer, index) => {
                let (pointer, index) = self.operands(|it| it.value(pointer), index);
                let moved = Expr::binary(BinaryOp::Add, pointer, index, ty.pointer());
                PlaceKind::Deref(Box::new(Expr { origin, ..moved }))
            }
            CPlace::Element(array, index) => {
                let (array, index) = self.operands(|it| it.place(array), index);
                PlaceKind::Element(array.into(), index.into())
            }
            CPlace::Field(whole, index) => PlaceKind::Field(self.place(whole).into(), *index),
            CPlace::Temporary(value) => PlaceKind::Value(self.value(value).into()),
            CPlace::Literal(variable, initializer) => {
                let (kind, value) =
                    (PlaceKind::Variable((*variable).into()), self.initial_value(&ty, initializer));
                self.body.push(StatementKind::Allocate((*variable).into()), origin);
                let literal = Place { kind: kind.clone(), ty: ty.clone(), origin };
                self.body.push(StatementKind::Store(literal, value), origin);
                kind
            }
        };
        Place { kind, ty, origin }
    }

    /// The parts in braces run in the order of the members that they set.
    pub fn initial_value(&mut self, ty: &Type, initializer: &Initializer) -> Expr {
        let parts = match initializer {
            Initializer::Value(value) => return self.value(value),
            Initializer::Aggregate(parts) => parts,
        };
        let values = crate::walk::initializer_values(initializer);
        let is_pure = |it: &&typed::Expr| self.source.effects.is_pure(it);
        let is_ordered =
            !self.is_constant && (!values.iter().all(is_pure) || self.is_ordered(values));
        let mut lowered = Vec::new();
        for (position, part) in parts {
            let part_type = match ty {
                Type::Struct(id) => &self.source.program[*id].fields[*position as usize].ty,
                _ => ty.element().unwrap_or(ty),
            };
            let value = self.initial_value(part_type, part);
            lowered.push((*position, if is_ordered { value.settled(self) } else { value }));
        }
        Expr::new(ExprKind::Aggregate(lowered), ty.clone())
    }
}
