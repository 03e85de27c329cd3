//! Arithmetic on pointers, their conversions, and the members that bound them.

use faultline_ir::{
    BinaryOp, Expr, ExprKind, FunctionId, IntType, Place, PlaceKind, Supported, Type,
};
use faultline_logic::{Interval, Sort, Term};

use super::{Encoder, Scope};
use crate::memory::{Address, FUNCTIONS, Holder};
use crate::{Value, integers, leaves};

impl Encoder<'_> {
    /// That of a weak function without a body is null unless the linker finds one.
    pub(super) fn function_pointer(&mut self, id: FunctionId) -> Value {
        let mut block = self.terms.int(FUNCTIONS + i128::from(id.0));
        if self.program[id].weak && self.program[id].body.is_none() {
            let new = || self.terms.input("linked", Sort::Bool, Interval::ALL);
            let is_linked = *self.tables.linked.entry(id).or_insert_with(new);
            block = self.terms.ite(is_linked, block, Term::ZERO);
        }
        vec![block, Term::ZERO]
    }

    pub(super) fn pointer_arithmetic(
        &mut self,
        op: BinaryOp,
        a: &[Term],
        b: &[Term],
        ty: &Type,
        scope: &Scope<'_>,
    ) -> Supported<Value> {
        let element = ty.element().expect("a pointer");
        if b.len() == 2 {
            let stride = self.memory().stride(element);
            let stride = self.terms.int(stride);
            let stride = self.times_lengths(stride, element, scope)?;
            return Ok(vec![self.integers().pointer_difference(a, b, stride)]);
        }
        let by = self.terms.scale(b[0], if op == BinaryOp::Sub { -1 } else { 1 });
        let by = self.times_lengths(by, element, scope)?;
        Ok(self.memory().shift(a, by, element))
    }

    /// To or from a pointer. Nothing, if that would show a layout which is not known.
    pub(super) fn convert_pointer(
        &mut self,
        value: &[Term],
        from: &Type,
        to: &Type,
    ) -> Option<Value> {
        let (program, in_code) = (self.program, self.tables.in_code);
        let is_unknown = |ty: &Type| matches!(ty.innermost(), Type::Struct(id) if program[*id].layout.is_none() && !program[*id].fields.is_empty());
        let mut memory = self.memory();
        Some(match (from, to) {
            (Type::Pointer(from), Type::Pointer(to)) => {
                if from != to
                    && [from, to].iter().any(|it| is_unknown(it))
                    && [from, to].iter().all(|it| ***it != Type::Void)
                {
                    return None;
                }
                let bytes = memory.in_bytes(value[1], from);
                let offset = memory.in_units(bytes, to);
                let again = memory.in_bytes(offset, to);
                if again != bytes && memory.chunks.overlaps.misaligned.contains(to.innermost()) {
                    memory.keep_as_bytes(to);
                } else if in_code {
                    let is_aligned = memory.terms.eq(again, bytes);
                    memory.state_truth(is_aligned);
                }
                vec![value[0], offset]
            }
            (Type::Pointer(from), Type::Int(int)) => {
                memory.chunks.shows_addresses |= in_code;
                let address = memory.address(value, from);
                vec![integers::wrap(self.terms, address, *int)]
            }
            (Type::Pointer(from), Type::Integer) => vec![memory.address(value, from)],
            (Type::Int(_) | Type::Integer, Type::Pointer(target)) => {
                let word = IntType { bits: 8 * leaves::size(program, to) as u8, signed: false };
                let address = integers::wrap(memory.terms, value[0], word);
                memory.pointer_at(address, target)
            }
            _ => return None,
        })
    }

    /// The offsets in bytes of the start and the end of the member that a pointer was made from, as
    /// far as that can be followed through temporaries and variables. A cast lifts the limits.
    pub fn limits(&mut self, pointer: &Expr, scope: &Scope<'_>) -> Supported<Option<[Term; 2]>> {
        Ok(match &pointer.kind {
            _ if !matches!(pointer.ty, Type::Pointer(_)) => None,
            ExprKind::Address(place) => return self.limits_around(place, scope),
            ExprKind::Binary(_, inner, _) => return self.limits(inner, scope),
            ExprKind::Temp(temp) => {
                scope.own.as_ref().unwrap_or(&scope.here).limits(Holder::Temp(*temp))
            }
            ExprKind::Load(Place { kind: PlaceKind::Variable(object), .. }) => {
                scope.here.limits(Holder::Variable(*object))
            }
            ExprKind::Bound(id) => scope.limits.iter().find(|it| it.0 == *id).map(|it| it.1),
            _ => None,
        })
    }

    fn limits_around(&mut self, place: &Place, scope: &Scope<'_>) -> Supported<Option<[Term; 2]>> {
        match &place.kind {
            PlaceKind::Element(array, _) => self.limits_around(array, scope),
            PlaceKind::Deref(pointer) => self.limits(pointer, scope),
            PlaceKind::Field(whole, index) if let Type::Struct(id) = whole.ty => {
                // Old programs end a struct in an array of one element, and allocate more.
                let is_last =
                    self.program[id].is_union || index + 1 == self.program[id].fields.len();
                if is_last && matches!(place.ty, Type::Array(_, None | Some(0 | 1))) {
                    return Ok(None);
                }
                let Address::Memory { offset, .. } = self.place(place, scope)?.at else {
                    return Ok(None);
                };
                Ok(Some([offset, self.terms.offset(offset, leaves::size(self.program, &place.ty))]))
            }
            _ => Ok(None),
        }
    }
}
