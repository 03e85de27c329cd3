//! Assignments and calls.

use faultline_frontend::typed::{self, ExprKind as C};
use faultline_ir::{
    BinaryOp, Call, Callee, Expr, ExprKind, Origin, Place, PlaceKind, Probe, StatementKind, Type,
};

use super::code::Code;
use super::expressions::nothing;
use super::order::Operand;

impl Code<'_> {
    pub fn store(&mut self, place: Place, value: Expr, used: bool, origin: Origin) -> Expr {
        let is_bit_field = matches!(&place.kind, PlaceKind::Field(whole, index)
            if matches!(whole.ty, Type::Struct(id) if self.core[id].fields[*index].bits.is_some()));
        if used && is_bit_field {
            let place = place.settled(self);
            self.body.push(StatementKind::Store(place.clone(), value), origin);
            return self.body.evaluate(place.load());
        }
        let value = if used { self.body.evaluate(value) } else { value };
        let result = if used { value.clone() } else { nothing() };
        self.body.push(StatementKind::Store(place, value), origin);
        result
    }

    /// `++`, `--` or a compound assignment.
    pub fn update(&mut self, expr: &typed::Expr, used: bool, origin: Origin) -> Expr {
        let marked = self.source.candidates.and_then(|all| all.of_store(expr));
        let marked = marked.map(|(id, _)| (id, self.body.save()));
        let (op, computed, (place, mut operand), gives_old) = match &expr.kind {
            C::Update { place, op, operand, computed } => {
                (*op, computed.clone(), self.operands(|it| it.place(place), operand), false)
            }
            C::Step { place, up, prefix } => {
                let one = |ty| Expr::new(ExprKind::Integer(1), ty);
                let (computed, one) = match place.ty {
                    Type::Int(int) => (Type::Int(int.promoted()), one(Type::Int(int.promoted()))),
                    Type::Float(_) => (place.ty.clone(), one(Type::INT).converted(&place.ty)),
                    _ => (place.ty.clone(), one(Type::INT)),
                };
                let op = if *up { BinaryOp::Add } else { BinaryOp::Sub };
                (op, computed, (self.place(place), one), used && !prefix)
            }
            _ => unreachable!("no update"),
        };
        let place = place.settled(self);
        let mut old = self
            .read_from(crate::walk::written_place(expr).expect("an update"), place.clone().load());
        if gives_old || marked.is_some() {
            (old, operand) = (self.body.evaluate(old), self.body.evaluate(operand));
        }
        self.note_precision(&computed);
        let result = Expr::binary(op, old.clone().converted(&computed), operand, computed);
        let mut new = Expr { origin, ..result }.converted(&place.ty);
        if let Some((id, before)) = marked {
            new = self.replaceable(id, before, |_| new);
        }
        let stored = self.store(place, new, used && !gives_old, origin);
        if gives_old { old } else { stored }
    }

    /// The value that is loaded from a place, which may be `volatile`.
    pub fn read_from(&mut self, place: &typed::Place, loaded: Expr) -> Expr {
        let reads = &self.source.program.volatile_reads;
        if reads.is_empty() || self.is_constant || !reads.contains(&(place.span, place.ty.clone()))
        {
            return loaded;
        }
        let (temp, origin) = (self.body.temp(loaded.ty.clone()), loaded.origin);
        self.body.push(StatementKind::Assign(temp, loaded), origin);
        self.body.push(StatementKind::Probe(Probe::Volatile(temp)), origin);
        Expr { origin, ..self.body.read(temp) }
    }

    /// Holds a pointer that is about to be called to the `calls` clause before it.
    pub fn check_callee(&mut self, pointer: &Expr) {
        if let Some(clause) = self.targets.callees.take()
            && let ExprKind::Primitive(_, _, listed) = &clause.predicate.kind
        {
            let is_listed = Expr::any(
                listed.iter().map(|it| Expr::compare(BinaryOp::Eq, pointer.clone(), it.clone())),
            );
            faultline_ir::passes::establish(
                &mut self.body,
                faultline_ir::GoalKind::Assert,
                &clause,
                None,
                is_listed,
            );
        }
    }

    pub fn call(
        &mut self,
        expr: &typed::Expr,
        callee: Callee,
        arguments: &[typed::Expr],
        used: bool,
    ) -> Expr {
        let (source, origin) = (self.source, self.source.origins.of(expr.origin.span));
        let result = (used && expr.ty != Type::Void).then(|| self.body.temp(expr.ty.clone()));
        let value = result.map_or_else(nothing, |result| Expr { origin, ..self.body.read(result) });
        // A replacement keeps the calls with effects that it has from the text as they were made.
        let kept = result.filter(|_| origin != Origin::NONE && source.effects.must_stay(expr));
        if let Some(result) = kept.filter(|_| self.function.is_none()) {
            self.body.push(StatementKind::Recall(result), origin);
            return value;
        }
        let names = match callee {
            Callee::Direct(id) if source.program[id].body.is_none() => {
                let name = |it: &typed::Expr| match it.ty {
                    Type::Pointer(_) => source.program.sources.text(it.origin.span).to_owned(),
                    _ => String::new(),
                };
                arguments.iter().map(name).collect()
            }
            _ => Vec::new(),
        };
        let mut lowered = vec![nothing(); arguments.len()];
        let is_ordered = arguments.len() > 1 && self.is_ordered(arguments);
        for step in 0..arguments.len() {
            let position =
                if self.reversed == Some(true) { step } else { arguments.len() - 1 - step };
            let argument = self.value(&arguments[position]);
            lowered[position] = if is_ordered { argument.settled(self) } else { argument };
        }
        if let Callee::Direct(id) = callee
            && self.core[id].works_on_bytes()
            && source.program[id].body.is_none()
        {
            self.work_on_bytes(id, arguments, &mut lowered);
        }
        if let Callee::Direct(id) = callee {
            self.keep_exits(id, &mut lowered, origin);
        }
        // A ghost function may also be called in a ghost argument.
        let ghost =
            self.in_ghost_code || matches!(callee, Callee::Direct(id) if source.program[id].ghost);
        let call = Call { callee, arguments: lowered, result, names, inlined: None, ghost };
        self.body.push(StatementKind::Call(Box::new(call)), origin);
        if let Some(result) = kept.filter(|_| source.candidates.is_some()) {
            self.body.push(StatementKind::Probe(Probe::CallResult(result)), origin);
        }
        value
    }
}
