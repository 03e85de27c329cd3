//! `memset`, `memcpy` and `memmove` work on whole objects of one type where the text shows as much,
//! which keeps a proof small. Any other call is given pointers to bytes.

use faultline_frontend::typed::{
    self, BinaryOp, ExprKind as C, FunctionId, Initializer, PlaceKind, StmtKind, VarId,
};
use faultline_ir::passes::plain_size;
use faultline_ir::{Expr, Probe, StatementKind, Type};

use super::code::Code;
use crate::walk;

impl Code<'_> {
    pub fn work_on_bytes(&mut self, id: FunctionId, written: &[typed::Expr], lowered: &mut [Expr]) {
        let [target, source, bytes] = written else { return };
        let (program, fills) = (self.core, self.core[id].name == "memset");
        let pointers = &written[..if fills { 1 } else { 2 }];
        let element = target.ty.element().unwrap_or(&Type::Void);
        let is_whole = plain_size(program, element).is_some_and(|size| {
            let leaves_member = |it: &typed::Expr| {
                matches!(&it.kind, C::AddressOf(place) if matches!(place.kind, PlaceKind::Field(..)))
                    && constant(bytes).is_none_or(|bytes| bytes > size.into())
            };
            self.is_multiple(bytes, size.into())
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
            let objects = match &pointer.kind {
                C::AddressOf(place) | C::Decay(place) => Some(&walk::whole(place).ty),
                _ => pointer.ty.element(),
            };
            self.body
                .add(StatementKind::Probe(Probe::Bytewise(objects.unwrap_or(&Type::Void).clone())));
            // By way of `void *`, so that a pointer to a byte is not bound to its member either.
            *lowered =
                lowered.take().converted(&Type::Void.pointer()).converted(&Type::BYTE.pointer());
        }
    }

    /// Whether the text shows that a number of bytes is that of whole objects.
    fn is_multiple(&self, bytes: &typed::Expr, size: i128) -> bool {
        let is = |part: &typed::Expr| self.is_multiple(part, size);
        match &bytes.kind {
            _ if size == 1 => true,
            _ if let Some(bytes) = constant(bytes) => bytes % size == 0,
            C::Convert { operand, .. } => is(operand),
            C::Binary(BinaryOp::Mul, a, b) => is(a) || is(b),
            C::Binary(BinaryOp::Shl, a, b) => {
                is(a)
                    || constant(b).is_some_and(|by| (0..64).contains(&by) && (1 << by) % size == 0)
            }
            C::Binary(BinaryOp::Add | BinaryOp::Sub, a, b) | C::Conditional(_, a, b) => {
                is(a) && is(b)
            }
            C::Read(typed::Place { kind: PlaceKind::Variable(id), .. }) => {
                self.only_value(*id).is_some_and(is)
            }
            _ => false,
        }
    }

    /// The initializer of a local that nothing else sets, and that does not name the local itself.
    fn only_value(&self, variable: VarId) -> Option<&typed::Expr> {
        let body = walk::body(self.source.program, self.function?)?;
        let names =
            |place: Option<&typed::Place>| place.and_then(walk::root_variable) == Some(variable);
        let value = walk::statements(body).into_iter().find_map(|it| match &it.kind {
            StmtKind::Declare(id, Some(Initializer::Value(value))) if *id == variable => {
                Some(value)
            }
            _ => None,
        })?;
        let is_set_again =
            walk::expressions(body).into_iter().any(|it| names(walk::written_place(it)));
        let is_circular = walk::subexpressions(value).into_iter().any(|it| names(walk::place(it)));
        (!is_set_again && !is_circular).then_some(value)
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
