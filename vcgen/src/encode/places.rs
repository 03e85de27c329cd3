//! The object that a place names.

use faultline_ir::{Place, PlaceKind, Supported, Type, unsupported};
use faultline_logic::Term;

use super::{Encoder, Scope};
use crate::Value;
use crate::memory::{Address, Lvalue};

impl Encoder<'_> {
    pub fn place(&mut self, place: &Place, scope: &Scope<'_>) -> Supported<Lvalue> {
        self.locate(place, scope, false)
    }

    /// What never changes is read from its first value, even if it is in memory too.
    pub(super) fn load(&mut self, place: &Place, scope: &Scope<'_>) -> Supported<Value> {
        let lvalue = self.locate(place, scope, true)?;
        if let Some(object) = lvalue.root() {
            self.prepare_read(&scope.here, object.variable);
        }
        Ok(self.memory().load(&scope.here, &lvalue))
    }

    pub(super) fn address(
        &mut self,
        place: &Place,
        scope: &Scope<'_>,
        escapes: bool,
    ) -> Supported<Value> {
        let lvalue = self.place(place, scope)?;
        self.memory()
            .address_of(&lvalue, escapes)
            .map_or(unsupported("the address of a value", place.origin), Ok)
    }

    fn locate(&mut self, place: &Place, scope: &Scope<'_>, to_read: bool) -> Supported<Lvalue> {
        Ok(match &place.kind {
            PlaceKind::Variable(object)
                if to_read && self.program.is_unchanging(object.variable) =>
            {
                self.memory().outside_memory(*object)
            }
            PlaceKind::Variable(object) => {
                if !self.program[object.variable].storage.is_automatic() {
                    self.tables.named.insert(object.variable);
                }
                self.memory().variable(*object)
            }
            PlaceKind::Deref(pointer) => {
                let pointer = self.value(pointer, scope)?;
                self.memory().behind(&pointer, &place.ty)
            }
            PlaceKind::Element(array, index) => {
                let (array, mut index) =
                    (self.locate(array, scope, to_read)?, self.scalar(index, scope)?);
                if matches!(array.at, Address::Memory { .. }) {
                    index = self.times_lengths(index, &place.ty, scope)?;
                }
                self.memory().element(array, index)
            }
            PlaceKind::Field(whole, index) => {
                let whole = self.locate(whole, scope, to_read)?;
                self.memory().field(whole, *index)
            }
            PlaceKind::Value(value) => {
                Lvalue::new(&place.ty, Address::Nowhere(self.value(value, scope)?))
            }
            PlaceKind::At(inner, state) => {
                let there = self.scope_at(*state, scope, place.origin)?;
                self.place(inner, &there)?
            }
        })
    }

    /// A number times those lengths of a type that are not constants, which sizes leave out.
    pub fn times_lengths(&mut self, number: Term, ty: &Type, scope: &Scope<'_>) -> Supported<Term> {
        match ty {
            Type::VariableArray(element, length) => {
                let length = self.load(&Place::variable(self.program, (*length).into()), scope)?[0];
                let product = self.terms.mul(number, length);
                self.times_lengths(product, element, scope)
            }
            Type::Array(element, _) => self.times_lengths(number, element, scope),
            _ => Ok(number),
        }
    }
}
