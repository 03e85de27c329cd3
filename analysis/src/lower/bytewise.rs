//! `memset`, `memcpy` and `memmove` work on whole objects of one type where the text shows as much,
//! which keeps a proof small. Any other call is given pointers to bytes.

use faultline_frontend::typed::{self, ExprKind as C, FunctionId, PlaceKind};
use faultline_ir::passes::plain_size;
use faultline_ir::{Expr, Probe, StatementKind, Type};

use super::code::Code;
use crate::walk;

impl Code<'_> {
    pub fn work_on_bytes(&mut self, id: FunctionId, written: &[typed::Expr], lowered: &mut [Expr]) {
        let [target, source, bytes] = written else { return };
        let (program, fills) = (self.core, self.core[id].name == "memset");
        let (pointers, bytes) = (&written[..if fills { 1 } else { 2 }], constant(bytes));
        let element = target.ty.element().unwrap_or(&Type::Void);
        let is_whole = plain_size(program, element).is_some_and(|size| {
            let leaves_member = |it: &typed::Expr| {
                member(it).is_some() && bytes.is_none_or(|bytes| bytes > size.into())
            };
            bytes.is_none_or(|bytes| bytes % i128::from(size) == 0)
                && !pointers.iter().any(leaves_member)
        });
        let is_alike = if fills {
            element.is_character() || constant(source) == Some(0)
        } else {
            source.ty == target.ty
        };
        if is_whole && is_alike {
            return;
        }
        for (pointer, lowered) in pointers.iter().zip(lowered) {
            let objects = member(pointer).map(|it| &walk::whole(it).ty).or(pointer.ty.element());
            self.body
                .add(StatementKind::Probe(Probe::Bytewise(objects.unwrap_or(&Type::Void).clone())));
            // By way of `void *`, so that a pointer to a byte is not bound to its member either.
            *lowered =
                lowered.take().converted(&Type::Void.pointer()).converted(&Type::BYTE.pointer());
        }
    }
}

fn member(pointer: &typed::Expr) -> Option<&typed::Place> {
    match &pointer.kind {
        C::AddressOf(place) if matches!(place.kind, PlaceKind::Field(..)) => Some(place),
        _ => None,
    }
}

fn constant(expr: &typed::Expr) -> Option<i128> {
    let value = match &expr.kind {
        C::Constant(value) => *value,
        C::Convert { operand, .. } => constant(operand)?,
        C::Binary(op, a, b) => op.compute(constant(a)?, constant(b)?)?,
        _ => return None,
    };
    if let Type::Int(int) = expr.ty { Some(int.wrap(value)) } else { None }
}
