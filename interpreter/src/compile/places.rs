//! Compiles the addresses of objects, and their loads and stores.

use faultline_ir::*;

use super::Compiler;
use super::survey::Mentions;
use crate::code::{Address, Array, Class, Home, Instruction, Operand, Register};
use crate::value::Scalar;

/// An address whose last steps are not yet computed, so that one instruction may do them and the
/// access.
#[derive(Clone)]
pub(super) struct Spot {
    base: Register,
    index: Option<Index>,
    offset: u64,
    bits: Option<BitField>,
    /// All errors of one access have this position, so that only the first is listed.
    origin: Origin,
}

#[derive(Clone)]
struct Index {
    value: Register,
    scale: Register,
    length: Option<(Register, Array)>,
}

impl Spot {
    pub fn at(base: Register, origin: Origin) -> Spot {
        Spot { base, index: None, offset: 0, bits: None, origin }
    }

    fn field(self, field: &Field) -> Spot {
        Spot { offset: self.offset.wrapping_add(field.offset), bits: field.bits, ..self }
    }
}

impl Compiler<'_> {
    pub(super) fn register_of(&self, place: &Place) -> Option<Operand> {
        match &place.kind {
            PlaceKind::Variable(object) => match self.homes.variables.get(object)? {
                Home::Register(operand) => Some(*operand),
                Home::Memory(_) => None,
            },
            _ => None,
        }
    }

    pub(super) fn load(
        &mut self,
        place: &Place,
        class: Class,
        into: Option<Register>,
    ) -> Supported<Operand> {
        if let Some(operand) = self.register_of(place) {
            return Ok(operand);
        }
        let spot = self.spot(place)?;
        if let Class::Aggregate(_) = class {
            return Ok(Operand { register: self.locate(spot, None), class });
        }
        let (bits, origin) = (spot.bits, spot.origin);
        let (at, to) = (self.finish(spot), self.result(class, into));
        self.emit_at(origin, Instruction::Load { to, at, bits });
        Ok(to)
    }

    pub(super) fn address(&mut self, place: &Place, into: Option<Register>) -> Supported<Register> {
        let mut spot = self.spot(place)?;
        if let Some(Index { length: Some((_, array)), .. }) = &mut spot.index {
            array.allows_end = spot.offset == 0;
        }
        Ok(self.locate(spot, into))
    }

    pub(super) fn store(&mut self, place: &Place, value: &Expr) -> Supported<()> {
        let spot = self.spot(place)?;
        self.store_at(spot, value)
    }

    pub(super) fn store_at(&mut self, spot: Spot, value: &Expr) -> Supported<()> {
        match &value.kind {
            // One that reads memory might read what it is about to replace.
            ExprKind::Aggregate(parts) if !Mentions::of_expr(value).has_load => {
                self.build(spot, &value.ty, parts)
            }
            _ => self.operand(value).map(|from| self.put(spot, from)),
        }
    }

    pub(super) fn put(&mut self, spot: Spot, from: Operand) {
        let (bits, origin) = (spot.bits, spot.origin);
        let instruction = match from.class {
            Class::Scalar(_) => Instruction::Store { from, at: self.finish(spot), bits },
            Class::Aggregate(size) => {
                let (to, size) = (self.locate(spot, None), self.constant(size));
                Instruction::Copy { to, from: from.register, size }
            }
        };
        self.emit_at(origin, instruction);
    }

    /// Writes an aggregate in place.
    pub(super) fn build(&mut self, spot: Spot, ty: &Type, parts: &[(u64, Expr)]) -> Supported<()> {
        let origin = spot.origin;
        let to = self.locate(spot, None);
        if !self.starts_zeroed {
            let (byte, size) = (self.constant(0), self.size(ty, false)?);
            self.emit_at(origin, Instruction::Fill { to, byte, size });
        }
        self.store_parts(Spot::at(to, origin), ty, parts)
    }

    fn store_parts(&mut self, whole: Spot, ty: &Type, parts: &[(u64, Expr)]) -> Supported<()> {
        for (index, part) in parts {
            let spot = match (ty, ty.element().and_then(|it| it.layout(&self.program.structs))) {
                (Type::Struct(id), _) => {
                    whole.clone().field(&self.program[*id].fields[*index as usize])
                }
                (_, Some(element)) => {
                    Spot { offset: whole.offset + index * element.size, ..whole.clone() }
                }
                _ => return self.unsupported_type(ty),
            };
            let mark = self.registers.mark();
            match &part.kind {
                ExprKind::Aggregate(inner) => self.store_parts(spot, &part.ty, inner)?,
                _ => self.operand(part).map(|from| self.put(spot, from))?,
            }
            self.registers.release(mark);
        }
        Ok(())
    }

    pub(super) fn spot(&mut self, place: &Place) -> Supported<Spot> {
        self.spot_within(place, place.origin)
    }

    fn spot_within(&mut self, place: &Place, origin: Origin) -> Supported<Spot> {
        Ok(match &place.kind {
            PlaceKind::Variable(object) => match self.homes.variables.get(object) {
                Some(Home::Memory(register)) => Spot::at(*register, origin),
                None if !self.program[object.variable].storage.is_automatic() => {
                    Spot::at(self.constant(self.statics[object.variable.0 as usize].0), origin)
                }
                _ => return unsupported("a variable that is never allocated", self.origin),
            },
            PlaceKind::Deref(pointer) => self.pointee(pointer, origin)?,
            PlaceKind::Value(value) => Spot::at(self.value(value, None)?.register, origin),
            PlaceKind::Field(whole, field) if let Type::Struct(id) = whole.ty => {
                if self.program[id].layout.is_none() {
                    return self.unsupported_type(&whole.ty);
                }
                self.spot_within(whole, origin)?.field(&self.program[id].fields[*field])
            }
            PlaceKind::Element(array, index) => {
                let whole = self.spot_within(array, origin)?;
                let base = self.locate(whole, None);
                let (value, scale) = (self.value(index, None)?.register, self.stride(&array.ty)?);
                let length = match array.ty {
                    Type::Array(_, Some(length)) if length > 0 => Some(self.constant(length)),
                    Type::VariableArray(_, length) => Some(self.length(length)?),
                    _ => None,
                };
                let array = Array { name: self.name(array).into(), allows_end: false };
                let index = Index { value, scale, length: length.map(|length| (length, array)) };
                Spot { index: Some(index), ..Spot::at(base, origin) }
            }
            _ => return unsupported("running this expression", self.origin),
        })
    }

    pub(super) fn pointee(&mut self, pointer: &Expr, origin: Origin) -> Supported<Spot> {
        let ExprKind::Binary(op, base, index) = &pointer.kind else {
            return Ok(Spot::at(self.value(pointer, None)?.register, origin));
        };
        let (base, value) = (self.value(base, None)?.register, self.value(index, None)?.register);
        let mut scale = self.stride(&pointer.ty)?;
        if *op == BinaryOp::Sub {
            let left = self.literal(0, Scalar::SIZE);
            let right = Operand { register: scale, ..left };
            scale = self.registers.scratch(1);
            self.emit(Instruction::Binary { op: BinaryOp::Sub, to: scale, left, right });
        }
        Ok(Spot { index: Some(Index { value, scale, length: None }), ..Spot::at(base, origin) })
    }

    /// Computes the pointer.
    pub(super) fn locate(&mut self, spot: Spot, into: Option<Register>) -> Register {
        if spot.index.is_none() && spot.offset == 0 {
            return spot.base;
        }
        let origin = spot.origin;
        let (at, to) = (self.finish(spot), into.unwrap_or_else(|| self.registers.scratch(1)));
        self.emit_at(origin, Instruction::Locate { to, at });
        to
    }

    fn finish(&mut self, spot: Spot) -> Address {
        let (base, Index { value, scale, length }) = match spot.index {
            Some(index) if spot.offset == 0 => (spot.base, index),
            _ => {
                let (value, scale) = (self.constant(spot.offset), self.constant(1));
                (
                    self.locate(Spot { offset: 0, ..spot }, None),
                    Index { value, scale, length: None },
                )
            }
        };
        let (length, array) = length.unzip();
        let length = length.unwrap_or_else(|| self.constant(u64::MAX));
        Address { base, index: value, scale, length, array }
    }

    /// The size of what a pointer points to, or an array holds.
    pub(super) fn stride(&mut self, ty: &Type) -> Supported<Register> {
        match ty.element() {
            Some(Type::Void | Type::Function) => Ok(self.constant(1)),
            Some(element) => self.size(element, false),
            None => self.unsupported_type(ty),
        }
    }

    /// Where an object `is_declared`, the lengths in its type are checked.
    pub(super) fn size(&mut self, ty: &Type, is_declared: bool) -> Supported<Register> {
        if let Some(layout) = ty.layout(&self.program.structs) {
            return Ok(self.constant(layout.size));
        }
        let (element, length) = match ty {
            Type::Array(element, Some(length)) => (element, self.constant(*length)),
            Type::VariableArray(element, length) => (element, self.length(*length)?),
            _ => return self.unsupported_type(ty),
        };
        let (element, to) = (self.size(element, is_declared)?, self.registers.scratch(1));
        self.emit(Instruction::ArraySize { to, length, element, is_declared });
        Ok(to)
    }

    fn length(&mut self, variable: VarId) -> Supported<Register> {
        let (kind, ty) = (PlaceKind::Variable(variable.into()), self.program[variable].ty.clone());
        let place = Place { kind, ty, origin: Origin::NONE };
        Ok(self.load(&place, Class::Scalar(Scalar::SIZE), None)?.register)
    }

    fn name(&self, array: &Place) -> String {
        match &array.kind {
            PlaceKind::Variable(object) => match &self.program[object.variable] {
                Variable { storage: Storage::Literal, .. } => "a string literal".into(),
                variable => format!("`{}`", variable.name),
            },
            PlaceKind::Field(whole, field) if let Type::Struct(id) = whole.ty => {
                format!("`{}`", self.program[id].fields[*field].name)
            }
            PlaceKind::Element(whole, _) => format!("a row of {}", self.name(whole)),
            _ => "an array".into(),
        }
    }
}
